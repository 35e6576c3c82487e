"""The text of a list that Excel saved in whatever its country uses."""

import codecs
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress

from robokit.files.names import letters
from robokit.files.text import decoded

# Commonest first. A list of names is too short for statistics alone to choose among many more.
_LEGACY = ["cp1252", "gb18030", "cp1250", "cp1251", "cp932", "cp949", "big5", "mac_roman"]
_LEGACY += ["cp1254", "cp1253", "cp1255", "cp1256", "cp1257", "cp874"]


def text_of(data: bytes, is_heading: Callable[[str], object], names: str) -> tuple[str, str]:
    """The text, and its encoding."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in data:
        text, encoding = decoded(data), "utf-16"
    else:
        try:
            text, encoding = data.decode(), "utf-8-sig" if data[:3] == codecs.BOM_UTF8 else "utf-8"
        except UnicodeDecodeError:
            text, encoding = _in_a_legacy_encoding(data, is_heading, letters(names))
    if "\0" in text.rstrip("\0"):
        raise ValueError("It is not text; expected CSV or .xlsx.")
    return text.lstrip("\ufeff").rstrip("\x1a\0"), encoding


def _in_a_legacy_encoding(
    data: bytes, is_heading: Callable[[str], object], names: str
) -> tuple[str, str]:
    """The reading with known headings and names in it, or else with the likeliest words."""
    from charset_normalizer import from_bytes

    readings = {}
    for encoding in _LEGACY:
        with suppress(UnicodeDecodeError):
            readings[encoding] = data.decode(encoding)
    likely = {x.encoding: x for x in from_bytes(data, cp_isolation=[*readings], threshold=1)}

    def merit(encoding: str) -> tuple[int, float, bool, float]:
        found = [x for x in re.split(r'[\t\r\n ,;|"]+', readings[encoding]) if not x.isascii()]
        known = sum(
            bool(is_heading(x) or (len(letters(x)) > 1 and letters(x) in names)) for x in {*found}
        )
        is_latin = all(re.search("[A-Za-z]", x) for x in found) and encoding == "cp1252"
        mess = likely[encoding].chaos - likely[encoding].coherence if encoding in likely else 1
        return known, sum(map(_is_a_word, found)) / len(found), is_latin, -mess

    encoding = max(readings, key=merit)
    return readings[encoding], encoding


def _is_a_word(text: str) -> bool:
    """Letters of one script, with a capital only at the start or throughout."""
    for word in re.findall(r"[^\x00-@\[-`{-\x7f’·]+", text):
        scripts = {unicodedata.name(x, "?").split()[0] for x in word}
        if (
            not all(unicodedata.category(x)[0] in "LM" for x in word)
            or not (len(scripts) == 1 or scripts <= {"CJK", "HIRAGANA", "KATAKANA"})
            or "HALFWIDTH" in scripts
            or (scripts == {"LATIN"} and len(word) > 2 and not re.search("[A-Za-z]", word))
            or not (word.isupper() or word[1:] == word[1:].lower())
        ):
            return False
    return True
