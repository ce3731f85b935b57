"""numba's types for a kernel's annotations, by which it is compiled before it is first called."""

from enum import IntEnum
from functools import cache
from typing import Annotated, Any, get_args, get_origin

import numba
from numba.core import types

from packcol.base.numerics import Array
from packcol.compiled.structs import Struct, StructArray


@cache
def numba_type(annotation: Any) -> Any:
    """Every array is contiguous. A plain `Array` is a vector of floats; base/numerics.py names the others."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if annotation is None or annotation == Array:
        return types.none if annotation is None else types.float64[::1]
    if origin is Annotated:
        return types.Array(numba_type(arguments[2]), arguments[1], "C")
    if origin is StructArray:
        inner = numba_type(arguments[0])
        is_nested = isinstance(inner, types.Array)
        return inner.copy(ndim=inner.ndim + 1) if is_nested else types.Array(inner, 1, "C")
    if origin is tuple:
        return types.BaseTuple.from_types([*map(numba_type, arguments)])
    if issubclass(annotation, tuple):
        return types.BaseTuple.from_types([*map(numba_type, annotation.__annotations__.values())], annotation)
    if issubclass(annotation, Struct):
        return numba.from_dtype(annotation.dtype)
    if issubclass(annotation, IntEnum):
        return types.IntEnumMember(annotation, types.int64)
    return numba.typeof(annotation())


def annotations_of(function: Any) -> list[Any]:
    """Those of a function's arguments, and then that of its result."""
    return list(getattr(function, "py_func", function).__annotations__.values())


def argument_types(function: Any) -> tuple[Any, ...]:
    return tuple(map(numba_type, annotations_of(function)[:-1]))
