"""One source gives both a solution and its lab. These comments mark the difference:

    x = 2 * y  # SOLUTION         the lab has `x = ...`

    # BEGIN SOLUTION              the lab has `...`; outside a function, `name = ...`
    code                          for the last name that the code assigns
    # END SOLUTION

    # BEGIN SOLUTION              the lab has the starter code, without its `# `
    code
    # STARTER
    # faulty or partial code
    # END SOLUTION

A cell tagged "solution" is left out of the lab. A picture in the text is put inside the notebook.
"""

import ast
import mimetypes
import re
from base64 import b64encode
from pathlib import Path
from urllib.parse import unquote

_BLOCK = re.compile(
    r"^(?P<indent> *)# BEGIN SOLUTION *\n(?P<code>.*?)"
    r"(?:^ *# STARTER *\n(?P<starter>.*?))?^ *# END SOLUTION *$",
    re.MULTILINE | re.DOTALL,
)
_MARK = re.compile(r" +# SOLUTION *$", re.MULTILINE)
_LEFT_OVER = re.compile(r"#\s*((BEGIN|END)\s+SOLUTION|SOLUTION\s*$|STARTER\s*$)", re.I | re.M)
_PICTURE = re.compile(
    r"(?P<code>```.*?```|`[^`\n]*`)"
    r"""|(?P<lead>!\[(?:[^][]|\[[^][]*\])*\]\(\s*|<img\b[^>]*?\bsrc=["'])"""
    r"""(?P<path>(?<=["'])[^"']+|<[^>\n]+>|[^\s)]+)""",
    re.DOTALL,
)


def with_pictures(text: str, folder: Path) -> str:
    """Embed each picture as a data URL, since JupyterLab shows no attached SVG."""

    def embedded(found: re.Match[str]) -> str:
        if found["code"] or re.match(r"<?(\w\w+:|//)", found["path"]):
            return found[0]
        path = (folder / unquote(found["path"].strip("<>"))).resolve()
        if not path.is_file():
            raise ValueError(
                f"There is no picture {found['path']}. Its path should start from {folder}."
            )
        kind = mimetypes.guess_type(path)[0] or "image/png"
        content = path.read_bytes()
        if kind == "image/svg+xml":  # Git may have changed its line ends.
            content = content.replace(b"\r\n", b"\n")
        return f"{found['lead']}data:{kind};base64,{b64encode(content).decode()}"

    return _PICTURE.sub(embedded, text)


def solved(source: str) -> str:
    """Return a cell's source as the solution shows it, with the marks removed."""
    return _checked(_MARK.sub("", _BLOCK.sub(lambda block: block["code"].rstrip(), source)))


def blanked(source: str) -> str:
    """Return a cell's source as the lab shows it, with gaps in place of the answers."""
    source = _BLOCK.sub(_gap, source)
    if not _MARK.search(source):
        return _checked(source)
    lines = source.split("\n")
    statements = [x for x in ast.walk(ast.parse(source)) if isinstance(x, (ast.Assign, ast.Return))]
    for statement in sorted(statements, key=lambda x: -x.lineno):
        span = slice(statement.lineno - 1, statement.end_lineno)
        if any(map(_MARK.search, lines[span])):
            lines[span] = [" " * statement.col_offset + _without_value(statement)]
    return _checked("\n".join(lines))


def _gap(block: re.Match[str]) -> str:
    if block["starter"] is not None:
        return re.sub(r"^( *)# ?", r"\1", block["starter"], flags=re.MULTILINE).rstrip()
    if block["indent"]:
        return block["indent"] + "..."
    assignments = [x for x in ast.parse(block["code"]).body if isinstance(x, ast.Assign)]
    return _without_value(assignments[-1]) if assignments else "..."


def _without_value(statement: ast.Assign | ast.Return) -> str:
    if isinstance(statement, ast.Return):
        return "return ..."
    target = statement.targets[0]
    names = target.elts if isinstance(target, ast.Tuple) else [target]
    return f"{', '.join(map(ast.unparse, names))} = {', '.join(['...'] * len(names))}"


def _checked(source: str) -> str:
    """A mistyped marker would publish the answer, so it stops the build."""
    if marker := _LEFT_OVER.search(source):
        raise ValueError(
            f"The marker {marker[0].strip()!r} is out of place. `# SOLUTION` goes after an "
            "assignment or a return; `# BEGIN SOLUTION` needs an `# END SOLUTION` in its cell; "
            "all in capitals."
        )
    return source
