"""Calling kernels and reaching structs by their address.

A solver that is handed its model as an address is compiled once for every model, and a model is
compiled only when a case uses it.
"""

from collections.abc import Callable
from enum import IntEnum
from functools import cache
from typing import Any, Concatenate, ParamSpec, Protocol, TypeVar, cast

import numba
import numpy as np
from numba.core import cgutils, types
from numba.extending import intrinsic, overload

from packcol.base.numerics import Array
from packcol.compiled.signatures import annotations_of, numba_type
from packcol.compiled.structs import Address, Struct

S = TypeVar("S", bound=Struct)
P = ParamSpec("P")
R = TypeVar("R", covariant=True)


def address_of(target: Struct | Array) -> Address:
    """Where a struct or an array lies. Kernels may ask it of a struct too."""
    return int(np.asarray(target).ctypes.data)


@intrinsic
def _struct_address(_typing: Any, struct: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.ptrtoint(values[0], context.get_value_type(types.int64))

    return types.int64(struct), generate


@overload(address_of, strict=False)
def _address_in_kernel(target: Any) -> Any:
    return lambda target: _struct_address(target)


@intrinsic
def _copy_struct(_typing: Any, source: Any, target: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        cgutils.raw_memcpy(builder, values[1], values[0], context.get_constant(types.intp, source.size), 1)
        return context.get_dummy_value()

    return (types.none(source, target), generate) if source == target else None


# For kernels: `copy_struct(source, target)`. numba compiles an assignment of a struct byte by byte.
copy_struct = cast(Callable[[S, S], None], _copy_struct)


def struct_at(struct: type[S]) -> Callable[[Address], S]:
    """A function for kernels that turns an address into the struct of this type that lies there."""

    @intrinsic
    def view(_typing: Any, address: Any) -> Any:
        record = numba.from_dtype(struct.dtype)

        def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            return builder.inttoptr(values[0], context.get_value_type(record))

        return record(types.int64), generate

    return cast(Callable[[Address], S], view)


def _as_passed(actual: Any) -> Any:
    if isinstance(actual, types.NestedArray):
        return types.Array(actual.dtype, actual.ndim, "C")
    return types.unliteral(actual)


def compiled_address(dispatcher: Any, arguments: tuple[Any, ...], result: Any) -> Address:
    """Compile a jitted function for these numba types, and give the address of its machine code."""
    dispatcher.compile(arguments)
    compiled = dispatcher.overloads[arguments]
    if types.unliteral(compiled.signature.return_type) != result:
        raise TypeError(f"{dispatcher.__name__} must return {result}, not {compiled.signature.return_type}")
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


def _machine_type(annotation: Any) -> Any:
    """Every struct travels as an address, and every enumeration as an integer."""
    return int if isinstance(annotation, type) and issubclass(annotation, Struct | IntEnum) else annotation


class FunctionPointer(Protocol[P, R]):
    """Kernels call it as `pointer(address, argument, ...)`."""

    def __call__(self, address: Address, /, *arguments: P.args, **_: P.kwargs) -> R: ...

    def address_of(self, function: Callable[..., Any]) -> Address:
        """Compile a kernel for the types in its annotations, which must fit the prototype's."""


def function_pointer(prototype: Callable[Concatenate[Address, P], R]) -> FunctionPointer[P, R]:
    """Decorates a prototype: an annotated function with no body, whose first argument is the address.

    If the callee raises, the call gives NaN for a float and -1 for an integer.
    """
    declared = annotations_of(prototype)[1:]

    @intrinsic
    def call(_typing: Any, address: Any, *given: Any) -> Any:
        *expected, result = map(numba_type, declared)
        if [_as_passed(actual) for actual in given] != expected:
            return None

        def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            convention = context.call_conv
            target = builder.inttoptr(values[0], convention.get_function_type(result, expected).as_pointer())
            passed = [builder.extract_value(values[1], index) for index in range(len(expected))]
            status, value = convention.call_function(builder, target, result, expected, passed)
            if result == types.none:
                return context.get_dummy_value()
            return builder.select(
                status.is_error, value.type(np.nan if result == types.float64 else -1), value
            )

        return result(types.int64, types.StarArgTuple.from_types(given)), generate

    @cache
    def checked_address(function: Callable[..., Any]) -> Address:
        own = annotations_of(function)
        if list(map(_machine_type, own)) != list(map(_machine_type, declared)):
            raise TypeError(f"{function.__name__} does not fit {prototype.__name__}")
        *arguments, result = map(numba_type, own)
        return compiled_address(function, tuple(arguments), result)

    call.address_of = checked_address
    return cast(FunctionPointer[P, R], call)
