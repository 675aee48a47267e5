"""Resolving products: which bracket is an argument, which dot a dot product, how far a slash reaches."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import accumulate

from kepler_sym.meaning.material import is_material_derivative, material_rate, operand_of
from kepler_sym.meaning.sorts import tensor_symbol
from kepler_sym.meaning.table import Table, name_of
from kepler_sym.meaning.usage import (
    PI,
    argument_name,
    derivative_order,
    head,
    is_argument_list,
    is_euler_power,
    is_named_function,
)
from kepler_sym.notation import (
    OTHER_PRODUCTS,
    Clash,
    LooseProduct,
    Name,
    Syntax,
    descend,
    factors,
    joined,
    names_in,
    unbracketed,
)
from kepler_sym.terms import (
    At,
    Cross,
    Deriv,
    Div,
    Dot,
    Matrix,
    Mul,
    Opaque,
    Pow,
    Sort,
    Span,
    Sym,
    Term,
    Unit,
    is_operator,
    is_vector,
    operations,
    symbols,
    units_in,
    variables,
    walk,
)

_LAYOUT = re.compile(
    r"\\(?:left|right)\.|\\(?:left|right|[bB]igg?[lrm]?|displaystyle|limits|q?quad)(?![a-zA-Z])"
    r"|\\[,;:! ]|(\\\\|\\text\w*\{[^{}]*\}|\\[a-zA-Z]+(?=(?:\s|\\[,;:! ])+[a-zA-Z]))|[\s~]"
)
_COLOUR = re.compile(r"\\(?:text)?color\s*(?:\[\w+\])?\{[^{}]*\}")
_ANEW = re.compile(r"\\(?:pm|mp|[lc]?dots[a-z]?)(?![a-zA-Z])|[±∓…⋯]|\.\.\.|(?<![a-zA-Z])[Oo]\}?[(\[]")
"""What may stand for something else each time that it is written: a choice of sign, or a remainder."""
_LIMIT = re.compile(r"\\infty|∞|\\(?:lim|sup|inf)(?:sup|inf)?(?![a-zA-Z])")
_THIN_SPACE = re.compile(r"\\[,;: ]|~")
_INDICES = re.compile(r"(?:[ijklmnpq]|(?<=[pq])r|\\(?:mu|nu|alpha|beta|rho|sigma|lambda) ?){2,4}")
_INDEX = ("i", "j", "k", "\\mu", "\\nu")


def extent(terms: Sequence[Term]) -> Span | None:
    spans = [term.span for term in terms if term.span]
    return (min(span[0] for span in spans), max(span[1] for span in spans)) if spans else None


def _bare(latex: str) -> str:
    """Without what only affects its looks."""
    text = _LAYOUT.sub(lambda found: found[1] + " " if found[1] else "", _COLOUR.sub("", latex)).strip()
    while text.startswith("{") and text.endswith("}"):
        depths = accumulate((each == "{") - (each == "}") for each in text[:-1])
        if not all(depths):
            break
        text = text[1:-1].strip()
    return text


def is_tensor(name: Name) -> bool:
    """Whether the subscript is two or more indices, which may be summed over."""
    return not has_word_subscript(name) and bool(_INDICES.fullmatch(name.subscript))


def has_word_subscript(name: Name) -> bool:
    return name.subscript in ("in", "min", "kin", "lin", "lim") or "mathrm" in name.shown_subscript


class Products(ABC):
    """The half of the resolver that joins factors."""

    def __init__(self, source: str, table: Table) -> None:
        self.source, self.table = source, table
        self.doubts: list[str] = []
        self.has_operators = False
        self.states: Collection[Syntax] = ()
        """The integrals whose limits name states."""
        self.bound: dict[Name, Sym] = {}
        """The letters that the sums and limits around this place have taken over."""

    @abstractmethod
    def term(self, tree: Syntax) -> Term: ...
    @abstractmethod
    def symbol(self, name: Name) -> Sym: ...
    @abstractmethod
    def call(self, tree: Syntax) -> list[Term]: ...
    @abstractmethod
    def special_product(self, tree: Syntax) -> Term | None: ...
    @abstractmethod
    def special_function(self, left: Syntax, right: Syntax) -> Term | None: ...

    def clash(self, message: str, span: Span | None, kind: type[Clash] = Clash) -> Clash:
        start, end = span or (0, 0)
        return kind(message, self.source[start:end], start, self.source)

    def is_foreign(self, term: Term) -> bool:
        """Whether it is neither a number nor a 3-vector, or may not be."""
        return self.has_operators and is_operator(term)

    def is_unread(self, term: Term) -> bool:
        """Whether it is foreign, and not even known to be a matrix, an operator or a ket."""
        return self.has_operators and any(
            isinstance(each, Opaque) and each.sort is Sort.OPERATOR for each in walk(term)
        )

    def opaque(
        self, span: Span | None, over: Sequence[Term], *, vector: bool = False, foreign: bool = False
    ) -> Opaque:
        start, end = span or (0, 0)
        text = _bare(self.source[start:end])
        mentions = tuple(dict.fromkeys(symbol for term in over for symbol in symbols(term)))
        self.has_operators |= foreign
        sort = Sort.VECTOR if vector else Sort.OPERATOR if foreign else Sort.REAL
        occurrence = f"{start} {self.source}" if _ANEW.search(text) else ""
        return Opaque(text, mentions, sort, occurrence, bool(_LIMIT.search(text)), span=span)

    def without_exponent(self, base: Term, exponent: Syntax) -> Term:
        """What is opaque is known by its text, and that of f²(x) or (ab)²ₖ would hold the exponent again."""
        start, end = base.span or (0, 0)
        if not isinstance(base, Opaque) or not start < exponent.start < end:
            return base
        caret = max(self.source.rfind("^", start, exponent.start), start)
        after = self.source[exponent.end : end].lstrip()
        after = after.removeprefix("}") if "{" in self.source[caret : exponent.start] else after
        return replace(base, text=_bare(self.source[start:caret] + after))

    def mentioned(self, tree: Syntax) -> list[Term]:
        return [self.symbol(name) for name in names_in(tree) if name != PI]

    def multiply(self, terms: Sequence[Term]) -> Term:
        if len(terms) == 1:
            return terms[0]
        if any(map(self.is_unread, terms)):
            # An operator acts on all that follows it.
            first = next(i for i, term in enumerate(terms) if self.is_foreign(term) or is_vector(term))
            if first < len(terms) - 1:
                rest = self.opaque(extent(terms[first:]), terms[first:], foreign=True)
                return self.multiply([*terms[:first], rest])
        elif sum(map(is_vector, terms)) > 1 and not any(map(self.is_foreign, terms)):
            raise self.clash(
                "two vectors are multiplied with neither a dot nor a cross", extent(terms), LooseProduct
            )
        return Mul(tuple(terms), span=extent(terms))

    def divide(self, top: Term, bottom: Term, span: Span | None, *, slash: bool = False) -> Term:
        if self.is_foreign(bottom) and (self.is_unread(bottom) or not operations(bottom, "ket")):
            return self.opaque(span, (top, bottom), foreign=True)
        if is_vector(bottom):
            raise self.clash("this divides by a vector", span, LooseProduct)
        return Div(top, bottom, slash, span=span)

    def product(self, tree: Syntax) -> Term:
        if known := self.special_product(tree):
            return known
        if any(part.kind == "operator" and part.text in OTHER_PRODUCTS for part in tree.parts):
            return self.opaque((tree.start, tree.end), self.mentioned(tree), foreign=True)
        groups, signs = [self.factors(tree.parts[0])], []
        for index in range(1, len(tree.parts), 2):
            before, operator, right = tree.parts[index - 1 : index + 2]
            if operator.text == "/":
                groups[-1] = self.slash(groups[-1], before, right)
            else:
                groups.append(self.factors(right))
                signs.append(operator.text)
        everything = [term for group in groups for term in group]
        if "*" in signs and sum(isinstance(term, Sym) and bool(term.of) for term in everything) > 1:
            self.doubts.append("the star may be a convolution")
        if "\\wedge" in signs and sum(map(is_vector, everything)) < 2:
            # It is the product of forms, or the lesser of two numbers.
            return self.opaque((tree.start, tree.end), everything, foreign=True)
        if any(map(self.is_foreign, everything)):
            arrays = [term for group in groups for term in group if self.is_foreign(term) or is_vector(term)]
            is_plain = all(isinstance(each, Matrix) and each.width > 1 for each in arrays[:-1]) or all(
                name_of(getattr(each, "name", "")) in self.table.sure for each in arrays
            )
            if sum(any(each in arrays for each in group) for group in groups) > 1 and not is_plain:
                # Between two of them, the sign may be an inner or a cross product.
                return self.opaque((tree.start, tree.end), everything, foreign=True)
            return self.multiply(everything)
        groups, signs = self.pair(groups, signs, ("\\times", "\\wedge"))
        groups, _ = self.pair(groups, signs, ("\\cdot", "*"))
        return self.multiply(groups[0])

    def pair(
        self, groups: list[list[Term]], signs: list[str], wanted: tuple[str, str]
    ) -> tuple[list[list[Term]], list[str]]:
        """Join groups at the `wanted` signs. Each sign takes the nearest vector on either side."""
        done, left_over = [groups[0]], []
        crossed = False
        for sign, right in zip(signs, groups[1:], strict=True):
            if sign not in wanted:
                done.append(right)
                left_over.append(sign)
                crossed = False
                continue
            left = done[-1]
            after = [i for i, term in enumerate(right) if is_vector(term)]
            before = [i for i, term in enumerate(left) if is_vector(term)] if after else []
            if not before:
                scalar, other = (left[-1], right) if after else (right[0], left)
                if "\\times" in wanted and any(map(is_vector, other)) and self.has_vector(scalar):
                    raise self.clash("a scalar stands in a cross product", scalar.span)
                left += right
                continue
            first = before[-2] + 1 if len(before) > 1 else 0
            stop = after[0] + 1 if len(after) > 1 else len(right)
            sides = self.multiply(left[first:]), self.multiply(right[:stop])
            if crossed:
                self.doubts.append("a double cross product has no brackets")
            crossed = "\\times" in wanted
            done[-1] = [*left[:first], (Cross if crossed else Dot)(*sides, span=extent(sides)), *right[stop:]]
        return done, left_over

    def has_vector(self, term: Term) -> bool:
        name = name_of(term.name) if isinstance(term, Sym) else None
        return name is not None and name.marked("vec") in self.table.symbols

    def slash(self, top: list[Term], before: Syntax, right: Syntax) -> list[Term]:
        """L²/mk has all of mk below the line, but 1/x dx and a/r² r̂ have only the first factor."""
        below = self.factors(right)
        kinds = {
            part.start: (part.parts[0] if part.kind == "power" else part).kind for part in factors(right)
        }
        stop = 1
        while stop < len(below):
            previous, following = below[stop - 1].span or (0, 0), below[stop].span or (0, 0)
            gap, kind = self.source[previous[1] : following[0]], kinds.get(following[0])
            is_coefficient = before.kind == "number" == factors(right)[0].kind and stop == 1
            if is_vector(below[stop]) or kind == "differential":
                break
            if isinstance(below[stop], Unit) and any(map(units_in, top)):
                stop += 1
                continue
            if (
                _THIN_SPACE.search(gap)
                or kind in ("call", "fraction", "integral")
                or (is_coefficient and gap)
            ):
                self.doubts.append("it is not clear how far the slash reaches")
                break
            if is_coefficient and names_in(right) != [PI]:
                self.doubts.append("it is not clear how far the slash reaches")
                if _is_numeral_fraction(before, right):
                    break
            stop += 1
        kept = top[:-1] if sum(map(is_vector, top)) > 1 else []
        sides = self.multiply(top[len(kept) :]), self.multiply(below[:stop])
        return [*kept, self.divide(*sides, extent(sides), slash=True), *below[stop:]]

    def factors(self, tree: Syntax) -> list[Term]:
        parts = factors(tree)
        found: list[Term] = []
        self.doubt_indices(parts)
        index = 0
        while index < len(parts):
            part = parts[index]
            index += 1
            if index < len(parts) and (rate := self.material_of(part, parts[index:])):
                found.append(rate)
                index += 1
            elif index < len(parts) and (applied := self.application(part, parts[index])):
                found.append(applied)
                index += 1
            elif part.kind == "call":
                found += self.call(part)
            elif (
                part.kind == "power"
                and part.parts[0].kind == "call"
                and part.parts[1].start < part.parts[0].end
            ):
                value, *rest = self.call(part.parts[0])
                found += [Pow(value, self.term(part.parts[1]), span=value.span), *rest]
            elif part.kind == "quantity":
                found += map(self.term, part.parts)
            else:
                found.append(self.term(part))
        return found

    def material_of(self, sign: Syntax, rest: Sequence[Syntax]) -> Term | None:
        """D/Dt before a bracket, or before the last factor."""
        is_bare = is_material_derivative(sign) and operand_of(sign) is None
        if not is_bare or (rest[1:] and rest[0].kind != "bracket"):
            return None
        return self.material(rest[0], (sign.start, rest[0].end))

    def material(self, operand: Syntax, span: Span) -> Term | None:
        rate = material_rate(self.term(operand))
        return rate and spanning(rate, span)

    def doubt_indices(self, parts: Sequence[Syntax]) -> None:
        if self.bound or any(tensor_symbol(each.name) for each in parts):
            return
        lower = [index for part in parts if (index := head(part).name.subscript) in _INDEX]
        upper = [part.parts[1].name.letter for part in parts if part.kind == "power"] if lower else []
        if len(set(lower)) < len(lower) or set(lower) & set(upper):
            self.doubts.append("a repeated index may be summed over")

    def ends_angle(self, taken: Sequence[Syntax], part: Syntax) -> bool:
        """Whether `part` is past the argument of a function that has no brackets."""
        base = part.parts[0] if part.kind == "power" else part
        previous = taken[-1]
        if base.kind == "bracket":
            if previous.kind == "number" or previous.name == PI or self.is_applied(previous, base):
                return False
            if head(previous).name in self.table.angles:
                return True
            self.doubts.append("it is not clear where the function's argument ends")
            # cos ω(t − s) goes on, but neither sin x (cos x + 1) nor cos θ (1 + e) does.
            inside = list(descend(base))
            return any(
                n.kind in ("call", "number", "dot") or n.name == head(previous).name != Name("")
                for n in inside
            )
        if part.kind == "power" and is_euler_power(part):
            return True
        if base.kind == "dot" or any(
            self.symbol(name).vector for name in names_in(base)[:1] if base.kind != "abs"
        ):
            return True
        if previous.kind == "name" and previous.name in self.table.angles:
            self.doubts.append("it is not clear where the function's argument ends")
            return True
        return False

    def application(self, left: Syntax, right: Syntax) -> Term | None:
        function = head(left)
        bracket = right.parts[0] if right.kind == "power" else right
        if function.name.is_number:
            # But i(t) is a current, and e(100 V) an energy.
            is_call = left is function and bracket.kind == "bracket" and bracket.text == "("
            is_call = is_call and (function.name.letter.endswith("{e}") or is_argument_list(bracket))
            return self.opaque((left.start, right.end), self.mentioned(right)) if is_call else None
        if bracket.text == "{" and bracket.parts[0].kind == "bracket":
            bracket = bracket.parts[0]
        span = left.start, right.end
        if known := self.special_function(left, bracket):
            return self.raised(spanning(known, (left.start, bracket.end)), right)
        is_remark = bracket.kind == "opaque" and bracket.text == "aside"
        is_commutator = (
            bracket.parts[1:]
            and bracket.text in ("[", "\\{")
            and any(each in self.table.matrices for each in names_in(bracket))
        )
        if (bracket.kind != "bracket" and not is_remark) or is_commutator:
            return None
        if left.kind == "bracket" and bracket.text == "(" and (argument := argument_name(bracket.parts[0])):
            # (f + g)(x)
            inside = self.mentioned(left)
            if any(isinstance(each, Sym) and each.of == (self.symbol(argument),) for each in inside):
                return self.opaque(span, inside)
        if function.kind != "name":
            takes_arguments = function.kind in ("leibniz", "subscripted") or (left.kind == "prime")
            is_point = function.kind == "leibniz" and function.text == "∂" and len(bracket.parts) == 3
            if not (takes_arguments and bracket.text == "(" and (is_point or is_argument_list(bracket))):
                if function.kind == "leibniz" and bracket.text == "(" and bracket.parts[0].kind == "run":
                    self.doubts.append("the bracket may be a factor or an argument")
                return None
            value = self.term(left)
            own = tuple(map(argument_name, bracket.parts))
            if all(name and variables(self.symbol(name)) for name in own):
                return self.raised(value, right)
            functions = [each for each in symbols(value) if each.of]
            if (
                len(functions) == 1
                and len(slots := functions[0].of) == len(bracket.parts)
                and isinstance(value, Deriv)
            ):
                values = tuple(map(self.term, bracket.parts))
                if not any(is_vector(each) or self.is_foreign(each) for each in (*slots, *values)):
                    return self.raised(At(value, slots, values, span=(left.start, bracket.end)), right)
            return self.opaque(span, [value, *self.mentioned(right)], vector=is_vector(value))
        symbol = self.symbol(function.name)
        if (
            left is function
            and bracket.text == "("
            and self.is_phase(bracket)
            and function.name.letter.isupper()
        ):
            # X(e^{jΩ}) is a spectrum.
            return self.opaque(span, self.mentioned(joined("run", (left, right))), foreign=True)
        if is_remark or self.is_unknown_function(function.name, bracket):
            whole = joined("run", (left, right))
            return self.opaque(span, self.mentioned(whole), vector=symbol.vector and left.kind != "power")
        if not self.is_applied(left, bracket):
            return None
        if left.kind == "power" and left.parts[1].text == "-":
            return self.opaque(span, self.mentioned(right))
        value = self.evaluate(left.parts[0] if left.kind == "power" else left, function.name, bracket)
        return self.raised(self.raised(value, left), right)

    def is_phase(self, bracket: Syntax) -> bool:
        inner = bracket.parts[0]
        is_power = inner.kind == "power" and is_euler_power(inner)
        return is_power and not {Name("i"), Name("j")}.isdisjoint(names_in(inner.parts[1]))

    def raised(self, value: Term, tree: Syntax) -> Term:
        if tree.kind != "power":
            return value
        exponent = self.term(tree.parts[1])
        return Pow(self.without_exponent(value, tree.parts[1]), exponent, span=extent((value, exponent)))

    def is_unknown_function(self, name: Name, bracket: Syntax) -> bool:
        """Var(X), E[XY], L{ty}, x[n], Γ(n + 1) and O(h²)."""
        inner = bracket.parts[0]
        is_transform = name.letter.startswith(("\\mathcal", "\\mathscr")) and bracket.text in ("[", "\\{")
        if is_transform or (name.is_word and name not in self.table.symbols):
            return True
        if (
            bracket.text in ("[", "\\{")
            and (name.letter.isupper() or name.is_word)
            and _needs_no_brackets(inner)
        ):
            return True
        if bracket.text == "[":
            is_expectation = name.letter == "E" and any(each.letter.isupper() for each in names_in(bracket))
            return is_expectation or len(bracket.parts) > 1 or inner.kind in ("name", "number")
        if is_named_function(name):
            return bracket.text == "(" and name not in self.table.symbols
        if name.letter in ("E", "P") and bracket.text == "(":
            inside = [each.letter for each in names_in(bracket)]
            is_event = name in self.table.applied and bool(inside) and all(map(str.isupper, inside))
            return (is_event and inner.kind != "name") or bool({"X", "Y", "Z"}.intersection(inside))
        return False

    def function_of(self, name: Name) -> tuple[Sym, ...]:
        own = self.symbol(name).of
        if not own and derivative_order(name):
            return self.symbol(replace(name, superscript="")).of
        is_partial = name.stem() in self.table.partials and not name.subscript.isdigit()
        return own or (self.symbol(name.stem()).of if is_partial else ())

    def is_applied(self, left: Syntax, bracket: Syntax) -> bool:
        """Whether `bracket` holds the arguments of `left`, rather than a factor."""
        function = head(left)
        if function.kind != "name" or bracket.text != "(" or function.name == PI:
            return False
        if left.kind == "power" and (left.parts[1].kind in ("fraction", "product") or left.parts[1].text[1:]):
            # Only a whole power stands between a function and its argument.
            return False
        name, items = function.name, bracket.parts
        own = self.function_of(name)
        if self.table.itself and (name, tuple(map(argument_name, items))) in self.table.itself:
            return True
        if len(items) == 2 and self.table.pairs and not own and name not in self.table.applied:
            return False
        if len(items) == 3:
            return len(own) == 3 or is_argument_list(bracket)
        if len(items) > 1 or items[0].kind == "equals":
            return True
        if items[0].kind == "name" and items[0].name.mark == "vec":
            return True
        if is_argument_list(bracket):
            if not own and name not in self.table.applied:
                self.doubts.append(f"{name.latex} may be a function")
            return bool(own) or name in self.table.applied
        if _THIN_SPACE.search(self.source[left.end : bracket.start]):
            return False
        if name in self.table.applied or (own and name.stem() in self.table.partials):
            is_one_plus = items[0].kind == "sum" and items[0].parts[0].value == 1
            if is_one_plus and not any(self.symbol(each) in own for each in names_in(bracket)):
                self.doubts.append("the bracket may be a factor")
            return True
        if name in self.table.shifted and len(own) == 1:
            if self.mentioned(bracket)[:1] != [own[0]]:
                self.doubts.append("the bracket may be a factor or an argument")
            return True
        return bool(own) and left.kind != "power" and self.is_own_argument(left, own, items[0])

    def is_own_argument(self, left: Syntax, own: tuple[Sym, ...], item: Syntax) -> bool:
        """Tells x(t + T) and y(π/2) from r(1 + e cos θ), for a function that also stands alone."""
        inside = [self.symbol(name) for name in names_in(item) if name != PI]
        nodes = list(descend(item))
        is_linear = not any(node.kind in ("power", "call", "root") for node in nodes)
        is_written = f"{self.source[left.start : left.end]}({own[0].name})" in self.source
        if any(symbol.vector for symbol in inside) or any(node.kind in ("dot", "leibniz") for node in nodes):
            return False
        if any(variables(symbol) and symbol not in own for symbol in inside):
            is_shift = item.kind == "sum" and all(symbol.variable for symbol in inside)
            is_shift &= not any(node.kind == "number" for node in nodes)
            is_free = all(symbol.variable or not symbol.of for symbol in inside)
            if is_linear and is_free and (is_written or is_shift):
                self.doubts.append("the bracket may be a factor or an argument")
                return True
            if own[0].of and item.kind == "fraction" and self.symbol(head(left).name) not in inside:
                # A function of another function is often taken at a new value: f(1/u).
                self.doubts.append("the bracket may be a factor")
                return True
            return False
        near = any(symbol.name.partition("_")[0] == own[0].name for symbol in inside)
        if not inside and item.kind != "sum":
            return True
        if item.kind != "sum" or (is_linear and near):
            self.doubts.append("the bracket may be a factor or an argument")
            # y(x + 1) is a value only beside y(x).
            return item.kind != "sum" or own[0] not in inside or is_written
        if is_linear and not any(node.kind == "number" for node in nodes):
            self.doubts.append("the bracket may be an argument")
        return False

    def evaluate(self, left: Syntax, name: Name, bracket: Syntax) -> Term:
        """A function, or a derivative of one, at these arguments."""
        value, own, items = self.term(left), self.function_of(name), bracket.parts
        span = left.start, bracket.end
        given = tuple(argument_name(item) or Name("") for item in items)
        if (name, given) in self.table.itself and self.bound.keys().isdisjoint(given):
            return spanning(value, span)
        if items[0].kind == "equals":
            named = [argument_name(item.parts[0]) if item.kind == "equals" else None for item in items]
            slots = tuple(self.symbol(each) for each in named if each)
            is_instant = self.table.instants and bool(own) and all(map(variables, slots))
            if len(slots) == len(items) and (is_instant or set(slots) <= set(own)):
                return At(value, slots, tuple(self.term(item.parts[1]) for item in items), span=span)
            fixed = {*slots, self.symbol(name)}
            free = [each for each in self.mentioned(bracket) if each not in fixed]
            return self.opaque(span, free, vector=is_vector(value))
        values = tuple(self.term(unbracketed(item)) for item in items)
        if values == own or (own and values == variables(value)):
            return spanning(value, span)
        written = [self.symbol(each[0]) for function, each in self.table.itself if function == name]
        if len(values) == 1 and written and own and own[0] not in written and not written[0].vector:
            # After r(θ), with no r(t), the argument of r(0) is an angle.
            own = (written[0],)
        if len(values) != len(own) or any(map(is_vector, (*values, *own))) or self.is_foreign(value):
            return self.opaque(span, values, vector=is_vector(value), foreign=self.is_foreign(value))
        if len(own) > 1 and name not in self.table.applied and all(isinstance(v, Sym) for v in values):
            self.doubts.append(f"{name.latex} may be the same quantity in other coordinates")
        changed = [(slot, new) for slot, new in zip(own, values, strict=True) if slot != new]
        return At(value, tuple(slot for slot, _ in changed), tuple(new for _, new in changed), span=span)


def _needs_no_brackets(tree: Syntax) -> bool:
    """As a factor it would stand bare, so brackets round it hold an operand."""
    bases = (part.parts[0] if part.kind == "power" else part for part in factors(tree))
    kinds = ("name", "number", "call", "prime", "dot", "bracket")
    return all(each.kind in kinds and each.text != "-" for each in bases) and not any(
        part.kind == "bracket" and not is_argument_list(part) for part in factors(tree)
    )


def _is_numeral_fraction(top: Syntax, rest: Syntax) -> bool:
    """Tells 1/2mv² and 3/2kT from 1/2m and 1/4πε₀."""
    _, *others = factors(rest)
    has_pi, ends_in_power = PI in names_in(rest), others[-1].kind == "power"
    if len(others) < 2 or top.text or factors(rest)[0].text:
        return False
    return (ends_in_power and not has_pi) if top.value == 1 else (ends_in_power or not has_pi)


def spanning(term: Term, span: Span) -> Term:
    return replace(term, span=span)
