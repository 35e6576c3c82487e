"""What the heading of a column means: "α(i-1)", "d (mm)", "Joint type"."""

import re
from typing import NamedTuple

from robokit.arms.readers.cells import MAX_CHARACTERS, METRES, UNITS

_LIMIT = "(?:q|theta|θ|joint|limit|lim|range|angle)*"
# Each pattern matches a heading's words run together, without its unit and its index.
_MEANINGS = {
    "alpha": "(?:link|alpha|alfa|α|twist(?:angle)?)*(?:alpha|alfa|α|twist(?:angle)?)",
    "a": "a|a?(?:link)?lengtha?",
    "d": "d|d?linkoffsetd?|(?:joint)?offsetd",
    "theta": "(?:theta|teta|θ|th|q|(?:joint)?angle){1,2}",
    "offset": "(?:joint|q)?offset",
    "theta offset": "(?:theta|θ)(?:offset|0)|offset(?:theta|θ)",
    "type": "(?:joint)?(?:type|kind)|typ|rp|jointrp",
    "sigma": "sigma|σ|epsilon|ε|(?:is)?prismatic",
    "min": f"{_LIMIT}(?:min|minimum|low|lower){_LIMIT}",
    "max": f"{_LIMIT}(?:max|maximum|high|upper){_LIMIT}",
    "limits": "(?:joint|q)?(?:limits?|range|lim)",
    "label": "|(?:joint|link|frame|axis)?(?:no|nr|number|id|index|name)?|[ijn]",
}
_INDEX = re.compile(r"[\s_(\[]*(?<![^\W_ ])[ijn]\b|(?<=\b[adαθ])i\b|(?<=lpha|heta)i\b")
_NOT_A_UNIT = re.compile(r"\bdeg\w*[ -]of\b|(?<![\w.])\d[\d.]*[ -]?(?!in\s+\w)(?:[^\W\d_]+|°)")
# FT may be a sensor and M a room, so all but the plainest need something before them.
_UNIT_IN_PROSE = re.compile(
    r"(?:\b(?:in|and|are|is|units?|lengths|angles|dimensions)\b|[(\[:=,;/])\s*"
    r"(?=(?!in\s+\w)([^\W\d_]+|°)(?![\w-]))|\b(mm|\w+met(?:re|er)s|inches|radians|degrees)\b(?!-)"
)
_BEFORE = re.compile(r"[ijn]\s*-\s*1|_im1")


class Heading(NamedTuple):
    """A column's heading, with its meaning and its units."""

    text: str
    meaning: str | None  # A key of _MEANINGS, or None for a column that is not ours.
    units: dict[str, float]  # The size of a plain 1, as an angle or a length.
    says_modified: bool  # Only modified DH has α(i−1) and a(i−1).


def read_heading(text: str) -> Heading:
    """Work out the meaning and the units of a column from its heading."""
    lower = text.lower()
    if len(lower) > MAX_CHARACTERS:
        return Heading(text, None, {}, False)
    words = re.findall(r"[^\W_]+|°", _INDEX.sub(" ", _BEFORE.sub(" ", lower)))
    # "in" is a unit in "d (in)", but not in "d in mm".
    words = [word for word in words[:-1] if word not in ("in", "or")] + words[-1:]
    units = dict(UNITS[word] for word in words if word in UNITS)
    name = "".join(word for word in words if word not in UNITS)
    meaning = next((key for key, form in _MEANINGS.items() if re.fullmatch(form, name)), None)
    return Heading(text, meaning, units, meaning in ("alpha", "a") and bool(_BEFORE.search(lower)))


def units_in_prose(text: str) -> dict[str, float | None]:
    """Find the units that a title names, as in "units = mm" but not "reach 850 mm".

    A kind has None if the title leaves it in doubt.
    """
    text = _NOT_A_UNIT.sub(" ", text.lower())
    words = [cued or plain for cued, plain in _UNIT_IN_PROSE.findall(text)]
    found = {UNITS[word] for word in words if word in UNITS}
    units: dict[str, float | None] = {
        kind: size if sum(kind == other for other, _ in found) == 1 else None
        for kind, size in found
    }
    if not units and re.search(r"\b(?:units\s*:|units?\s*=)\s*(?!si\b|mks\b)[^\W\d]", text):
        units[METRES] = None
    return units


def units_in_cell(text: str) -> dict[str, float] | None:
    """Read a cell such as "mm" or "[mm, deg]"; None if it holds anything but units."""
    words = re.findall(r"[^\s,;/&()\[\].-]+", text.lower().replace(" and ", " "))
    units = dict(UNITS[word] for word in words if word in UNITS)
    return units if len(units) == len(words) else None


def conventions_in_prose(text: str) -> set[str]:
    """Find the conventions that a title names: "modified DH", but not "modified arm"."""
    names = {
        "modified": "modified|craig'?s?|proximal",
        "standard": "standard|classic(?:al)?|distal",
    }
    subject = r"(?:d-?h\b|denavit|convention)"
    return {
        convention
        for convention, name in names.items()
        if re.search(rf"(?i)\b(?:{name})\W{{1,3}}{subject}|{subject}\W{{1,3}}(?:{name})\b", text)
    }
