"""Partial derivatives on a page that do not mean what their author would."""

from __future__ import annotations

from kepler_sym.chain.errors import DerivationError
from kepler_sym.kernel import Theorem, conjuncts
from kepler_sym.notation import to_plain
from kepler_sym.terms import ZERO, Deriv, Rel, Sym, is_name, subtrees, symbols, variables


def require_clear_partials(page: Theorem) -> None:
    """To the kernel, ∂/∂t of a function of t alone is d/dt, and that of anything without t is 0."""
    lines = [*conjuncts([page.statement]), *conjuncts(known for _, known in page.basis.definitions)]
    formulas = {each.lhs: each.rhs for each in lines if isinstance(each, Rel) and each.op == "="}
    for line in lines:
        for each in (part for part in subtrees(line) if isinstance(part, Deriv) and part.partial):
            name, by = to_plain(each.arg), to_plain(each.var)
            if line in page.assumptions and not set(variables(each.var)) & set(variables(each.arg)):
                raise DerivationError(
                    f"{name} does not vary with {by}, so {to_plain(each)} is 0, which makes {to_plain(line)} "
                    f"trivial; name {by} among its variables in `varying`"
                )
            inside = symbols(
                formulas.get(each.arg, each.arg)
                if isinstance(each.arg, Sym)
                else ZERO
                if is_name(each.arg)
                else each.arg
            )
            others = [function for function in inside if function.of and function != each.arg]
            if others and variables(each.arg) == (each.var,):
                raise DerivationError(
                    f"it is not clear whether the partial derivative {to_plain(each)} holds "
                    f"{to_plain(others[0])} fixed; write d/d{by} for the total derivative"
                )
