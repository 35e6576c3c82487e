"""Compare names and ids as people, files and spreadsheets write them."""

import re
import unicodedata
from functools import lru_cache

# Letters that Unicode does not split into a plain letter and an accent.
_PLAIN = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"})
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})
# Scripts without spaces give a piece for each character.
_PIECE = re.compile(r"\d+|[\u3040-\u9fff\uac00-\ud7af]|[^\d\u3040-\u9fff\uac00-\ud7af]+")


def words(text: str) -> list[str]:
    """Split text into words without case or accents, which file names often lose."""
    bare = re.sub("[\u0300-\u036f'’]", "", unicodedata.normalize("NFKD", text))
    bare = unicodedata.normalize("NFC", bare).casefold().translate(_PLAIN)
    # Vowel signs, as in Devanagari, are marks and not letters, but they are part of a word.
    return "".join(x if unicodedata.category(x)[0] in "LMN" else " " for x in bare).split()


@lru_cache(maxsize=100_000)
def letters(text: str) -> str:
    """Join the `words` of a text, with nothing between them."""
    return "".join(words(text))


def pieces(text: str) -> list[str]:
    """Split a file's name into its smallest units: AnnLee42 is ann, lee and 42."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    return [piece for word in words(spaced) for piece in _PIECE.findall(word)]


def id_key(text: str) -> str:
    """Return the form in which ids are compared: 007, 7, 7.0 and #007 are all "7"."""
    key = letters(re.sub(r"^(\W*\d+)[.,]0+\s*$", r"\1", text))
    return key.lstrip("0") if key.isdecimal() else key


def id_shape(text: str) -> str:
    """Return the pattern of letters and digits in an id: ab123 and xyz45 are both "a0"."""
    return re.sub(r"\d+", "0", re.sub(r"\D+", "a", id_key(text)))


def spellings(name: str) -> set[str]:
    """List the ways to join a name: from any word on, backwards, or without middle names."""
    composed = unicodedata.normalize("NFC", name).lower()
    found = set()
    for form in {composed, composed.translate(_SPELT_OUT)}:
        last, comma, given = form.partition(",")
        parts = words(f"{given} {last}" if comma else form)
        orders = [parts, parts[::-1], *([[parts[0], parts[-1]]] if len(parts) > 2 else [])]
        found |= {"".join(x[i:] + x[:i]) for x in orders for i in range(len(x))}
    return found
