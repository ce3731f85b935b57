"""A user's own correlations: one decorated function each.

A flux model computes only what the correlations are known to read. A compiled function is handed only the
fields that numba proves it to read. For one that runs as plain Python all is computed that can be, and to
read the rest is an error, never a stale number.
"""

import inspect
import math
import pickle
import re
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from types import FunctionType, SimpleNamespace
from typing import Any, NamedTuple, NoReturn, TypeVar

import numba
import numpy as np

from packcol.base.errors import Fault, InputError
from packcol.base.text import suggest
from packcol.correlations import define, registry
from packcol.correlations.bind import BOUND_BY_KEY, BOUND_KEY, argument_dtypes, names_in_code, packing_values
from packcol.correlations.define import NOMINAL, NONE, TRANSFER_PARTS, Constant, Correlation, Range
from packcol.correlations.evaluate import MAX_CONSTANTS
from packcol.correlations.state import PART_BEHIND, PROPERTIES_BEHIND, LocalState
from packcol.packings.fields import FIELDS

Function = TypeVar("Function", bound=Callable[..., float])

_NAME = re.compile(r"\w[\w-]{0,79}")
# Air and water on a sheet packing, for the trial of a function that runs as plain Python. All else is 0.5.
_TRIAL_VALUES = (
    {"gas_density": 1.2, "gas_viscosity": 1.8e-5, "gas_diffusivity": 2e-5, "gas_molar_mass": 0.029}
    | {"liquid_density": 1e3, "liquid_viscosity": 1e-3, "liquid_diffusivity": 2e-9, "liquid_velocity": 0.005}
    | {"liquid_molar_mass": 0.018, "surface_tension": 0.07, "temperature": 293.0, "pressure": 1e5}
    | {"area": 200.0, "holdup": 0.05, "specific_area": 250.0, "void_fraction": 0.97, "nominal_size": 0.02}
)
_STATE_FIELDS = (*PROPERTIES_BEHIND, *PART_BEHIND, "pressure_gradient", "loading_fraction", "vendor_hetp")
# How numba names a field that a struct lacks.
_UNKNOWN_FIELD = re.compile(r"(?:^|KeyError: |attribute |Field )'(\w+)'")


class Registration(NamedTuple):
    """The arguments of `correlation`. cloudpickle can send it to another process."""

    name: str
    gives: str
    function: Callable[..., float]
    constants: dict[str, float | None]
    ranges: dict[str, tuple[float, float]]


_registrations: dict[Correlation, Registration] = {}


def correlation(
    name: str,
    gives: str,
    *,
    constants: Mapping[str, float | None] | None = None,
    ranges: Mapping[str, tuple[float, float]] | None = None,
) -> Callable[[Function], Function]:
    """Make a decorator that registers your own function as a mass-transfer correlation.

    A case can then name the correlation under `[model]`. The function takes `(state, packing, constants)`, or
    only the first one or two of them, and reads their attributes in SI units.

    Args:
        name: The name by which a case chooses the correlation. Registering a name again replaces it.
        gives: What the function returns: `"kG"` or `"kL"` in m/s, or `"area"` in m2/m3.
        constants: The default value of each constant by name. None means that the case must give it.
        ranges: The minimum and maximum of each quantity of the state, or field of the packing, for which the
            correlation holds. A result outside them carries a warning.

    Returns:
        The decorator, which returns the function unchanged.

    Raises:
        InputError: From the decorator, if the name is that of a built-in correlation or `gives` is unknown.
    """

    def decorate(function: Function) -> Function:
        plain = _as_function(define.python_function(function))
        _install(Registration(name, gives, plain, dict(constants or {}), dict(ranges or {})))
        return function

    return decorate


def _as_function(given: Any) -> Any:
    """A function that calls a method, a partial or a wrapper of `*args`. All else is returned as it is."""
    if isinstance(given, FunctionType) and not given.__code__.co_flags & inspect.CO_VARARGS:
        return given
    try:
        kinds = [parameter.kind for parameter in inspect.signature(given).parameters.values()]
    except (TypeError, ValueError):
        return None
    count = sum(kind < inspect.Parameter.VAR_POSITIONAL for kind in kinds)
    return {
        1: lambda state: given(state),
        2: lambda state, packing: given(state, packing),
        3: lambda state, packing, constants: given(state, packing, constants),
    }.get(3 if inspect.Parameter.VAR_POSITIONAL in kinds else count)


def export_correlations() -> tuple[Registration, ...]:
    """Every registered correlation, for `install_correlations` in a worker process."""
    return tuple(_registrations[c] for c in registry.registered() if c in _registrations)


def install_correlations(registrations: Iterable[Registration]) -> None:
    """Register what `export_correlations` gave. Each is compiled, so call this once for a worker."""
    installed = export_correlations()
    for registration in registrations:
        if registration not in installed:
            _install(registration)


def _install(registration: Registration) -> None:
    if faults := _faults(registration):
        raise InputError(faults)
    parts: dict[str, Any] = {}
    record = Correlation(
        name=registry.normal_name(registration.name),
        authors="the user",
        read_in=f"the function {registration.function.__name__}",
        status="user",
        parts=parts,
        constants=type("Constants", (), {key: Constant(v) for key, v in registration.constants.items()}),
        ranges=tuple(_range(quantity, *limits) for quantity, limits in registration.ranges.items()),
    )
    parts[registration.gives] = _kernel(registration, record)
    _registrations[record] = registration
    registry.register(record)


def _range(quantity: str, low: float, high: float) -> Range:
    def value(state: Any, packing: Any) -> Any:
        return getattr(packing if quantity in FIELDS else state, quantity)

    value.names_read = lambda: {quantity}  # type: ignore[attr-defined]
    return Range(quantity, low, high, value)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not math.isnan(value)


def _faults(registration: Registration) -> list[Fault]:
    name, gives, function, constants, ranges = registration
    faults = []
    normal = registry.normal_name(name) if isinstance(name, str) else ""
    if not _NAME.fullmatch(normal):
        faults.append(Fault("name", "A name is made of letters, digits and hyphens", 'Try "my-kg"', name))
    elif normal in (NONE, NOMINAL) or registry.built_in(normal):
        faults.append(Fault("name", "This name is built in", "Choose another", name))
    if gives not in TRANSFER_PARTS:
        faults.append(Fault("gives", "A correlation cannot give this", 'Write "kG", "kL" or "area"', gives))
    if not hasattr(function, "__code__") or not 1 <= function.__code__.co_argcount <= 3:
        faults.append(Fault("function", "It must be a function of (state, packing, constants)"))
    if len(constants) > MAX_CONSTANTS:
        faults.append(Fault("constants", f"A correlation has at most {MAX_CONSTANTS}"))
    for key, default in constants.items():
        is_name = str(key).isidentifier() and not key.startswith("__")
        if not is_name or not (default is None or _is_number(default)):
            fix = "Give each a Python name, and a number or None"
            faults.append(Fault(f"constants.{key}", "This cannot be a constant", fix, default))
    known = [*PROPERTIES_BEHIND, *FIELDS]
    for key, limits in ranges.items():
        if key not in known:
            faults.append(Fault(f"ranges.{key}", "No state or packing has this", suggest(str(key), known)))
        elif not (isinstance(limits, tuple | list) and len(limits) == 2 and all(map(_is_number, limits))):
            faults.append(Fault(f"ranges.{key}", "A range is two numbers", "Write (min, max)", limits))
        elif limits[0] > limits[1]:
            faults.append(Fault(f"ranges.{key}", "This range is empty", "Write (min, max)", limits))
    return faults


def _kernel(registration: Registration, record: Correlation) -> Any:
    """Compile a function for structs that have only the fields it reads, so that numba proves the list whole.

    It is never cached on disk, since it may depend on anything in the user's script.
    """
    function, dtypes = registration.function, argument_dtypes(record, registration.function)
    others = PART_BEHIND.keys() - {registration.gives}
    available = {*PROPERTIES_BEHIND, *others, *FIELDS, *registration.constants}
    names = names_in_code(function.__code__) & available
    while True:
        kernel = numba.njit(nogil=True, boundscheck=True, error_model="numpy")(function)
        kernel.names_read, kernel.dtypes = names.copy, [_only(dtype, names) for dtype in dtypes]
        try:
            kernel.compile(numba.float64(*map(numba.from_dtype, kernel.dtypes)))
            return kernel
        except Exception as error:  # numba has several kinds, and not all share a base
            text = re.sub(r"\x1b\[\d*m", "", str(error)) + f"\n{type(error).__name__}"
        if not (unfound := available.intersection(_UNKNOWN_FIELD.findall(text)) - names):
            break
        names = names | unfound
    reason = next(line for line in text.splitlines() if line.strip() and not line.startswith("Failed in"))
    warnings.warn(
        f'numba cannot compile the correlation "{record.name}", so it runs as plain Python, '
        f"which is much slower: {reason[:200]}",
        RuntimeWarning,
        stacklevel=4,
    )
    return _through_python(registration, available)


def _only(dtype: Any, names: set[str]) -> np.dtype[Any]:
    """The same memory, with only these fields in sight."""
    return dtype[[name for name in dtype.names if name in names]]


class _Withheld:
    """Stands for a number that was not computed. Each use is noted, since its error may be caught."""

    def __init__(self, name: str, used: list[str]) -> None:
        self.name, self.used = name, used

    def __repr__(self) -> str:
        return "<not computed>"

    def __format__(self, _: str) -> str:
        return repr(self)

    def __deepcopy__(self, _: Any) -> "_Withheld":
        return self

    def refuse(self, *_: Any, **__: Any) -> NoReturn:
        self.used.append(self.name)
        raise LookupError(self.name)

    __add__ = __sub__ = __mul__ = __truediv__ = __floordiv__ = __mod__ = __pow__ = refuse
    __radd__ = __rsub__ = __rmul__ = __rtruediv__ = __rfloordiv__ = __rmod__ = __rpow__ = refuse
    __lt__ = __le__ = __gt__ = __ge__ = __eq__ = __ne__ = __hash__ = __bool__ = refuse
    __float__ = __int__ = __round__ = __abs__ = __neg__ = __pos__ = __array__ = refuse


class _Fields(SimpleNamespace):
    """What plain Python gets for a struct."""

    def __getattribute__(self, name: str) -> Any:
        value = super().__getattribute__(name)
        return value.refuse() if isinstance(value, _Withheld) else value


def _call(
    registration: Registration, *given: Mapping[str, float | None]
) -> tuple[float | Exception, str | None]:
    """The function's value or error, and the first field that it read of those absent, None or NaN."""
    function, used, arguments = registration.function, list[str](), []
    declared: tuple[Iterable[str], ...] = (_STATE_FIELDS, FIELDS, registration.constants)
    for names, values in zip(declared, given, strict=True):
        fields = {n: v if _is_number(v := values.get(n)) else _Withheld(n, used) for n in names}
        arguments.append(_Fields(**fields))
    try:
        outcome: float | Exception = float(function(*arguments[: function.__code__.co_argcount]))
    except Exception as error:
        outcome = error
    return outcome, next(iter(used), None)


def _trial(registration: Registration, available: set[str]) -> set[str]:
    """What a function certainly reads: the names in its own code, and what trial calls reach for."""
    names = names_in_code(registration.function.__code__) & available
    values = _TRIAL_VALUES | {key: v for key, v in registration.constants.items() if v is not None}
    while True:
        given = {name: values.get(name, 0.5) for name in names}
        # An error is ignored: a real state may suit it better, and a failure there is reported.
        _, lacking = _call(registration, given, given, given)
        if lacking is None or lacking not in available - names:
            return names
        names.add(lacking)


class _CalledFromKernel:
    """A function whose exceptions become NaN. It declines to be pickled, so numba holds it by its address."""

    def __init__(self, function: Callable[..., float]) -> None:
        self._function = function

    def __call__(self, *arguments: Any) -> float:
        with suppress(Exception):
            return self._function(*arguments)
        return math.nan

    def __reduce__(self) -> NoReturn:
        raise pickle.PicklingError  # numba 0.61 expects this kind of refusal, and fails on any other


def _through_python(registration: Registration, available: set[str]) -> Any:
    """A kernel that steps out to the interpreter. An exception there becomes NaN, as in any kernel."""

    def uncaught(state: Any, key: Any, constants: Any) -> float:
        bound = BOUND_BY_KEY[int(key["key"])]
        inputs, fields = {name: float(state[name]) for name in bound.computed}, bound.reads.fields
        numbers = {name: float(constants[name]) for name in registration.constants}
        while True:
            packing = packing_values(bound.whole_packing, fields)
            outcome, lacking = _call(registration, inputs, packing, numbers)
            if lacking is None or lacking not in packing.keys() - fields:
                break
            fields |= {lacking}  # a fitted constant goes with the geometry that it was fitted with
        if lacking:
            raise LookupError(f"{lacking} {_why_withheld(lacking, registration)}")
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    caught = _CalledFromKernel(uncaught)

    def bridge(state: Any, key: Any, constants: Any) -> float:
        with numba.objmode(value="float64"):
            value = caught(state, key, constants)
        return value  # noqa: RET504 (numba cannot return from inside the block)

    kernel = numba.njit(bridge)
    constants = np.dtype([(name, float) for name in registration.constants or ["unused"]])
    kernel.dtypes = [LocalState.dtype, BOUND_KEY, constants]
    kernel.function, kernel.uncaught = registration.function, uncaught
    # The trial waits for the first use, when the helpers below the function in its file exist.
    kernel.names_read = lambda: _trial(registration, available)
    return kernel


def _why_withheld(name: str, registration: Registration) -> str:
    if name in registration.constants:
        return "has no default. Give it under constants"
    if name in FIELDS:
        return f"({FIELDS[name][1]}) is not known for this packing. Give it under [packing]"
    if name in PROPERTIES_BEHIND:
        return "was not computed, since it, or a property of the components behind it, was not given"
    if name in PART_BEHIND and name != registration.gives:
        return f"was not computed, since no {PART_BEHIND[name]} model gave it. Name one"
    return "was not computed, since it is not an input of this correlation"
