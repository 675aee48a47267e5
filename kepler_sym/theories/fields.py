"""Grad, div, curl and the Laplacian, as partial derivatives.

In any coordinates q, ∇ = Σ (∇qᵢ) ∂/∂qᵢ. A vector keeps its Cartesian components throughout, so the unit
vectors of curved coordinates are functions like any other, and are differentiated with the rest.
"""

from __future__ import annotations

from dataclasses import replace

from kepler_sym.terms import Add, Cross, Deriv, Dot, Mul, Operation, Sym, Term, Vec, variables

NABLA = ("grad", "div", "curl", "laplacian", "along")


def as_partials(operation: Operation) -> Term:
    field, coordinates, *rest = operation.args
    assert isinstance(coordinates, Vec)
    pairs = [(q, dual) for q, dual in zip(coordinates.components, rest, strict=False) if isinstance(q, Sym)]

    def slope(term: Term, coordinate: Sym) -> Term:
        return Deriv(term, coordinate, partial=True)

    match operation.name:
        case "grad":
            return Add(tuple(Mul((slope(field, q), dual)) for q, dual in pairs))
        case "div" | "curl":
            product = Dot if operation.name == "div" else Cross
            return Add(tuple(product(dual, slope(field, q)) for q, dual in pairs))
        case "along":
            return Add(tuple(Mul((Dot(rest[-1], dual), slope(field, q))) for q, dual in pairs))
    # The duals are orthogonal, so ∇² = Σ |∇qᵢ|² ∂ᵢ² + (∇·∇qᵢ) ∂ᵢ.
    terms = []
    for q, dual in pairs:
        terms.append(Mul((Dot(dual, dual), Deriv(field, q, 2, partial=True))))
        if variables(dual):
            spread = as_partials(replace(operation, name="div", args=(dual, *operation.args[1:])))
            terms.append(Mul((spread, slope(field, q))))
    return Add(tuple(terms))
