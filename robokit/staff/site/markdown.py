"""Markdown as HTML, with its formulas as MathML."""

import re

from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from robokit.engine.typeset.mathml import mathml, unbroken


def markdown_with_mathml(source: str) -> str:
    """Convert Markdown to HTML, with its formulas as MathML."""
    renderer = _Renderer(escape=False)
    return unbroken(MarkdownWithMath(renderer=renderer).render(source))


class _Renderer(IPythonRenderer):
    def heading(self, text: str, level: int, **_: object) -> str:
        """With the id that JupyterLab gives it, so that a link holds in both."""
        anchor = re.sub(r"<[^>]*>", "", text).replace(" ", "-").replace('"', "&quot;")
        return f'<h{level} id="{anchor}">{text}</h{level}>\n'

    def block_math(self, body: str) -> str:
        return mathml(body)

    def latex_environment(self, name: str, body: str) -> str:
        return mathml(rf"\begin{{{name}}}{body}\end{{{name}}}")

    def inline_math(self, body: str) -> str:
        return mathml(body, block=False)
