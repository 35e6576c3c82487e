"""Mend the converter's MathML for browsers, which know only MathML Core. maths.css goes with it."""

import re
import unicodedata
from contextlib import suppress
from html import unescape
from xml.etree.ElementTree import Element

from robokit.engine.typeset.tex import OPERATOR, ROW_GAP

RELATIONS = set("=≈≤≥<>≠≡⇒⟹⇔⟺→←")
OPENING, CLOSING = set("([{⟨"), set(")]}⟩")

_FENCES = {"[]": "square", "()": "round", "||": "bars", "‖‖": "norm", "{}": "braces", "{": "brace"}
_ACCENTS = {"˙": "dot", "¨": "dots", "⃛": "dots", "→": "arrow", "^": "hat", "~": "hat"}
_TALL = ("mfrac", "mtable", "munderover", "msqrt")
_ENDINGS = CLOSING | set("|‖!⋯…")
_UPRIGHTS = ("|", "‖")
_BARS = set("―¯‾")
_ALPHABETS = {
    "bold": ["MATHEMATICAL BOLD"],
    "bold-italic": ["MATHEMATICAL BOLD ITALIC", "MATHEMATICAL BOLD"],
    "double-struck": ["MATHEMATICAL DOUBLE-STRUCK", "DOUBLE-STRUCK"],
    "script": ["MATHEMATICAL SCRIPT", "SCRIPT"],
    "fraktur": ["MATHEMATICAL FRAKTUR", "BLACK-LETTER"],
    "sans-serif": ["MATHEMATICAL SANS-SERIF"],
    "monospace": ["MATHEMATICAL MONOSPACE"],
}


def mend(math: Element) -> None:
    """Rewrite a formula in place, so that it uses only MathML Core."""
    for element in math.iter():
        element.text = unescape(element.text or "")
    for step in (_letters, _accents, _scripts, _table, _fences, _spacing):
        for element in list(math.iter()):
            step(element)


def _letters(token: Element) -> None:
    text = token.text or ""
    if token.tag == "mtext":
        token.text = text = re.sub(r"\\([&%$#_{}])", r"\1", text)
    if text.startswith(OPERATOR) or (token.tag in ("mi", "mo") and re.fullmatch("[a-z]{2,}", text)):
        token.tag, token.text = "mo", text.removeprefix(OPERATOR)
        token.set("class", "function")
    elif alphabets := _ALPHABETS.get(token.get("mathvariant", "")):
        token.text = "".join(_in_alphabet(letter, alphabets) for letter in text)
    elif token.tag == "mi" and re.fullmatch("[Α-Ω]", text):
        token.set("mathvariant", "normal")


def _in_alphabet(letter: str, alphabets: list[str]) -> str:
    """Bold ω is a character of its own, with a name made from that of ω."""
    name = re.sub(r"LATIN |GREEK |LETTER |LUNATE ", "", unicodedata.name(letter, ""))
    for alphabet in alphabets:
        with suppress(KeyError):
            return unicodedata.lookup(f"{alphabet} {name}")
    return letter


def _accents(marked: Element) -> None:
    if marked.tag not in ("mover", "munder") or len(marked) != 2:
        return
    if marked[1].text in _BARS:
        marked.attrib = {"class": "overline" if marked.tag == "mover" else "underline"}
        marked.tag = "mrow"
        del marked[1]
    elif marked[1].text in _ACCENTS:
        marked.set("accent", "false")  # Or Chromium sinks it into the letter.
        marked[1].attrib = {"class": _ACCENTS[marked[1].text], "stretchy": "false"}
        marked[1].text = marked[1].text.replace("^", "ˆ").replace("~", "˜")


def _scripts(scripted: Element) -> None:
    if scripted.tag == "msup" and re.fullmatch("[′″‴]+", "".join(scripted[-1].itertext())):
        scripted.tag = "mrow"  # A prime is drawn raised already.
    elif scripted.tag in ("msub", "msup", "msubsup", "munder", "munderover"):
        for operator in (x for script in scripted[1:] for x in script.iter("mo")):
            operator.attrib |= {"lspace": "0", "rspace": "0"}


def _table(table: Element) -> None:
    """Its rules, and the gaps of `\\\\[2ex]`, become the styles of its cells."""
    if table.tag != "mtable":
        return
    across, down = (table.get(lines, "").split() for lines in ("rowlines", "columnlines"))
    for i, row in enumerate(table):
        gaps = [x for cell in row for x in cell if (x.text or "").startswith(ROW_GAP)]
        for j, cell in enumerate(row):
            styles = [f"padding-top: calc(0.15em + {str(x.text)[1:]})" for x in gaps]
            styles += ["border-bottom: 1px solid"] * (across[i : i + 1] == ["solid"])
            styles += ["border-right: 1px solid"] * (down[j : j + 1] == ["solid"])
            if styles:
                cell.set("style", "; ".join(styles))
            cell[:] = [x for x in cell if x not in gaps]
            if len(cell) and cell[0].text in RELATIONS:
                cell.set("class", "aligned")


def _fences(row: Element) -> None:
    """A bracket grows round a matrix only with a maths font, and not every machine has one."""
    if not any(x.tag in _TALL for x in row.iter()):
        for bracket in row.findall("mo"):  # One that might stretch is given room to, and gapes.
            if bracket.text in OPENING | CLOSING:
                bracket.set("stretchy", "false")
    if row.tag != "mrow" or len(row) not in (2, 3) or row[0].tag != "mo":
        return
    table = row[1][0] if row[1].tag == "mrow" and len(row[1]) == 1 else row[1]
    fence = _FENCES.get("".join(x.text or "?" for x in row[::2]))
    if fence and table.tag == "mtable":
        row.set("class", fence)
        row[:] = [table]


def _spacing(row: Element) -> None:
    """Spaces as in TeX: thin ones round sin and det, and none after a sign or inside |x|."""
    if row.get("width") == "negativethinmathspace":
        row.attrib = {"style": "margin-left: -0.17em"}
    if row.tag not in ("mrow", "mtd", "mstyle", "msqrt", "menclose"):
        return
    items = [x for x in row if x.tag != "mspace"]
    for before, item, after in zip([None, *items], items, [*items[1:], None], strict=False):
        core = item[0] if item.tag in ("msub", "msup", "msubsup", "munder") and len(item) else item
        follows_a_value = before is not None and (before.tag != "mo" or before.text in _ENDINGS)
        if core.get("class") == "function":
            core.attrib |= {"lspace": "0", "rspace": "0"}
            left = 0.17 * (follows_a_value and before is not None and before.text not in _UPRIGHTS)
            right = 0.17 * (after is not None and after.text not in OPENING)
            item.set("style", f"padding: 0 {right}em 0 {left}em")
        elif core.tag != "mo":
            continue
        elif core.text in (*_UPRIGHTS, "/") or (core.text == "," and len(items) == 1):
            core.attrib |= {"lspace": "0", "rspace": "0"}
            core.attrib.setdefault("stretchy", "false")
        elif core.text in ("−", "+", "±", "∓") and not follows_a_value:
            core.set("form", "prefix")
