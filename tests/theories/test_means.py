"""Means, variances and covariances of random terms, against a distribution with five outcomes."""

from random import Random

import numpy as np
import pytest

from kepler_sym import terms as T
from kepler_sym.kernel import Rejected
from kepler_sym.theories.means import WEIGHTS, with_outcomes
from kepler_sym.theories.operations import as_real, facts_about

from .model import is_close, value

X, Y, a = map(T.Sym, "XYa")


def grown(chance, depth):
    def part():
        return grown(chance, chance.randrange(depth))

    if not depth:
        return chance.choice((X, X, Y, Y, a, T.TWO))
    return chance.choice(
        [
            lambda: T.Add((part(), part())),
            lambda: T.Add((part(), T.Neg(part()))),
            lambda: T.Mul((part(), part())),
            lambda: T.Pow(part(), T.TWO),
            lambda: T.Div(part(), T.Add((T.Pow(part(), T.TWO), T.ONE))),
            lambda: T.Abs(part()),
            lambda: T.Call(chance.choice(("sin", "exp")), chance.choice((X, T.Add((Y, a)), T.Mul((a, X))))),
            lambda: statistic(chance, depth - 1),
        ]
    )()


def statistic(chance, depth):
    name = chance.choice(("mean", "mean", "variance", "covariance"))
    return T.Operation(name, (*(grown(chance, depth) for _ in range(1 + (name == "covariance"))), X, Y))


def expected(term, weights, outcomes):
    """From the definitions: a variance is the mean square of the deviation."""

    def of(operation):
        count = 1 + (operation.name == "covariance")
        rows = np.array([[at(each, outcome) for outcome in outcomes] for each in operation.args[:count]])
        deviations = rows - (rows @ weights)[:, None]
        return float((rows[0] if operation.name == "mean" else deviations[0] * deviations[-1]) @ weights)

    def at(tree, outcome):
        named = T.transformed(tree, lambda x: T.stand_in(x) if isinstance(x, T.Operation) else x)
        return value(named, outcome, of)

    return at(term, outcomes[0])


@pytest.mark.parametrize("seed", range(2))
def test_a_statistic_is_its_sum_of_moments(seed):
    chance, facts = Random(seed), 0
    for _ in range(50):
        weights = np.random.default_rng(chance.randrange(1000)).dirichlet([1] * 5)
        outcomes = [{"X": chance.uniform(-2, 2), "Y": chance.uniform(-2, 2), "a": -0.6} for _ in weights]
        term = statistic(chance, 2)
        (real,) = as_real(T.Rel("=", term, a), ())
        assert not T.operations(real, "mean", "variance", "covariance")
        assert {X, Y}.isdisjoint(T.symbols(real))
        assert is_close(*(expected(each, weights, outcomes) for each in (real.lhs, term))), term
        for fact in facts_about([real]):
            gap = expected(T.Add((fact.lhs, T.Neg(fact.rhs))), weights, outcomes)
            assert {">=": gap, "<=": -gap}[fact.op] > -1e-7, fact
            facts += 1
    assert facts > 5


def test_the_finite_model_is_a_distribution():
    chance, weights = Random(0), np.array([float(each.value) for each in WEIGHTS])
    assert weights.sum() == 1 and weights.min() > 0
    for _ in range(30):
        outcomes = [{"X": chance.uniform(-2, 2), "Y": chance.uniform(-2, 2), "a": 0.8} for _ in weights]
        point = {f"{{{name}}}^{{({n})}}": each[name] for n, each in enumerate(outcomes, 1) for name in "XY"}
        term = statistic(chance, 2)
        if any(getattr(each, "name", "") in ("sin", "cos") for each in T.subtrees(term)):
            continue
        ((spelt,),) = with_outcomes([T.Rel("=", term, a)])
        assert is_close(value(spelt.lhs, point | {"a": 0.8}), expected(term, weights, outcomes)), term


def test_what_is_not_understood_does_not_come_out_of_a_mean():
    with pytest.raises(Rejected):
        as_real(T.Rel("=", T.Operation("mean", (T.Mul((T.Opaque("g"), X)), X)), a), ())
