"""`result.function`: the right root, and a refusal by name."""

import inspect
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from callers import law
from hypothesis import given, settings
from hypothesis import strategies as st

from kepler_sym import constants, equal, results
from kepler_sym.derivations.book import BOOK
from kepler_sym.programs.equation import Unsolvable, solvable_names
from kepler_sym.programs.evaluation import BLOCK
from kepler_sym.terms import Rel, symbols

ORBIT = {"G": 2.0, "M": 3.0, "r": 1.5, "a": 2.0}


def test_numbers_give_a_float_and_arrays_broadcast():
    speed = results.vis_viva.function("v")
    assert type(speed(**ORBIT)) is float
    assert speed(**ORBIT) == pytest.approx(5**0.5)
    assert speed(G=2, M=Fraction(3), r=np.float32(1.5), a=2) == pytest.approx(5**0.5)
    assert speed(G=2, M=3, r=[[1], [1.5]], a=np.array([1, 2, 3])).shape == (2, 3)
    assert speed(G=2, M=3, r=[], a=2).shape == (0,)
    assert list(inspect.signature(speed).parameters) == ["G", "M", "r", "a"]


def test_a_function_can_be_sent_to_another_process():
    assert pickle.loads(pickle.dumps(results.vis_viva.function("v")))(**ORBIT) == pytest.approx(5**0.5)


def test_whole_numbers_do_not_overflow():
    period = results.third_law.function("T")
    assert period(a=np.array([10**11]), G=1, M=10**33) == pytest.approx(2 * np.pi)


def test_a_long_array_is_right_in_every_block_and_left_as_it_was():
    r = np.linspace(1, 3, 2 * BLOCK + 5)
    kept = r.copy()
    np.testing.assert_allclose(results.vis_viva.function("v")(**ORBIT | {"r": r}), np.sqrt(12 / r - 3))
    assert (r == kept).all()
    r[-2] = -1
    with pytest.raises(ValueError, match=f"r = -1.0 at index {2 * BLOCK + 3}$"):
        results.vis_viva.function("v")(**ORBIT | {"r": r})


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"a": 0}, ValueError, "needs a ≠ 0, but got a = 0.0"),
        ({"r": 0}, ValueError, "needs r > 0, but got r = 0.0"),
        ({"r": 5}, ValueError, "needs .* ≥ 0, but got .*r = 5.0, a = 2.0"),
        ({"r": 4}, ValueError, "needs v > 0, but v would be 0.0"),
        ({"M": np.nan}, ValueError, "finite numbers, but got M = nan"),
        ({"a": [[1, 2], [np.inf, 2]]}, ValueError, "a = inf at index 1, 0"),
        ({"r": [1, np.nan]}, ValueError, "r = nan at index 1"),
        ({"G": 1e200, "M": 1e200}, ValueError, "v would be inf"),
        ({"r": [1, 2], "a": [1, 2, 3]}, ValueError, r"r is \(2,\), a is \(3,\)"),
        ({"r": "1.5"}, TypeError, "needs r as a real number"),
        ({"r": 1j}, TypeError, "needs r as a real number"),
        ({"r": None}, TypeError, "needs r as a real number"),
        ({"r": np.ma.array([1, 2], mask=[0, 1])}, TypeError, "needs r as plain numbers"),
        ({"v": 1}, TypeError, "v is not an input"),
    ],
)
def test_a_bad_input_is_refused_by_name(change, error, message):
    with pytest.raises(error, match=message):
        results.vis_viva.function("v")(**ORBIT | change)


@pytest.mark.parametrize(("a", "value"), [(1e-200, "0.0"), (1e200, "inf")])
@pytest.mark.parametrize("size", [1, BLOCK + 3])
def test_an_answer_beyond_the_floats_is_refused(a, value, size):
    with pytest.raises(ValueError, match=f"T would be {value} .* at index {size - 1}"):
        results.third_law.function("T")(G=1, M=1, a=np.append(np.ones(size - 1), a))


def test_a_negative_radicand_is_refused_where_no_bound_would_notice():
    with pytest.raises(ValueError, match=r"≥ 0, but got .* at index 1"):
        results.eccentricity_from_energy.function("e")(E=[0, -1], L=1, m=1, k=1)


def test_names_must_be_complete():
    speed = results.vis_viva.function("v")
    with pytest.raises(TypeError, match="r, a are missing"):
        speed(G=1, M=1)
    with pytest.raises(TypeError, match=r"m is not an input \(did you mean M\?\)"):
        speed(G=1, m=1, r=1, a=1)
    with pytest.raises(TypeError, match="by name"):
        speed(1, 1, 1, 1)


def test_a_fact_about_several_inputs_is_checked():
    with pytest.raises(ValueError, match=r"1 \+ e cos θ > 0, but got e = 2.0, theta = 3.0"):
        results.orbit_equation.function("r")(p=1, e=2, theta=3)


def test_the_facts_choose_the_root():
    x, y = constants("x y")
    assert law(equal(x**2, y), x < 0).function("x")(y=9) == -3
    assert law(equal(x**3, y)).function("x")(y=-8) == -2
    assert results.eccentricity_from_energy.function("e")(E=-0.375, L=1, m=1, k=1) == 0.5


def test_several_roots_are_named_and_an_assumption_chooses():
    conic = results.cartesian_orbit
    with pytest.raises(Unsolvable, match=r"several values of y: y = √.* or −√"):
        conic.function("y")
    assert conic.function("y", "y > 0")(p=2, e=0.5, x=0) == 2
    assert conic.function("y", sympy.Symbol("y") < 0)(p=2, e=0.5, x=0) == -2


def test_an_angle_needs_a_range():
    with pytest.raises(Unsolvable, match="several values of theta"):
        results.orbit_equation.function("theta")
    outbound = results.orbit_equation.function("theta", r"0 < \theta < \pi")
    assert outbound(r=1 / 1.25, p=1, e=0.5) == pytest.approx(np.pi / 3)


def test_no_root_is_said_so():
    with pytest.raises(Unsolvable, match="no values were found"):
        results.vis_viva.function("v", "v < 0")


def test_a_root_that_squaring_brought_in_is_refused():
    x, y = constants("x y")
    square = law(equal(sympy.sqrt(x), y)).function("x")
    assert square(y=3) == 9
    with pytest.raises(ValueError, match=r"allows no x for y = -3\.0"):
        square(y=-3)


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("lrl_conserved", ["A"], "no symbol 'A'. Its symbols are A_vec_dot"),
        ("scalar_triple_product", ["a_vec"], "not shown to fix a_vec"),
        ("bound_iff_ellipse", ["e"], "not an equation between numbers"),
        ("third_law", ["t"], r"no symbol 't' \(did you mean T\?\)"),
        ("third_law", ["T", "z > 0"], "has no symbol z"),
        ("third_law", ["T", r"\frac{"], "cannot read"),
    ],
)
def test_what_cannot_be_a_function_says_why(name, arguments, message):
    with pytest.raises(Unsolvable, match=message):
        getattr(results, name).function(*arguments)


def test_rates_conditions_and_conjunctions():
    assert results.polar_angular_momentum.function("theta_dot")(L=8, m=1, r=2) == 2
    assert results.routes_agree.function("e")(e_A=0.25) == 0.25
    with pytest.raises(ValueError, match="needs e ≠ 1"):
        results.conic_types.function("y", "y > 0")(e=1, p=1, x=0)


def test_the_kernel_has_checked_the_solved_form():
    solution = results.third_law.function("a").solution
    assert solution.theorem.statement == Rel("=", solution.unknown, solution.method)
    assert solution.equation.relation in solution.theorem.assumptions
    assert solution.unknown not in symbols(solution.method)


@pytest.mark.parametrize("name", BOOK.results)
def test_each_result_gives_a_function_or_a_reason(name):
    result = BOOK.results[name]
    unknown = next(iter(solvable_names(result)), "x")
    try:
        assert result.function(unknown).solution.name == unknown
    except Unsolvable as error:
        assert name in str(error)


def test_keplers_equation_to_the_last_digits():
    random = np.random.default_rng(0)
    tiny = 10.0 ** -np.arange(0, 320, 7)
    mean = np.concatenate([random.uniform(0, 2 * np.pi, 500), tiny, 2 * np.pi - tiny, np.pi + tiny, [0]])
    mean = np.concatenate([mean, -mean])[:, None]
    e = np.concatenate([random.uniform(0, 1, 60), 1 - 10.0 ** -np.arange(17), [np.nextafter(1, 0)]])
    anomaly = results.keplers_equation.function("E")(M=mean, e=e)
    assert np.abs(anomaly - e * np.sin(anomaly) - mean).max() <= 1e-14
    with pytest.raises(ValueError, match=r"needs e < 1, but got e = 1\.0 at index 1"):
        results.keplers_equation.function("E")(M=1, e=[0.5, 1])


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.floats(-1e12, 1e12), st.floats(0, 1, exclude_max=True))
def test_keplers_equation_for_any_number_of_turns(mean, e):
    anomaly = results.keplers_equation.function("E")(M=mean, e=e)
    assert anomaly - e * np.sin(anomaly) == pytest.approx(mean, rel=2e-15, abs=1e-14)


def test_any_monotone_relation_is_searched():
    x, y = constants("x y")
    values = np.array([-1e40, -3, 0, 1e-30, 7, 1e40])
    roots = law(equal(y, -(x**5) - x)).function("x")(y=values)
    np.testing.assert_allclose(-(roots**5) - roots, values, rtol=1e-14)
    lambert = law(equal(x * sympy.exp(x), y), x > 0).function("x")
    assert lambert(y=2 * np.exp(2)) == pytest.approx(2)
    with pytest.raises(ValueError, match=r"allows no x for y = -0\.1"):
        lambert(y=-0.1)


def test_a_relation_that_turns_back_is_not_searched():
    x, y = constants("x y")
    with pytest.raises(Unsolvable, match="not shown to be monotone"):
        law(equal(x + 2 * sympy.sin(x), y)).function("x")


def test_a_root_that_the_kernel_rejects_is_no_crash():
    with pytest.raises(Unsolvable, match="effective_potential"):
        results.effective_potential.function("r")


@pytest.mark.parametrize(
    ("name", "unknown", "inputs", "needs"),
    [
        ("hill_radius", "r_H", {"a": 1, "m": 100, "M": 1}, "r_H/a < 1"),
        ("minor_axis", "b", {"a": 1, "p": 2}, "b ≤ a"),
        ("relativistic_precession", "Delta_phi", {"mu": 1, "c": 1, "a": 1, "e": 0.5}, "2μ.* < 1"),
    ],
)
def test_a_bound_on_another_symbol_is_checked_through_the_inputs(name, unknown, inputs, needs):
    with pytest.raises(ValueError, match=f"{name} needs {needs}"):
        getattr(results, name).function(unknown)(**inputs)


def test_the_shell_and_the_inclination_keep_their_digits():
    potential = results.shell_theorem.function("Phi")(mu=1, R=1, r=[1e-16, 1e16])
    np.testing.assert_allclose(potential, [-1, -1e-16], rtol=1e-14)
    tilt = results.inclination.function("i")(h_X=[1e-9, 0, 1e-9, 0], h_Y=0, h_Z=[1, 1, -1, -1])
    np.testing.assert_allclose(tilt, [1e-9, 0, np.pi - 1e-9, np.pi], rtol=1e-14)
