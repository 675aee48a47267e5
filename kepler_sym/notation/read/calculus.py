"""The grammar of calculus: differentials, derivatives, integrals, evaluation bars, sums and ∇."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from itertools import pairwise

from kepler_sym.notation.read import lexicon, naming
from kepler_sym.notation.read.cursor import Cursor
from kepler_sym.notation.read.syntax import Name, OpaqueKind, Syntax, core, joined, unbracketed
from kepler_sym.notation.read.tokens import THIN, Token

MAX_ORDER = 20
_BINDERS = {"\\sum": ("sum", 3), "\\prod": ("product", 3), "\\lim": ("limit", 2)}
"""The form of each, and how many things its scripts must name."""
_ARROWS = {"\\to": 0, "\\downarrow": 1, "\\searrow": 1, "\\uparrow": -1, "\\nearrow": -1}
_OF_A_REGION = {"arrow", "\\partial", "\\substack", "<", ">", "\\le", "\\ge", "\\in"}
"""A script with one of these names a path or a region, and no limit."""


def differentials(tree: Syntax) -> list[Syntax]:
    """The differentials that are factors of `tree`, or of its terms."""
    match tree.kind:
        case "differential":
            return [tree]
        case "run" | "product" | "sum" | "signed" | "bracket":
            return [found for part in tree.parts for found in differentials(part)]
        case "fraction":
            return differentials(tree.parts[0])
    return []


class Calculus(Cursor, ABC):
    """The part of the parser that reads operators. It leaves their operands to the rest."""

    def __init__(self, source: str, tokens: Sequence[Token], plain: Collection[str]) -> None:
        super().__init__(source, tokens)
        self.plain = plain
        self.bars: list[str] = []
        """The bar that would close an absolute value here."""
        self.integrals = 0
        self.integrand = self.integrand_ended = False
        """Whether a differential here ends an integral, and whether one just has."""

    @abstractmethod
    def sum(self) -> Syntax: ...
    @abstractmethod
    def signed(self) -> Syntax: ...
    @abstractmethod
    def run(self) -> Syntax: ...
    @abstractmethod
    def factor(self) -> Syntax: ...
    @abstractmethod
    def atom(self) -> Syntax: ...
    @abstractmethod
    def argument(self) -> Syntax: ...
    @abstractmethod
    def item(self) -> Syntax: ...
    @abstractmethod
    def continues(self) -> bool: ...
    @abstractmethod
    def piece(self, first: int, stop: int) -> Syntax | None: ...
    @abstractmethod
    def scripts(self, tree: Syntax, *, powers: bool = True) -> Syntax: ...

    @contextmanager
    def enclosed(self) -> Iterator[None]:
        outer = self.bars, self.integrand, self.integrand_ended
        self.bars, self.integrand, self.integrand_ended = [], False, False
        yield
        self.bars, self.integrand, self.integrand_ended = outer

    def opaque(self, sort: OpaqueKind, start: int, *parts: Syntax, form: str = "") -> Syntax:
        return Syntax("opaque", start, self.end, parts, sort, form=form)

    def unparsed(self, sort: OpaqueKind, last: int) -> Syntax:
        """Everything up to the token `last`, of which only the names are read."""
        start, names = self.next.start, []
        while self.at <= last:
            marks: list[Token] = []
            while self.next.kind == "mark" or (marks and self.next.text == "{"):
                marks.append(self.take())
            is_sign = self.at_differential()
            is_sign |= self.next.text in ("\\Delta", "\\delta") and self.starts_name(self.at + 1)
            if self.at > last or (token := self.take()).kind != "letter" or is_sign:
                continue
            tree = Syntax("name", token.start, token.end, name=Name(token.text))
            for mark in reversed(marks[-8:]):
                tree = naming.marked(mark.text, tree, mark.start, token.end) if mark.text != "{" else tree
            while marks and self.next.text == "}" and self.at < last:
                self.take()
            if self.next.kind == "_" and self.at < last:
                self.take()
                tree = naming.with_subscript(tree, token.end, *naming.read_label(self))
            names.append(tree)
        self.jump(last)
        return self.opaque(sort, start, *names)

    def starts_name(self, at: int) -> bool:
        token = self.tokens[at]
        if token.text == "{":
            token = self.tokens[at + 1]
        return token.kind in ("letter", "mark") or (token.kind == "word" and naming.is_name(token.text))

    def is_d(self, at: int) -> bool:
        token = self.tokens[at]
        return token.kind in ("d", "\\partial") or (token.text == "d" and token.kind == "letter")

    def at_differential(self) -> bool:
        token = self.next
        if token.text != "d" or not self.is_d(self.at):
            return False
        if self.is_d(self.at + 1) and self.starts_name(self.at + 2):
            return False
        if token.kind == "d" or self.integrals:
            return self.starts_name(self.at + 1) or self.peek().text == "("
        if "d" in self.plain or self.peek().gap >= THIN:
            return False
        return self.starts_name(self.at + 1) or self.peek().text == "("

    def differential(self) -> Syntax | None:
        """dx, dy/dx or ∂ₓ, if one stands next."""
        if not self.is_d(self.at):
            return None
        first = self.next
        for index in self.level(self.at + 1, min(self.at + 40, len(self.tokens) - 2)):
            token = self.tokens[index]
            if (
                token.text == "/"
                and self.is_d(index + 1)
                and self.starts_name(index + 2)
                and self.peek().kind != "_"
            ):
                return self.leibniz(first.start, index, index + 1, None)
            if token.kind not in ("letter", "mark", "open", "^", "_", "number", "'", "word") or self.is_d(
                index
            ):
                break
        if first.kind == "\\partial" and self.peek().kind in ("_", "^"):
            return self.subscript_operator()
        if not self.at_differential():
            return None
        self.take()
        operand = self.scripts(self.argument(), powers=False)
        return Syntax("differential", first.start, self.end, (self.with_arguments(operand),), first.kind)

    def with_arguments(self, function: Syntax) -> Syntax:
        """In dW(s), the bracket is no factor: nobody brackets a lone letter."""
        last = self.partner.get(self.at)
        if function.kind != "name" or self.next.text != "(" or self.next.gap >= THIN or last is None:
            return function
        bracket = self.piece(self.at, last + 1)
        if bracket is None or bracket.kind != "bracket" or self.tokens[last + 1].kind == "^":
            return function
        if any(each.kind != "name" or each.name == function.name for each in bracket.parts):
            return function
        self.jump(last)
        return joined("run", (function, bracket))

    def subscript_operator(self) -> Syntax:
        start = self.take().start
        scripts = {}
        while self.next.kind in ("_", "^"):
            kind = self.take().kind
            scripts[kind] = self.argument()
        variable, order = scripts.get("_"), scripts.get("^")
        missing = Syntax("missing", self.end, self.end)
        if (
            variable is None
            or variable.kind != "name"
            or variable.name.letter in ("i", "j", "k", "\\mu", "\\nu")
        ):
            if variable and not order and variable.name.letter in ("i", "j", "k") and self.continues():
                return self.opaque("matrix", start, variable, self.run(), form="partial")
            return self.opaque("matrix", start, *([self.run()] if self.continues() else []))
        return self.applied(Syntax("leibniz", start, self.end, (missing, *[variable] * _order(order)), "∂"))

    def leibniz_fraction(self) -> Syntax | None:
        top = self.at + 1
        middle = self.partner.get(top, top)
        last = self.partner.get(middle + 1)
        first = top + (middle > top)
        if last is None or not self.is_d(first) or not self.is_d(middle + 2):
            return None
        above = [self.tokens[index] for index in self.level(first + 1, middle)]
        below = [self.tokens[index] for index in self.level(middle + 3, last)]
        if not below or below[0].kind in ("_", "^", "'") or any(t.kind in ("sign", "times") for t in below):
            return None
        if above and (above[0].kind in ("_", "times") or any(token.kind == "sign" for token in above)):
            return None
        if any(token.text == "d" for token in above[1:]):
            return None
        start = self.take().start
        self.at = first
        return self.leibniz(start, max(middle, first + 1), middle + 2, last)

    def leibniz(self, start: int, top_end: int, bottom: int, last: int | None) -> Syntax:
        """From the d above the line. `last` closes the denominator, unless the fraction is a slash."""
        sign = self.take()
        order = self.argument() if self.accept("^") else None
        operand = Syntax("missing", self.end, self.end)
        with self.enclosed():
            if self.at < top_end:
                operand = self.run() if last is None else self.sum()
            if self.at != top_end:
                raise self.unexpected()
            self.at = bottom
            variables: list[Syntax] = []
            powers = [order]
            while self.is_d(self.at) and (last is not None or len(variables) < _order(order)):
                self.take()
                variable = self.factor()
                powers.append(variable.parts[1] if variable.kind == "power" else None)
                variables += [variable.parts[0] if powers[-1] else variable] * _order(powers[-1])
        regular = all(unbracketed(each).kind in ("name", "prime") for each in variables)
        regular &= all(power is None or _order(power) == power.value for power in powers)
        if last is not None:
            regular &= self.at == last
            self.jump(last)
        if regular and len(variables) != _order(order):
            raise self.fail("the orders above and below the line differ", sign)
        parts = (operand, *map(unbracketed, reversed(variables)))
        tree = self.applied(Syntax("leibniz", start, self.end, parts, "d" if sign.text == "d" else "∂"))
        if regular:
            return tree
        if tree.text == "∂" and len(tree.parts) == 2 and tree.parts[1].kind == "dot" and order is None:
            return self.opaque(
                "like", start, *tree.parts[::-1], form="by rate" * (tree.parts[0].kind != "missing")
            )
        is_jacobian = tree.parts[0].kind == "bracket" and len(tree.parts[0].parts) > 1
        sort: OpaqueKind = (
            "operator" if tree.parts[0].kind == "missing" else "scalar" if is_jacobian else "like"
        )
        return self.opaque(sort, start, *tree.parts[::-1])

    def applied(self, operator: Syntax) -> Syntax:
        """A derivative's sign, with the operand that follows it."""
        if operator.parts[0].kind != "missing" or not self.continues():
            return operator
        parts = [self.factor()]
        is_bracket = (parts[0].parts[0] if parts[0].kind == "power" else parts[0]).kind == "bracket"
        while self.continues() and not self.at_differential() and (not is_bracket or self.next.text == "("):
            if self.next.kind == "\\frac" and self.is_d(self.at + 2):
                break
            parts.append(self.factor())
        operand = joined("run", parts)
        if self.next.text == "/":
            slash = self.take()
            operand = joined("product", (operand, Syntax("operator", *slash[2:4], text="/"), self.run()))
        goes_on = self.continues() and not self.at_differential()
        goes_on &= self.next.text not in (*lexicon.VECTOR_MARKS, "\\hat")
        if goes_on or (len(parts) > 1 if is_bracket else self.next.kind == "times"):
            self.doubts.append("it is not clear how far the derivative reaches")
        return operator._replace(parts=(operand, *operator.parts[1:]), end=self.end)

    def at_limits(self) -> bool:
        """Whether the scripts that stand next are those of [F]ₐᵇ or (F)ₓ₌ₐ."""
        if self.next.kind not in ("_", "^"):
            return False
        last = naming.script_extent(self, self.at + 1)
        if {self.next.kind, self.tokens[last + 1].kind} == {"_", "^"}:
            return self.tokens[self.at - 1].text == "]"
        return self.next.kind == "_" and any(token.text == "=" for token in self.tokens[self.at : last])

    def limits(self) -> list[Syntax]:
        found: dict[str, Syntax] = {}
        while self.next.kind in ("_", "^") and self.next.kind not in found:
            kind = self.take().kind
            if self.next.text != "{":
                found[kind] = self.argument()
                continue
            last = self.closing(self.at)
            inside = [self.tokens[index] for index in self.level(self.at + 1, last)]
            if not inside or any(each.kind in _OF_A_REGION or each.text in _OF_A_REGION for each in inside):
                found[kind] = self.unparsed("aside", last)
                continue
            self.take()
            with self.enclosed():
                items = [self.item()]
                while self.accept(","):
                    items.append(self.item())
            found[kind] = joined("bracket", items)
            self.expect("}")
        return [found[kind] for kind in "_^" if kind in found]

    def evaluation(self, body: Syntax, sign: str) -> Syntax:
        limits = self.limits()
        if not limits:
            raise self.fail("the bar has no limits", self.tokens[self.at - 1])
        return Syntax("evaluation", body.start, self.end, (body, *limits), sign)

    def integral(self) -> Syntax:
        sign = self.take()
        limits = self.limits()
        outer = self.integrand
        self.integrals += 1
        self.integrand, self.integrand_ended = sign.text == "\\int", False
        terms = [self.signed()]
        while not differentials(terms[-1]) and self.next.kind == "sign" and self.peek().kind != "integral":
            terms.append(self.signed())
        self.integrals -= 1
        self.integrand, self.integrand_ended = outer, False
        found = differentials(terms[-1])
        if len(terms) > 1 and len(found) == 1 and terms[-1].kind in ("run", "signed"):
            # ∫ a + b dx is the integral of the whole sum.
            terms = _sum_times_differential(terms, found[0])
        body = joined("sum", terms)
        regular = len(found) == len(terms) == 1 and core(found[0].parts[0]).kind == "name"
        if sign.text != "\\int" or len(limits) == 1 or not regular:
            return self.opaque("like", sign.start, *limits, body)
        return Syntax("integral", sign.start, self.end, (body, *limits))

    def big_operator(self) -> Syntax:
        """A sum, a product or a limit, of the term that follows."""
        sign = self.take()
        limits, scripts, side, start = [], {}, 0, self.at
        while self.next.kind in ("_", "^"):
            kind, first = self.take().kind, self.at
            if self.next.kind == "number":
                digit = self.take_character()
                scripts[kind] = [naming.read_number(self, digit, scientific=False)]
                continue
            last = naming.script_extent(self, first)
            scripts[kind], side = self.script_pieces(first, last)
            limits.append(self.unparsed("aside", last))
        ends = [*scripts.get("_", ()), *scripts.get("^", ())]
        if any(token.text == "\\ge" for token in self.tokens[start : self.at]) and "^" not in scripts:
            ends.append(Syntax("opaque", self.end, self.end, text="scalar", form="infinity"))
        form, count = _BINDERS.get(sign.text, ("", 0))
        is_bound = len(ends) == count > 0 and len(scripts.get("_", ())) == 2 and ends[0].kind == "name"
        terms = [self.signed() if limits or self.next.kind != "open" else self.factor()]
        while is_bound and self.next.kind == "sign" and self.next_term_has(ends[0].name.letter):
            self.doubts.append("the sum or limit may end before the next term")
            terms.append(self.signed())
        if is_bound:
            limits = [Syntax("opaque", ends[0].start, ends[-1].end, tuple(ends), "aside")]
            return self.opaque("like", sign.start, *limits, joined("sum", terms), form=form)._replace(
                value=Fraction(side)
            )
        if self.next.kind == "sign" and self.peek().kind != "big" and terms[0].kind != "bracket":
            self.doubts.append("the sum or limit may reach over the next term")
        return self.opaque("like", sign.start, *limits, *terms)

    def script_pieces(self, first: int, last: int) -> tuple[list[Syntax], int]:
        """What stands on each side of any =, ≥ or → in a script, and the side that a limit is taken from."""
        first, stop = (first + 1, last) if self.tokens[first].text == "{" else (first, last + 1)
        cuts = [
            index for index in self.level(first, stop) if self.tokens[index].text in ("=", "\\ge", *_ARROWS)
        ]
        side = 0
        if cuts and self.tokens[cuts[0]].text in _ARROWS:
            texts = "".join(token.text for token in self.tokens[max(cuts[0] + 2, stop - 4) : stop])
            mark = re.search(r"\^\{([-+])\}$|\^?([-+])$", texts)
            stop -= len(mark[0]) if mark else 0
            side = int(f"{mark[1] or mark[2]}1") if mark else _ARROWS[self.tokens[cuts[0]].text]
        pieces = [self.piece(start + 1, end) for start, end in pairwise([first - 1, *cuts, stop])]
        return [each for each in pieces if each] if all(pieces) and len(cuts) < 2 else [], side

    def next_term_has(self, letter: str) -> bool:
        """Whether the term after the next sign holds a letter, and no sum or limit of its own."""
        ends = (
            index
            for index in self.level(self.at + 1, len(self.tokens))
            if self.tokens[index].kind in ("sign", "stop", "close", ",", "&", "\\\\")
        )
        term = self.tokens[self.at + 1 : next(ends)]
        return any(token.text == letter for token in term) and not any(
            token.kind in ("big", "integral") for token in term
        )

    def nabla(self, start: int) -> Syntax:
        word = self.take().text
        scripts = []
        while self.next.kind in ("_", "^", "'"):
            kind = self.take().kind
            scripts.append(kind + (naming.read_label(self)[0] if kind != "'" else ""))
        operation = self.take().text if self.next.text in ("\\cdot", "\\times", "\\wedge") else word
        if not self.continues():
            return self.opaque("operator", start, form="nabla" * (not scripts and operation == word))
        operand = self.factor() if self.next.text in ("(", "[") else self.run()
        sorts: dict[str, tuple[OpaqueKind, str]] = {
            "\\cdot": ("scalar", "div"),
            "\\nabla": ("gradient", "grad"),
        }
        sorts |= {"div": sorts["\\cdot"], "grad": sorts["\\nabla"]}
        sort, form = sorts.get(operation, ("vector", "curl"))
        if any(each[0] == "^" for each in scripts):
            sort, form = "like", "laplacian" * (operation == word)
        if operand.kind == "run" and form in ("grad", "laplacian") and operand.parts[1].kind != "bracket":
            self.doubts.append("it is not clear how far ∇ reaches")
        return self.opaque(sort, start, operand, form=form if scripts in ([], ["^2"]) else "")


def _order(power: Syntax | None) -> int:
    is_count = power is not None and power.kind == "number" and power.value in range(1, MAX_ORDER + 1)
    return int(power.value) if power and is_count else 1


def _sum_times_differential(terms: list[Syntax], differential: Syntax) -> list[Syntax]:
    last = terms[-1]
    run = last.parts[0] if last.kind == "signed" else last
    if run.kind != "run" or run.parts[-1] is not differential:
        return terms
    rest = joined("run", run.parts[:-1])
    rest = last._replace(parts=(rest,), end=rest.end) if last.kind == "signed" else rest
    whole = joined("sum", [*terms[:-1], rest])
    return [joined("run", (Syntax("bracket", whole.start, whole.end, (whole,), "("), differential))]
