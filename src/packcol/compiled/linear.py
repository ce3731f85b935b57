"""LU factorisation with partial pivoting, for the dense systems of the compiled core."""

from packcol.base.numerics import Array
from packcol.compiled.kernel import reordering_kernel

_PANEL = 4  # the rows that `subtract_rows` takes at once


@reordering_kernel
def dot(total: float, left: Array, right: Array, start: int, stop: int) -> float:
    """`total` plus the dot product of the entries from `start` to `stop`."""
    for k in range(start, stop):
        total += left[k] * right[k]
    return total


@reordering_kernel
def subtract_rows(
    target: Array, weights: Array, rows: Array, first: int, last: int, start: int, stop: int
) -> None:
    """target -= sum(weights[k] rows[k]) for k from `first` to `last`, in the columns from `start` to `stop`.

    Four rows at once spare most loads and stores of the target. The many zero weights are skipped.
    """
    k = first
    while k + _PANEL <= last:
        a, b, c, d = weights[k], weights[k + 1], weights[k + 2], weights[k + 3]
        if a != 0.0 or b != 0.0 or c != 0.0 or d != 0.0:
            for j in range(start, stop):
                target[j] -= (a * rows[k, j] + b * rows[k + 1, j]) + (c * rows[k + 2, j] + d * rows[k + 3, j])
        k += _PANEL
    while k < last:
        a = weights[k]
        if a != 0.0:
            for j in range(start, stop):
                target[j] -= a * rows[k, j]
        k += 1


@reordering_kernel
def factor(matrix: Array, pivots: Array, count: int) -> None:
    """Overwrite the leading `count` rows and columns with L and U of P A = L U; U's diagonal is inverted.

    It is the blocked form: a panel of columns is factored, and the rest is then updated once. A singular
    matrix gives factors that are not finite, and so does any solution from them.
    """
    for first in range(0, count, _PANEL):
        last = min(first + _PANEL, count)
        for k in range(first, last):
            pivot, largest = k, 0.0
            for i in range(k, count):
                entry = matrix[i, k]
                for j in range(first, k):
                    entry -= matrix[i, j] * matrix[j, k]
                matrix[i, k] = entry
                if abs(entry) > largest:
                    pivot, largest = i, abs(entry)
            pivots[k] = pivot
            if pivot != k:
                for j in range(count):
                    matrix[k, j], matrix[pivot, j] = matrix[pivot, j], matrix[k, j]
            matrix[k, k] = inverse = 1.0 / matrix[k, k]
            subtract_rows(matrix[k], matrix[k], matrix, first, k, k + 1, count)
            for i in range(k + 1, count):
                matrix[i, k] *= inverse
        for i in range(last, count):
            subtract_rows(matrix[i], matrix[i], matrix, first, last, last, count)


@reordering_kernel
def solve(factors: Array, pivots: Array, count: int, vector: Array) -> None:
    """Overwrite b in `vector` with x of A x = b, by forward and back substitution."""
    for i in range(count):
        entry = vector[pivots[i]]
        vector[pivots[i]] = vector[i]
        vector[i] = entry - dot(0.0, factors[i], vector, 0, i)
    for i in range(count - 1, -1, -1):
        vector[i] = (vector[i] - dot(0.0, factors[i], vector, i + 1, count)) * factors[i, i]


@reordering_kernel
def solve_columns(factors: Array, pivots: Array, count: int, columns: Array) -> None:
    """Overwrite B in `columns` with X of A X = B."""
    width = columns.shape[1]
    for i in range(count):
        row, other = columns[i], columns[pivots[i]]
        for c in range(width if pivots[i] != i else 0):
            row[c], other[c] = other[c], row[c]
        subtract_rows(row, factors[i], columns, 0, i, 0, width)
    for i in range(count - 1, -1, -1):
        row, weight = columns[i], factors[i, i]
        subtract_rows(row, factors[i], columns, i + 1, count, 0, width)
        for c in range(width):
            row[c] *= weight
