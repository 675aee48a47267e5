"""Complex quantities as pairs of real ones, which is how the kernel is asked about them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import reduce

from kepler_sym.kernel import Rejected, add, assume, mul, rational, scalar
from kepler_sym.numeric import sign_of_number
from kepler_sym.prover import Budget, Methods, find_proof, minus, simplified
from kepler_sym.terms import (
    EULER,
    HALF,
    IMAGINARY,
    ONE,
    PI,
    TWO,
    ZERO,
    Abs,
    Add,
    At,
    Call,
    Const,
    Cross,
    Defined,
    Deriv,
    Differential,
    Div,
    Dot,
    Integral,
    Limit,
    Mul,
    Neg,
    Node,
    Num,
    Operation,
    OperationName,
    Pow,
    Rel,
    Root,
    Sort,
    Sum,
    Sym,
    Term,
    Vec,
    canonical,
    is_vector,
    number,
    rebuild,
    remembered,
    rewriting,
    somewhere,
    stand_in,
    subtrees,
    swap,
    symbols,
    variables,
    walk,
)

Pair = tuple[Term, Term]
HIGHEST_POWER = 64
SIGN_OPERATIONS = 20_000
_COMPONENTS: tuple[OperationName, ...] = ("Re", "Im")
_PARTS = ("conjugate", "Re", "Im", "arg")
_CONJUGATES = ("\\bar", "\\overline", "*", "\\ast", "\\star", "\\dagger")


def complex_symbols(relations: Sequence[Rel]) -> list[Sym]:
    """The symbols that an equation sets equal to something complex."""
    found: list[Sym] = []
    for relation in [*relations, *relations]:
        for side, other in ((relation.lhs, relation.rhs), (relation.rhs, relation.lhs)):
            if (
                relation.op == "="
                and isinstance(side, Sym)
                and side not in found
                and _is_unreal(other, found)
            ):
                found.append(side)
    return found


def _is_unreal(term: Node, unreal: Collection[Sym]) -> bool:
    """A modulus, or a real part, is real whatever it is of."""
    if isinstance(term, Abs) or (isinstance(term, Operation) and term.name in ("Re", "Im", "arg")):
        return False
    return (
        is_complex(term, unreal)
        if not term.children
        else any(_is_unreal(each, unreal) for each in term.children)
    )


def is_complex(tree: Node, unreal: Collection[Sym]) -> bool:
    """Whether there is something complex in `tree`, even if it is only a step on the way to a real number."""
    return _is_plainly_complex(tree) or bool(unreal and any(each in unreal for each in symbols(tree)))


@somewhere
def _is_plainly_complex(tree: Node) -> bool:
    if isinstance(tree, Operation):
        return tree.name in _PARTS
    return tree == IMAGINARY or (isinstance(tree, Sym) and tree.sort is Sort.COMPLEX)


def real_relations(relation: Rel, unreal: Collection[Sym]) -> list[Rel]:
    """The real and imaginary parts of a relation."""
    if not is_complex(relation, unreal):
        return [relation]
    marked = (each for each in symbols(relation) if not each.stands_for and each.sort is not Sort.COMPLEX)
    if any(mark in each.name for each in marked for mark in _CONJUGATES):
        raise Rejected("it is not clear whether a star or a bar marks a conjugate")
    relation = _principal(relation)
    if isinstance(relation.rhs, Root) and getattr(relation.lhs, "sort", None) is Sort.COMPLEX:
        # w = √a does not say that a is positive, if w may be complex.
        relation = replace(
            relation,
            rhs=replace(relation.rhs, arg=Operation("Re", (relation.rhs.arg,)))
            if not is_complex(relation.rhs, unreal)
            else relation.rhs,
        )
    (a, b), (c, d) = _pair(relation.lhs, unreal), _pair(relation.rhs, unreal)
    if b == ZERO == d:
        return [Rel(relation.op, a, c)]
    if relation.op in ("=", "~"):
        return [Rel(relation.op, a, c), Rel(relation.op, b, d)]
    if relation.op == "!=":
        return [Rel("!=", Add((Pow(minus(a, c), TWO), Pow(minus(b, d), TWO))), ZERO)]
    if not (_vanishes(b) and _vanishes(d)):
        raise Rejected("complex numbers have no order")
    return [Rel(relation.op, a, c)]


def real_and_imaginary(term: Term) -> Pair:
    return _pair(term, ())


@remembered(1 << 12)
def _vanishes(term: Term) -> bool:
    return term == ZERO or (not is_vector(term) and simplified(term) == ZERO)


@rewriting
def _principal(tree: Node) -> Node:
    """Among complex numbers, the root and the logarithm of a negative number have values."""
    match tree:
        case Root(arg, 2) | Call("ln", arg) if not is_complex(arg, ()) and sign_of_number(arg) == -1:
            size = replace(tree, arg=Neg(arg))
            return Mul((IMAGINARY, size)) if isinstance(tree, Root) else Add((size, Mul((IMAGINARY, PI))))
        case Root(arg) | Pow(arg) if (
            not is_complex(arg, ()) and _is_fractional(tree) and sign_of_number(arg) == -1
        ):
            raise Rejected("it is not clear which root of a negative number is meant")
    return tree


def _is_fractional(power: Node) -> bool:
    is_number = isinstance(power, Pow) and not symbols(power.exponent) and not is_complex(power.exponent, ())
    return isinstance(power, Root) or (is_number and isinstance(power, Pow) and not _is_whole(power.exponent))


def _argument(a: Term, b: Term) -> Term:
    """The angle in (−π, π]. It jumps, so unless the point is a number it is a symbol with facts about it."""
    x, y = sign_of_number(a), 0 if _vanishes(b) else sign_of_number(b)
    if x == 1:
        return Call("arctan", Div(b, a))
    if y:
        return minus(Mul((number(y, 2), PI)), Call("arctan", Div(a, b)))
    if (x, y) == (-1, 0):
        return PI
    if variables(Add((a, b))):
        raise Rejected("the phase of a quantity that varies may jump")
    return stand_in(Operation("arg", (Add((a, Mul((IMAGINARY, b)))),)))


def phase_facts(phase: Sym, operation: Operation) -> list[Rel]:
    a, b = real_and_imaginary(operation.args[0])
    size = _modulus((a, b))
    sides = [Rel("=", Mul((size, Call(name, phase))), part) for name, part in (("cos", a), ("sin", b))]
    return [*sides, Rel("<", Neg(PI), phase), Rel("<=", phase, PI)]


def _modulus(x: Pair) -> Term:
    return Abs(x[0]) if x[1] == ZERO else Root(Add(tuple(Pow(each, TWO) for each in x)))


def _exponential(a: Term, b: Term) -> Pair:
    return _times((ONE if a == ZERO else Call("exp", a), ZERO), (Call("cos", b), Call("sin", b)))


def _logarithm(x: Pair) -> Pair:
    return Call("ln", _modulus(x)), _argument(*x)


def _negative(term: Term) -> Term:
    return term if term == ZERO else Neg(term)


def _times(x: Pair, y: Pair, times: Callable[[Term, Term], Term] = mul) -> Pair:
    def product(a: Term, b: Term) -> Term:
        return ZERO if ZERO in (a, b) else times(a, b)

    (a, b), (c, d) = x, y
    return add(product(a, c), _negative(product(b, d))), add(product(a, d), product(b, c))


def _inverse(x: Pair) -> Pair:
    if x[1] == ZERO:
        return Div(ONE, x[0]), ZERO
    size = Add((Pow(x[0], TWO), Pow(x[1], TWO)))
    return Div(x[0], size), Neg(Div(x[1], size))


def _pair(term: Term, unreal: Collection[Sym]) -> Pair:
    if not is_complex(term, unreal):
        return term, ZERO
    present = frozenset(unreal).intersection(symbols(term))
    return (_recalled_parts if canonical(term) is term else _parts)(term, present)


def _parts(term: Term, unreal: frozenset[Sym]) -> Pair:
    match term:
        case Sym():
            re, im = (
                replace(
                    term,
                    name=f"\\mathrm{{{part}}}\\,{term.name}",
                    sort=Sort.VECTOR if term.vector else Sort.REAL,
                    stands_for=term.stands_for and Operation(part, (term.stands_for,)),
                )
                for part in _COMPONENTS
            )
            return re, im
        case Operation(name, (arg,)) if name in _PARTS:
            a, b = _pair(arg, unreal)
            if name == "conjugate":
                return a, _negative(b)
            if name == "arg":
                phase = _argument(a, b)
                # Unlike a root, it has no value at 0.
                return add(phase, mul(ZERO, _logarithm((a, b))[0])) if isinstance(phase, Sym) else phase, ZERO
            return a if name == "Re" else b, ZERO
        case Dot(left, right) | Cross(left, right):
            return _times(_pair(left, unreal), _pair(right, unreal), type(canonical(term)))
        case Vec(components):
            real_parts, imaginary_parts = zip(*(_pair(each, unreal) for each in components), strict=True)
            return Vec(real_parts), Vec(imaginary_parts)
        case Call() | Root() | Pow() if _is_real_valued(term, unreal):
            return rebuild(term, lambda each: _pair(each, unreal)[0]), ZERO
        case Neg(arg):
            return _times((Neg(ONE), ZERO), _pair(arg, unreal))
        case Add(terms):
            pairs = [_pair(each, unreal) for each in terms]
            return add(*(a for a, _ in pairs)), add(*(b for _, b in pairs))
        case Mul(parts):
            return reduce(_times, (_pair(each, unreal) for each in parts))
        case Div(top, bottom):
            return _times(_pair(top, unreal), _inverse(_pair(bottom, unreal)))
        case Call("exp", exponent) | Pow(_, exponent) if isinstance(term, Call) or term.base == EULER:
            return _exponential(*_pair(exponent, unreal))
        case Pow(base, exponent) if not is_complex(exponent, unreal):
            n = rational(scalar(exponent))
            if (angle := _phase(_pair(base, unreal))) and _is_whole(exponent):
                return Call("cos", Mul((exponent, angle))), Call("sin", Mul((exponent, angle)))
            if n is not None and n.denominator == 1 and abs(n) <= HIGHEST_POWER:
                power = _power(_pair(base, unreal), abs(int(n)))
                return power if n >= 0 else _inverse(power)
            x = _pair(base, unreal)
            return _times(
                (Pow(_modulus(x), exponent), ZERO), _exponential(ZERO, Mul((exponent, _argument(*x))))
            )
        case Pow(base, exponent):
            return _exponential(*_times(_pair(exponent, unreal), _logarithm(_pair(base, unreal))))
        case Root(arg, degree):
            x = _pair(arg, unreal)
            return _times(
                (Root(_modulus(x), degree), ZERO), _exponential(ZERO, Div(_argument(*x), number(degree)))
            )
        case Call("ln" | "log", arg, None):
            return _logarithm(_pair(arg, unreal))
        case Abs(arg):
            return _modulus(_pair(arg, unreal)), ZERO
        case Call("sin" | "cos" | "sinh" | "cosh" as name, arg):
            return _wave(name, *_pair(arg, unreal))
        case Call("tan" | "tanh" as name, arg):
            return _pair(Div(Call("sin" + name[3:], arg), Call("cos" + name[3:], arg)), unreal)
        case At(arg, names, values) if is_complex(Add(values), unreal) and _is_written_out(arg):
            return _pair(swap(arg, dict(zip(names, values, strict=True))), unreal)
        case Deriv(arg) | Differential(arg) | At(arg):
            real, imaginary = (replace(term, arg=part) for part in _pair(arg, unreal))
            if not is_complex(real, unreal):
                return real, imaginary
        case Integral(body) | Sum(body, _, _, False) | Limit(body):
            real_area, imaginary_area = (
                ZERO if part == ZERO else replace(term, body=part) for part in _pair(body, unreal)
            )
            if not is_complex(replace(term, body=ONE), unreal):
                return real_area, imaginary_area
        case _ if term == IMAGINARY:
            return ZERO, ONE
    raise Rejected("this function of a complex number is not understood")


_recalled_parts = remembered(1 << 13)(_parts)


def _is_written_out(term: Term) -> bool:
    """Whether it is arithmetic alone, so that a value may simply be written in place of a letter."""
    return all(
        isinstance(each, Add | Neg | Mul | Div | Pow | Root | Abs | Call | Num | Const)
        or (isinstance(each, Sym) and not each.of and not each.stands_for)
        for each in subtrees(term)
    )


def _is_real_valued(term: Call | Root | Pow, unreal: Collection[Sym]) -> bool:
    """A function of what has turned out real. A root or a logarithm is real only of what is not negative."""
    pairs = [_pair(each, unreal) for each in term.children if isinstance(each, Term)]
    if not all(_vanishes(imaginary) for _, imaginary in pairs):
        return False
    has_cut = (
        term.name in ("ln", "log")
        if isinstance(term, Call)
        else isinstance(term, Root) or not _is_whole(term.exponent)
    )
    if not has_cut or not is_complex(term.children[0], unreal):
        return True
    size = pairs[0][0]
    return (
        find_proof(Rel(">=", size, ZERO), [assume(Defined(size))], Methods.SIGNS, Budget(SIGN_OPERATIONS, 2))
        is not None
    )


def _wave(name: str, a: Term, b: Term) -> Pair:
    """sin, cos, sinh or cosh of a + ib."""
    own, other = name[:3], "cos" if name.startswith("sin") else "sin"
    near, far = ("h", "") if name.endswith("h") else ("", "h")
    imaginary = Mul((Call(other + near, a), Call("sin" + far, b)))
    return Mul((Call(own + near, a), Call("cos" + far, b))), Neg(imaginary) if name == "cos" else imaginary


def _phase(x: Pair) -> Term | None:
    """The angle of a number that is written as a point of the unit circle."""
    match x:
        case Call("cos", angle), Call("sin", same) if angle == same:
            return angle
    return Mul((HALF, PI)) if x == (ZERO, ONE) else None


def _is_whole(term: Term) -> bool:
    return all(
        isinstance(each, Add | Mul | Neg)
        or (isinstance(each, Sym) and each.integer)
        or (isinstance(each, Num) and each.value.denominator == 1)
        for each in walk(term)
    )


def _power(x: Pair, n: int) -> Pair:
    if n < 2:
        return x if n else (ONE, ZERO)
    half = _power(x, n // 2)
    return _times(_times(half, half), _power(x, n % 2))
