"""Take the words out of an answer, where they only explain it or name its entries.

A word that could change the value, such as "minus", is left in. The answer is then not read.
"""

import re

from robokit.tutor.common.notation import Notation
from robokit.tutor.common.reading.parser import is_maths

_WORD = re.compile(r"(?<![\w.])[A-Za-z]{3,}\b")
CHANGES_THE_VALUE = re.compile(
    r"(?i)\b(?:not|n't|never|cannot|except|minus|negative|plus|times|twice|double|half|over|root|"
    r"square[ds]?|inverse|transposed?|opposite|reversed?|(?:anti|counter)?-?clockwise|"
    r"(?:down|back)(?:wards?)?|less|more|below|above|under|milli\w*|centi\w*|kilo\w*|[mck]m|ms|kN|"
    r"rpm|rev\w*|turns?|inch\w*|columns?)\b|n't"
)
# Each of these starts an explanation, which runs to the end of its line.
_EXPLANATION = re.compile(
    r"(?i)(?<=\S)[,;]? +(?:because|since|which|limited|reached|due|as +(?:the|it)|"
    r"so +along|[a-z] *=\N{COMBINING LONG SOLIDUS OVERLAY} *0\W*$|"
    r"for +(?:any|all|some|every)|the +\S+ +(?:axis|direction|plane)\W*$|"
    r"(?:at|when) +(?:time +)?(?:t|tau) ?=(?![^\n]*[,;]))[^\n]*",
    re.MULTILINE,
)
_IN_BRACKETS = re.compile(
    r"(?<=[^\s,;=(\[+*/^-]) +\(([^()\n]{1,80})\)(?= *(?:$|[,;\n]|or\b|and\b))"
)
_UNITS_AT_THE_END = re.compile(r"(?<=\S) +\[(?:rad|m|s|N)(?:[ ,;/*^2]|rad|m(?!m|s)|s|N)*\]$")
_AFTER_A_UNIT = re.compile(r"(?:\d|pi) ?(?:rad|m|s|N|\x1fdeg)(?:/s)?$")
_OPENING = re.compile(r"(?i)\A(?:only|just|option|choice|when(?:ever)?|if|at)\b:? *")
_NAMED_ENTRY = re.compile(r"(?:^|(?<=[,;\n])) *((?:[A-Za-z]{2,20} +){1,4})(?=-?[\d.])")
_CONNECTIVES = {"and", "or", "to", "from", "between", "so", "in", "is", "are", "about", "of"}


def without_remarks(text: str, notation: Notation) -> str:
    """Remove explanations from `normalised` text, and write "speed 2" as "speed = 2"."""

    def is_prose(words: str) -> bool:
        found = [x for x in _WORD.findall(words) if x not in _CONNECTIVES]
        return any(not is_maths(x, notation) for x in found) and not CHANGES_THE_VALUE.search(words)

    def unless_a_remark(match: re.Match[str]) -> str:
        is_restated = re.match(r"=|at +t *=", match[1]) or (
            _AFTER_A_UNIT.search(match.string[max(0, match.start() - 12) : match.start()])
            and re.search(r"\d.*(?:deg|rad|m|s)$", match[1])
        )
        return "" if is_restated or is_prose(match[1]) else match[0]

    def labelled(match: re.Match[str]) -> str:
        is_a_name = is_prose(match[1]) and not _CONNECTIVES & {*match[1].lower().split()}
        return f" {match[1]}= " if is_a_name and "=" not in text and ":" not in text else match[0]

    if (units := _UNITS_AT_THE_END.search(text)) and not is_maths(units[0].strip(" []"), notation):
        text = text[: units.start()]
    text = _OPENING.sub("", _EXPLANATION.sub("", _IN_BRACKETS.sub(unless_a_remark, text)))
    return _NAMED_ENTRY.sub(labelled, text).strip()
