"""Proof files that are written by hand, so that they can hold what the kernel would never make."""

import json

from kepler_sym.replay import checker
from kepler_sym.replay.checker import Term, node, symbol

t = symbol("t", is_variable=True)
a, b, c, s, w, x = map(symbol, "abcswx")
n, k = symbol("n", "integer"), symbol("k", "integer")


def function(name, *arguments, kind="symbol"):
    rest = (False,) if kind == "symbol" else ("", False)
    return node(kind, attributes=(name, "real", *rest, arguments))


p, q = function("p", t), function("q", t)


def step(rule, statement, *premises, **arguments):
    return {"rule": rule, "premises": premises, "statement": statement, **arguments}


def assume(statement, *premises):
    return step("assume", statement, *premises)


def algebra(statement, *premises, refutation=(["goal"],), **lists):
    empty = {each: [] for each in ("atoms", "polynomials", "quotients", "unfoldings", "splits")}
    return step("algebra", statement, *premises, certificate=empty | lists | {"refutation": refutation})


def on_trust(statement, *premises):
    """A premise that rests on no assumption."""
    return algebra(statement, *premises, refutation=[["z3"]])


def written(last, results=()):
    """The file that ends in this step. A result is a name and a list of assumptions."""
    terms, steps, indices = [], [], {}

    def plain(value):
        if isinstance(value, Term):
            if value not in indices:
                parts, attributes = value.parts, value.attributes
                if value.kind in ("symbol", "opaque"):
                    parts, attributes = attributes[-1], attributes[:-1]
                elif value.kind == "jet":
                    parts, attributes = (attributes[0], *parts), attributes[1:]
                elif value.kind == "number":
                    attributes = [str(attributes[0])]
                terms.append([value.kind, plain(parts), *attributes])
                indices[value] = len(terms) - 1
            return indices[value]
        if isinstance(value, dict):
            entry = {key: plain(each) for key, each in value.items()}
            if "rule" not in entry:
                return entry
            steps.append(entry)
            return len(steps) - 1
        return [*map(plain, value)] if isinstance(value, list | tuple) else value

    index = plain(last)
    results = [
        plain({"name": name, "step": index, "statement": last["statement"], "assumptions": assumptions})
        for name, assumptions in results
    ]
    return {"format": "kepler-sym proofs", "version": 1, "terms": terms, "steps": steps, "results": results}


def replayed(file):
    return checker.replay(json.dumps(file).encode())
