"""Find the answer in text that has labels, a chain of equalities, a range or helper quantities."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from robokit.tutor.common.notation import Notation, spelled
from robokit.tutor.common.plain_answers import UnreadableError
from robokit.tutor.common.reading.parser import parse
from robokit.tutor.common.reading.spellings import JOIN

_NAME = r"[A-Za-z]\w{0,23}"
_SEPARATOR = r"[,;\n]| (?:and|so|where|with|then) "
_OPENING = re.compile(
    r"(?i)\A(?:(?:the )?(?:[a-z]{2,20} ){0,4}(?:is|are) "
    r"|about |approx(?:imately|\.)? |let |ans(?:wer)? ?:?)+"
)
_ORDERS = [
    ("x", "y", "z"),
    ("f", "n"),
    ("f", "m"),
    ("min", "max"),
    ("inner", "outer"),
    ("in", "out"),
]
# A function, an operator, or a factor in front.
_FORMULA = re.compile(
    r"(?i)(?<![a-z])(?:a?(?:sin|cos|tan)(?!ce|g[ule])|sqrt|abs\b|det)|[\w)]\W?[+*/]\W?[\w(]"
    r"|\^\(?\d|[\w)]\W?-(?!up|down)\W?[\w(]|^(?:-|[\d.]+(?!st|nd|rd|th\b)[ \x1f]?)[a-z]"
)
_ROW_NAME = re.compile(r"\^\(\d\)|[A-Za-z]+(?:-[A-Za-z]+)+")  # As in q^(2), or roll-pitch-yaw.
_MOST_EQUALITIES = 80


class Labelled(NamedTuple):
    """A value, and the name that was written before it."""

    label: str
    text: str


class Arrangement(NamedTuple):
    """One way to take some text: quantities that are defined, and the answer that may use them."""

    helpers: list[Labelled]
    answer: str
    labels: Sequence[str] = ()  # What stood before the answer's values.


def layouts(text: str, notation: Notation) -> Iterator[Arrangement]:
    """Yield the ways to take some text, the likeliest first."""
    text = _OPENING.sub("", text.strip())
    if (part := re.match(r"\(?([a-h])\) +(?=[^-+*/^ ]|-\S)", text)) and not notation.get(part[1]):
        text = text[part.end() :]  # The letter of the question's part.
    if plain := _range_in(text) or _numbered_rows(text, notation):
        yield Arrangement([], plain)
        return
    yield from (Arrangement([], x) for x in _components(text, notation))
    for is_spaced in (False, True):
        found = _statements(text, notation, is_spaced=is_spaced)
        if len(found) == 1:
            yield _arranged([], found)
            continue
        # A name that another statement uses may be only a helper, as c2 is for q2.
        words = [{*map(spelled, re.findall(_NAME, x.text))} for x in found]
        used = [
            x for i, x in enumerate(found) if any(_is_in(x, w) for w in words[:i] + words[i + 1 :])
        ]
        helpers = used[::-1] if " where " in text else used
        if " so " in text and found[-1].label not in re.findall(_NAME, text.rpartition(" so ")[0]):
            conclusion = _statements(text.rpartition(" so ")[2], notation, is_spaced=is_spaced)
            yield _arranged([x for x in helpers if x not in conclusion], conclusion)
        elif " so " in text:
            yield _arranged([x for x in helpers if x != found[-1]], found[-1:])
        if used and (rest := [x for x in found if x not in used]):
            yield _arranged(helpers, rest)
        yield _arranged(helpers, found)
        if re.search(r"\n| so | then ", text):  # Some working, and then the answer.
            yield _arranged([x for x in helpers if x != found[-1]], found[-1:])
    if (ends := re.fullmatch(r"([\d.]{1,9})-([\d.]{1,9})", text)) and text.count(".") < 3:
        yield Arrangement([], f"{ends[1]}, {ends[2]}")  # A range, if one number will not do.


def in_named_order(text: str, notation: Notation, names: tuple[str, ...]) -> str:
    """Put a vector's labelled entries in order. `names` has each entry's labels, as in "rho r"."""
    found = max((_statements(text, notation, is_spaced=x) for x in (False, True)), key=len)
    listed = rf"(?:\w+ ?= ?)?[(\[]?((?:\w+ ?[,;] ?){{{len(names) - 1}}}\w+)[)\]]? ?=[^=]+"
    if len(found) == 1 and (match := re.fullmatch(listed, text.replace(JOIN, ""))):
        labels, values = re.findall(r"\w+", match[1]), _without_brackets(found[0].text)
        cuts = [-1, *(x.start() for x in outside_brackets("[,;]", values)), len(values)]
        parts = [values[a + 1 : b] for a, b in pairwise(cuts)]
        found = [*map(Labelled, labels, parts)] if len(parts) == len(labels) else []

    def is_named(statement: Labelled, own: str) -> bool:
        return re.sub(r"\W|dot", "", spelled(statement.label).lower()) in own.split()

    entries = [[x for x in found if is_named(x, own)] for own in names]
    if all(len(x) == 1 for x in entries):
        helpers = ", ".join(f"{x.label} = {x.text}" for x in found if [x] not in entries)
        return "; ".join(x.text for (x,) in entries) + f" where {helpers}" * bool(helpers)
    is_numbered = all(re.fullmatch(r"x(dot)?\d", spelled(x.label)) for x in found)
    is_whole = len(found) == 1 or any(re.search("[,;]", x.text) for x in found)
    if found and not any(entries) and (is_numbered or is_whole):
        return text
    wanted = ", ".join(x.split()[0] for x in names)
    raise UnreadableError(f"its labels do not say which entry is which; expected {wanted}")


def _arranged(helpers: list[Labelled], answer: list[Labelled]) -> Arrangement:
    labels = [_ROW_NAME.sub("", x) if re.match(r"[(\[].*,", value) else x for x, value in answer]
    return Arrangement(helpers, _joined(answer), labels)


def is_a_formula(label: str, notation: Notation) -> bool:
    """Return whether the left side of an equation is more than a name, as cos β, c2 and 2t are."""
    meanings = [notation.get(x) for x in re.findall(_NAME, label)]
    return bool(_FORMULA.search(label)) or any(getattr(x, "is_Function", False) for x in meanings)


def _numbered_rows(text: str, notation: Notation) -> str:
    """Write lines that start with "row 1:", "row 2:" and so on as a matrix; or else return ""."""
    _, *pieces = re.split(r"(?i)(?:^|[;\n]) *(?:row|link|joint) ?(\d) ?[:=)]", text)
    if len(pieces) < 4 or pieces[::2] != [str(i + 1) for i in range(len(pieces) // 2)]:
        return ""
    rows = (_statements(x.strip(), notation, is_spaced=False) for x in pieces[1::2])
    return ";".join(",".join(_without_brackets(x.text) for x in row) for row in rows)


def _without_brackets(text: str) -> str:
    is_a_list = text[:1] in "([" and "," in text and not outside_brackets(r"[^\s)\]]", text)
    return text[1:-1] if is_a_list else text


def _components(text: str, notation: Notation) -> Iterator[str]:
    """Write 2i − 3k as a vector of three, and also of two if it has no k."""
    text = text.rpartition("=")[2].strip()
    if len(text) > 300 or any(notation.get(x) is not None for x in "ijk"):
        return
    starts = [0, *(x.start() for x in outside_brackets(r"(?<![eE^*/])[-+]", text)), len(text)]
    terms = [text[a:b].strip(f" {JOIN}") for a, b in pairwise(starts) if a < b]
    found = [re.fullmatch(r"(.*?)[ *\x1f]*(?<!p)([ijk])(?: +[a-zN/^2]+)?", x) for x in terms]
    parts = {x[2]: x[1] + "1" * (not x[1].strip("+- ")) for x in found if x}
    if terms and len(parts) == len(terms):
        yield ", ".join(parts.get(x, "0") for x in "ijk")
        yield from [", ".join(parts.get(x, "0") for x in "ij")] * ("k" not in parts)


def outside_brackets(pattern: str, text: str) -> list[re.Match[str]]:
    """Find the matches of a pattern that are in no brackets."""
    found, depth = [], 0
    for match in re.finditer(rf"[(\[{{]|[)\]}}]|{pattern}", text):
        depth += (match[0] in "([{") - (match[0] in ")]}")
        if depth <= 0 and match[0] not in "()[]{}":
            found.append(match)
    return found


def _statements(text: str, notation: Notation, *, is_spaced: bool) -> list[Labelled]:
    """Split `a = 1, b = 4/2 = 2` into its statements. If `is_spaced`, a space may separate them."""
    if (inner := re.fullmatch(r"(?s)[(\[{](.*=.*)[)\]}]", text)) and not outside_brackets(
        "=", text
    ):
        if len(groups := re.split(r"[)\]}] ?[,;\n]? ?[(\[{](?=\w+ ?=)", inner[1])) > 1:
            return [
                Labelled(
                    "", ";".join(_joined(_statements(x, notation, is_spaced=False)) for x in groups)
                )
            ]
        text = inner[1]
    signs = outside_brackets(r"[=:]| in (?= *[(\[{])", text)[:_MOST_EQUALITIES]
    edges = [0, *(x for sign in signs for x in sign.span()), len(text)]
    pieces = [text[a:b].strip() for a, b in zip(edges[::2], edges[1::2], strict=True)]
    chains: list[list[str]] = [[]]
    for i, piece in enumerate(pieces):
        cuts = outside_brackets(_SEPARATOR, piece) if i + 1 < len(pieces) else []
        if not i:  # `a, b = 1, 2` has one label, but a value may come before `where c = …`.
            cuts = [x for x in cuts if x[0].strip() in ("where", "with")]
        elif is_spaced and not cuts and i + 1 < len(pieces):
            cuts = [*re.finditer(rf" +(?={_NAME}{JOIN}?$)", piece)]
        if cuts:
            before = piece[: cuts[-1].start()].rstrip(" ,;\n")
            chains[-1] += [before] if i else ["", before]
            chains.append([piece[cuts[-1].end() :].strip()])
        else:
            chains[-1].append(piece)
    return [_final_side(x, notation) for x in chains]


def _final_side(chain: list[str], notation: Notation) -> Labelled:
    """Take the last side of a chain, or the one before it if the last only rounds that."""
    if len(chain) == 1:
        return Labelled("", chain[0])
    for side in chain[:-1]:  # As in "2 for t = 1", whose value is not the last side.
        if re.match(r"[-\d.].*\s(?!and|or)[A-Za-z]{2,} +\w+$", side.strip()):
            raise UnreadableError(f"`{side.strip()[:30]}` is neither a value nor a name")
    label, *_, last = (x.strip(f" {JOIN}") for x in chain)
    if (
        re.fullmatch(_NAME, last)
        and re.fullmatch(r"[-\d./]+", chain[-2])
        and not notation.get(last)
    ):
        return Labelled(last, chain[-2])  # As in 2.5 = T.
    if (exact := chain[-2]) and _is_rounded_to(exact, last, notation):
        last = exact
    return Labelled(_OPENING.sub("", label), last)


def _is_rounded_to(exact: str, decimal: str, notation: Notation) -> bool:
    match = re.fullmatch(r"-?\d{0,15}\.(\d{1,15})", decimal)
    if not match or re.search(r"\^|exp", exact):  # Powers could take very long to evaluate.
        return False
    try:
        return abs(float(parse(exact, notation)) - float(decimal)) <= 0.51 / 10 ** len(match[1])
    except (ValueError, TypeError, ArithmeticError):
        return False


def _is_in(statement: Labelled, words: set[str]) -> bool:
    return bool(re.fullmatch(_NAME, statement.label)) and spelled(statement.label) in words


def _joined(statements: list[Labelled]) -> str:
    """List the values in the order that their labels imply: q1 before q2, and x before y."""
    labels = [spelled(x.label).lower() for x in statements]
    places: list[int] = []
    if all(len(re.findall(r"\d+", x)) == 1 for x in labels):
        places = [int(re.findall(r"\d+", x)[0][:9]) for x in labels]
    for order in _ORDERS:
        fits = [[x.endswith(end) or x.startswith(f"{end} ") for end in order] for x in labels]
        if all(map(any, fits)):
            places = [x.index(True) for x in fits]
    if len({*places}) == len(statements):
        statements = [x for _, x in sorted(zip(places, statements, strict=True))]
    return ", ".join(x.text for x in statements)


def _range_in(text: str) -> str:
    """Return the two ends of `1 <= r <= 2`, `1 to 2` or `between 1 and 2`; or else ""."""
    if len(text) > 200:
        return ""
    text = re.sub(rf"^{_NAME} ?(?:[=:]| +in )(?=.* to |.*\.\.)", "", text)
    if match := re.fullmatch(r"([^<>=]+)<=?[^<>=]+<=?([^<>=]+)", text):
        return f"{match[1]}, {match[2]}"
    if match := re.fullmatch(r"([^<>=]+)>=?[^<>=]+>=?([^<>=]+)", text):
        return f"{match[2]}, {match[1]}"
    match = re.fullmatch(r"(?i)(?:from )?([^=]+?)(?: to |\.\.+)([^=]+)|between (.+) and (.+)", text)
    return ", ".join(filter(None, match.groups())) if match else ""
