"""Bounds that only rounding breaks, and Kepler's equations where floating point cancels."""

import math

import mpmath
import numpy as np
import pytest
from callers import WAYS, built

from kepler_sym import results

ELLIPTIC = results.keplers_equation, "E", lambda x, e: x - e * mpmath.sin(x)
HYPERBOLIC = results.hyperbolic_keplers_equation, "H", lambda x, e: e * mpmath.sinh(x) - x
SIZES = [1e-280, 1e-24, 1e-18, 1e-9, 3e-4, 0.124, 0.126, 1, math.pi, 6.28, 600]
WHOLE_TURNS = [math.tau * n for n in (1, 2, 29, 10**6, 10**9, 10**14)]
CASES = {
    "elliptic": (*ELLIPTIC, [0, 0.3, 0.99, 1 - 1e-12, 1 - 2**-53]),
    "hyperbolic": (*HYPERBOLIC, [1 + 2**-52, 1 + 1e-12, 1.01, 3, 1e9]),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("kind", CASES)
def test_keplers_equations_keep_twelve_digits_both_ways(kind, way, tmp_path):
    result, name, mean, eccentricities = CASES[kind]
    solved, direct = (built(result.function(each), way, tmp_path) for each in (name, "M"))
    with mpmath.workdps(80):
        for e in eccentricities:
            assert solved(M=0, e=e) == direct(**{name: 0}, e=e) == 0
            for size in (*SIZES, *WHOLE_TURNS, 1e40, 1e300):
                x = mpmath.mpf(solved(M=size, e=e))
                assert mean(x * (1 - mpmath.mpf(1e-12)), e) < size < mean(x * (1 + mpmath.mpf(1e-12)), e)
                assert solved(M=-size, e=e) == pytest.approx(-float(x), rel=1e-12, abs=0)
            for x in (*SIZES, -1e-8):
                assert abs(direct(**{name: x}, e=e) / mean(mpmath.mpf(x), e) - 1) < 1e-12


@pytest.mark.parametrize("kind", CASES)
def test_an_array_is_solved_as_its_elements_are(kind):
    result, name, *_, eccentricities = CASES[kind]
    for unknown, known in ((name, "M"), ("M", name)):
        function = result.function(unknown)
        each = [[function(**{known: x}, e=e) for x in SIZES] for e in eccentricities]
        np.testing.assert_allclose(function(**{known: SIZES}, e=np.c_[eccentricities]), each, rtol=1e-12)


@pytest.mark.parametrize("way", WAYS)
def test_a_circular_orbit_is_accepted_and_one_with_less_energy_is_not(way, tmp_path):
    eccentricity = built(results.eccentricity_from_energy.function("e"), way, tmp_path)
    for m, k, r in 10 ** np.random.default_rng(0).uniform(-3, 12, (100, 3)):
        circle = {"m": m, "k": k, "L": m * r * math.sqrt(k / (m * r))}
        assert 0 <= eccentricity(E=-k / (2 * r), **circle) < 1e-7
        with pytest.raises(ValueError, match=r"eccentricity_from_energy needs .* 0"):
            eccentricity(E=-k / (2 * r) * (1 + 1e-12), **circle)


def test_what_rounding_put_outside_is_brought_to_the_bound():
    assert results.eccentricity_from_speeds.function("e")(v_p=0.3, v_a=0.1 + 0.2) == 0
    assert results.orbit_equation.function("r")(p=1, e=[-2e-16], theta=0) == [1]
    with pytest.raises(ValueError, match="needs e ≥ 0, but got e = -1e-12"):
        results.orbit_equation.function("r")(p=1, e=-1e-12, theta=0)
    with pytest.raises(ValueError, match="needs e < 1"):
        results.keplers_equation.function("M")(E=1, e=1)


@pytest.mark.parametrize("kind", CASES)
def test_random_inputs_keep_twelve_digits(kind):
    result, name, mean, _ = CASES[kind]
    random = np.random.default_rng(0)
    e = 1 + (1 if kind == "hyperbolic" else -1) * 10 ** random.uniform(-7, 0, 600)
    sizes = 10 ** random.uniform(-8, 2, 600) + math.tau * random.choice([0, 0, 1], 600)
    roots, means = result.function(name)(M=sizes, e=e), result.function("M")(**{name: sizes}, e=e)
    with mpmath.workdps(50):
        for size, root, direct, each in zip(
            *(map(mpmath.mpf, x) for x in (sizes, roots, means, e)), strict=True
        ):
            assert (
                mean(root * (1 - mpmath.mpf(1e-12)), each) < size < mean(root * (1 + mpmath.mpf(1e-12)), each)
            )
            assert abs(direct / mean(size, each) - 1) < 1e-12
