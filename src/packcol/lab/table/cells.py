"""What a cell says: a header's name and unit, or a number with any decimal mark and grouping."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from packcol.base.errors import InputError, Notice
from packcol.base.text import folded
from packcol.base.units import parse_unit
from packcol.base.units.normality import is_normality

Cell = str | float

_MAX_HEADER_LENGTH, _MAX_UNIT_LENGTH, _MAX_CELL_LENGTH = 200, 30, 100
_MIN_NEAR_A_THOUSAND = 100
_BRACKETED = re.compile(r"(.*?)\s*[/,]?\s*[\[{](.*)[\]}]")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | str.maketrans("【】〔〕", "[][]")
_POWER_OF_TEN = re.compile(r"(?:[x×*] ?)?(?:1[eE]|10(?:\^|\*\*))\(?([+-]?\d{1,2})\)?(?!\d)[ *·]*(.*)")
_NO_UNIT = ("", "-", "–", "—", "--", "1")
# Elsewhere in a table, "T" is no tonne and "mol" is the basis of a composition.
_ONLY_IN_BRACKETS = ("amount", "mass", "energy")
_WORDS_TOO = ("in", "min", "minimum", "day", "second", "normal", "foot", "feet", "meter", "cal", "molar")
_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d*)?|[.,]?\d[\d.,]*)"
    r"(?:(?:[eE]| ?[x×*·] ?10(?:\^|\*\*))(?P<exponent>[+-]?\d+))? ?(?P<unit>.*)",
    re.ASCII,
)
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = {
    ".": re.compile(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}
_MISSING = re.compile(
    r"(?i)[-–—?./]*|#?n[./]? ?[adm]\.?|nan|none|null|missing|not (?:measured|determined|detected)"
)
_SUPERSCRIPT_POWER = re.compile("(?<=10)(?=[⁻⁰¹²³⁴-⁹])")
_CODE = re.compile(r"0\d")
_FORMATTED = re.compile(r"^-?\d\.\d{14}e[+-]\d+(?= )")  # a workbook's number, before its format's unit
_COMPOSITION_KINDS = ("mass_fraction", "mole_fraction", "mass_concentration")
WITH_ERROR = re.compile(r"[+-]?[\d.,]+ ?(?:(?:±|\+/?-) ?\d|\(\d+\))")
_OTHER_MARK = {".": ",", ",": "."}


def as_text(cell: Cell) -> str:
    """A cell as a spreadsheet shows it: 3, not 3.0."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def as_one_line(cell: Cell) -> str:
    return " ".join(as_text(cell).split())


def as_shown(cell: Cell) -> str:
    """The same, and a number before its format's unit as "55 mm"."""
    return _FORMATTED.sub(lambda match: f"{float(match[0]):.12g}", as_text(cell))


def header_splits(header: str) -> Iterator[tuple[str, str]]:
    """The ways to read a header as (name, unit), the likeliest first."""
    text = " ".join(header.translate(_FULL_WIDTH).split()).lstrip("# ")
    if not text or len(text) > _MAX_HEADER_LENGTH:
        return
    if match := _BRACKETED.fullmatch(text):
        yield match[1], match[2].strip()
        if match[1].endswith(" in"):  # "flow in [kg/h]", beside "CO2 in [ppm]"
            yield match[1].removesuffix(" in"), match[2].strip()
    # These signs also stand inside names, so what follows must be a unit.
    for sign in re.finditer(r" ?\(| ?/ ?|, ?| in |: ", text):
        unit = bare_unit(text[sign.start() if "(" in sign[0] else sign.end() :])
        if sign.start() and is_unit(unit) and not (sign[0] == "/" and _is_inside_unit(text, sign.start())):
            yield text[: sign.start()], unit
            if sign[0] == " in ":
                yield text[: sign.end() - 1], unit
    yield text, ""
    for space in re.finditer("[ _]", text):
        if is_plainly_unit(unit := text[space.end() :]):
            yield text[: space.start()], unit
    # Last, since the name is then likely to be another: "T (top)" for "T". Its unit is refused by name.
    if match := re.fullmatch(r"(.+?) ?\((.*)\)|(.+?) / (.*)|(\S+\.\S+) (.*)", text):
        name, unit = (group for group in match.groups() if group is not None)
        yield name, unit


def _is_inside_unit(text: str, slash: int) -> bool:
    """As in "flow kg/h" and "pot % w/w". A lone letter is mostly a symbol, as in "pressure p/kPa"."""
    starts = [space.end() for space in re.finditer("[ _]", text[:slash])]
    return bool(re.search(r"% ?\w+$", text[:slash])) or any(
        is_unit(text[start:]) and (slash - start > 1 or _kind(text[start:]) in _COMPOSITION_KINDS)
        for start in starts
    )


def bare_unit(text: str) -> str:
    """A unit without the brackets or the slash that a header or a row of units puts around it."""
    text = text.translate(_FULL_WIDTH).strip().removeprefix("/ ").strip()
    if re.fullmatch(r"\[.*\]|\{.*\}|\((?:[^()]|\([^()]*\))*\)", text):
        text = text[1:-1].strip()
    return text


@lru_cache(maxsize=1024)
def scaled_unit(text: str) -> tuple[float, str]:
    """A unit such as "1e-5 m/s" as its factor and the rest. No unit is ""."""
    factor = 1.0
    if match := _POWER_OF_TEN.fullmatch(text):
        factor, text = 10.0 ** int(match[1]), match[2]
    if text in _NO_UNIT:
        return factor, ""
    # Headers in capitals: "MM" is ambiguous as it stands, and "mm" is what it was.
    if text.isupper() and not _parses(text) and _parses(text.lower()):
        text = text.lower()
    return factor, text


def is_unit(text: str) -> bool:
    return 0 < len(text) <= _MAX_UNIT_LENGTH and _parses(scaled_unit(text)[1])


def is_plainly_unit(text: str) -> bool:
    """Whether it is a unit, and could hardly be a name as "T", "in", "2" or "day" could."""
    is_symbol = len(text) > 1 or text in ("%", "℃", "℉")
    return is_symbol and text.lower() not in _WORDS_TOO and is_unit(text) and scaled_unit(text)[1] != ""


@lru_cache(maxsize=1024)
def same_unit(first: str, second: str) -> bool:
    """Whether two spellings, such as "L/h" and "dm3/hr", are of one unit."""
    if not all(is_unit(text) and not is_normality(scaled_unit(text)[1]) for text in (first, second)):
        return folded(first) == folded(second)
    (factor, one), (other_factor, other) = ((f, parse_unit(u)) for f, u in map(scaled_unit, (first, second)))
    is_same_size = math.isclose(factor * one.scale, other_factor * other.scale)
    return is_same_size and (one.kind, one.offset) == (other.kind, other.offset)


def agree(first: str, second: str) -> bool:
    """Whether they are one unit. A bare % agrees with a percentage of any basis."""
    return same_unit(first, second) or ("%" in (first, second) and "%" in first and "%" in second)


@lru_cache(maxsize=1024)
def is_convertible(own: str, wanted: str) -> bool:
    """Whether two units measure one thing. A plain fraction, such as %, goes with one of any basis."""
    own, wanted = ("mol/L" if is_normality(u) else u for u in (scaled_unit(own)[1], scaled_unit(wanted)[1]))
    if {_kind(own), _kind(wanted)} in ({"fraction", "mass_fraction"}, {"fraction", "mole_fraction"}):
        return True
    with suppress(InputError):
        parse_unit(own, _kind(wanted))
        return True
    return False


@lru_cache(maxsize=1024)
def _kind(unit: str) -> str:
    return parse_unit(unit).kind if _parses(unit) and not is_normality(unit) else ""


@lru_cache(maxsize=1024)
def _parses(unit: str) -> bool:
    if is_normality(unit):
        return True
    try:
        return parse_unit(unit).kind not in _ONLY_IN_BRACKETS
    except InputError:
        return False


class UnreadableCell(ValueError):
    """A cell that holds something, but not one number. Its text is the cause."""

    @property
    def topic(self) -> str:
        """The cells of a column that share it are told as one."""
        return str(self)

    def notice(self, message: str) -> Notice:
        return Notice("reading-ignored", message)


def is_missing(cell: Cell) -> bool:
    """Whether the cell says that there is no reading: empty, a dash, "n.d." and the like."""
    return isinstance(cell, str) and _MISSING.fullmatch(cell) is not None


def holds_number(cell: Cell) -> bool:
    if isinstance(cell, float):
        return True
    match = _match(cell)
    return match is not None and (not match["unit"] or is_unit(match["unit"]))


def unit_in_cell(cell: Cell) -> str:
    """The unit typed beside a number, or shown by its format."""
    match = _match(cell) if isinstance(cell, str) else None
    return match["unit"] if match and is_unit(match["unit"]) else ""


def _match(text: str) -> re.Match[str] | None:
    if len(text) > _MAX_CELL_LENGTH:
        return None
    if not text.isascii():
        text = unicodedata.normalize("NFKC", _SUPERSCRIPT_POWER.sub("^", text)).replace("−", "-")
    return _NUMBER.fullmatch(text.removeprefix("'"))


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The marks that some cell can only be using for decimals."""
    matches = (_match(cell) for cell in cells if isinstance(cell, str))
    return {_own_mark(match["digits"]) for match in matches if match and not match["exponent"]} - {""}


def _own_mark(digits: str) -> str:
    last = max(digits.rfind("."), digits.rfind(","))
    if last < 0 or _EITHER_WAY.fullmatch(digits):
        return ""
    mark = digits[last]
    if digits.count(mark) == 1:
        return mark
    return _OTHER_MARK[mark] if _GROUPED[_OTHER_MARK[mark]].fullmatch(digits) else ""


@dataclass(frozen=True)
class Notation:
    """How a column reads 1,234 and 1.234: the mark that is decimal there, and the one for thousands."""

    decimal: str = "."
    thousands: str = ""

    @classmethod
    def of_column(cls, cells: list[Cell], table_marks: set[str], stated: str | None) -> "Notation":
        """From the user's word, or else from the column's other cells, or else from the other columns."""
        if stated:
            return cls(stated, _OTHER_MARK[stated])
        marks = decimal_marks(cells) or table_marks
        if len(marks) != 1:
            return cls("." if not marks else "")
        (mark,) = marks
        # 1,234 among numbers like 1.25 is more likely a slip than a thousand.
        plain = [cell for cell in cells if _OTHER_MARK[mark] not in str(cell) and holds_number(cell)]
        sizes = [abs(value) for cell in plain if (value := _number_or_zero(cls(mark), cell))]
        is_grouped = min(sizes) >= _MIN_NEAR_A_THOUSAND if sizes else mark == "."
        return cls(mark, _OTHER_MARK[mark] if is_grouped else "")

    def read(self, cell: Cell) -> tuple[float, str]:
        """The number, and the unit typed beside it, if any."""
        if isinstance(cell, float):
            return cell, ""
        match = _match(cell)
        if match is None or (match["unit"] and not is_unit(match["unit"])):
            raise UnreadableCell(_why_not_a_number(cell))
        digits = self._plain_digits(match["digits"], has_exponent=bool(match["exponent"]))
        try:
            number = float(f"{match['sign']}{digits}e{match['exponent'] or 0}")
        except ValueError:
            raise UnreadableCell("This is not a number") from None
        if not math.isfinite(number):
            raise UnreadableCell("The number is too large")
        return number, match["unit"]

    def read_under(self, cell: Cell, column_unit: str) -> tuple[float, str]:
        """The number, times any power of ten in its unit, and that unit: the cell's, or else the column's."""
        number, own = self.read(cell)
        factor, unit = scaled_unit(column_unit)
        if not own or (own == "%" and "%" in unit):  # "12 %" under "wt%" is by weight
            return number * factor, unit
        if unit and is_unit(unit) and not is_convertible(own, unit):
            raise UnreadableCell(
                f'The cell or its number format says "{own}" and the column "{unit}", which is another kind '
                "of unit. Correct whichever is wrong"
            )
        own_factor, own = scaled_unit(own)
        if _kind(own) == "fraction" and _kind(unit) in ("mass_fraction", "mole_fraction"):
            # "12 %" under "kg/kg" keeps the column's basis.
            return parse_unit(unit).from_si(parse_unit(own).to_si(number * own_factor)), unit
        return number * own_factor, own

    def plain(self, cells: list[Cell]) -> list[Cell | None]:
        """A column to hand on: as numbers, unless it holds a word, a unit or a code such as 007."""
        with suppress(UnreadableCell):
            read = [(None, "") if is_missing(cell) else self.read(cell) for cell in cells]
            if not any(unit or _CODE.match(str(cell)) for cell, (_, unit) in zip(cells, read, strict=True)):
                return [number for number, _ in read]
        return [None if cell == "" else as_shown(cell) for cell in cells]

    def _plain_digits(self, digits: str, has_exponent: bool) -> str:
        mark = _own_mark(digits)
        if either := _EITHER_WAY.fullmatch(digits):
            if not has_exponent and either[1] not in (self.decimal, self.thousands):
                raise UnreadableCell(
                    f'The "{either[1]}" may mark decimals or thousands. Say which mark is decimal, '
                    'with decimal = "," or "." under [runs]'
                )
            mark = self.decimal if either[1] == self.thousands and not has_exponent else either[1]
        if mark and _GROUPED[mark].fullmatch(digits):
            digits = digits.replace(_OTHER_MARK[mark], "")
        return re.sub("[ '’]", "", digits.replace(",", ".") if mark == "," else digits)


def _number_or_zero(notation: Notation, cell: Cell) -> float:
    try:
        return notation.read(cell)[0]
    except UnreadableCell:
        return 0.0


def _why_not_a_number(text: str) -> str:
    if text.startswith("="):
        return "This formula has no saved value. Have a spreadsheet recalculate the table, and save it"
    if text.startswith(("<", ">", "≤", "≥")):
        return "This is a limit, not a reading"
    if WITH_ERROR.match(text):
        return "This is not one number. Write the reading alone, and give its error under [runs.errors]"
    return "This is a spreadsheet's error" if text.startswith("#") else "This is not a number"
