"""Plain arithmetic that serves numbers, arrays and kernels alike."""

import math
from typing import Annotated, Any, TypeVar

import numpy as np

Array = np.ndarray[Any, Any]
# In the annotations of a kernel that is compiled before it is called, a plain `Array` is a vector of floats.
# These give the others, by their number of axes and the type of an element.
Matrix = Annotated[Array, 2, float]
Matrices = Annotated[Array, 3, float]
Indices = Annotated[Array, 1, int]
IndexMatrix = Annotated[Array, 2, int]
Flags = Annotated[Array, 1, bool]
Size = TypeVar("Size", float, np.ndarray)


def circle_area(diameter: Size) -> Size:
    return 0.25 * math.pi * diameter**2
