"""The kernel's rules for integrals, slopes and uniqueness accept their use and reject their misuse."""

from dataclasses import replace

import pytest

from kepler_sym import kernel
from kepler_sym.kernel.errors import Rejected
from kepler_sym.kernel.integrals import Approach, Evaluation, Fading, X, at_rest, rising
from kepler_sym.meaning.step import read_formula, read_term
from kepler_sym.prover.proofs import find_proof
from kepler_sym.terms import ONE, TIME, TWO, ZERO, And, At, Call, During, Integral, Neg, Rel, Sort, Sym, swap

x, v, point = Sym("x", variable=True), Sym("v"), Sym("p")
f, y = Sym("f", of=(x,)), Sym("y", of=(TIME,))


def term(latex):
    return read_term(latex, [x, v, point, f, y])


def of_x(latex):
    return swap(term(latex), {x: X})


def plan(integral, primitive, sense=1, ends=(None, None)):
    return Evaluation(term(integral), of_x(primitive), point, sense, ends)


def evidence(evaluation, *premises):
    return find_proof(And(tuple(evaluation.terms()[0])), premises)


def evaluated(evaluation):
    return kernel.definite(evaluation, evidence(evaluation))


def test_an_integral_is_the_change_in_its_primitive():
    theorem = evaluated(plan(r"\int_0^3 2x\,dx", "x^2"))
    assert theorem.assumptions == ()
    assert find_proof(Rel("=", theorem.statement.lhs, term("9")), [theorem])


def test_a_limit_at_infinity():
    fading = Approach(Neg(v), ((v, Fading(rate=ONE)),))
    theorem = evaluated(plan(r"\int_0^\infty \exp(-x)\,dx", r"-\exp(-x)", ends=(None, fading)))
    assert find_proof(Rel("=", theorem.statement.lhs, ONE), [theorem])


@pytest.mark.parametrize(
    "evaluation",
    [
        plan(r"\int_0^1 x\,dx", "x^2"),
        plan(r"\int_{-1}^1 x^{-2}\,dx", "-1/x"),
        plan(r"\int_{-1}^1 x^{-2}\,dx", "-1/x", sense=0),
        plan(r"\int_{-1}^1 0\,dx", r"\frac{x}{|x|}"),
        plan(r"\int_0^{2\pi} \frac{2}{5 + 3\cos x}\,dx", r"\arctan(\frac12 \tan\frac{x}{2})"),
        plan(r"\int_{-1}^1 x^{-2}\,dx", "7", sense=-1),
        plan(
            r"\int_0^\infty \exp(x)\,dx", r"\exp(x)", ends=(None, Approach(v, ((v, Fading(rate=Neg(ONE))),)))
        ),
        plan(r"\int_0^\infty 1\,dx", "x", ends=(None, Approach(v, ((v, Fading(power=ONE)),)))),
        plan(r"\int_1^\infty 1/x\,dx", r"\ln x", ends=(None, Approach(v, ((v, Fading(logs=1)),)))),
        plan(r"\int_1^\infty x^{-2}\,dx", "-1/x", ends=(None, Approach(TWO, ()))),
    ],
    ids=[
        "slope",
        "pole",
        "pole either way",
        "step",
        "half-angle jump",
        "order",
        "exp",
        "power",
        "log",
        "limit",
    ],
)
def test_the_demands_of_a_false_evaluation_cannot_be_proved(evaluation):
    assert evidence(evaluation) is None


def test_an_end_that_may_be_undefined_does_not_make_the_demands_vacuous():
    anything = Approach(TWO, ())
    false = plan(r"\int_{1/c}^\infty 1\,dx", "0", ends=(anything, anything))
    assert evidence(false, kernel.assume(read_formula("c^2 = 0"))) is None


def test_a_primitive_that_grows_has_no_value_at_the_end():
    with pytest.raises(Rejected):
        evidence(
            plan(
                r"\int_0^\infty 1\,dx",
                "x",
                ends=(None, Approach(term("1/v"), ((v, Fading(power=Neg(ONE))),))),
            )
        )


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"primitive": At(f, (x,), (X,))}, "may jump"),
        ({"primitive": Integral(v, v, (ZERO, X))}, "may jump"),
        ({"primitive": of_x("px")}, "not an arbitrary point"),
        ({"integral": term(r"\int_0^p x\,dx")}, "not an arbitrary point"),
        ({"integral": term(r"\int x\,dx")}, "no limits"),
        ({"integral": term(r"\int_\infty^0 x\,dx")}, "other way round"),
        ({"point": Sym("n", Sort.INTEGER)}, "must be a real number"),
        ({"point": TIME}, "must be a constant"),
        ({"sense": 0, "ends": (Approach(ZERO, ()), None)}, "known side"),
        ({"ends": (Approach(point, ()), None)}, "not an arbitrary point"),
        ({"ends": (Approach(v, ((v, Fading(rate=point)),)), None)}, "not an arbitrary point"),
        ({"ends": (Approach(v, ((v, Fading(rate=ONE, degree=0)),)), None)}, "may grow"),
        ({"ends": (Approach(v, ((v, Fading(rate=ONE, waves=(Call("tan", point),))),)), None)}, "may grow"),
    ],
)
def test_a_malformed_evaluation_is_rejected(change, complaint):
    with pytest.raises(Rejected, match=complaint):
        replace(plan(r"\int_0^1 x\,dx", "x^2/2"), **change).terms()


def test_nothing_may_be_assumed_of_the_point():
    false = plan(r"\int_0^1 1\,dx", "x^2")
    at_one_point = evidence(false, kernel.assume(Rel("=", point, term(r"\frac12"))))
    assert at_one_point
    with pytest.raises(Rejected, match="not an arbitrary point"):
        kernel.definite(false, at_one_point)


def test_the_evidence_must_be_for_this_integral():
    with pytest.raises(Rejected, match="not what the rule demands"):
        kernel.definite(plan(r"\int_0^1 x\,dx", "x^2"), evidence(plan(r"\int_0^1 2x\,dx", "x^2")))


def test_integrals_are_joined_only_where_they_meet():
    first = evaluated(plan(r"\int_0^1 2x\,dx", "x^2"))
    assert kernel.adjoin(first, evaluated(plan(r"\int_1^2 2x\,dx", "x^2"))).statement.lhs == term(
        r"\int_0^2 2x\,dx"
    )
    for other in (plan(r"\int_2^3 2x\,dx", "x^2"), plan(r"\int_1^2 1\,dx", "x")):
        with pytest.raises(Rejected, match="do not meet"):
            kernel.adjoin(first, evaluated(other))
    with pytest.raises(Rejected):
        kernel.adjoin(first, kernel.assume(Rel("=", v, ONE)))


def slope(function, strictly, *premises):
    proof = find_proof(rising(of_x(function), point, Neg(ONE), ONE, strictly)[0], premises)
    return proof and kernel.conjoin(proof)


def test_the_mean_value_theorem_needs_a_slope_at_every_point():
    assert kernel.mean_value(of_x("x^3"), point, Neg(ONE), ONE, False, slope("x^3", False)).assumptions == ()
    assert slope("-1/x", False) is None
    with pytest.raises(Rejected, match="not what the rule demands"):
        kernel.mean_value(of_x("0x"), point, Neg(ONE), ONE, True, slope("0x", False))
    somewhere = slope("x^2", True, kernel.assume(Rel(">", point, ZERO)))
    with pytest.raises(Rejected, match="not an arbitrary point"):
        kernel.mean_value(of_x("x^2"), point, Neg(ONE), ONE, True, somewhere)


START = kernel.assume(During(TIME, ZERO))


def rest(coefficients, *givens):
    premises = [START, *(kernel.assume(read_formula(each, [y])) for each in givens)]
    return find_proof(
        And(tuple(at_rest(y, [term(each) for each in coefficients], START.statement))), premises
    )


def test_uniqueness_needs_every_initial_value_and_a_coefficient_without_a_pole():
    proof = rest(["-1", "0"], r"\ddot y = -y", "y(0) = 0", r"\dot y(0) = 0")
    assert kernel.unique(y, [term("-1"), ZERO], proof, START).statement == Rel("=", y, ZERO)
    assert rest(["-1", "0"], r"\ddot y = -y", "y(0) = 0") is None
    # y = t² solves this too.
    assert rest(["2/t"], r"t\dot y = 2y", "y(0) = 0") is None
    for coefficients, start in (([ONE, ZERO], START), ([term("-1"), ZERO], kernel.assume(During(TIME, ONE)))):
        with pytest.raises(Rejected, match="not what the rule demands"):
            kernel.unique(y, coefficients, proof, start)


@pytest.mark.parametrize(
    ("coefficients", "instant"), [([], ZERO), ([ONE], TIME), ([Integral(v, v, (ZERO, TIME))], ZERO)]
)
def test_a_malformed_initial_value_problem_is_rejected(coefficients, instant):
    with pytest.raises(Rejected, match="may not be unique"):
        at_rest(y, coefficients, During(TIME, instant))
