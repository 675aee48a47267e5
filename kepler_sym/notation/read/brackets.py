"""The grammar of brackets: groups, tuples, absolute values, matrices, and the sets that stay opaque."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise

from kepler_sym.notation.read import naming
from kepler_sym.notation.read.calculus import Calculus
from kepler_sym.notation.read.syntax import Name, OpaqueKind, Syntax, joined
from kepler_sym.notation.read.tokens import Token, tokenize
from kepler_sym.notation.read.units import read_unit

_CLOSERS = {"(": ")", "[": "]", "{": "}", "\\{": "\\}", "\\langle": "\\rangle", "\\lvert": "\\rvert"}

_ROUNDINGS = {("\\lfloor", "\\rfloor"): "floor", ("\\lceil", "\\rceil"): "ceiling"}
_MATRICES = ("pmatrix", "bmatrix", "Bmatrix", "matrix", "smallmatrix", "array", "vmatrix")


def _is_prose(token: Token) -> bool:
    return token.kind == "word" and not naming.is_name(token.text) and read_unit(token.text).powers is None


class Brackets(Calculus):
    """The part of the parser that reads what is enclosed."""

    def group(self) -> Syntax:
        self.closing(self.at)
        self.take()
        with self.enclosed():
            tree = self.sum()
        if self.next.kind in (",", ".") and self.peek().text == "}":
            self.take()
        self.expect("}")
        return tree

    def absolute(self) -> Syntax:
        opening = self.next
        self.take()
        with self.enclosed():
            self.bars = [opening.text]
            inner = self.sum()
        if not self.accept(opening.text):
            raise (
                self.fail("this bar is never closed", opening)
                if self.next.kind == "stop"
                else self.unexpected()
            )
        return Syntax("abs", opening.start, self.end, inner.parts if inner.kind == "abs" else (inner,))

    def bracket(self) -> Syntax:
        opening, last = self.next, self.closing(self.at)
        closing = self.tokens[last]
        inside = [self.tokens[index] for index in self.level(self.at + 1, last)]
        kinds = [token.kind for token in inside]
        if opening.text == "\\left." and closing.text == "\\rvert":
            self.take()
            with self.enclosed():
                body = self.sum()
            self.expect("\\rvert")
            return self.evaluation(body, "")
        if opening.text == "{" and not inside:
            self.jump(last)
            return self.atom()
        if _CLOSERS.get(opening.text) != closing.text:
            if "," not in kinds and opening.text in ("(", "[") and closing.text in (")", "]"):
                raise self.fail("this bracket does not match the one that it closes", closing)
            if form := _ROUNDINGS.get((opening.text, closing.text)):
                return self.enclosing(form, last)
            return self.unparsed("scalar" if opening.text in ("\\lfloor", "\\lceil") else "matrix", last)
        if opening.text == "\\langle" and kinds.count(",") != 2:
            return self.pair(last) if kinds.count(",") == 1 else self.enclosing("mean", last)
        conditional = kinds.count("bar") % 2 == 1 and "_" not in kinds[kinds.index("bar") :][:2]
        words = any(_is_prose(token) for token in inside)
        unequal = any(
            token.kind == "relation" and (token.text, opening.text) != ("=", "(") for token in inside
        )
        if conditional or words or unequal or {"\\mid", "arrow", ";", ":"} & set(kinds) or not inside:
            return self.unparsed("aside", last)
        if opening.text == "{":
            inner = self.group()
            if inner.kind in ("sum", "signed", "product", "run"):
                return Syntax("bracket", opening.start, self.end, (inner,), "{")
            return inner._replace(start=opening.start, end=self.end)
        self.take()
        with self.enclosed():
            items = [self.item()]
            while self.accept(","):
                items.append(self.item())
        self.expect(closing.text)
        if opening.text == "\\lvert":
            if len(items) > 1:
                return self.opaque("scalar", opening.start, *items)
            return Syntax("abs", opening.start, self.end, tuple(items))
        if len(items) == 1 and items[0].kind == "leibniz" and items[0].parts[0].kind == "missing":
            return self.applied(items[0]._replace(start=opening.start, end=self.end))
        return Syntax("bracket", opening.start, self.end, tuple(items), opening.text)

    def item(self) -> Syntax:
        left = self.sum()
        return joined("equals", (left, self.sum())) if self.accept("=") else left

    def enclosing(self, form: str, last: int) -> Syntax:
        start, inner = self.next.start, self.piece(self.at + 1, last)
        if inner is None:
            return self.unparsed("scalar", last)
        self.jump(last)
        return self.opaque("scalar", start, inner, form=form)

    def pair(self, last: int) -> Syntax:
        """An inner product, or a vector in the plane."""
        start = self.next.start
        comma = next(index for index in self.level(self.at + 1, last) if self.tokens[index].kind == ",")
        first, second = self.piece(self.at + 1, comma), self.piece(comma + 1, last)
        if first is None or second is None:
            return self.unparsed("matrix", last)
        self.jump(last)
        return self.opaque("matrix", start, first, second, form="pair")

    def ket(self) -> Syntax:
        """A bra and the next ket make one bracket, so that a script on the ket belongs to the whole."""
        first = self.at
        ends = (
            n
            for n in self.level(first + 1, len(self.tokens))
            if self.tokens[n].kind in ("bra", "ket", "close", "stop")
        )
        last = next(ends)
        is_closed = (self.next.kind, self.tokens[last].kind) == ("bra", "ket")
        if is_closed and first and self.tokens[first - 1].kind == "ket":
            # In |a⟩⟨b| − |b⟩⟨a|, the sign parts two outer products.
            signs = [n for n in self.level(first + 1, last) if self.tokens[n].kind == "sign"]
            is_closed = not signs or (signs[0] > first + 1 and self.tokens[last + 1].kind != "bra")
        middle = self.piece(first + 1, last) if is_closed and last > first + 1 else None
        if not is_closed or (middle is None and last > first + 1):
            return self.one_ket()
        bra, self.at = self.one_ket(), last
        inner = [Syntax("bracket", middle.start, middle.end, (middle,), "(")] if middle else []
        whole = joined("run", (bra, *inner, self.one_ket()))
        return Syntax("bracket", whole.start, whole.end, (whole,), "\\langle")

    def one_ket(self) -> Syntax:
        token = self.take()
        letters = (each for each in tokenize(token.text) if each.kind == "letter")
        names = (Syntax("name", token.start, token.end, name=Name(each.text)) for each in letters)
        return self.opaque("matrix", token.start, *names, form=token.kind)._replace(label=token.text)

    def environment(self) -> Syntax:
        """A column of three in brackets is a vector."""
        opening, last = self.next, self.closing(self.at)
        sort: OpaqueKind = "scalar" if opening.text in ("vmatrix", "cases", "dcases") else "matrix"
        cuts = [self.at, *(n for n in self.level(self.at + 1, last) if self.tokens[n].kind in ("&", "\\\\"))]
        cuts += [last] * (cuts[-1] + 1 < last)
        rows: list[list[Syntax | None]] = []
        for start, stop in pairwise(cuts if opening.text in _MATRICES else ()):
            rows += [[]] * (self.tokens[start].kind != "&")
            rows[-1].append(self.piece(start + 1, stop))
        entries = [entry for row in rows for entry in row if entry and entry.text != "rest"]
        if not rows or any(len(row) * len(rows) != len(entries) for row in rows):
            return self.unparsed(sort, last)
        self.jump(last)
        if opening.text in ("pmatrix", "bmatrix") and len(rows) == len(entries) == 3:
            return Syntax("bracket", opening.start, self.end, tuple(entries), "\\langle")
        matrix = self.opaque(
            sort, opening.start, *entries, form="matrix" if sort == "matrix" else "determinant"
        )
        return matrix._replace(value=Fraction(len(rows[0])))
