"""Numbers and names as they appear in a picture."""

from math import isfinite
from typing import SupportsFloat

import numpy as np
from numpy.typing import ArrayLike

from robokit.engine.typeset.letters import TO_SUBSCRIPT


def sub(letter: str, index: int) -> str:
    """Write a letter with a subscript, such as q₁."""
    return letter + str(index).translate(TO_SUBSCRIPT)


def number(value: SupportsFloat, places: int = 2) -> str:
    """Write a number in about six characters, with a true minus sign and never a −0."""
    if not isfinite(value):
        return "∞" if value == np.inf else "–"
    value = round(float(value), 9)  # So that round-off cannot tip a value such as 0.125.
    if abs(value) >= 1e5:
        return f"{value:.0e}".replace("e+0", "e").replace("e+", "e").replace("-", "−")
    places = max(0, places - (abs(value) >= 10) - (abs(value) >= 100))
    return f"{round(value, places) + 0.0:.{places}f}".replace("-", "−")


def short(value: float) -> str:
    """Write a number to four figures at most, with no trailing zeros."""
    return f"{round(float(value), 9) + 0.0:.4g}".replace("-", "−")


def degrees(angle: float) -> str:
    """Write an angle in whole degrees."""
    return number(np.degrees(angle), 0) + "°"


def vector(values: ArrayLike, places: int = 2) -> str:
    """Write a vector's entries as `number` does, in brackets."""
    return "(" + ", ".join(number(value, places) for value in np.ravel(values)) + ")"


def given_vector(values: ArrayLike) -> str:
    """Write a given vector with enough figures for a reader to calculate from it."""
    return "(" + ", ".join(map(short, np.ravel(values))) + ")"


def row_label(row: str) -> str:
    """Write a row's name with ω for w."""
    return row.replace("w", "ω")


def printable(text: str, limit: int) -> str:
    """A user's text on one line, without the control characters that XML forbids."""
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return text if len(text) <= limit else text[: limit - 1] + "…"


def one_figure(value: float) -> float:
    """Round to one significant figure."""
    return float(f"{round(float(value), 12):.1g}")


def round_number(value: float) -> float:
    """The largest of 1, 2, 5, 10, 20, … that is no more than `value`."""
    power = 10.0 ** np.floor(np.log10(value) + 1e-9)
    return float(max(step for step in (1, 2, 5) if step * power <= value * (1 + 1e-8)) * power)
