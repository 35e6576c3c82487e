"""Read maths as it is typed: "l1 c1 + l2 c12", "[−s₁, 0; cos θ1, 1]", or LaTeX.

Nothing here runs the text, and nothing is multiplied out: 9^9^9 stays as it is written.
"""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import sympy

from robokit.tutor.common.notation import Notation, in_ascii
from robokit.tutor.common.plain_answers import UnreadableError

_LONGEST, _DEEPEST, _LONGEST_NAME = 20_000, 40, 24
_MOST_SCALED = 200  # The entries of a matrix that has a factor in front of it.
_FUNCTIONS = {x: getattr(sympy, x) for x in ["sin", "cos", "tan", "asin", "acos", "atan", "atan2"]}
_FUNCTIONS |= {f"arc{x[1:]}": f for x, f in _FUNCTIONS.items() if x[0] == "a"}
_FUNCTIONS |= {"sqrt": sympy.sqrt, "abs": sympy.Abs, "Abs": sympy.Abs}
_FUNCTIONS |= {"ln": sympy.log, "log": sympy.log, "exp": sympy.exp}
_WORDS = {*_FUNCTIONS, "frac", "deg"}
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_TOKEN = re.compile(rf"({_NUMBER})|([A-Za-z][A-Za-z0-9_]*)|(\S)", re.ASCII)
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻ᵀ", "0123456789-T")
_SAME_AS = [
    (r"[−–—]", "-"),
    (r"\*\*", "^"),
    (r"[·⋅×]|\\cdot|\\times", "*"),
    (r"√", " sqrt "),
    (r"(sqrt|ln|log)(?=\d)", r"\1 "),
    (r"(?<=[a-z])(_?\d)['′’]", r"\1dot"),
    (r"°|\^\s*\{?\\circ\}?", " deg "),
    (r"\\begin\{[bp]?matrix\}", "["),
    (r"\\end\{[bp]?matrix\}", "]"),
    (r"\\\\", ";"),
    (r"&", ","),
    (r"\\(?:left|right|displaystyle|operatorname|[,;! ])|\$", " "),
    (r"\\dot\s*(?:\{\\?(\w+)\}|\\?([a-z]+))", r" \1\2dot"),
    (r"_\{\\?(\w+)\}", r"_\1 "),
    (r"\\[dt]?(?=frac)|\\", " "),
    (r"\b(?:sp|np|sympy|numpy|math)\.", ""),
    (r"\b(?:Matrix|array)(?=\()", ""),
]


def read(text: str, notation: Notation) -> Any:
    """Parse text into a SymPy expression, or nested lists of them. Raises `UnreadableError`."""
    parser = _Parser(list(_tokens(_tidied(text), notation)))
    value = parser.table()
    if parser.next:
        raise parser.unexpected()
    if is_larger_than(value, 1000 + 3 * len(text)):  # A long factor goes into every entry.
        raise UnreadableError("it is too large when it is multiplied out. Simplify it")
    return value


def check_length(answer: Any, longest: int = _LONGEST) -> None:
    """Refuse an answer that has too much text, in one piece or in lists of pieces."""
    length, waiting = 0, [answer]
    while waiting:
        piece = waiting.pop()
        if isinstance(piece, list | tuple):
            waiting += piece
        length += max(1, len(piece)) if isinstance(piece, str) else 1
        if length > longest:
            raise UnreadableError(f"it is longer than {longest:,} characters")


def is_larger_than(formulas: Any, most: int) -> bool:
    """Return whether formulas have more than so many numbers, names and operations in all."""
    waiting = [formulas]
    for _ in range(most):
        if not waiting:
            break
        piece = waiting.pop()
        if isinstance(piece, np.ndarray):
            waiting += piece.flat
        else:
            waiting += piece if isinstance(piece, list) else piece.args
    return bool(waiting)


def _tidied(text: str) -> str:
    check_length(text)
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+|ᵀ", lambda x: f"^({x[0].translate(_RAISED)})", text)
    text = in_ascii(text)
    check_length(text, 5 * _LONGEST)  # One character can stand for many.
    for pattern, replacement in _SAME_AS:
        text = re.sub(pattern, replacement, text)
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if len(lines) > 1 and all(x[0] + x[-1] == "[]" for x in lines):  # As a matrix is printed.
        if "," not in text:
            lines = [re.sub(r"(?<=[^\s\[])\s{2,}(?=[^\s\]])", ",", line) for line in lines]
        return ",".join(lines)
    # A new line starts a new row, unless a sign or a bracket shows that the row goes on.
    return re.sub(r"(?<![-+*/^,;(\[{])\n(?![+*/^,;)\]}]|- )", ";", "\n".join(lines))


def _tokens(text: str, notation: Notation) -> Iterator[tuple[str, Any]]:
    """Each piece of text, with its value if it is a number or a name."""
    for number, word, sign in _TOKEN.findall(text):
        if word:
            yield from _names_in(word, notation)
        elif sign:
            yield sign, None
        elif len(number) > 40 or float(number) > 1e100:
            raise UnreadableError(f"the number `{number[:20]}` is too long")
        else:
            yield number, sympy.Integer(number) if number.isdigit() else sympy.Float(float(number))


def _names_in(word: str, notation: Notation) -> Iterator[tuple[str, Any]]:
    """Split l2c12 into l2 and c12, taking the longest name each time."""
    start = 0
    while start < len(word):
        for end in range(min(len(word), start + _LONGEST_NAME), start, -1):
            name = word[start:end]
            if word[end : end + 1].isdigit():
                continue
            if (value := notation.get(name)) is not None or name in _WORDS or word == "T":
                yield name, value
                start = end
                break
        else:
            raise notation.unknown(word)


class _Parser:
    """Recursive descent: a table holds sums, of products, of powers, of atoms."""

    def __init__(self, tokens: list[tuple[str, Any]]) -> None:
        self.tokens, self.at, self.depth = [*tokens, ("", None)], 0, 0

    @property
    def next(self) -> str:
        return self.tokens[self.at][0]

    def takes(self, *signs: str) -> str:
        sign = self.next if self.next in signs else ""
        self.at += bool(sign)
        return sign

    def unexpected(self, advice: str = "") -> UnreadableError:
        before = " ".join(text for text, _ in self.tokens[max(0, self.at - 4) : self.at])
        what = f"`{self.next}` does not fit" if self.next else "it stops short"
        return UnreadableError(
            what + (f" after `{before}`" if before else " at the start") + advice
        )

    def table(self) -> Any:
        rows, has_rows = [self.row()], False
        while self.takes(";"):
            has_rows = True
            if self.next not in ("", *_CLOSING.values()):
                rows.append(self.row())
        return rows if has_rows else rows[0]

    def row(self) -> Any:
        entries = [self.sum()]
        while self.takes(",") and self.next not in ("", ";", *_CLOSING.values()):
            entries.append(self.sum())
        return entries if len(entries) > 1 else entries[0]

    def sum(self) -> Any:
        terms = [self.product()]
        while self.next in ("+", "-"):
            terms.append(self.product())
        return terms[0] if len(terms) == 1 else _built(sympy.Add, *terms)

    def product(self) -> Any:
        factors, divided = [self.signed()], False
        has_symbols = _has_symbols(factors[0])
        while (sign := self.takes("*", "/")) or self._starts_an_atom():
            if not sign and re.fullmatch(_NUMBER, self.next):
                raise self.unexpected(". Put a comma between entries, or * between factors")
            if not sign and divided and has_symbols:
                raise self.unexpected(". Is it above the line or below? Brackets will say")
            factor, divided = self.signed(), sign == "/"
            has_symbols = has_symbols or _has_symbols(factor)
            factors.append(_built(sympy.Pow, factor, sympy.S.NegativeOne) if divided else factor)
        return _multiplied(factors)

    def signed(self) -> Any:
        minuses = 0
        while sign := self.takes("+", "-"):
            minuses += sign == "-"
        return _multiplied([sympy.S.NegativeOne] * (minuses % 2) + [self.power()])

    def power(self) -> Any:
        self.depth += 1
        if self.depth > _DEEPEST:
            raise UnreadableError(f"it is nested more than {_DEEPEST} deep")
        value = self.atom()
        if self.takes("deg"):
            value = _multiplied([value, sympy.pi / 180])
        if self.takes("^"):
            value = self._raised(value)
        self.depth -= 1
        return value

    def _raised(self, value: Any) -> Any:
        if not isinstance(value, list):
            return _built(sympy.Pow, value, self.signed())
        opening = self.takes(*_CLOSING)
        if not self.takes("T") or (opening and not self.takes(_CLOSING[opening])):
            raise self.unexpected(". A matrix can be transposed, with ^T, but has no powers")
        rows = [row if isinstance(row, list) else [row] for row in value]
        if len(set(map(len, rows))) > 1:
            raise UnreadableError("its rows differ in length")
        return list(map(list, zip(*rows, strict=True)))

    def atom(self) -> Any:
        if not self._starts_an_atom():
            raise self.unexpected()
        text, value = self.tokens[self.at]
        self.at += 1
        if value is not None:
            return value
        if text == "frac":
            top, bottom = self.power(), self.power()
            return _multiplied([top, _built(sympy.Pow, bottom, sympy.S.NegativeOne)])
        if text in _FUNCTIONS:
            return self._call(text)
        inside = self.table()
        if not self.takes(_CLOSING[text]):
            raise self.unexpected(f", where `{_CLOSING[text]}` should close `{text}`")
        return inside

    def _call(self, name: str) -> Any:
        """sin(q1 + q2), sin q1, sin 2q1 or sin^2 q1."""
        exponent = self.power() if self.takes("^") else None
        if exponent is not None and not isinstance(exponent, sympy.Integer):
            raise UnreadableError(f"`{name}` has an odd power. For an inverse, write asin or acos")
        if self.next in _CLOSING:
            inside = self.atom()
        else:
            inside = self.power()
            is_a_factor = name in ("sqrt", "ln", "log")  # As in √2 c1, but not sin 2q1.
            if not is_a_factor and isinstance(inside, sympy.Number) and self._starts_an_atom():
                inside = _multiplied([inside, self.power()])
        arguments = inside if isinstance(inside, list) else [inside]
        if len(arguments) != (count := 1 + name.endswith("2")):
            raise UnreadableError(f"`{name}` takes {count}, and not {len(arguments)}, arguments")
        value = _built(_FUNCTIONS[name], *arguments)
        return value if exponent is None else _built(sympy.Pow, value, exponent)

    def _starts_an_atom(self) -> bool:
        text, value = self.tokens[self.at]
        return value is not None or text in (*_CLOSING, *_FUNCTIONS, "frac")


def _has_symbols(value: Any) -> bool:
    return isinstance(value, list) or bool(value.free_symbols)


def _multiplied(factors: list[Any]) -> Any:
    """A product, of which one factor may be a matrix."""
    if len(factors) == 1:
        return factors[0]
    tables = [x for x in factors if isinstance(x, list)]
    if len(tables) != 1:
        return _built(sympy.Mul, *factors)
    if _count_entries(tables[0]) > _MOST_SCALED:
        raise UnreadableError(f"it multiplies a matrix of more than {_MOST_SCALED} entries")
    factor = _multiplied([x for x in factors if not isinstance(x, list)])
    return [_multiplied([factor, x]) for x in tables[0]]


def _count_entries(value: Any) -> int:
    return sum(map(_count_entries, value)) if isinstance(value, list) else 1


def _built(operation: Any, *parts: Any) -> Any:
    if any(isinstance(part, list) for part in parts):
        raise UnreadableError("it does arithmetic on matrices. Work that out, and give the entries")
    return operation(*parts, evaluate=False)
