"""What a check says, as text and as HTML. Every status has a word and a sign, not just a colour."""

import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from html import escape
from typing import Any, Literal, TypeAlias

from robokit.files.saved_checks import OUTPUT_FORMAT

# How stored results record a wrong option. This is a file format, and follows no message.
_STORED_OPTION = "chose ({})"
_STORED_OPTION_PATTERN = re.compile(r"chose \((\w)\)")

Status: TypeAlias = Literal[
    "right", "partial", "wrong", "blank", "unchecked", "not run", "changed", "sealed", "written"
]
_LOOKS: dict[Status, tuple[str, str, str]] = {
    "right": ("✓", "Right", "#009e73"),
    "partial": ("◐", "Partly right", "#e69f00"),
    "wrong": ("✗", "Not yet", "#d55e00"),
    "blank": ("○", "Not attempted", "#888888"),
    "unchecked": ("○", "Not checked", "#888888"),
    "not run": ("○", "Not run in this kernel", "#888888"),
    "changed": ("⚠", "Changed since its check", "#e69f00"),
    "sealed": ("●", "Marked after you hand in", "#0072b2"),
    "written": ("✎", "A person will mark this", "#0072b2"),
}


@dataclass(frozen=True, repr=False)
class Verdict:
    """The result of one check. It is true only if the answer is right."""

    id: str
    status: Status
    score: float
    max_score: float
    message: str = ""
    detail: str = ""  # Laid out for a fixed-width font.
    _: KW_ONLY
    mistake: str = ""  # The name of the known mistake, if the outputs match one.
    case: int | None = None  # The first case that failed.
    option: str = ""  # The letter, if the mistake is a wrong option of a multiple choice.
    # The grader stores none of the rest.
    is_one_off: bool = field(default=False, compare=False)  # Only this exercise has the mistake.
    has_unread_part: bool = field(default=False, compare=False)
    lines: list[int] = field(default_factory=list, hash=False)  # Suspects, from 1 in their cell.
    reasons: tuple[str, ...] = ()  # The broken properties and NumPy traps that the message states.
    asks: str = ""  # A step whose check would narrow the error down.
    caution: str = ""  # Why a right answer is fragile.
    picture: str = ""  # SVG of our own making, since it is shown unescaped.
    # The lab, and the known mistakes that this exercise has met so far.
    met: tuple[str, tuple[str, ...]] | None = field(default=None, compare=False)

    def as_stored(self) -> dict[str, Any]:
        """Return what the grader saves as JSON."""
        names = ("id", "status", "score", "max_score", "message", "detail")
        mistake = _STORED_OPTION.format(self.option) if self.option else self.mistake
        return {x: getattr(self, x) for x in names} | {"mistake": mistake, "case": self.case}

    @classmethod
    def from_stored(cls, stored: dict[str, Any]) -> "Verdict":
        """Read what `as_stored` gave, in this release or an earlier one."""
        verdict = cls(**stored)
        option = _STORED_OPTION_PATTERN.fullmatch(verdict.mistake)
        return replace(verdict, option=option[1]) if option else verdict

    def __bool__(self) -> bool:
        return self.status == "right"

    @property
    def is_pending(self) -> bool:
        """Whether its mark is yet to be given."""
        return self.status in ("sealed", "written")

    @property
    def _is_unknown(self) -> bool:
        return self.is_pending or self.status == "not run"

    @property
    def word(self) -> str:
        return " ".join(_LOOKS[self.status][:2])

    @property
    def marks(self) -> str:
        earned = "?" if self._is_unknown else f"{self.score:g}"
        return f"{earned}/{self.max_score:g}"

    @property
    def feedback(self) -> str:
        """The message, led by the name of the mistake."""
        name = "" if self.option else self.mistake
        return f"Known mistake: {name}. {self.message}" if name else self.message

    def __repr__(self) -> str:
        heading = f"{self.word}: {self.id}" + f", {self.marks} points" * bool(self.max_score)
        return "\n".join(filter(None, [heading, self.feedback, self._caution, self.detail]))

    @property
    def _caution(self) -> str:
        return self.caution and f"⚠ Caution: {self.caution}"

    def _repr_html_(self) -> str:
        return self.html(f"`{self.id}`", "points")

    def html(self, label: str, unit: str) -> str:
        """Write the verdict as a box, headed by a label and by its score in some unit."""
        heading = f"<b>{self.word}</b>: {with_code(label)}"
        heading += f", {self.marks} {unit}" if self.max_score else ""
        body = "".join(f"<div>{with_code(x)}</div>" for x in (self.feedback, self._caution) if x)
        body += f"<div>{self.picture}</div>" if self.picture else ""
        detail = f'<pre style="margin:0.4em 0 0">{escape(self.detail)}</pre>' if self.detail else ""
        return _box(_LOOKS[self.status][2], heading + body + detail)

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, str], dict[str, Any]]:
        """Give the metadata that `saved_checks` reads. Only a lab's check records a score."""
        if not self.met:
            return {}, _metadata()
        return {}, _metadata(
            lab=self.met[0],
            id=self.id,
            status=self.status,
            score=None if self._is_unknown else float(self.score),
            max_score=float(self.max_score),
            mistakes=list(self.met[1]),
        )


@dataclass(frozen=True, repr=False)
class Summary:
    """The verdict on each exercise of a lab, and why the marker's might differ."""

    title: str
    verdicts: Sequence[Verdict]
    warnings: Sequence[str] = ()

    @property
    def score(self) -> float:
        return round(sum(verdict.score for verdict in self.verdicts), 2)

    @property
    def max_score(self) -> float:
        return round(sum(verdict.max_score for verdict in self.verdicts), 2)

    def _total(self) -> str:
        earned = f"{self.score:g}"
        if any(verdict._is_unknown for verdict in self.verdicts):
            earned = f"{earned}+?" if self.score else "?"
        return f"{earned}/{self.max_score:g}"

    def __repr__(self) -> str:
        width = max(len(verdict.id) for verdict in self.verdicts)
        lines = [f"{v.id:{width}}  {v.marks:>7}  {v.word}" for v in self.verdicts]
        warnings = [f"⚠ {warning}" for warning in self.warnings]
        return "\n".join([self.title, *warnings, *lines, f"{'Total':{width}}  {self._total():>7}"])

    def _repr_html_(self) -> str:
        rows = [(f"<code>{escape(v.id)}</code>", v.marks, v.word) for v in self.verdicts]
        rows.append(("<b>Total</b>", f"<b>{self._total()}</b>", ""))
        left = '<td style="text-align:left">'
        body = "".join(f"<tr>{left}{a}</td><td>{b}</td>{left}{c}</td></tr>" for a, b, c in rows)
        table = f'<table style="margin:0.4em 0;font-size:inherit">{body}</table>'
        warnings = "".join(f"<p>⚠ {with_code(warning)}</p>" for warning in self.warnings)
        look: Status = "changed" if warnings else "right" if all(self.verdicts) else "blank"
        return _box(_LOOKS[look][2], f"<b>{escape(self.title)}</b>{warnings}{table}")

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, str], dict[str, Any]]:
        return {}, _metadata(total=float(self.score), max_score=float(self.max_score))


@dataclass(frozen=True, repr=False)
class Hints:
    """The hints given so far."""

    shown: Sequence[str]
    total: int

    def __repr__(self) -> str:
        lines = [f"Hint {i} of {self.total}: {hint}" for i, hint in enumerate(self.shown, 1)]
        more = ["Run this again for the next hint."] if len(self.shown) < self.total else []
        return "\n".join(lines + more) or "This exercise has no hints."

    def _repr_html_(self) -> str:
        return _box(_LOOKS["sealed"][2], with_code(repr(self)))


def with_code(text: str) -> str:
    """Text as HTML, with `this` shown as code."""
    return re.sub(r"`([^`\n]+)`", r"<code>\1</code>", escape(text)).replace("\n", "<br>")


def _metadata(**values: Any) -> dict[str, Any]:
    return {"robokit": {"format": OUTPUT_FORMAT, **values}}


def _box(colour: str, content: str) -> str:
    style = (
        f"border-left:6px solid {colour};background:{colour}18;padding:0.5em 0.9em;line-height:1.5"
    )
    return (
        f'<div class="robokit-check tex2jax_ignore mathjax_ignore" style="{style}">{content}</div>'
    )
