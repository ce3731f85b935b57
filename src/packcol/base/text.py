"""Text as people save and type it: decoding files, and finding the name that a misspelling meant."""

import codecs
import re
import unicodedata
from collections.abc import Iterable, Sequence

from packcol.base.errors import input_error

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL_CHARACTER = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
# Instruments that export fields of a fixed width fill them up with NULs.
_PADDING = re.compile('(?<=[^\x00-\x1f])\x00+(?=[,;|"\t\r\n]|$)')
_LONGEST_WORD_COMPARED = 100
_MAX_LISTED, _MAX_CHOICES = 10, 30
# What each of Windows' code pages makes of another's bytes, and seldom of its own. The libraries that
# detect encodings need more text than a header has: they take "°C" for Chinese.
_CODE_PAGES = ("cp1252", "gbk", "cp932")
_NOT_WESTERN = re.compile("[^\x00-\x7f]{3}|[^\x00-\x7f\xa0À-ÿ°µ²³¹±·¼½¾ºª§©®€‰“”„‘’–—…«»]")
_NOT_JAPANESE = re.compile("[\x80\ue000-\uf8ff\ufffd]")
_HALF_WIDTH = re.compile("[｡-ﾟ]+")
# A word in half-width katakana: only some take a voicing mark or a small kana, and a mark starts none.
_SYLLABLE = "(?:[ｷｼﾁﾃﾋﾌ]ﾞ?|[ﾋﾌ]ﾟ|[ﾆﾐﾘ])[ｬｭｮ]|(?:[ｳｸｼﾁﾂﾃﾄﾌ]ﾞ?)[ｧ-ｫ]|[ｳｶ-ﾄﾊ-ﾎ]ﾞ|[ﾊ-ﾎ]ﾟ|[ｱ-ﾜ]"
_KATAKANA_WORD = re.compile(f"(?:(?:{_SYLLABLE})ｰ?[ﾝｯ]?･?)+")
_SELDOM_CHINESE = re.compile("[ﾞﾟﾝｰｯ]")  # common in such words, and rare among the bytes of GBK


def decode_text(content: bytes) -> str:
    """The text of a file in Unicode, Windows-1252, GBK or Shift-JIS, with Unix line ends and no BOM."""
    return possible_texts(content)[0]


def possible_texts(content: bytes) -> list[str]:
    """The same, the likeliest first. A few bytes may be words in several code pages."""
    if (text := _decoded(content, unicode := _unicode_encoding(content))) is not None:
        return [text]
    by_page = {page: _decoded(content, page) for page in _CODE_PAGES if unicode == "utf-8"}
    if texts := [(page, text) for page, text in by_page.items() if text is not None]:
        return [text for _, text in sorted(texts, key=lambda its: _oddness(*its))]
    raise input_error("This is not a text file", "Save it as plain text, in UTF-8")


def _decoded(content: bytes, encoding: str) -> str | None:
    try:
        text = _PADDING.sub("", content.decode(encoding))
    except UnicodeDecodeError:
        return None
    if _CONTROL_CHARACTER.search(text):
        return None
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _oddness(page: str, text: str) -> int:
    """How much of the text a writer in this code page would hardly have typed."""
    if page == "cp1252":
        return len(_NOT_WESTERN.findall(text))
    if page == "gbk":
        return len(text) - len(text.encode("gb2312", "ignore").decode(page))
    runs = _HALF_WIDTH.findall(text)
    if not all(_KATAKANA_WORD.fullmatch(run.strip("｢｣｡､")) for run in runs):
        return len(_NOT_JAPANESE.findall(text)) + sum(map(len, runs))
    is_telling = any(len(run) > 2 and _SELDOM_CHINESE.search(run) for run in runs)
    return len(_NOT_JAPANESE.findall(text)) - is_telling


def _unicode_encoding(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows itself by a zero in every other byte of Latin text.
    head = content[:400]
    excess = head[1::2].count(0) - head[0::2].count(0)
    if abs(excess) > len(head) / 4:
        return "utf-16-le" if excess > 0 else "utf-16-be"
    return "utf-8"


def folded(name: str) -> str:
    """A name without what does not tell two names apart: letter case, spacing and the spelling of vapor."""
    plain = unicodedata.normalize("NFKC", name).casefold().replace("\u200b", "").replace("\ufeff", "")
    return " ".join(plain.replace("vapour", "vapor").split())


def spaced(name: str) -> str:
    """A name with a space between the words of camelCase. A symbol such as nD stays whole."""
    return re.sub("(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Za-z])(?=[A-Z][a-z])", " ", name)


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The choice most like `word` in any letter case; None if none has a similarity of `cutoff` (0 to 1)."""
    matches = nearest_few(word, choices, 1, cutoff)
    return matches[0] if matches else None


def nearest_few(word: str, choices: Iterable[str], count: int = 3, cutoff: float = 0.6) -> list[str]:
    """Up to `count` choices like `word`, the best first."""
    from difflib import get_close_matches

    by_folded: dict[str, str] = {}
    for choice in choices:
        by_folded.setdefault(choice.casefold(), choice)
    matches = get_close_matches(word[:_LONGEST_WORD_COMPARED].casefold(), by_folded, count, cutoff)
    return [by_folded[match] for match in matches]


def suggest(word: str, choices: Iterable[str]) -> str:
    """A fault's fix for an unknown `word`: the nearest choice, or else the choices."""
    choices = list(choices)
    if match := nearest(word, choices):
        return f'Did you mean "{match}"?'
    more = ", ..." if len(choices) > _MAX_CHOICES else ""
    return f"Choose from {', '.join(choices[:_MAX_CHOICES])}{more}" if choices else ""


def enumeration(words: Iterable[str]) -> str:
    """As in "a, b and c"."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def abridged(words: Sequence[str]) -> str:
    """An enumeration that ends "and 12 more" if it is long."""
    more = len(words) - _MAX_LISTED
    return enumeration([*words[:_MAX_LISTED], f"{more:,} more"] if more > 1 else words)
