"""Binding one part of a correlation to a packing: what it needs, whether that is at hand, and its code.

What a kernel needs is read off the attribute names in its code, since a list kept by hand would drift.
"""

import dis
import math
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache, cached_property, lru_cache, partial
from types import CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

import numba
import numpy as np

from packcol.compiled.pointers import address_of, compiled_address
from packcol.compiled.structs import Address
from packcol.correlations.define import Constant, Correlation, Kernel, python_function
from packcol.correlations.evaluate import CompiledPart
from packcol.correlations.given import BY_LIQUID_VOLUME, GIVEN
from packcol.correlations.state import PART_BEHIND, PROPERTIES_BEHIND, Geometry, LocalState, PackingView
from packcol.packings.fields import FIELDS
from packcol.packings.packing import Packing

_IMPLICIT_NAMES = {"__call__", "__init__", "__wrapped__"}
# A kernel that runs as plain Python is handed, in place of a packing, the key of its BoundCorrelation.
BOUND_KEY = np.dtype([("key", np.int64)])
BOUND_BY_KEY: WeakValueDictionary[int, "BoundCorrelation"] = WeakValueDictionary()


def names_in_code(code: CodeType) -> set[str]:
    nested = (names_in_code(inner) for inner in code.co_consts if isinstance(inner, CodeType))
    return set(code.co_names).union(*nested)


def _module_members(code: CodeType, scope: Mapping[str, Any]) -> Iterator[Any]:
    """What code takes of the modules in its scope: the attribute of `module.name`, or else a whole module."""
    value = None
    for step in dis.get_instructions(code):
        if isinstance(value, ModuleType) and step.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            value = vars(value).get(step.argval)
            continue
        yield from _module_members(step.argval, scope) if isinstance(step.argval, CodeType) else [value]
        value = scope.get(step.argval) if step.opname in ("LOAD_GLOBAL", "LOAD_DEREF") else None


def _referents(value: Any, names: set[str]) -> Iterator[Any]:
    """What code that uses these names can reach through an object. No code of the object's is run."""
    if isinstance(value, FunctionType):
        scope = {name: value.__globals__.get(name) for name in names_in_code(value.__code__)}
        for name, cell in zip(value.__code__.co_freevars, value.__closure__ or (), strict=True):
            with suppress(ValueError):  # not yet assigned
                scope[name] = cell.cell_contents
        modules = {name: v for name, v in scope.items() if isinstance(v, ModuleType)}
        yield from (value.__defaults__, value.__kwdefaults__, *(scope[n] for n in scope.keys() - modules))
        if any(module is not math for module in modules.values()):  # which spares most kernels a slow search
            yield from _module_members(value.__code__, modules)
    elif isinstance(value, partial):
        yield from (value.func, value.args, value.keywords)
    elif isinstance(value, MethodType | staticmethod | classmethod):
        yield from (value.__func__, getattr(value, "__self__", None))
    elif isinstance(value, dict | list | tuple | set):
        yield from value.values() if isinstance(value, dict) else value
    elif isinstance(value, type) or type(value).__dictoffset__:  # a class, a module or an instance
        for owner in value.__mro__ if isinstance(value, type) else (value, *type(value).__mro__):
            yield from map(vars(owner).get, vars(owner).keys() & (names | _IMPLICIT_NAMES))


def _is_foreign(value: Any, package: str) -> bool:
    """Whether this is a library's function that is handed no state. Its names would be mistaken for ours."""
    if not isinstance(value, FunctionType):
        return False
    code, own = value.__code__, str(value.__module__).partition(".")[0]
    is_installed = "-packages" in code.co_filename or own in sys.stdlib_module_names or own == "packcol"
    arguments = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    return is_installed and own != package and {"state", "packing", "constants"}.isdisjoint(arguments)


@cache
def names_read(function: Any) -> frozenset[str]:
    """Every attribute name in a function and in its helpers, unless the function lists its own."""
    return frozenset(function.names_read() if hasattr(function, "names_read") else find_names(function))


def find_names(function: Any) -> set[str]:
    names: set[str] = set()
    package = str(getattr(function, "__module__", "")).partition(".")[0]
    reached: dict[int, Any] = {}
    new = [python_function(function)]
    while new:  # A new name may open an object that was reached before it.
        reached |= {id(value): value for value in new}
        names = names.union(*(names_in_code(f.__code__) for f in new if isinstance(f, FunctionType)))
        objects = [value for value in reached.values() if not isinstance(value, FunctionType)]
        found = (inner for value in (*new, *objects) for inner in _referents(value, names))
        helpers = (inner for inner in found if not isinstance(inner, float | int | str | None))
        new = [python_function(helper) for helper in helpers if not _is_foreign(helper, package)]
        new = [value for value in new if id(value) not in reached]
    return names


class Reads(NamedTuple):
    inputs: frozenset[str]  # of the state
    fields: frozenset[str]  # of the packing
    constants: frozenset[str]
    parts: frozenset[str]  # that the bed's other correlations must supply


def _is_plain_python(kernel: Kernel) -> bool:
    return hasattr(kernel, "uncaught")


def _argument_count(kernel: Kernel) -> int:
    return int(python_function(kernel).__code__.co_argcount)


@cache
def reads_of(correlation: Correlation, part: str, kind: str | None) -> Reads:
    """What one part needs, with its shared step and the functions behind the constants that it reads."""
    kernel = correlation.kernel_for(part, kind)
    names = names_read(kernel)
    if _argument_count(kernel) == 4:
        names |= names_read(correlation.shared)
    for name, declared in reversed(correlation.declared.items()):
        function = declared.default if isinstance(declared, Constant) else declared
        if name in names and callable(function):
            names |= names_read(function)
    constants = names.intersection(correlation.declared)
    parts = frozenset(PART_BEHIND[name] for name in names.intersection(PART_BEHIND)) - {part}
    fields = names.intersection(FIELDS) - constants
    if _is_plain_python(kernel):  # it may read any, so a case may set any
        constants = frozenset(correlation.declared)
    return Reads(names.intersection(PROPERTIES_BEHIND), fields, constants, parts)


def properties_behind(inputs: Iterable[str]) -> frozenset[str]:
    return frozenset(name for read in inputs for name in PROPERTIES_BEHIND.get(read, ()))


@lru_cache(maxsize=1024)
def _packing_view(correlation: Correlation, packing: Packing | None) -> PackingView:
    """One row for all of a correlation's parts: the one that its constants were fitted with."""
    fields = [reads_of(correlation, part, packing and packing.kind).fields for part in correlation.parts]
    return PackingView(packing, frozenset().union(*fields), correlation.geometry_source)


@lru_cache(maxsize=256)
def packing_values(packing: Packing | None, fields: frozenset[str]) -> dict[str, float | None]:
    """Every field of a packing, in the row that suits `fields`. None if to read it would change the row."""
    row, values = PackingView(packing, fields).values, dict[str, float | None]()
    for name in FIELDS:
        if name in (wider := PackingView(packing, fields | {name}).values):
            values[name] = wider[name] if row.items() <= wider.items() else None
    return values


def argument_dtypes(correlation: Correlation, kernel: Any) -> tuple[np.dtype[Any], ...]:
    """The layout of each of a kernel's arguments, unless the kernel lists its own."""
    constants = np.dtype([(name, float) for name in correlation.declared or ["unused"]])
    dtypes = [LocalState.dtype, Geometry.dtype, constants]
    if correlation.shared:
        dtypes.append(python_function(correlation.shared).__annotations__["shared"].dtype)
    return tuple(getattr(kernel, "dtypes", dtypes)[: _argument_count(kernel)])


@cache
def compile_part(correlation: Correlation, kernel: Kernel) -> Address:
    """Compile one of a correlation's kernels for the layout of its constants, and give its address."""
    arguments = tuple(map(numba.from_dtype, argument_dtypes(correlation, kernel)))
    return compiled_address(kernel, arguments, numba.float64)


class BoundCorrelation:
    """One part of one correlation, on one packing."""

    def __init__(self, correlation: Correlation, part: str, packing: Packing | None) -> None:
        kind = packing.kind if packing else None
        self.correlation, self.name, self.part = correlation, correlation.name, part
        self.kernel, self.reads = correlation.kernel_for(part, kind), reads_of(correlation, part, kind)
        self.shared = correlation.shared if _argument_count(self.kernel) == 4 else None
        self.packing = _packing_view(correlation, packing)
        if absent := correlation.optional_fields - self.packing.values.keys():
            self.reads = self.reads._replace(fields=self.reads.fields - absent)
        self.is_given = correlation in GIVEN
        inputs = ["liquid_density"] if correlation in BY_LIQUID_VOLUME else []
        self.properties = properties_behind(inputs if self.is_given else self.reads.inputs)
        # For plain Python, `reads` is only what is certain. Its bed lists in `computed` all that it is given.
        self.is_plain_python = _is_plain_python(self.kernel)
        self.computed: frozenset[str] = frozenset()
        self.whole_packing = packing
        self._packing_argument: Any = self.packing.struct
        if self.is_plain_python:
            self._packing_argument, BOUND_BY_KEY[id(self)] = np.array([(id(self),)], BOUND_KEY), self

    def may_read(self, part: str) -> bool:
        """Whether this is plain Python with a helper that names another part's value."""
        names = find_names(vars(self.kernel)["function"]) if self.is_plain_python else ()
        return any(PART_BEHIND.get(name) == part for name in names)

    @cached_property
    def default_constants(self) -> dict[str, float | None]:
        """The named constants that this part reads; None where the user must give one."""
        return {
            name: default(self.packing) if callable(default) else default
            for name, (default, *_) in self.correlation.named_constants.items()
            if name in self.reads.constants
        }

    def compile_into(self, part: CompiledPart, slot: int) -> None:
        """Fill a bed's struct for this part. The struct holds addresses, so this object must outlive it."""
        part.kernel = compile_part(self.correlation, self.kernel)
        part.packing = address_of(self._packing_argument)
        if self.shared:
            part.shared_kernel, part.slot = compile_part(self.correlation, self.shared), slot
        part.diffusivity_power = self.correlation.diffusivity_powers.get(self.part, math.nan)
        self.set_constants(part, {})

    def set_constants(self, part: CompiledPart, overrides: Mapping[str, float]) -> None:
        """Those that this part does not read are NaN."""
        values: dict[str, Any] = dict.fromkeys(self.correlation.declared) | self.default_constants
        values.update(overrides)
        for name, compute in self.correlation.declared.items():
            if callable(compute) and name in self.reads.constants:
                with suppress(ArithmeticError, TypeError, ValueError):  # the kernel then fails, by name
                    values[name] = float(compute(self.packing, SimpleNamespace(**values)))
        part.constants[: len(values)] = [math.nan if value is None else value for value in values.values()]

    def explain_failure(self, part: CompiledPart, state: LocalState) -> str | None:
        """How this part fails at a state, found by calling it from Python; None if it does not."""
        inputs = {name: float(getattr(state, name)) for name in sorted(self.reads.inputs)}
        may_be_zero = ("surface_tension_change", "stripping_factor")
        if not all(value > 0 or name in may_be_zero for name, value in inputs.items()):
            return None  # the state is at fault, not the correlation
        memory: tuple[Any, ...] = (state, self._packing_argument, part.constants, state.slots)
        dtypes = argument_dtypes(self.correlation, self.kernel)
        arguments = [
            np.frombuffer(bytearray(m.tobytes()), d, 1)[0] for m, d in zip(memory, dtypes, strict=False)
        ]
        try:
            if self.shared:
                self.shared(*arguments)
            # A user's function that runs as plain Python has its exceptions caught on the way to a kernel.
            value = getattr(self.kernel, "uncaught", self.kernel)(*arguments)
            if 0 < value < math.inf:
                return None
            outcome = f"gave {value:.4g}, which is not finite and positive"
        except Exception as error:
            outcome = f"raised {type(error).__name__}: {error}"
        place = ", ".join(f"{name} = {value:.4g}" for name, value in inputs.items())
        name = "given" if self.is_given else f'of the correlation "{self.name}"'
        return f"The {self.part} {name} {outcome}" + (f" (in SI, at {place})." if place else ".")
