"""The ways in which the names and numbers of a Python function may stand for a result's symbols."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice, permutations

from kepler_sym import symbolic
from kepler_sym.kernel import conjuncts, rational, scalar
from kepler_sym.notation import to_plain
from kepler_sym.programs import floats
from kepler_sym.programs.equation import Equation, domain
from kepler_sym.programs.python_formula import Code, Constant
from kepler_sym.terms import Formula, Mul, Node, Num, Pow, Rel, Sym, Term, rebuild, swap, symbols

MOST_GUESSES = 24


class Unmatched(Exception):
    """A name of the function's is none of the result's, and nothing says what it means."""


@dataclass(frozen=True)
class Reading:
    """`meanings` gives each argument and constant a term, and `pins` fix symbols to the code's numbers.

    `guesses` are the matches that nothing but the agreement itself speaks for.
    """

    code: Code
    meanings: Mapping[Sym, Term] = field(default_factory=dict)
    pins: tuple[Rel, ...] = ()
    notes: tuple[str, ...] = ()
    guesses: tuple[str, ...] = ()

    @property
    def value(self) -> Term:
        return _natural(swap(self.code.value, self.meanings))  # type: ignore[return-value]

    @property
    def needs(self) -> list[Formula]:
        """What must hold for the function to return a real number at all."""
        computed = [_natural(swap(each, self.meanings)) for each in self.code.computed]
        guards = conjuncts(swap(each, self.meanings) for each in self.code.guards)
        defined = [need for each in computed if isinstance(each, Term) for need in domain(each)]
        return list(dict.fromkeys([*guards, *defined]))

    def pinned(self, blank: Sym, constant: Constant, term: Term) -> Reading:
        pin = Rel("=", term, floats.float_meaning(constant.value))
        return replace(self, meanings={**self.meanings, blank: term}, pins=(*self.pins, pin))


def _natural(tree: Node) -> Node:
    """Products are flattened, and an exponent such as 3/2 is one number."""
    tree = rebuild(tree, _natural)
    match tree:
        case Mul(factors):
            return Mul(tuple(part for each in factors for part in getattr(each, "factors", (each,))))
        case Pow(base, exponent) if not isinstance(exponent, Num):
            value = None if symbols(exponent) else rational(scalar(exponent))
            return tree if value is None else Pow(base, Num(value))
    return tree


def symbol_for(name: str, names: Mapping[str, Sym]) -> Sym | None:
    """`m1` is `m_1`, and `lambda_` is `lamda`."""
    return names.get(name) or names.get(symbolic.plain_name(symbolic.latex_name(name.strip("_") or name)))


def constants_of(code: Code, bound: Mapping[Sym, Term]) -> dict[Sym, Constant]:
    """The code's numbers, with the default of each argument that is not `bound` to a symbol."""
    defaults = {code.arguments[name]: Constant(value, name) for name, value in code.defaults.items()}
    return code.constants | {blank: each for blank, each in defaults.items() if blank not in bound}


def require_own(code: Code, names: Mapping[str, object]) -> None:
    own = [*code.arguments, *(each.name for each in code.constants.values() if each.name)]
    if strange := [name for name in names if name not in own]:
        raise ValueError(f"{code.name} has no argument or constant {strange[0]!r}; it has {', '.join(own)}")


def readings(
    code: Code, equation: Equation, unknown: Sym, told: Mapping[str, Term], products: bool = True
) -> Iterator[Reading]:
    """What is `told` and what is spelt alike is certain. The other arguments are matched in every way."""
    inputs = {name: each for name, each in equation.names.items() if each != unknown}
    certain = {name: told.get(name) or symbol_for(name, inputs) for name in code.arguments}
    bound = {code.arguments[name]: term for name, term in certain.items() if term}
    reading = _with_numbers(Reading(code, bound), inputs, told)
    taken = {symbol for term in reading.meanings.values() for symbol in symbols(term)}
    free = [each for each in inputs.values() if each not in taken]
    used = {symbol for tree in (*code.computed, *code.guards) for symbol in symbols(tree)}
    loose = [name for name, blank in code.arguments.items() if blank not in reading.meanings]
    # An idle argument beside a constant of the right name is how a stray global looks.
    loose = [name for name in loose if code.arguments[name] in used or reading.pins]
    if len(loose) > len(free):
        raise Unmatched(
            f"{equation.title} gives {equation.name_of(unknown)} from {', '.join(inputs)}, and nothing says "
            f"what {code.name} means by {' and '.join(loose)}. Say it with names={{{loose[0]!r}: ...}}."
        )
    # One argument may also be the product of all that is left, as μ is GM.
    product = [(Mul(tuple(free)),)] if products and len(loose) == 1 < len(free) else []
    for chosen in (*product, *islice(permutations(free, len(loose)), MOST_GUESSES + 1)):
        pairs = list(zip(loose, chosen, strict=True))
        said = tuple(f"{name} is {to_plain(symbol)}" for name, symbol in pairs)
        matched = replace(reading, meanings={**reading.meanings, **{code.arguments[x]: y for x, y in pairs}})
        if len(free) == 1 and loose:
            yield replace(matched, notes=(*matched.notes, f"{said[0]}, the only symbol left for it."))
        else:
            yield replace(matched, guesses=said)


def _with_numbers(reading: Reading, inputs: Mapping[str, Sym], told: Mapping[str, Term]) -> Reading:
    """A constant that is named as a symbol fixes that symbol, unless an argument stands for it."""
    given = {symbol for term in reading.meanings.values() for symbol in symbols(term)}
    spare = {name: symbol for name, symbol in inputs.items() if symbol not in given}
    for blank, constant in constants_of(reading.code, reading.meanings).items():
        name = constant.name or ""
        if term := told.get(name) or (name and symbol_for(name, spare)):
            reading = reading.pinned(blank, constant, term)
            note = f"The value of {name}, {constant.value}, is taken on trust."
        else:
            reading = replace(
                reading, meanings={**reading.meanings, blank: floats.float_meaning(constant.value)}
            )
            note = f"{name} has its default, {constant.value}." if blank not in reading.code.constants else ""
        reading = replace(reading, notes=(*reading.notes, note)) if note else reading
    return reading
