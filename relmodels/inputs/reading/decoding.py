"""Which encoding a text file was saved in.

A study's table holds too few accented letters for statistical detectors, so each Windows code
page is tried and kept if it yields words of one language.
"""

import codecs
import re
from typing import NamedTuple

from relmodels.inputs.reading.problems import Unreadable

CODE_PAGES: tuple[str, ...] = (
    *(f"cp{number}" for number in range(1250, 1259)),
    "cp437",
    "cp850",
    "cp852",
    "cp866",
)
CODE_PAGES += ("cp874", "cp932", "cp936", "cp949", "cp950")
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
    ("cp1253", "αβγδεζηθικλμνξοπρςστυφχψωάέήίόύώϊ"),
    ("cp1254", "çğıi̇öşüâî"),
    ("cp1257", "ąčęėįšųūž"),
    ("cp1257", "āčēģīķļņšūž"),
)
_NOT_LATIN = ("cp1251", "cp1253")
_WORD = re.compile(rb"[A-Za-z]{0,40}[\x80-\xff][A-Za-z\x80-\xff]{0,80}")
_PUNCTUATION = re.compile(r"[\u00a0\u00ad„“”‘’‚«»‹›–—…€°±×·•§®©™µ№]")


class Decoding(NamedTuple):
    """`doubtful_word` is shown as it was read, if another code page may be the right one."""

    encoding: str
    doubtful_word: str | None = None
    plausible: bool = True


def _is_odd(word: str, code_page: str) -> bool:
    """Whether the word is built unlike any in the languages of this code page."""
    small = word.lower()
    foreign = sum(not mark.isascii() for mark in word)
    if code_page not in _NOT_LATIN:
        return foreign == len(word) >= 3
    if not foreign:
        return False
    if foreign < len(word) or not (word in (small, word.upper()) or word.istitle()):
        return True
    if code_page == "cp1253":
        return bool(re.search("[άέήίόύώ].*[άέήίόύώ]|ς.|σ$|[^αεηιουωάέήίόύώ]{5}", small))
    unspoken = not word.isupper() and re.search(
        "[^аеєёиіїоуыэюяь]{6}|^[ьъы]|[бвгджзклмнпрстфхцчш]й[^оа]", small
    )
    return bool(unspoken) or (foreign == 1 and small not in "авзійоуяикс")


def _misfits(words: list[bytes], code_page: str, letters: str) -> int:
    """How many words do not look like words of this alphabet."""
    count = 0
    for raw in words:
        # Two-byte code pages of East Asia give runs that are strewn with such signs.
        count += (
            len(re.findall(rb"[\xa7\xa9\xad\xae\xb0\xb1\xb5\xb7][\xa1-\xff]", raw)) > 1
            and code_page in _NOT_LATIN
        )
        for word in _PUNCTUATION.split(raw.decode(code_page, "replace")):
            symbol = code_page == "cp1252" and re.fullmatch(r"c?m[²³]|[£¥ø]", word.lower())
            strange = any(not mark.isascii() and mark not in letters for mark in word.lower())
            count += not symbol and (strange or _is_odd(word, code_page))
    return count


def detect_encoding(data: bytes, code_page: str | None) -> Decoding:
    """`code_page` is used for a file that is not Unicode."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise Unreadable(
            "this is a workbook, not a text file", "Give it its suffix, or save it as CSV."
        )
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:400].count(0) > min(len(data), 400) / 8:
        encoding = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    if encoding is None and _decodes(data, "utf-8"):
        return Decoding("utf-8")
    doubt, plausible = None, True
    if encoding is None and code_page is None:
        if re.search(rb"[\xc3-\xc5][\x80-\xbf][a-z]{2}|(?:[\xd0\xd1][\x80-\xbf]){3}", data):
            raise Unreadable("part of the file is UTF-8 and part is not", "Save it as CSV UTF-8.")
        words = list(dict.fromkeys(_WORD.findall(data[-2_000_000:] + b" " + data[:2_000_000])))[
            :2000
        ]
        scores = [(_misfits(words, page, letters), page) for page, letters in _ALPHABETS]
        scores = [(score, page) for score, page in scores if _decodes(data, page)]
        least, encoding = min(scores, key=lambda pair: pair[0], default=(0, "cp1252"))
        plausible = least <= len(words) / 3
        rivals = {page for score, page in scores if score == least}
        unclear = (w for w in words if not plausible or len({w.decode(p) for p in rivals}) > 1)
        doubt = next((word.decode(encoding, "replace") for word in unclear), None)
    encoding = encoding or code_page or "cp1252"
    if not _decodes(data, encoding):
        remedy = "Save it as CSV UTF-8, or set encoding."
        raise Unreadable(f"the file is not valid {encoding} text", remedy)
    return Decoding(encoding, doubt, plausible)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True
