"""Each stated line of the library, with a slip in it, is refused unless it is still true."""

from dataclasses import replace

import pytest

from kepler_sym import Derivation, Result
from kepler_sym.chain import proving
from kepler_sym.derivations.book import BOOK
from kepler_sym.engine.questions import Effort
from kepler_sym.kernel.problem import conjuncts, suppose
from kepler_sym.notation.write.plain import to_plain
from kepler_sym.numeric.counterexamples import refute
from kepler_sym.terms import (
    ONE,
    TWO,
    ZERO,
    ZERO_VECTOR,
    Add,
    Mul,
    Neg,
    Num,
    Pow,
    Rel,
    Sym,
    number,
    swap,
    walk,
)


def slips(formula):
    """A wrong sign, a wrong factor and a wrong exponent, in the last relation of the line."""
    relation = [each for each in walk(formula) if isinstance(each, Rel)][-1]
    name = "lhs" if relation.rhs in (ZERO, ZERO_VECTOR) else "rhs"
    side = getattr(relation, name)
    sums = [each for each in walk(side) if isinstance(each, Add)]
    part = sums[0].terms[-1] if sums else side
    changes = [{part: Neg(part)}, {part: Mul((TWO, part))}]
    if powers := [each for each in walk(side) if isinstance(each, Pow) and isinstance(each.exponent, Num)]:
        changes.append({powers[0]: Pow(powers[0].base, number(powers[0].exponent.value + 2))})
    elif isinstance(part, Mul) and isinstance(first := part.factors[0], Sym) and not first.vector:
        changes.append({part: Mul((Pow(first, TWO), *part.factors[1:]))})
    wrong = [replace(relation, **{name: swap(side, change)}) for change in changes]
    if name == "lhs" and not sums:
        # No sign or factor can spoil "a product is zero".
        wrong = [
            Rel("=", side, ONE)
            if relation.rhs == ZERO
            else Rel("=" if relation.op != "=" else "!=", side, ZERO_VECTOR)
        ]
    return [swap(formula, {relation: each}) for each in wrong]


@pytest.mark.parametrize("result", BOOK.derivations.values(), ids=BOOK.derivations)
def test_a_slip_in_a_stated_line_is_refused(result, monkeypatch):
    result.verify()
    stated, show = [], Derivation.show

    def recording(page, statement, reason="", using=(), **options):
        step = show(page, statement, reason, using, **options)
        stated.append((step.formula, page._premises(step.formula, step.uses)))
        return step

    monkeypatch.setattr(Derivation, "show", recording)
    assert Result(result.title, result.argument).statement == result.statement

    for line, premises in stated:
        changed = slips(line)
        # A search that fails at full effort takes seconds, so search as hard as the true line needs.
        effort = next(each for each in Effort if proving.attempt(line, premises, each))
        accepted = [each for each in changed if proving.attempt(each, premises, effort)]
        assert len(accepted) < len(changed), f"no change to {to_plain(line)} was refused"
        for each in accepted:
            # A looser bound, say. It has to survive a numerical search, which shares nothing with the proof.
            claim, conditions = suppose(each, ())
            givens = [premise.statement for premise in premises]
            for part in conjuncts([claim]):
                assert not (isinstance(part, Rel) and refute(part, givens, conditions)), to_plain(each)
