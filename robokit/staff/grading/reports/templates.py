"""Fill in a page's template. Whatever a student or a marker wrote stays text."""

import re
from functools import cache, partial
from pathlib import Path
from typing import Any

from jinja2 import Environment
from markupsafe import Markup

from robokit.engine.typeset.mathml import STYLESHEET
from robokit.staff.site.markdown import markdown_with_mathml
from robokit.staff.templates import template_environment
from robokit.tutor.common.verdicts import with_code

_HERE = Path(__file__).parent


def render(name: str, /, **values: Any) -> str:
    """Fill in the template of this name."""
    return _environment().get_template(f"{name}.html.j2").render(values)


def style() -> str:
    """Return the reports' stylesheet, with the site's rules for maths."""
    return "\n".join(x.read_text("utf-8") for x in (_HERE / "style.css", STYLESHEET))


@cache
def _environment() -> Environment:
    templates = template_environment(_HERE, _HERE.parent / "review")
    templates.filters |= {"code": _code, "g": "{:g}".format, "question": _question}
    # A personal problem's answer starts with its statement, as comments.
    templates.filters["without_statement"] = partial(re.sub, r"\A(#.*\n|\n)+", "")
    templates.globals["style"] = Markup(style())
    return templates


def _code(text: str) -> Markup:
    return Markup(with_code(text))


@cache
def _question(markdown: str) -> Markup:
    """This is the lab's author's text. Its links would lead nowhere from here."""
    return Markup(re.sub(r"</?a\b[^>]*>", "", markdown_with_mathml(markdown)))
