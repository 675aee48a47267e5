"""`result.check` on code that cannot be read: it is run, and may be wrong, but is never proved."""

import math
import sys

import numpy as np
import pytest
from callers import law
from scipy.optimize import brentq

from kepler_sym import results


def newton(M, e, tolerance=1e-8, log=None):
    E = M + 0.85 * e * math.copysign(1, math.sin(M))
    while abs(residual := E - e * math.sin(E) - M) > tolerance:
        E -= residual / (1 - e * math.cos(E))
    return E


def bracketed(mean, eccentricity, /):
    return brentq(lambda E: E - eccentricity * math.sin(E) - mean, mean - 1, mean + 1)


def for_arrays(M, e):
    low, high = M.copy() - 1, M + 1
    for _ in range(50):
        is_past = (middle := (low + high) / 2) - e * np.sin(middle) > M
        low, high = np.where(is_past, low, middle), np.where(is_past, middle, high)
    return low


def wrong_sign(M, e):
    return brentq(lambda E: E + e * math.sin(E) - M, M - 1, M + 1)


def lost_near_a_parabola(M, e):
    return newton(M, e) if e < 0.995 else M


def first_turn(M, e):
    return newton(M % math.tau, e)


@pytest.mark.parametrize("solver", [newton, bracketed, for_arrays])
def test_a_right_solver_is_run_and_not_proved(solver):
    answer = results.keplers_equation.check(solver, "E")
    assert answer.verdict == "unread" and not answer and answer.theorem is None
    assert "gave E in 300 sample and edge cases" in str(answer)


@pytest.mark.parametrize("solver", [wrong_sign, lost_near_a_parabola, first_turn])
def test_a_wrong_solver_is_wrong_at_the_input_given(solver):
    answer = results.keplers_equation.check(solver)
    assert answer.verdict == "wrong"
    M, E, e = (answer.counterexample[name] for name in "MEe")
    assert E - e * math.sin(E) == pytest.approx(M)
    assert solver(M, e) != pytest.approx(E)
    assert ("whole turns" in answer.message) == (solver is first_turn)


def test_assuming_narrows_the_samples():
    assert results.keplers_equation.check(first_turn, assuming="0 < M < 6").verdict == "unread"


def test_a_loop_that_never_ends_and_a_guard_are_reported():
    def endless(M, e):
        while e > 0.9:
            M += 0
        return newton(M, e)

    def guarded(M, e):
        if e > 0.9:
            raise NotImplementedError("too eccentric")
        return newton(M, e)

    tracer = sys.gettrace()
    for solver, words in ((endless, "had not returned"), (guarded, "too eccentric")):
        answer = results.keplers_equation.check(solver)
        assert answer.verdict == "unread" and words in str(answer)
    assert sys.gettrace() is tracer


def test_another_root_is_not_wrong():
    def lower(y):
        return -math.sqrt(y) if y else 0

    assert law("x^2 = y").check(lower).verdict == "unread"
    assert law("x^2 = y").check(lower, assuming="x > 0").verdict == "wrong"


def test_a_function_with_a_hidden_constant_is_not_run():
    def period(a, M):
        while True:
            raise SystemExit

    assert "it does not take G" in str(results.third_law.check(period, "T"))
    assert "it does not take G, M" in str(results.third_law.check(lambda axis: [axis][0], "T"))


def test_code_on_vectors_is_run():
    def check(code):
        return results.radial_velocity.check(code, "r_dot").verdict

    assert check(lambda r_vec, v_vec: r_vec @ v_vec / np.linalg.norm(r_vec)) == "unread"
    assert check(lambda r_vec, v_vec, r: r_vec @ v_vec / r) == "unread"
    assert check(lambda r_vec, v_vec, r: r_vec @ v_vec / r**2) == "wrong"
