"""Proof files from random derivations, and random changes to their mathematics."""

import copy
import json
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from random import Random

import numpy as np
from hunt import rules
from motions import Model, NotGiven

from kepler_sym import kernel
from kepler_sym import terms as T
from kepler_sym.proofs import to_json
from kepler_sym.replay import checker

KINDS = ("coefficient", "premise", "rule", "statement")
NODES = {"neg": T.Neg, "abs": T.Abs, "div": T.Div, "pow": T.Pow, "dot": T.Dot, "cross": T.Cross}
NODES |= {"differential": T.Differential, "defined": T.Defined, "during": T.During}
NODES |= {"not": T.Not, "implies": T.Implies, "iff": T.Iff, "root": T.Root, "deriv": T.Deriv}
LISTS = {"add": T.Add, "mul": T.Mul, "vec": T.Vec, "and": T.And, "or": T.Or}


def proof_file(theorems):
    return to_json({f"theorem_{index}": each for index, each in enumerate(theorems)}).encode()


def truth(models, statement, assumptions, definitions):
    """Whether the statement holds in the models of the assumptions. None if no model tells."""
    named = (each.with_names(frozenset(definitions)) for each in models)
    met = islice((each for each in named if all(map(each.throughout, assumptions))), 2)
    answers = {each.throughout(statement) for each in met}
    return False if False in answers else True if True in answers else None


def derived(seed):
    """The models of a random derivation, and each of its theorems with its truth in those."""
    walk, found = rules.Walk(seed), {}
    for move in range(rules.MOVES):
        try:
            theorem = getattr(walk, walk.pick(rules.RULES) if move > 3 else "assume")()
        except (kernel.Rejected, rules.Unproved):
            continue
        if theorem not in found:
            statement, assumptions = theorem.statement, theorem.assumptions
            found[theorem] = truth(walk.models, statement, assumptions, theorem.basis.definitions)
            is_small = (
                len(T.subtrees(statement)) < rules.LARGEST and len(assumptions) < rules.MOST_ASSUMPTIONS
            )
            walk.theorems += [theorem] if found[theorem] and is_small else []
    return walk.models, found


def tree(term):
    """A term of the checker, as the evaluators take it."""
    parts, attributes = tuple(map(tree, term.parts)), term.attributes
    match term.kind:
        case "number" | "constant":
            return (T.number if term.kind == "number" else T.Const)(*attributes)
        case "symbol":
            return T.Sym(attributes[0], T.Sort(attributes[1]), tuple(map(tree, attributes[3])), attributes[2])
        case "opaque":
            return T.Opaque(
                attributes[0], tuple(map(tree, attributes[4])), T.Sort(attributes[1]), *attributes[2:4]
            )
        case "call" | "rel":
            return (T.Call if term.kind == "call" else T.Rel)(*attributes, *parts)
        case "at":
            return T.At(parts[0], parts[1 : 1 + len(parts) // 2], parts[1 + len(parts) // 2 :])
        case "integral" | "sum":
            return (T.Sum if attributes else T.Integral)(*parts[:2], parts[2:] or None, *attributes)
        case "limit":
            return T.Limit(*parts, *attributes)
    return LISTS[term.kind](parts) if term.kind in LISTS else NODES[term.kind](*parts, *attributes)


def altered(term, chance, symbols):
    """The term with one node changed."""
    own = range(1) if term.kind == "during" else range(1, 1 + len(checker.own_symbols(term)))
    places = [i for i in range(len(term.parts)) if i not in own]
    if places and chance.random() < 0.75:
        parts, place = [*term.parts], chance.choice(places)
        parts[place] = altered(parts[place], chance, symbols)
        return term.with_parts(parts)
    match term.kind:
        case "number":
            return checker.number(term.attributes[0] + chance.choice([-1, 1, Fraction(1, 2)]))
        case "rel":
            return checker.rel(term.parts[0], chance.choice([*checker.SIGNS]), term.parts[1])
        case "and" | "or":
            return checker.node("or" if term.kind == "and" else "and", *term.parts)
        case "implies":
            return chance.choice([term.parts[1], term.with_parts(term.parts[::-1])])
        case kind if kind in checker.FORMULAS:
            return checker.node("not", term)
    return chance.choice([-term, checker.TWO * term, chance.choice(symbols), *term.parts[:1]])


def coefficients(certificate):
    """The lists that start with a coefficient."""
    sums, refutations = [*certificate["polynomials"]], [certificate["refutation"]]
    for *claims, end in refutations:
        refutations += [claim[3] for claim in claims]
        sums += [end[1:]] if end[0] == "sum" else []
    parts = [part for split in certificate["splits"] for part in split[2]]
    return [*(product for each in sums for product in each), *certificate["quotients"], *parts]


class Record:
    """A change is made to one step, and only that step is checked: no later one can give it away."""

    def __init__(self, data):
        self.theorems, file = checker.replay(data).theorems, json.loads(data)
        self.steps, self.terms = file["steps"], []
        checker.BUDGET.start_file(len(data))
        with checker.within("the terms"):
            for entry in file["terms"]:
                self.terms.append(checker.read_term(entry, self.terms))
        self.symbols = [each for each in self.terms if each.kind == "symbol"]

    def changed(self, kind, chance):
        index = chance.choice([i for i, each in enumerate(self.steps) if each["rule"] != "assume"])
        step = copy.deepcopy(self.steps[index])
        match kind:
            case "coefficient" if step.get("certificate") and coefficients(step["certificate"]):
                entry = chance.choice(coefficients(step["certificate"]))
                entry[0] = type(entry[0])(chance.choice([-1, 2]) * Fraction(entry[0]) or 1)
            case "premise" if step["premises"]:
                place = chance.randrange(len(step["premises"]))
                step["premises"][place : place + 1] = chance.choice([[], [chance.randrange(index)]])
            case "rule":
                step["rule"] = chance.choice([*checker.RULES])
            case "statement":
                statement = altered(self.terms[step["statement"]], chance, self.symbols)
                if statement is not self.terms[step["statement"]]:
                    step["statement"] = len(self.terms)
                    self.terms.append(statement)
        return (index, step) if step != self.steps[index] else self.changed(kind, chance)

    def outcome(self, kind, chance, evaluate):
        """`evaluate` takes a statement, assumptions and definitions, and gives True, False or None."""
        checker.BUDGET.start_file(0)
        checker.BUDGET.start_step()
        index, step = self.changed(kind, chance)
        try:
            with checker.within(f"step {index}"):
                statement, basis = checker.check_step(index, step, self.terms, self.theorems[:index])
        except checker.Refused:
            return "refused"
        before = self.theorems[index]
        if basis.z3:
            return "rests on z3"
        if statement in basis.assumptions:
            return "assumes what it states"
        is_weaker = basis.assumptions >= before.basis.assumptions
        is_weaker &= basis.definitions.items() >= before.basis.definitions.items()
        if statement is before.statement and is_weaker:
            return "the same theorem, or a weaker"
        definitions = [(tree(name), tree(known)) for name, known in basis.definitions.items()]
        found = evaluate(tree(statement), [*map(tree, basis.assumptions)], definitions)
        return {True: "true in a model", None: "met no model", False: f"FALSE: step {index} as {step}"}[found]

    def outcomes(self, seed, number, evaluate):
        chance = Random(seed)
        return Counter(self.outcome(KINDS[i % len(KINDS)], chance, evaluate) for i in range(number))


class AnyMotion(Model):
    """It also knows what is defined, and gives a value to a symbol that the motion leaves open."""

    def truth(self, formula):
        if isinstance(formula, T.Defined):
            return np.isfinite(self(formula.term)).all(axis=1)
        return super().truth(formula)

    def symbol(self, name):
        with suppress(NotGiven):
            return super().symbol(name)
        if name in self.definitions:
            raise NotGiven
        return np.array([0.37, 0.2, -0.5]) if T.is_vector(name) else 0.37


def on_motions(motions):
    """An `evaluate` for the library's theorems, by motions that are integrated from Newton's law."""

    def evaluate(statement, assumptions, definitions):
        answers = set()
        for motion in motions:
            model = AnyMotion(motion, dict(definitions))
            with np.errstate(all="ignore"), suppress(NotGiven, NotImplementedError):
                if all(map(model.holds, assumptions)):
                    answers.add(model.holds(statement))
        return all(answers) if answers else None

    return evaluate


def changes_to_a_random_derivation(seed, number):
    models, theorems = derived(seed)
    return Record(proof_file(theorems)).outcomes(seed, number, lambda *theorem: truth(models, *theorem))
