"""Structs: annotated classes whose instances lie in numpy's memory, where a kernel can read and change them.

A field is a float, an int, a bool, an IntEnum, another struct, or an array of fixed shape, which is written
`Annotated[Array, shape]`. Python and kernels both reach it as an attribute, and mypy checks both.

Passing a struct from Python to a kernel costs about 0.2 microseconds for each field, nested ones included. So
a call that must be quick passes a large struct by its address.
"""

import math
from collections.abc import Iterator
from operator import itemgetter
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    ClassVar,
    Generic,
    Self,
    TypeVar,
    get_args,
    get_origin,
    overload,
)

import numpy as np

from packcol.base.constants import MAX_COMPONENTS
from packcol.base.numerics import Array

Element = TypeVar("Element")

# Where a struct, an array or a kernel lies, or 0 for none. Whoever stores one keeps its target alive.
Address = int

PerComponent = Annotated[Array, MAX_COMPONENTS]
PerPair = Annotated[Array, (MAX_COMPONENTS, MAX_COMPONENTS)]
IntPerComponent = Annotated[Array, MAX_COMPONENTS, int]
IntPerPair = Annotated[Array, (MAX_COMPONENTS, MAX_COMPONENTS), int]

if TYPE_CHECKING:
    # To mypy a struct has its declared fields and nothing else.
    _Memory = object

    class StructArray(Array, Generic[Element]):
        """An array of structs. A field's name gives that field of every element."""

        @overload  # type: ignore[override]
        def __getitem__(self, index: int) -> Element: ...
        @overload
        def __getitem__(self, index: slice) -> Self: ...
        @overload
        def __getitem__(self, index: str | tuple[Any, ...] | Array | None) -> Any: ...
        def __getitem__(self, index: Any) -> Any: ...
        def __iter__(self) -> Iterator[Element]: ...  # type: ignore[override]

else:
    _Memory = np.void

    class StructArray(Generic[Element]):
        """At run time it is a plain numpy array, and this class serves only in annotations."""


def _field_type(annotation: Any) -> Any:
    if get_origin(annotation) is Annotated:
        array, shape, *element = get_args(annotation)
        kinds = get_args(array) if get_origin(array) is StructArray else (*element, float)
        return _field_type(kinds[0]), shape
    if issubclass(annotation, Struct):
        return annotation.dtype
    return np.bool_ if annotation is bool else np.int64 if issubclass(annotation, int) else np.float64


def _field(name: str) -> property:
    return property(itemgetter(name), lambda struct, value: struct.__setitem__(name, value))


class Struct(_Memory):
    """A subclass's fields follow its parent's, so its address serves as its parent's too."""

    dtype: ClassVar[np.dtype[Any]]
    _fields: ClassVar[dict[str, Any]] = {}

    def __init_subclass__(cls) -> None:
        own = {name: _field_type(kind) for name, kind in cls.__annotations__.items()}
        cls._fields = cls._fields | own
        layout = np.dtype(list(cls._fields.items()), align=True)
        cls.dtype = layout  # numpy 2.0 reads this in the next line, and must not find the parent's
        cls.dtype = np.dtype((cls, layout))
        for name in own:
            setattr(cls, name, _field(name))

    @classmethod
    def new(cls) -> Self:
        """One struct, with every field zero."""
        return cls.zeros(1)[0]

    @classmethod
    def zeros(cls, shape: int | tuple[int, ...]) -> "StructArray[Self]":
        """An array of structs, with every field zero."""
        # From plain bytes, since numpy would visit every nested field, which takes ten times as long.
        memory = np.zeros(
            cls.dtype.itemsize * (shape if isinstance(shape, int) else math.prod(shape)), np.uint8
        )
        return np.ndarray(shape, cls.dtype, memory)  # type: ignore[return-value]

    def copy(self) -> Self:
        """A struct with the same bytes, in memory of its own."""
        return np.ndarray(1, self.dtype, np.asarray(self)[None].view(np.uint8).copy())[0]
