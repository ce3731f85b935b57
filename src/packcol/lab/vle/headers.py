"""What the headers of a table of equilibrium points mean: x, y, T or P, of which component, in which unit."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import NamedTuple

from packcol.base.errors import Fault, InputError, input_error
from packcol.base.units import parse_unit
from packcol.lab.bases import named_bases
from packcol.lab.columns import placed
from packcol.lab.table.cells import bare_unit, is_unit, scaled_unit
from packcol.lab.table.layout import SheetTable

EXAMPLES = {"x": "x1", "y": "y1", "temperature": "T [K]", "pressure": "P [kPa]"}
_MAX_HEADER_LENGTH, _MAX_COLUMNS = 200, 50


def _word(pattern: str) -> re.Pattern[str]:
    """Unlike \\b, this takes an underscore or a digit for a word's end."""
    return re.compile(rf"(?<![^\W\d_])(?:{pattern})(?![^\W\d_])", re.IGNORECASE)


_AS_MEASURED = r"exp(?:erimental|tl?)?\.?|meas(?:ured)?\.?|obs(?:erved)?\.?"
_BOILING = r"(?:boiling|bubble)(?:[ _-]*point)?"
_BEFORE = rf"(?:(?:{_BOILING}|equilibrium|system|total|absolute|liquid|vapou?r|{_AS_MEASURED})[ _-]*)?"
_WORDS = {"temperature": r"temp(?:eratur[ea]?)?\.?", "pressure": r"press(?:ure)?\.?"}
_CONDITIONS = {
    "pressure": _word(rf"{_BEFORE}{_WORDS['pressure']}|p(?:tot|abs|{_AS_MEASURED})?"),
    "temperature": _word(rf"{_BEFORE}{_WORDS['temperature']}|{_BOILING}|t(?:b|boil|eq|{_AS_MEASURED})?|θ"),
}
_QUALIFIER = _word(rf"[ _,]*[(\[]?(?:{_AS_MEASURED}|bub(?:ble)?|boil|b|eq|tot(?:al)?|abs)[)\]]?")
# "x1", "x_water" and "xMeOH", but not "xylene".
_SYMBOL = re.compile(rf"[xyw](?=[A-Z])|(?i:w?[xy]|w)(?=$|[\W\d_]|(?i:{_AS_MEASURED}))")
_PHASES = {"x": _word(r"liq(?:uid|\.)?(?:[ _-]phase)?"), "y": _word(r"vap(?:ou?r|\.)?(?:[ _-]phase)?")}
_BY_MASS = _word(r"mass|wt\.?|weight|w/w|m/m|k?g/k?g")
_BASES = {"mass": _BY_MASS, "mole": _word(r"mol(?:e|ar)?")}
_PERCENT = re.compile(rf"%|{_word('percent|pct').pattern}", re.IGNORECASE)
_NO_NAME = _word(rf"mol/mol|n/n|mol(?:e|ar)?\.?|frac(?:tion)?s?\.?|composition|in|of|the|by|{_AS_MEASURED}")
_LAST_BRACKETS = re.compile(r"[\[(]([^\[(]*)[\])]$")
_NAMES = re.compile(r"(name|component|compound|cas)[ _]?([12])", re.IGNORECASE)
_PLACES = {"": 0, "1": 0, "2": 1, "a": 0, "b": 1}
_PUNCTUATION = " _.,:/-–—()[]{}"


class PointColumn(NamedTuple):
    """A column in use. A fraction is of a `component` of the case, or else of a `place` in the pair."""

    position: int
    quantity: str
    unit: str
    component: int | None = None
    place: int = 0
    is_by_mass: bool = False


def _plain(header: str) -> str:
    return unicodedata.normalize("NFKC", header[:_MAX_HEADER_LENGTH].replace("º", "°")).lstrip("# ")


def _quantity(header: str) -> tuple[str, str] | None:
    """What a header seems to hold, and the rest of its text."""
    text = _plain(header)
    for quantity, name in _CONDITIONS.items():
        if match := name.match(text):
            return quantity, text[match.end() :]
    for quantity, word in _WORDS.items():
        if _word(word).search(text):
            return quantity, text
    phase = next((symbol for symbol, name in _PHASES.items() if name.search(text)), None)
    if match := _SYMBOL.match(text):
        symbol = match[0].lower()
        return phase or "x" if symbol == "w" else symbol[-1], text[match.end() :] + " mass" * ("w" in symbol)
    is_fraction = _without_words(text, _PHASES.values()) != _without_words(text) or not _without_words(text)
    return (phase, text) if phase and is_fraction else None


def is_point_header(header: str) -> bool:
    return _quantity(header) is not None


def name_columns(table: SheetTable) -> list[list[int]]:
    """The columns, such as name1 and cas1, that say what each row's first and second components are."""
    matches = [(index, _NAMES.fullmatch(header)) for index, header in enumerate(table.headers)]
    found = [[index for index, match in matches if match and match[2] == place] for place in "12"]
    return found if all(found) else []


def point_columns(table: SheetTable, find_component: Callable[[str], int | None]) -> list[PointColumn]:
    """A column that only seems to hold a quantity, as "y calc", is an error unless another does hold it."""
    seeming = [(index, found) for index, header in enumerate(table.headers) if (found := _quantity(header))]
    if len(seeming) > _MAX_COLUMNS:
        problem = f"More than {_MAX_COLUMNS} columns hold x, y, T or P"
        raise InputError(Fault(table.place(table.header_row), problem, "Put each point in a row of its own"))
    columns: list[PointColumn] = []
    unread: list[tuple[str, Fault]] = []
    for index, (quantity, rest) in seeming:
        try:
            if quantity in _CONDITIONS:
                columns.append(_condition(table, index, quantity, rest))
            else:
                columns.append(_fraction(table, index, quantity, rest, find_component))
        except InputError as error:
            unread += [(quantity, fault) for fault in placed(error, table.place(table.header_row, index))]
    held = {column.quantity for column in columns}
    if faults := [fault for quantity, fault in unread if quantity not in held]:
        raise InputError(faults)
    if "x" not in held:
        fix = 'Head it "x1" or "x.NAME", and the others like "y1", "T [K]" and "P [kPa]"'
        problem = f"No column holds the liquid's composition: found {table.quoted_headers()}"
        raise InputError(Fault(table.place(table.header_row), problem, fix))
    return columns


def _condition(table: SheetTable, index: int, quantity: str, rest: str) -> PointColumn:
    while match := _QUALIFIER.match(rest):
        rest = rest[match.end() :]
    in_header = bare_unit(re.sub(r"^[ _,:/]*(?:in )?", "", rest)).replace("_", " ")
    if in_header and not is_unit(in_header):
        fix = f'Head the {quantity} like "{EXAMPLES[quantity]}", or rename this column to have it ignored'
        raise input_error(f'"{in_header}" is not a unit of {quantity}', fix)
    if unit := table.unit(index, in_header):
        parse_unit(scaled_unit(unit)[1], quantity)
    return PointColumn(index, quantity, unit)


def _fraction(
    table: SheetTable, index: int, quantity: str, rest: str, find_component: Callable[[str], int | None]
) -> PointColumn:
    unit, brackets = table.units[index], _LAST_BRACKETS.search(rest)
    if brackets and re.match(r"(?i)pp[mb]|1e|10\^", brackets[1]):
        unit, rest = brackets[1], rest[: brackets.start()]
    own = f"{rest} {unit}"
    named = named_bases(own) | {basis for basis, words in _BASES.items() if words.search(own)}
    named = named or named_bases(table.full_header(index))
    if (is_by_mass := "mass" in named) and "mole" in named:
        raise input_error("This is said to be both by mass and by moles", "Keep one")
    if _PERCENT.search(own) and "v" not in unit.lower():
        unit = "wt%" if is_by_mass else "%"
    elif not _without_words(unit) or (named_bases(unit) and not is_unit(unit)):
        unit = ""
    column, name = PointColumn(index, quantity, unit, is_by_mass=is_by_mass), _without_words(rest)
    if name.lower() not in _PLACES or name.isalpha():
        # "x1 (methanol)" has both a number and a name, and "x 1-butanol" a name alone.
        for spelling in dict.fromkeys([name, re.sub(r"^[12][ _(\[,:]+", "", name), name.replace("_", " ")]):
            if (component := find_component(spelling)) is not None:
                return column._replace(component=component)
    if (place := re.sub(r"[ /(\[]+1$", "", name).lower()) in _PLACES:
        return column._replace(place=_PLACES[place])
    fix = f'Write "{quantity}1" or "{quantity}.NAME", or rename this column to have it ignored'
    raise input_error(f'"{name}" is neither in mixture.components nor a unit of a fraction', fix)


def _without_words(text: str, kinds: Iterable[re.Pattern[str]] = ()) -> str:
    """What is left once the phase, the basis and the like are taken out: a component's name or number."""
    for words in kinds or (*_PHASES.values(), _BY_MASS, _PERCENT, _NO_NAME):
        text = words.sub(" ", text)
    return text.strip(_PUNCTUATION)
