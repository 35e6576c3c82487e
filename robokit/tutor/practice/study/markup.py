"""The pieces of HTML that the screens share. Any text that is put in is escaped here."""

import re
from collections.abc import Iterable, Mapping
from html import escape
from itertools import groupby
from operator import attrgetter
from urllib.parse import urlencode

from robokit.engine.typeset.mathml import prose_html
from robokit.tutor.common.notation import Notation
from robokit.tutor.common.verdicts import with_code
from robokit.tutor.practice.study.saved_work import SavedWork
from robokit.tutor.working.algebra import Illustration
from robokit.tutor.working.board import BoardLine, captions_of, image_of

_KEYS = [
    "7|8|9|(|)|[|]|⌫",
    "4|5|6|+|-|^|°|←",
    "1|2|3|*|/|,|;|→",
    "0|.|π|±|=|or|␣|abc",
]
_FUNCTIONS = ["sin(", "cos(", "sqrt(", "atan2(", "acos(", "asin("]
_KEY_NAMES = {"⌫": "delete", "←": "left", "→": "right", "␣": "space", "abc": "letters"}


def problem_note(error: object) -> str:
    """Write what went wrong, as text."""
    return f'<p class="problem">{with_code(str(error))}</p>'


def slot(name: str, *, is_read_out: bool = False) -> str:
    """Leave a place for content that changes. A screen reader says it, if `is_read_out`."""
    return f'<div data-slot="{escape(name)}"{" aria-live=polite" * is_read_out}></div>'


def button(text: str, action: str, name: str = "", *, main: bool = False) -> str:
    """Write a button that calls `do_<action>(name)` on its screen."""
    data = f'data-do="{action}" data-name="{escape(name)}"'
    return f'<button type="button" {data}{" class=main" * main}>{escape(text)}</button>'


def buttons(*row: str) -> str:
    """Put buttons or menus in a row."""
    return f'<div class="row">{"".join(row)}</div>'


def folded(title: str, html: str, *, is_open: bool = False) -> str:
    """Hide some HTML under a title, which may have maths."""
    return f"<details{' open' * is_open}><summary>{prose_html(title)}</summary>{html}</details>"


def link(text: str, route: Mapping[str, str]) -> str:
    """Write a link to another screen."""
    return f'<a data-go href="?{escape(urlencode(route))}">{escape(text)}</a>'


def menu(
    label: str, options: Mapping[str, str], *, name: str = "", route: str = "", chosen: str = ""
) -> str:
    """Write a menu. It sets the saved field `name`, or else that part of the `route`."""
    items = "".join(
        f'<option value="{escape(x)}"{" selected" * (x == chosen)}>{escape(text)}</option>'
        for x, text in options.items()
    )
    sets = f'name="{escape(name)}"' if name else f'data-route="{route}"'
    return f"<label><span>{escape(label)}</span><select {sets}>{items}</select></label>"


def box(name: str, label: str, outline: str = "", *, is_maths: bool = True) -> str:
    """Write a box for the saved field `name`, with a slot that shows how it is read."""
    return (
        f'<textarea name="{escape(name)}" aria-label="{escape(label)}" rows="1"'
        f' placeholder="{escape(outline)}" autocapitalize="off" autocomplete="off"'
        f' autocorrect="off" spellcheck="false"{" data-maths" * is_maths}></textarea>'
        + slot(f"read:{name}")
    )


def other_versions(work: SavedWork, field: str) -> str:
    """Show what a restored file had in a box, where this device had something else."""
    texts = {*work.starting_with(f"{field}|other").values()} - {work[field], ""}
    return "".join(f"<p>Also typed here: <code>{escape(x)}</code></p>" for x in sorted(texts))


def keyboard(notations: Iterable[Notation]) -> str:
    """Write the maths keyboard for touch screens, with the symbols of these problems."""
    names: dict[str, None] = {}
    for notation in notations:
        short = [f"{x}{i}" for i in (1, 2, 3, 4, 5, 6, 12, 23) for x in "cs"]
        names |= dict.fromkeys(
            [*map(str, notation.symbols), *(x for x in short if notation.get(x) is not None)]
        )
    rows = [[*names, *_FUNCTIONS], *(x.split("|") for x in _KEYS)]

    def key(text: str) -> str:
        typed = {"␣": " ", "or": " or "}.get(text, f"{text} " if text in names else text)
        label = f' aria-label="{_KEY_NAMES[text]}"' if text in _KEY_NAMES else ""
        data = f'data-key="{escape(typed)}"{label}'
        return f'<button type="button" tabindex="-1" {data}>{escape(text)}</button>'

    html = "".join(f"<div>{''.join(map(key, row))}</div>" for row in rows)
    return f'<div class="keyboard" role="group" aria-label="Maths keyboard">{html}</div>'


def figure(pictures: Iterable[Illustration]) -> str:
    """Write drawings, with their caption."""
    if not (pictures := [*pictures]):
        return ""
    images, caption = "".join(map(image_of, pictures)), prose_html(captions_of(pictures))
    return f"<figure><div>{images}</div><figcaption>{caption}</figcaption></figure>"


def tables_in(text: str) -> str:
    """Write the formulas that stand on lines of their own in a statement, such as a DH table."""
    return "".join(map(prose_html, re.findall(r"\$\$.+?\$\$", text, re.DOTALL)))


def working(lines: Iterable[BoardLine]) -> str:
    """Write the lines of a solution. Routine ones are folded."""
    blocks = []
    for fold, group in groupby(lines, attrgetter("fold")):
        html = "".join(
            f'<div class="line">{prose_html(x.prose)}{figure(x.pictures)}</div>' for x in group
        )
        blocks.append(folded(fold, html) if fold else html)
    return "".join(blocks)
