"""Declarations: `positive a, b`, `vector a`, `function r(t), u(\\theta)`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from kepler_sym.meaning.dimensions import DIMENSION, read_dimension
from kepler_sym.meaning.table import Dependence
from kepler_sym.meaning.usage import PI, argument_name
from kepler_sym.notation import (
    BadDeclaration,
    Name,
    Syntax,
    Unreadable,
    factors,
    names_in,
    parse,
    tokenize,
    unbracketed,
)
from kepler_sym.terms import ZERO, ZERO_VECTOR, Comparison, Rel, Sym, remembered

SIGNS: dict[str, Comparison] = {"positive": ">", "nonnegative": ">=", "negative": "<", "nonzero": "!="}
SORTS = ("integer", "vector", "complex", "matrix", "operator")
KEYWORDS = (
    *SIGNS,
    *SORTS,
    "constant",
    "function",
    "random",
    "field",
    "coordinates",
    "state",
    "small",
    DIMENSION,
)
SYSTEMS = ("cartesian", "cylindrical", "spherical")


class Declaration(NamedTuple):
    """The `arguments` are a function's variables, or what a small quantity is small beside."""

    keyword: str
    name: Name
    arguments: tuple[Name, ...] = ()


@remembered(1024)
def read_declaration(text: str) -> tuple[Declaration, ...]:
    """One declaration for each symbol that `text` lists. None for a dimension, which changes no reading."""
    keyword, rest = [*text.split(maxsplit=1), "", ""][:2]
    if keyword not in KEYWORDS:
        raise BadDeclaration(f"the declaration `{text}` must start with one of: {', '.join(KEYWORDS)}")
    if keyword == DIMENSION:
        read_dimension(text)
        return ()
    if keyword == "coordinates":
        if rest.strip().lower() not in SYSTEMS:
            raise BadDeclaration(
                f"in the declaration `{text}`, the coordinates must be one of: {', '.join(SYSTEMS)}"
            )
        return (Declaration(keyword, Name(rest.strip().lower())),)
    listed = f"[{rest}]"
    try:
        tree, _ = parse(listed, tokenize(listed))
    except Unreadable as error:
        reason = error.message if rest else "it names no symbol"
        raise BadDeclaration(f"the declaration `{text}` cannot be read: {reason}") from None
    found = []
    for item in tree.parts if tree.kind == "bracket" else (tree,):
        if keyword == "small":
            found.append(_small(item, text))
            continue
        first, *others = factors(item)
        name = argument_name(first)
        listing = others[0].parts if len(others) == 1 and others[0].kind == "bracket" else ()
        arguments = tuple(filter(None, map(argument_name, listing)))
        well_formed = bool(arguments) and len(set(arguments)) == len(listing)
        if name is None or not (well_formed if keyword == "function" or others else True):
            wanted = "a function with its variables, such as r(t)" if keyword == "function" else "a symbol"
            raise BadDeclaration(
                f"in the declaration `{text}`, `{listed[item.start : item.end]}` is not {wanted}"
            )
        if keyword != "function":
            found.append(Declaration(keyword, name))
        if arguments:
            found.append(Declaration("function", name, arguments))
    return tuple(found)


def _small(item: Syntax, text: str) -> Declaration:
    """x, v/c or 1/n."""
    is_ratio = item.kind == "fraction" or [each.text for each in item.parts[1:2]] == ["/"]
    top, *below = map(unbracketed, (item.parts[0], item.parts[-1]) if is_ratio else (item,))
    names = [name for each in below for name in names_in(each)]
    if top.kind == "number" and len(names) == 1:
        return Declaration("small", Name(""), tuple(names))
    if not (above := [name for name in names_in(top) if name != PI]) or top.kind == "sum":
        raise BadDeclaration(
            f"in the declaration `{text}`, what is small must be a symbol or a ratio, such as v/c"
        )
    return Declaration("small", above[-1], tuple(names))


def sign_fact(keyword: str, symbol: Sym) -> Rel:
    if symbol.vector and keyword != "nonzero":
        raise BadDeclaration(f"{symbol.name} is a vector, so it cannot be {keyword}")
    return Rel(SIGNS[keyword], symbol, ZERO_VECTOR if symbol.vector else ZERO)


def require_consistent(declarations: Sequence[Declaration]) -> None:
    named = {keyword: [each.name for each in declarations if each.keyword == keyword] for keyword in KEYWORDS}
    dependence = Dependence()
    for keyword, name, arguments in declarations:
        if keyword == "integer" and (name.mark or name in (*named["vector"], *named["function"])):
            raise BadDeclaration(f"{name.latex} cannot be an integer and also a vector or a function")
        sorts = [each for each in (*SORTS, *SIGNS) if name in named[each] and each != "nonzero"]
        if keyword in ("complex", "matrix", "operator") and set(sorts) - {
            keyword,
            *(() if keyword == "complex" else ("matrix", "operator")),
        }:
            raise BadDeclaration(f"{name.latex} cannot be both {' and '.join(sorts)}")
        if keyword != "function":
            continue
        if culprit := next((each for each in (name, *arguments) if each in named["constant"]), None):
            raise BadDeclaration(f"{culprit.latex} is declared constant, but is also declared to vary")
        if dependence.arguments.get(name, arguments) != arguments:
            raise BadDeclaration(f"{name.latex} is declared twice, as a function of different variables")
        if not dependence.depend(name, arguments):
            raise BadDeclaration(f"{name.latex} is declared to be a function of itself")
