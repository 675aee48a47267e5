"""The grammar of brackets: groups, tuples, absolute values, and the matrices and sets that stay opaque."""

from __future__ import annotations

from kepler_sym.notation.read import naming
from kepler_sym.notation.read.calculus import Calculus
from kepler_sym.notation.read.syntax import Syntax, joined
from kepler_sym.notation.read.tokens import Token
from kepler_sym.notation.read.units import read_unit

_CLOSERS = {"(": ")", "[": "]", "{": "}", "\\{": "\\}", "\\langle": "\\rangle", "\\lvert": "\\rvert"}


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
        for index in self.level(self.at + 1, min(self.at + 30, len(self.tokens))):
            if self.tokens[index].text == "\\rangle":
                return self.unparsed("matrix", index)
            if self.tokens[index].kind in ("bar", "close"):
                break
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
            return self.unparsed("scalar" if opening.text in ("\\lfloor", "\\lceil") else "matrix", last)
        if opening.text == "\\langle" and kinds.count(",") != 2:
            return self.unparsed("matrix" if kinds.count(",") == 1 else "scalar", last)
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

    def environment(self) -> Syntax:
        """A column of three is a vector, and any other matrix is opaque."""
        opening, last = self.next, self.closing(self.at)
        kinds = [self.tokens[index].kind for index in self.level(self.at + 1, last)]
        is_column = "&" not in kinds and "\\dots" not in kinds and kinds[:-1].count("\\\\") == 2
        if opening.text not in ("pmatrix", "bmatrix") or not is_column:
            return self.unparsed("scalar" if opening.text == "vmatrix" else "matrix", last)
        self.take()
        items = []
        with self.enclosed():
            for _ in range(3):
                items.append(self.sum())
                self.accept("\\\\")
        self.expect(opening.text)
        return Syntax("bracket", opening.start, self.end, tuple(items), "\\langle")
