"""Decide whether a Python function computes what a result, or a line of a derivation, says."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice, permutations
from typing import Any

from kepler_sym.engine import Counterexample, Emptiness, Vacuous, vacuity
from kepler_sym.kernel import Rejected, Theorem
from kepler_sym.meaning import Written
from kepler_sym.notation import to_plain
from kepler_sym.programs import floats
from kepler_sym.programs.agreement import Agreement, digits_apart
from kepler_sym.programs.code_reading import (
    MOST_GUESSES,
    Reading,
    Unmatched,
    constants_of,
    readings,
    require_own,
    symbol_for,
)
from kepler_sym.programs.code_trial import Trial, outline
from kepler_sym.programs.equation import (
    MU,
    Equation,
    Unsolvable,
    Verified,
    counterexample,
    equations_of,
    follows,
)
from kepler_sym.programs.python_formula import Code, Constant, read_code
from kepler_sym.programs.python_source import Inexpressible
from kepler_sym.programs.solving import solve
from kepler_sym.terms import And, Formula, Mul, Rel, Sym, Term, ToOrder, swap, symbols


def check(
    result: Verified, function: Any, unknown: str | None, names: Mapping[str, Written], assuming: Written
) -> Agreement:
    equations = equations_of(result, unknown, assuming)
    every = {name: symbol for each in equations for name, symbol in each.names.items()}
    try:
        code, unread = read_code(function), ""
    except Inexpressible as error:
        code, unread = outline(function, lambda name: name in names or symbol_for(name, every)), f"{error}."
        names = {name: each for name, each in names.items() if name in code.arguments}
    require_own(code, names)
    equation = _fitting(code, equations, names, unknown is not None)
    told = {name: equation.term(written) for name, written in names.items()}
    try:
        sought = equation.symbol(unknown) if unknown else _sought(code, equation, told)
    except ValueError as error:
        if unread:
            return Agreement("unread", unread, equation.relation, notes=(f"To have it run, {error}.",))
        raise
    if any(sought in symbols(each) for each in told.values()):
        raise ValueError(
            f"{equation.name_of(sought)} is what {code.name} computes, so no input stands for it"
        )
    if not unread and any(each.vector for each in equation.names.values()):
        code = outline(function, lambda name: name in names or symbol_for(name, every))
        unread = "code on vectors is not read."
    if unread:
        answer = _run(function, code, equation, sought, told, Agreement("unread", unread, equation.relation))
    else:
        answer = _decided(code, equation, sought, told)
    orders = (
        f"{result.name} holds {to_plain(each)}." for each in result.grounds if isinstance(each, ToOrder)
    )
    return replace(answer, notes=(*answer.notes, *orders))


def _decided(code: Code, equation: Equation, sought: Sym, told: Mapping[str, Term]) -> Agreement:
    inquiry = _Inquiry(equation, sought, code)
    try:
        return inquiry.decide(list(readings(code, equation, sought, told)))
    except Unmatched as error:
        return Agreement("undecided", str(error), inquiry.verified)
    except Rejected as error:
        return Agreement("undecided", f"{code.name} cannot be decided: {error}.", inquiry.verified)


def _run(
    function: Any, code: Code, equation: Equation, sought: Sym, told: Mapping[str, Term], unread: Agreement
) -> Agreement:
    name = equation.name_of(sought)
    values = equation.values(name)
    defined = {
        each: values[x] for each in code.arguments if (x := symbol_for(each, equation.names)) in values
    }
    if MU in code.arguments and MU in equation.optional(name):
        defined[MU] = Mul((equation.names["G"], equation.names["M"]))
    meant = defined | {each: swap(term, values) for each, term in told.items()}
    trial = Trial(function, equation.taking(name), sought, unread)
    try:
        # Constants may hide in code that is not read, so an argument is never guessed to be a product.
        return trial.run(list(readings(code, trial.equation, sought, meant, products=False)))
    except Unmatched as error:
        return trial.untested(str(error).rstrip("."))


def _fitting(
    code: Code, equations: Sequence[Equation], names: Mapping[str, Written], is_told: bool
) -> Equation:
    """Of a line's several equations, the one whose symbols the function takes, or that it is named for."""

    def misfit(equation: Equation) -> tuple[int, bool, int]:
        meant = [symbol_for(str(names.get(name, name)), equation.names) for name in code.arguments]
        is_named = symbol_for(code.name, equation.names) is not None
        return meant.count(None), not is_named, len(equation.names) - len(set(meant) - {None})

    best, *rest = sorted(equations, key=misfit)
    if not is_told and rest and misfit(rest[0]) == misfit(best):
        raise ValueError(
            f"{best.title} holds several equations: say what {code.name} computes, check({code.name}, NAME)"
        )
    return best


def _sought(code: Code, equation: Equation, told: Mapping[str, Term]) -> Sym:
    """The one symbol that the function does not take, or that it is named for, or that stands on the left."""
    own = [*code.arguments, *(each.name for each in code.constants.values() if each.name)]
    meant = filter(None, (told.get(name) or symbol_for(name, equation.names) for name in own))
    taken = {symbol for term in meant for symbol in symbols(term)}
    left = [each for each in equation.names.values() if each not in taken]
    named = [each for each in left if each == symbol_for(code.name, equation.names)]
    for choice in (left, named, [each for each in left if (each,) == symbols(equation.relation.lhs)]):
        if len(choice) == 1:
            return choice[0]
    raise ValueError(
        f"say which of {', '.join(equation.names)} {code.name} computes: check({code.name}, NAME)"
    )


class _Inquiry:
    def __init__(self, equation: Equation, unknown: Sym, code: Code) -> None:
        self.equation, self.unknown, self.code = equation, unknown, code
        self.subject = f"{code.name} agrees with {equation.title}"
        try:
            self.verified = solve(equation, equation.name_of(unknown)).form
        except Unsolvable:
            self.verified = equation.relation

    def decide(self, ways: Sequence[Reading]) -> Agreement:
        """Wrong only if it is wrong however its names are matched."""
        answers = []
        for reading in ways:
            answers.append(answer := self._with_missing(reading))
            if answer.verdict in ("proved", "conditional"):
                return answer
        if len(ways) > MOST_GUESSES:
            message = f"Too many names of {self.code.name} are not the result's. Match them with names=."
            return Agreement("undecided", message, self.verified)
        return next((each for each in answers if each.verdict != "wrong"), answers[0])

    def _answer(self, reading: Reading, verdict: Any, message: str, **more: Any) -> Agreement:
        notes = reading.notes
        if reading.guesses:
            guessed = " and ".join(reading.guesses)
            if verdict == "proved":
                verdict, message = "conditional", f"{self.subject} if {guessed}."
            notes = (*notes, f"It is a guess that {guessed}. Use the result's names, or pass names=.")
        return Agreement(verdict, message, self.verified, self._claim(reading), notes, **more)

    def _claim(self, reading: Reading) -> Rel:
        return Rel("=", self.unknown, reading.value)

    def _givens(self, reading: Reading) -> list[Formula]:
        return [*self.equation.premises, *reading.pins]

    def _with_missing(self, reading: Reading) -> Agreement:
        """A symbol that the function neither takes nor names may be hidden in one of its numbers."""
        fixing = [each for each in self.equation.facts if isinstance(each, Rel) and each.op == "="]
        present = {symbol for tree in (*reading.meanings.values(), *fixing) for symbol in symbols(tree)}
        missing = [each for each in self.equation.names.values() if each not in (*present, self.unknown)]
        answer = self._judge(reading)
        if not missing or answer.verdict != "wrong":
            return answer
        guesses = list(islice(self._hidden(reading, missing), MOST_GUESSES))
        for guess in guesses:
            if self._proof(guess):
                return self._judge(guess)
        if len(missing) == 1 and self._no_value_suits(reading, missing[0]):
            return self._judge(guesses[0]) if len(guesses) == 1 else answer
        names = " and ".join(map(self.equation.name_of, missing))
        message = (
            f"{self.equation.title} also depends on {names}, which {self.code.name} neither takes nor names. "
            "Give each a name in the code, or say what a name stands for with names=."
        )
        return self._answer(reading, "undecided", message)

    def _hidden(self, reading: Reading, missing: Sequence[Sym]) -> Iterator[Reading]:
        """Each missing symbol as one of the code's measured numbers, or their product as one."""
        measured = [
            (blank, each)
            for blank, each in constants_of(self.code, reading.meanings).items()
            if not symbols(reading.meanings[blank]) and floats.is_measured(each.value)
        ]
        for terms in (missing, [Mul(tuple(missing))]) if len(missing) > 1 else (missing,):
            for chosen in permutations(measured, len(terms)):
                guess = reading
                for (blank, constant), term in zip(chosen, terms, strict=True):
                    said = f"{_spelt(constant)} is {to_plain(term)}"
                    guess = replace(guess.pinned(blank, constant, term), guesses=(*guess.guesses, said))
                yield guess

    def _no_value_suits(self, reading: Reading, missing: Sym) -> bool:
        """Whether the value that `missing` would need is shown to depend on the other inputs."""
        try:
            solution = solve(self.equation, self.equation.name_of(missing))
        except Unsolvable:
            return False
        if not isinstance(solution.method, Term):
            return False
        needed = swap(solution.method, {self.unknown: reading.value})
        pinned = {symbol for pin in reading.pins for symbol in symbols(pin)}
        twins = {each: Sym(f"{each.name}'") for each in symbols(needed) if each not in pinned}
        facts = [each for each in self.equation.facts if {missing, self.unknown}.isdisjoint(symbols(each))]
        both = [*reading.pins, *facts, *(swap(each, twins) for each in facts)]
        return counterexample(Rel("=", needed, swap(needed, twins)), both) is not None

    def _proof(self, reading: Reading) -> tuple[Theorem, list[Formula]] | None:
        """That the function gives the unknown, with what it needs beyond the result's own facts."""
        givens, claim = self._givens(reading), self._claim(reading)
        if counterexample(claim, [*givens, *reading.needs]):
            return None
        unmet: list[Formula] = []
        for need in reading.needs:
            if not follows(need, [*givens, *unmet]):
                unmet.append(need)
        if vacuity([*givens, *unmet]):
            return None
        theorem = follows(claim, [*givens, *unmet])
        return theorem and (theorem, unmet)

    def _judge(self, reading: Reading) -> Agreement:
        givens, claim = self._givens(reading), self._claim(reading)
        if vacuity(givens):
            shown = ", ".join(map(to_plain, (*reading.pins, *self.equation.facts)))
            return self._answer(
                reading, "undecided", f"No case of {self.equation.title} was found with {shown}."
            )
        if found := self._proof(reading):
            theorem, unmet = found
            if not unmet:
                fixed = " and ".join(map(to_plain, reading.pins))
                message = f"{self.subject}{f' for {fixed}' if fixed else ''}."
                return self._answer(reading, "proved", message, theorem=theorem)
            message = f"{self.subject} where {' and '.join(map(to_plain, unmet))}, and may fail elsewhere."
            return self._answer(reading, "conditional", message, theorem=theorem)
        if self._is_one_root(reading):
            name = self.equation.name_of(self.unknown)
            message = (
                f"{self.code.name} gives a value of {name} that {self.equation.title} allows, but others"
            )
            return self._answer(reading, "conditional", f"{message} may be too. Choose with assuming=.")
        if against := counterexample(claim, [*givens, *reading.needs]):
            return self._wrong(reading, against)
        for need in reading.needs:
            if vacuity([*givens, need]) == Vacuous(Emptiness.CONTRADICTION):
                message = (
                    f"{self.code.name} needs {to_plain(need)}, which {self.equation.title} never allows."
                )
                return self._answer(reading, "wrong", message)
        return self._answer(reading, "undecided", "No proof was found, and no counterexample either.")

    def _is_one_root(self, reading: Reading) -> Theorem | None:
        about = [each for each in self.equation.premises if self.unknown in symbols(each)]
        others = [each for each in self._givens(reading) if each not in about]
        givens = [*others, *reading.needs, self._claim(reading)]
        return follows(And(tuple(about)), givens)

    def _wrong(self, reading: Reading, found: Counterexample) -> Agreement:
        known = {term: float(value[0]) for term, value in found.values}
        values = {name: known[symbol] for name, symbol in self.equation.names.items() if symbol in known}
        name = self.equation.name_of(self.unknown)
        due, given = float(found.left[0]), float(found.right[0])
        digits = digits_apart(due, given)
        where = ", ".join(f"{each} = {value:.6g}" for each, value in values.items() if each != name)
        message = (
            f"{f'With {where}, ' if where else ''}{self.code.name} gives {given:.{digits}g}, "
            f"but {self.equation.title} has {name} = {due:.{digits}g}."
        )
        return self._answer(reading, "wrong", message + self._rounding(reading), counterexample=values)

    def _rounding(self, reading: Reading) -> str:
        """What to write instead, if a number cut short is all that is wrong."""
        near = {
            blank: (each, *found)
            for blank, each in constants_of(self.code, reading.meanings).items()
            if not symbols(reading.meanings[blank]) and (found := floats.intended(each.value))
        }
        exact = {blank: term for blank, (_, term, _) in near.items()}
        if not near or not self._proof(replace(reading, meanings={**reading.meanings, **exact})):
            return ""
        gaps = (f"{_spelt(x)} misses {to_plain(term)} by {100 * gap:.1g}%" for x, term, gap in near.values())
        return f" Only rounding is at fault: {' and '.join(gaps)}. Write it exactly, with math.pi for π."


def _spelt(constant: Constant) -> str:
    return f"{constant.name} = {constant.value}" if constant.name else str(constant.value)
