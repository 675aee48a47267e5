"""`result.check` and `Derivation.include`: Python functions held against the mathematics."""

import functools
import importlib.util
import math
import runpy
import sys
from math import pi, sqrt

import numpy as np
import pytest

from kepler_sym import DerivationError, derivation, results
from kepler_sym.derivations.symbols import T
from kepler_sym.notation.write.plain import to_plain

G, GM_SUN, TWO_PI, THIRD = 6.674e-11, 1.327e20, 2 * math.pi, 1 / 3

needs_latexify = pytest.mark.skipif(not importlib.util.find_spec("latexify"), reason="no latexify-py")


def period(a, G, M):
    """The third law."""
    return 2 * math.pi * math.sqrt(a**3 / (G * M))


def square_for_cube(a, G, M):
    return 2 * np.pi * np.sqrt(a**2 / (G * M))


def test_without_latexify_only_this_feature_stops_and_says_why(monkeypatch):
    monkeypatch.setitem(sys.modules, "latexify.codegen", None)
    assert results.third_law.function("T")(a=1, G=1, M=1) == pytest.approx(2 * pi)
    with pytest.raises(ImportError, match=r"needs latexify-py.*Python 3\.11 to 3\.13"):
        results.third_law.check(period)


def in_steps(a, G, M):
    mu, size = G * M, a
    size = size**1.5
    size *= TWO_PI
    root: float = mu**0.5
    return size / root


def mean_motion(size, mu, power=3):
    return np.power(mu / size**power, 1 / 2)


def with_helper(a, M, G=6.674e-11):
    return math.tau / mean_motion(a, mu=G * M)


def guarded(a, G, M):
    if np.any(a <= 0) or not math.isfinite(M):
        raise ValueError("a must be positive")
    assert G > 0
    return period(a, G, M)


def fussy(a, G, M):
    if not 1 < a < 9:
        raise ValueError
    return period(a, G, M)


def idle_division(a, G, M):
    _ = 1 / (a - 1)
    return period(a, G, M)


def reassigned(a, G, M):
    a = 2 * a
    return period(a, G, M)


def branching(a, G, M):
    if a > 1e20:
        return 0
    return period(a, G, M)


def looping(a, G, M):
    for _ in range(2):
        T = period(a, G, M)
    return T


def aliased(a, G, M):
    twice = a
    twice *= 2
    return period(a, G, M)


def generator(a, G, M):
    return period(a, G, M)
    yield


def recursive(a, G, M):
    return recursive(a, G, M)


def shadowed(a, G, M):
    sqrt = a
    return 2 * pi * sqrt(a**3 / (G * M))


def closing_over(sqrt, pi):
    return lambda a, G, M: 2 * pi * sqrt(a**3 / (G * M))


@functools.wraps(period)
def in_days(*arguments):
    return period(*arguments) / 86400


@functools.wraps(period)
def in_hours(a, G, M):
    return period(a, G, M) / 3600


@needs_latexify
class TestCheck:
    @pytest.mark.parametrize(
        ("name", "code"),
        [
            ("third_law", period),
            ("third_law", in_steps),
            ("third_law", with_helper),
            ("third_law", guarded),
            ("third_law", closing_over(np.sqrt, np.pi)),
            ("third_law", lambda a, G, M, m: 2 * pi * a * (a / G / M) ** 0.5),
            ("third_law", lambda T, G, M: (G * M * np.square(T / TWO_PI)) ** THIRD),
            ("third_law_two_body", lambda a, G, m1, m2: 2 * pi * a ** (3 / 2) * (G * (m1 + m2)) ** -0.5),
            ("vis_viva", lambda G, M, r, a: np.sqrt(G * M * (2 * a - r) / (a * r))),
            ("keplers_equation", lambda E, e: E - e * math.sin(E)),
            ("orbit_equation", lambda p, e, theta: p / (1 + e - 2 * e * np.sin(theta / 2) ** 2)),
        ],
    )
    def test_right_code_is_proved(self, name, code):
        answer = getattr(results, name).check(code)
        assert answer, answer
        assert answer.theorem.statement == answer.code

    def test_a_square_for_a_cube_is_caught_with_a_real_counterexample(self):
        answer = results.third_law.check(square_for_cube)
        assert (answer.verdict, bool(answer)) == ("wrong", False)
        inputs = dict(answer.counterexample)
        due = inputs.pop("T")
        assert period(**inputs) == pytest.approx(due)
        assert square_for_cube(**inputs) != pytest.approx(due)
        assert "code:     T = 2π√(a²/(GM))\n  verified: T = √(4π²a³/(GM))" in str(answer)
        assert r"\frac{a^{2}}{GM}" in answer._repr_markdown_()

    @pytest.mark.parametrize(
        ("name", "code"),
        [
            ("third_law", reassigned),
            ("third_law", in_hours),
            ("third_law", in_days),
            ("third_law", closing_over(abs, pi)),
            ("third_law", closing_over(sqrt, 3)),
            ("third_law", lambda a, G, M: -period(a, G, M)),
            ("third_law", lambda a, G, M: period(min(a, 1), G, M)),
            ("third_law", lambda a, G, M: 2 * pi * sqrt(a**3 / G * M)),
            ("third_law", lambda a, G, M: 2 * pi * (a**3 / (G * M)) ** 1 / 2),
            ("third_law", lambda a, G, M: 2 * pi * sqrt(-(a**3) / (G * M))),
            ("third_law", lambda a, G, M: period(a, G, M) + 1e-30),
            ("third_law", lambda a, M: 2 * pi * sqrt(a**2 / (6.674e-11 * M))),
            ("third_law", lambda axis, mass: 2 * pi * sqrt(axis**2 / (G * mass))),
            ("orbit_equation", lambda p, e, theta: p / (1 + e - 2 * e * np.sin((theta / 2) ** 2))),
            ("keplers_equation", lambda M, e: M + e * math.sin(M)),
        ],
    )
    def test_wrong_code_is_wrong(self, name, code):
        assert getattr(results, name).check(code).verdict == "wrong"

    @pytest.mark.parametrize(
        ("code", "message"),
        [
            (branching, "a branch is not one formula"),
            (looping, "a loop"),
            (aliased, "would change another variable"),
            (generator, "gives nan"),
            (recursive, "calls itself"),
            (shadowed, "`sqrt` is not a number, nor a function of math"),
            (math.sqrt, "only a function written with def or lambda"),
            (eval("lambda a, G, M: period(a, G, M)"), "cannot be found"),
            (lambda a, G, M: period(a, G, M) + 0 // 1, "rounds down"),
            (lambda a, G, M: period(a % 1e30, G, M), "rounds down"),
            (lambda a, G, M: 2 * pi * sqrt(a ^ 3 / (G * M)), "a power is written **"),
            (lambda a, G, M: period(a, G, M) if a else 0, "is a branch"),
            (lambda a, G, M: period(max([a]), G, M), "`max([a])` has no formula"),
            (lambda a, G, M: period(a[0], G, M), "not arithmetic"),
            (lambda a, G, M: period(a, G, M) * 1j, "not arithmetic"),
            (lambda a, G, M: period(a, G, M) + 1 / math.inf, "not a finite"),
        ],
    )
    def test_what_is_no_formula_is_unread_with_the_reason(self, code, message):
        answer = results.third_law.check(code, "T")
        assert answer.verdict == "unread"
        assert message in answer.message

    def test_a_file_that_changed_since_it_ran_is_not_believed(self, tmp_path):
        text = "from math import *\ndef period(a, G, M):\n    return tau * sqrt(a**POWER / (G * M))\n"
        (path := tmp_path / "orbit.py").write_text(text.replace("POWER", "2"))
        running = runpy.run_path(str(path))["period"]
        path.write_text(text.replace("POWER", "3"))
        assert results.third_law.check(running).verdict == "wrong"

    def test_a_function_decorated_by_latexify(self):
        import latexify

        assert results.third_law.check(latexify.function(period))

    @pytest.mark.parametrize(("code", "needs"), [(fussy, "1 < a and a < 9"), (idle_division, "a − 1 ≠ 0")])
    def test_code_that_refuses_allowed_inputs_is_conditional(self, code, needs):
        answer = results.third_law.check(code)
        assert answer.verdict == "conditional"
        assert needs in answer.message

    def test_a_negative_base_has_no_cube_root_in_python(self):
        answer = results.keplers_equation.check(lambda E, e: (E**3) ** (1 / 3) - e * math.sin(E))
        assert not answer

    def test_a_short_pi_is_named_as_the_only_fault(self):
        answer = results.third_law.check(lambda a, G, M: 2 * 3.14159 * sqrt(a**3 / (G * M)))
        assert answer.verdict == "wrong"
        assert "Only rounding is at fault: 3.14159 misses π by 8e-05%" in answer.message
        worse = results.third_law.check(lambda a, G, M: 2 * 3.14159 * sqrt(a**2 / (G * M)))
        assert "rounding" not in worse.message

    def test_a_constant_named_as_a_symbol_fixes_it(self):
        answer = results.third_law.check(lambda a, M: period(a, G, M))
        assert answer
        assert "for G = 6.674 × 10⁻¹¹" in answer.message

    def test_a_constant_that_the_result_forbids_proves_nothing(self):
        def repelled(a, M):
            G = 0
            return a * M * G

        assert results.third_law.check(repelled).verdict == "undecided"

    def test_eulers_number_is_not_the_eccentricity(self):
        assert not results.orbit_equation.check(lambda p, theta: p / (1 + math.e * math.cos(theta)), "r")

    def test_a_stray_outer_variable_is_noticed(self):
        a = 1.5e11
        answer = results.third_law.check(lambda axis, G, M: period(a, G, M))
        assert answer.verdict == "undecided"
        assert "axis" in answer.message

    @pytest.mark.parametrize(
        ("code", "guess", "names"),
        [
            (lambda a, M: period(a, 6.674e-11, M), "if 6.674e-11 is G", None),
            (lambda a: period(a, GM_SUN, 1), "if GM_SUN = 1.327e+20 is GM", {"GM_SUN": "G M"}),
            (lambda a, mu: period(a, mu, 1), "if mu is GM", {"mu": "G M"}),
            (lambda x, y, G: period(y, G, x), "if x is M and y is a", {"x": "M", "y": "a"}),
        ],
    )
    def test_a_guess_is_conditional_until_it_is_confirmed(self, code, guess, names):
        answer = results.third_law.check(code)
        assert answer.verdict == "conditional"
        assert guess in answer.message
        assert names is None or results.third_law.check(code, names=names)

    def test_names_are_held_to(self):
        assert results.third_law.check(period, "T", names={"a": "M", "M": "a"}).verdict == "wrong"
        with pytest.raises(ValueError, match="no argument or constant 'axis'"):
            results.third_law.check(period, names={"axis": "a"})
        with pytest.raises(ValueError, match="T is what period computes"):
            results.third_law.check(period, "T", names={"a": "T"})

    def test_other_units_are_not_called_wrong(self):
        def years(a):
            return a**1.5

        assert results.third_law.check(years).verdict == "undecided"
        assert results.third_law.check(years, assuming=r"G M = 4\pi^2")
        assert results.third_law.check(years, assuming=r"G M = 1").verdict == "wrong"

    def test_one_of_two_roots(self):
        def upper(p, e, x):
            return sqrt(p**2 - 2 * p * e * x - (1 - e**2) * x**2)

        assert results.cartesian_orbit.check(upper).verdict == "conditional"
        assert results.cartesian_orbit.check(upper, assuming="y > 0")
        assert results.cartesian_orbit.check(upper, assuming="y < 0").verdict == "wrong"

    def test_the_python_that_show_writes_is_proved(self, tmp_path):
        (path := tmp_path / "speed.py").write_text(results.vis_viva.function("v").source("python"))
        assert results.vis_viva.check(runpy.run_path(str(path))["vis_viva_v"])


def including(code, **options):
    @derivation("The period, in code")
    def coded(d):
        return d.include(code, T, using=[results.third_law], **options)

    return coded.verify()


@needs_latexify
class TestInclude:
    def test_the_line_is_the_code(self):
        assert to_plain(including(guarded).statement) == "T = 2π√(a³/(GM))"
        renamed = including(lambda a, mu: math.tau * sqrt(a**3 / mu), names={"mu": "G M"})
        assert to_plain(renamed.statement) == "T = 2π√(a³/(GM))"

    @pytest.mark.parametrize(
        ("code", "message"),
        [
            (square_for_cube, "counterexample"),
            (fussy, "1 < a"),
            (looping, "a loop"),
            (lambda axis, G, M: period(axis, G, M), "axis, of <lambda>, is no symbol here"),
        ],
    )
    def test_other_code_fails_the_derivation(self, code, message):
        with pytest.raises(DerivationError, match=message) as failure:
            including(code)
        assert "test_code.py" in failure.value.place
