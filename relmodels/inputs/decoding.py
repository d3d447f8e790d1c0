"""Which encoding a text file was saved in.

A study's table holds too few accented letters for statistical detectors, so each Windows code
page is tried and kept if it yields words of one language.
"""

import codecs
import re

from relmodels.inputs.problems import Unreadable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CYRILLIC = "абвгґдеєёжзиіїйклмнопрстуўфхцчшщъыьэюя"
# In order of preference. Letters that German shares with Polish files count as both.
_ALPHABETS = (
    ("cp1252", "äöüßé"),
    ("cp1250", "ąćęłńóśźżäöüßé"),
    ("cp1251", _CYRILLIC),
    ("cp1252", "àâæçéèêëîïôœùûüÿ"),
    ("cp1252", "áéíñóúüàãâçêôõèìòù"),
    ("cp1252", "åæøäöéðþáíóúý"),
    ("cp1250", "áäčďéěíĺľňóôŕřšťúůýžćđ"),
    ("cp1250", "áéíóöőúüűăâîşţ"),
)
_WORD = re.compile(rb"[A-Za-z]{0,40}[\x80-\xff][A-Za-z\x80-\xff]{0,80}")
_PUNCTUATION = re.compile(r"[\u00a0\u00ad„“”‘’‚«»‹›–—…€°±×·•§®©™µ№]")


def _misfits(words: list[bytes], code_page: str, letters: str) -> int:
    """How many words do not look like words of this alphabet."""
    count = 0
    for raw in words:
        for word in _PUNCTUATION.split(raw.decode(code_page, "replace").lower()):
            foreign = [mark for mark in word if not mark.isascii()]
            if code_page == "cp1251":
                odd = 0 < len(foreign) < len(word) or (len(foreign) == 1 and word not in "авзійоуя")
            else:
                odd = len(foreign) == len(word) >= 3
            symbol = code_page == "cp1252" and re.fullmatch(r"c?m[²³]|[£¥ø]", word)
            count += not symbol and (odd or any(mark not in letters for mark in foreign))
    return count


def detect_encoding(data: bytes, code_page: str | None) -> tuple[str, str | None]:
    """The encoding, and a word as it was read if another code page fits equally well."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise Unreadable("this is a workbook, not a text file", "Save it as .xlsx or as CSV.")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:400].count(0) > min(len(data), 400) / 8:
        encoding = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    if encoding is None and _decodes(data, "utf-8"):
        return "utf-8", None
    doubt = None
    if encoding is None and code_page is None:
        if re.search(rb"[\xc3-\xc5][\x80-\xbf][a-z]{2}|(?:[\xd0\xd1][\x80-\xbf]){3}", data):
            raise Unreadable("part of the file is UTF-8 and part is not", "Save it as CSV UTF-8.")
        words = list(dict.fromkeys(_WORD.findall(data[-2_000_000:] + b" " + data[:2_000_000])))[
            :2000
        ]
        scores = [(_misfits(words, page, letters), page) for page, letters in _ALPHABETS]
        scores = [(score, page) for score, page in scores if _decodes(data, page)]
        least, encoding = min(scores, key=lambda pair: pair[0], default=(0, "cp1252"))
        rivals = {page for score, page in scores if score == least or least > len(words) / 2}
        unclear = (w for w in words if len({w.decode(page) for page in rivals}) > 1)
        doubt = next((word.decode(encoding) for word in unclear), None)
    encoding = encoding or code_page or "cp1252"
    if not _decodes(data, encoding):
        raise Unreadable(f"the file is not valid {encoding} text", "Save it as CSV UTF-8.")
    return encoding, doubt


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True
