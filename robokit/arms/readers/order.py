"""Whether the rows of a DH table run from the base outwards, by what their names say."""

import re
import warnings
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

_NUMBER = re.compile(r"([0-9]{1,6})(?:[.,]0+\b)?(?:st|nd|rd|th)?")
_IN_WORDS = {
    word: str(number)
    for words in (
        "i ii iii iv v vi vii viii",
        "one two three four five six seven eight",
        "first second third fourth fifth sixth seventh eighth",
    )
    for number, word in enumerate(words.split(), 1)
}


def check_order(names: Sequence[str], *, may_skip: bool = False) -> None:
    """Check that names which start alike, such as J1 and J2, count upwards."""
    series: dict[str, list[tuple[list[int], str]]] = defaultdict(list)
    for name in names:
        text = re.sub("[a-z]+", lambda word: _IN_WORDS.get(word[0], word[0]), name.lower())
        if numbers := [int(x) for x in _NUMBER.findall(text)]:
            series[re.sub(r"[\W_]", "", _NUMBER.split(text)[0])].append((numbers, name))
    for start, members in series.items():
        steps = list(pairwise(numbers for numbers, _ in members))
        skips = not may_skip and any(b[0] > a[0] + 1 for a, b in steps)
        problem = (
            f"The rows are numbered {', '.join(name for _, name in members[:20])}; "
            "expected each joint once, in order from the base."
        )
        is_plain = not start and all(name.isdigit() for _, name in members)
        if any(b <= a for a, b in steps) or (skips and is_plain):
            raise ValueError(problem)
        if skips:
            warnings.warn(f"{problem} Is a row missing?", stacklevel=4)
