"""Levenberg and Marquardt's method, for a costly model that may have no answer at a trial point.

It is written here because importing scipy.optimize takes longer than a day's runs take to fit.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from packcol.base.constants import TINY
from packcol.base.numerics import Array

# The residuals at a point, or None where the model has no answer.
Residuals = Callable[[Array], Array | None]

DIFFERENCE_STEP, _PROBE_STEP, _MAX_STEP, _STEP_TOLERANCE = 1e-4, 1e-3, 0.7, 1e-6  # over a parameter's scale
_MAX_ITERATIONS = 60
_FIRST_DAMPING, _DAMPING_AFTER_FAILURE, _MAX_DAMPING = 1e-6, 1e-3, 1e6
_DAMPING_RISE, _DAMPING_FALL = 10.0, 30.0
_MIN_FREEDOM = 1e-3  # of one residual, 1 - leverage
NORMAL_95 = 1.959963985
# Differences of the model are no better than this, so a weaker direction is taken as none.
_RANK_TOLERANCE = 1e-3
# A parameter takes part in a direction that the data do not fix if its projection is above this.
_MIN_PROJECTION = 0.02


@dataclass(frozen=True)
class LeastSquaresFit:
    """`at_limit` marks the parameters that the model would not let go further downhill."""

    point: Array
    residuals: Array
    jacobian: Array
    at_limit: Array
    scales: Array  # against which each parameter's steps were measured
    converged: bool


def minimize(
    function: Residuals,
    start: Array,
    residuals: Array,
    min_scales: Array,
    min_gain: float,
    known: Array | None = None,
    difference_step: float = DIFFERENCE_STEP,
) -> LeastSquaresFit:
    """The least sum of squares near `start`, where the residuals are given.

    Steps are measured against each parameter's size, or against its `min_scales` where that is larger.
    It stops when a step would take less than the fraction `min_gain` off the sum. `known` is the Jacobian at
    the start, if it is at hand.
    """
    point, damping = start, _FIRST_DAMPING
    for _ in range(_MAX_ITERATIONS):
        scales = np.maximum(np.abs(point), min_scales)
        jacobian = (
            differences(function, point, residuals, difference_step * scales) if known is None else known
        )
        known = None
        at_limit = np.zeros(len(point), dtype=bool)
        while True:
            step = _step(jacobian * ~at_limit, residuals, damping)
            gain = 1.0 - _cost(residuals + jacobian @ step) / max(_cost(residuals), TINY)
            length = np.max(np.abs(step) / scales)
            if length < _STEP_TOLERANCE or gain < min_gain or damping > _MAX_DAMPING:
                return LeastSquaresFit(point, residuals, jacobian, at_limit, scales, True)
            step *= min(1.0, _MAX_STEP / length)
            trial = function(point + step)
            if trial is not None and _cost(trial) < _cost(residuals):
                break
            blocked = _blocked(function, point, np.sign(step) * scales) if trial is None else at_limit
            if (blocked & ~at_limit).any():
                at_limit |= blocked
            else:
                damping = max(_DAMPING_RISE * damping, _DAMPING_AFTER_FAILURE)
        point, residuals, damping = point + step, trial, damping / _DAMPING_FALL
    return LeastSquaresFit(point, residuals, jacobian, at_limit, scales, False)


def remaining_step(minimum: LeastSquaresFit) -> Array:
    """How far the minimum would still move if the model were linear."""
    return _step(minimum.jacobian * ~minimum.at_limit, minimum.residuals, 0.0)


def _cost(residuals: Array) -> float:
    return float(residuals @ residuals)


def _moved(point: Array, index: int, step: float) -> Array:
    moved = point.copy()
    moved[index] += step
    return moved


def differences(function: Residuals, point: Array, residuals: Array, steps: Array) -> Array:
    """The Jacobian, by a step forward, or else backward."""
    jacobian = np.zeros((len(residuals), len(point)))
    for index, size in enumerate(steps):
        for step in (size, -size):
            if (shifted := function(_moved(point, index, step))) is not None:
                jacobian[:, index] = (shifted - residuals) / step
                break
    return jacobian


def _blocked(function: Residuals, point: Array, directions: Array) -> Array:
    steps = enumerate(_PROBE_STEP * directions)
    return np.array([step != 0 and function(_moved(point, index, step)) is None for index, step in steps])


def column_lengths(jacobian: Array) -> Array:
    """To divide by: a column of zeros has 1."""
    lengths = np.linalg.norm(jacobian, axis=0)
    return np.where(lengths == 0.0, 1.0, lengths)


def _decompose(jacobian: Array) -> tuple[Array, Array, Array, Array]:
    """Each column's length, and the singular values and vectors once all have length 1."""
    lengths = column_lengths(jacobian)
    left, values, right = np.linalg.svd(jacobian / lengths, full_matrices=False)
    return lengths, left, values, right


def _step(jacobian: Array, residuals: Array, damping: float) -> Array:
    """-(J'J + damping I)^-1 J'r, by the singular values of J with its columns scaled to length 1."""
    lengths, left, values, right = _decompose(jacobian)
    gains = np.where(values > _RANK_TOLERANCE, values / (values**2 + damping + TINY), 0.0)
    return -(right.T @ (gains * (left.T @ residuals))) / lengths * jacobian.any(axis=0)


@dataclass(frozen=True)
class Linearization:
    """`covariance` is for residuals of unit variance. It means nothing for the parameters in `confounded`.

    Each group in `confounded` can change together with no effect on the residuals; `leverage` is by residual.
    """

    covariance: Array
    confounded: list[list[int]]
    leverage: Array
    degrees_of_freedom: int
    directions: Array  # D, with D'D the covariance
    basis: Array  # orthonormal, of the changes that the parameters can make in the residuals

    @property
    def response(self) -> Array:
        """Of each parameter to each residual."""
        return self.directions.T @ self.basis.T

    def robust_covariance(self, residuals: Array, variance: float) -> Array:
        """In each direction, the larger of the classical covariance and the sandwich estimate HC2.

        That one takes each residual's variance to be its own square, over 1 - leverage.
        """
        own = residuals**2 / np.maximum(1.0 - self.leverage, _MIN_FREEDOM)
        variances, axes = np.linalg.eigh(self.basis.T * own @ self.basis)
        root = np.sqrt(np.maximum(variances, variance))[:, None] * axes.T @ self.directions
        return root.T @ root


def linearize(jacobian: Array) -> Linearization:
    """The covariance (J'J)^-1 and the leverages diag(J (J'J)^-1 J'), in the directions that the data fix."""
    lengths, left, values, right = _decompose(jacobian)
    fixed = values > _RANK_TOLERANCE
    directions = right[fixed] / values[fixed, None] / lengths
    free = np.eye(jacobian.shape[1]) - right[fixed].T @ right[fixed]
    groups = {
        tuple(np.flatnonzero(np.abs(row) > _MIN_PROJECTION * row[i] ** 0.5).tolist())
        for i, row in enumerate(free)
        if row[i] > _MIN_PROJECTION**2
    }
    confounded = [list(group) for group in sorted(groups) if not any(set(group) < set(g) for g in groups)]
    leverage, freedom = np.sum(left[:, fixed] ** 2, axis=1), len(jacobian) - int(fixed.sum())
    return Linearization(directions.T @ directions, confounded, leverage, freedom, directions, left[:, fixed])


def student_t95(degrees_of_freedom: int) -> float:
    """How many standard errors make a 95 % interval, to 0.2 %: Fisher's expansion about the normal's 1.96."""
    if degrees_of_freedom == 1:
        return math.tan(0.475 * math.pi)
    if degrees_of_freedom == 2:
        return 0.95 * math.sqrt(2.0 / (1.0 - 0.95**2))
    z = NORMAL_95
    terms = (
        z,
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return sum(term / degrees_of_freedom**power for power, term in enumerate(terms))
