import numpy as np
import pytest
from scipy import optimize, stats

from packcol.lab.fitting.least_squares import linearize, minimize, student_t95

X = np.linspace(1, 5, 12)
Y = 2.0 * X**0.7 * (1 + 0.02 * np.random.default_rng(1).standard_normal(12))


def solve(function, *start):
    point = np.array(start, dtype=float)
    return minimize(function, point, function(point), np.full(len(start), 0.1), 1e-6)


def test_agrees_with_scipy():
    values, covariance = optimize.curve_fit(lambda x, a, b: a * x**b, X, Y, absolute_sigma=True)
    found = solve(lambda p: p[0] * X ** p[1] - Y, 30, -1)
    assert found.converged
    assert found.point == pytest.approx(values, rel=1e-4)
    assert linearize(found.jacobian).covariance == pytest.approx(covariance, rel=2e-3)


def test_names_parameters_that_act_alike_or_not_at_all():
    found = solve(lambda p: p[0] * p[2] * X ** p[1] - Y, 1, 1, 1, 1)
    assert linearize(found.jacobian).confounded == [[0, 2], [3]]
    assert found.point[0] * found.point[2] == pytest.approx(2, rel=0.05)


def test_goes_along_a_limit_of_the_model():
    found = solve(lambda p: None if p[1] < 0 else p[0] * X + p[1] - (3 * X - 1), 1, 2)
    assert list(found.at_limit) == [False, True]
    assert found.point == pytest.approx([X @ (3 * X - 1) / (X @ X), 0], abs=1e-3)


@pytest.mark.parametrize("freedom", [1, 2, 3, 5, 30])
def test_student_t(freedom):
    assert student_t95(freedom) == pytest.approx(stats.t.ppf(0.975, freedom), rel=2e-3)
