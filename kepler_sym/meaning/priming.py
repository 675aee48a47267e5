"""What a prime means in a stretch: a derivative, and by what, or part of another symbol's name."""

from __future__ import annotations

import re
from collections.abc import Collection

from kepler_sym.meaning.stretches import Stretch
from kepler_sym.meaning.table import Dependence
from kepler_sym.meaning.usage import T, Usage, X, argument_name
from kepler_sym.notation import Name, Statement, core, unbracketed

_CALCULUS = re.compile(r"derivative|differentia|\bode\b|initial[ -](?:condition|value)")


def primed_names(usage: Usage) -> list[Name]:
    return list(dict.fromkeys(rate.names[0] for rate in usage.rates if rate.sign == "prime" and rate.alone))


def primed_symbols(stretch: Stretch, matrices: Collection[Name]) -> dict[Name, None]:
    """The primed names that are symbols. A prime is a derivative only where the text shows that it is."""
    usage = stretch.usage
    primed = primed_names(usage)
    nodes = [node for entry in stretch.entries for each in entry.statements for node in each.nodes] * bool(
        primed
    )
    applied = {each.function for each in usage.applications if each.primed}
    differentiates = (
        bool(applied)
        or any(rate.sign == "prime" and not rate.alone for rate in usage.rates)
        or any(node.kind == "prime" and node.value > 1 for node in nodes)
        or any(map(_defined_prime, stretch.equations))
    )
    # Nobody writes a dot and a prime on one letter for two derivatives.
    dotted = {core(node).name for node in nodes if node.kind == "dot" and node.parts[0].kind == "prime"}
    functions = {rate.names[0] for rate in usage.rates if rate.alone and rate.sign != "prime"}
    variables = {rate.by for rate in usage.rates if rate.by} - functions
    has_dots = any(rate.sign == "dot" for rate in usage.rates)
    all_labels = T in primed or len(dotted) > 1
    all_labels |= not (differentiates or stretch.is_complete) and (
        has_dots or not _CALCULUS.search(stretch.words)
    )
    labelled = {
        name
        for name in primed
        if name not in applied and (all_labels or name in dotted or name in variables or name in matrices)
    }
    written = [name for node in nodes if node.kind == "prime" and (name := argument_name(node))]
    by_primed = [rate.by for rate in usage.rates if rate.by and rate.by.primes and rate.sign == "d"]
    return dict.fromkeys((*(name for name in written if name.primed(0) in labelled), *by_primed))


def prime_variables(
    stretch: Stretch,
    primed: list[Name],
    dependence: Dependence,
    itself: Collection[tuple[Name, tuple[Name, ...]]],
) -> dict[Name, Name]:
    """What the prime on each of these names differentiates by."""
    defined = dict(filter(None, map(_defined_prime, stretch.equations)))
    usual = next(iter(defined.values()), None)
    applied = {each.function for each in stretch.usage.applications if each.primed}
    found: dict[Name, Name] = {}
    for name in primed:
        own = dependence.arguments.get(name, ())
        others = [each[0] for function, each in itself if function == name and dependence.varies(each[0])]
        others = [each for each in others if each != T and not each.mark]
        if variable := defined.get(name) or (usual if name not in applied else None):
            found[name] = variable
        elif own == (T,) and others:
            # Whoever writes dots for time keeps the prime for the other variable.
            found[name] = others[0]
        elif len(own) == 1:
            found[name] = own[0]
    roots = [name for name in dependence.variables if name not in dependence.arguments]
    beside = {
        name: present
        for entry in stretch.entries
        for name in primed_names(entry.usage)
        if (present := [root for root in roots if root in entry.usage.names])
    }
    choices = [*found.values(), *roots, *(each for each in (X, T) if each in stretch.usage.names), X]
    for name in primed:
        if name not in dependence.arguments:
            fit = (each for each in (*beside.get(name, ()), *choices) if each not in primed)
            found.setdefault(name, next(fit, T))
    return found


def _defined_prime(statement: Statement) -> tuple[Name, Name] | None:
    """The name and the variable of x′ = dx/dθ."""
    trees = [unbracketed(tree) for tree in statement.trees]
    primed = {core(tree).name for tree in trees if tree.kind == "prime" and core(tree).kind == "name"}
    for tree in trees:
        if tree.kind == "leibniz" and tree.parts[0].name in primed and tree.parts[1].kind == "name":
            return tree.parts[0].name, tree.parts[1].name
    return None
