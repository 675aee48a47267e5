"""The grammar of expressions: tokens to a syntax tree, by precedence.

From loosest to tightest: sums; products with a sign (·, ×, /); factors side by side; scripts.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from fractions import Fraction

from kepler_sym.notation.read import lexicon, naming
from kepler_sym.notation.read.brackets import Brackets
from kepler_sym.notation.read.cursor import MAX_NESTING
from kepler_sym.notation.read.errors import Unreadable, bounded_depth
from kepler_sym.notation.read.syntax import (
    Name,
    OpaqueKind,
    Syntax,
    core,
    descend,
    joined,
    names_in,
    unbracketed,
)
from kepler_sym.notation.read.tokens import THIN, TOUCHING, WIDE, Token, is_column
from kepler_sym.notation.read.units import read_unit
from kepler_sym.terms import FUNCTIONS

STARTS_FACTOR = frozenset(
    {
        "letter",
        "number",
        "mark",
        "open",
        "function",
        "big",
        "integral",
        "word",
        "d",
        "begin",
        "bar",
        "bra",
        "ket",
    }
    | {"\\frac", "\\sqrt", "\\binom", "\\partial", "\\nabla", "\\infty", "\\dots"}
)
_TRANSPOSES = ("\\top", "\\dagger")
_LABELS = ("*", "\\star", "+", "-", "\\pm", "\\perp", "\\parallel", "\\ominus", "\\|")
_WORD_LABELS = lexicon.words("tot total max min eff ext net obs rel ref avg old new exact out")


def parse(
    source: str, tokens: Sequence[Token], plain: Collection[str] = (), nesting: int = MAX_NESTING
) -> tuple[Syntax, list[str]]:
    """One expression, and the doubts about it. Any of d, δ and Δ that is in `plain` is an ordinary letter."""
    parser = _Parser(source, tokens, plain)
    parser.nesting = nesting
    with bounded_depth():
        tree = parser.sum()
    if parser.next.kind != "stop":
        raise parser.unexpected()
    return tree, parser.doubts


class _Parser(Brackets):
    def sum(self) -> Syntax:
        terms = [self.signed()]
        while self.next.kind == "sign":
            terms.append(self.signed())
            terms = self.under_a_bar(terms)
        return joined("sum", terms)

    def piece(self, first: int, stop: int) -> Syntax | None:
        """Some of the tokens as an expression of their own, if they are one."""
        try:
            tree, doubts = parse(
                self.source, self.tokens[first:stop], self.plain, self.nesting - self.depth - 1
            )
        except Unreadable:
            return None
        self.doubts += doubts
        return tree

    def under_a_bar(self, terms: list[Syntax]) -> list[Syntax]:
        """In x² + x|₁², the bar also takes the earlier terms in its one letter."""
        last, before = (term.parts[0] if term.kind == "signed" else term for term in terms[:-3:-1])
        if last.kind != "evaluation" or last.text != "|" or before.kind == "evaluation":
            return terms
        body, *limits = last.parts
        letters = set(names_in(body))
        is_plain = not any(
            node.kind in ("evaluation", "integral") for each in terms[:-1] for node in descend(each)
        )
        first = next((n for n, each in enumerate(terms[:-1]) if letters.intersection(names_in(each))), None)
        if first is None or len(letters) != 1 or len(limits) != 2 or not is_plain:
            self.doubts.append("the bar may evaluate the whole sum")
            return terms
        own = body if last is terms[-1] else terms[-1]._replace(parts=(body,), end=body.end)
        whole = joined("sum", [*terms[first:-1], own])
        return [*terms[:first], last._replace(start=whole.start, parts=(whole, *limits))]

    def signed(self) -> Syntax:
        signs = []
        while self.next.kind == "sign":
            signs.append(self.take())
        self.deeper(len(signs[1:]))
        tree = self.product()
        self.depth -= len(signs[1:])
        for sign in reversed(signs):
            if sign.text != "+":
                tree = Syntax("signed", sign.start, tree.end, (tree,), sign.text)
        return tree

    def product(self) -> Syntax:
        parts, depth = [self.run()], self.depth
        while self.next.kind == "times" and not (self.integrand and self.integrand_ended):
            operator = self.take()
            self.deeper()
            sign = self.take() if self.next.kind == "sign" and self.next.text != "+" else None
            right = self.run()
            if sign:
                right = Syntax("signed", sign.start, right.end, (right,), sign.text)
            parts += [Syntax("operator", operator.start, operator.end, text=operator.text), right]
        self.depth = depth
        tree = joined("product", parts)
        if self.next.kind == "bar" and not self.bars and self.peek().kind in ("_", "^"):
            self.take()
            tree = self.evaluation(tree, "|")
            if self.continues():
                self.deeper()
                tree = joined(
                    "product", (tree, Syntax("operator", self.end, self.end, text="*"), self.product())
                )
                self.depth = depth
        return tree

    def continues(self) -> bool:
        token = self.next
        if token.kind not in STARTS_FACTOR or (self.integrand and self.integrand_ended):
            return False
        if token.kind == "bar":
            return token.text not in self.bars[-1:] and self.peek().kind not in ("_", "^")
        return token.gap < WIDE or not is_column(self.source, self.end, token) or self.at_differential()

    def run(self) -> Syntax:
        parts = [self.factor()]
        while True:
            last, unit = parts[-1], None
            if last.kind == "number" or self.next.kind in ("word", "\\%", "\\AA"):
                unit = naming.read_unit_after(self, after_number=not names_in(last))
            if unit:
                parts[-1] = joined("quantity", (last, unit))
                if parts[1:] and _are_parts_of_one_measure(*parts[-2:]):
                    total = joined("sum", parts[-2:])
                    parts[-2:] = [Syntax("bracket", total.start, total.end, (total,), "(")]
            elif not self.continues():
                break
            elif last.kind == "number" and self.next.kind == "number":
                raise self.fail("two numbers stand side by side")
            else:
                self.integrand_ended |= self.at_differential() and self.integrand
                ends, self.integrand_ended = self.integrand_ended, False
                parts.append(self.factor())
                self.integrand_ended = ends and parts[-1].kind == "differential"
                if last.kind == "number":
                    parts[-2:] = self.after_number(last, parts[-1])
        if len(parts) > 1 and any(part.text == "{" and part.parts[0].kind == "sum" for part in parts):
            self.doubts.append("braces group a sum, but do not show")
        return joined("run", parts)

    def after_number(self, number: Syntax, following: Syntax) -> list[Syntax]:
        """3¼ is one number, and 9.8(3) may be."""
        inner = [unbracketed(each) for each in following.parts]
        if following.kind == "fraction" and not names_in(following):
            is_whole = all(each.kind == "number" and not each.text for each in (number, *inner))
            if is_whole and 0 < inner[0].value < inner[1].value:
                if (self.continues() and self.next.kind != "word") or self.next.kind == "times":
                    self.doubts.append("a number before a fraction may be a factor")
                mixed = joined("sum", (number, following))
                return [Syntax("bracket", mixed.start, mixed.end, (mixed,), "(")]
            self.doubts.append("a number before a fraction may be a mixed number")
        elif number.text and re.fullmatch(r"\([0-9]{1,2}\)", self.source[number.end : following.end]):
            self.doubts.append("the bracket may be an uncertainty, or digits that recur")
        return [number, following]

    def factor(self) -> Syntax:
        depth = self.depth
        self.deeper()
        tree = self.scripts(self.atom())
        self.depth = depth
        return tree

    def argument(self) -> Syntax:
        """What TeX takes as one argument."""
        if self.next.kind == "number":
            return naming.read_number(self, self.take_character(), scientific=False)
        if self.next.kind == "letter":
            return self.name(self.take())
        if self.next.text == "{":
            return self.group()
        self.deeper()
        tree = self.atom()
        self.depth -= 1
        return tree

    def atom(self) -> Syntax:
        token = self.next
        match token.kind:
            case "letter" | "d" | "\\partial":
                return self.differential() or self.increment() or self.name(self.take())
            case "number":
                number = naming.read_number(self, self.take())
                if "(" in token.text and number.text:
                    self.doubts.append("the bracket may be a factor, and not an uncertainty")
                # 0.333… is not a product.
                if number.text and self.accept("\\dots"):
                    return self.opaque("rest", token.start, number, form="digits")
                return number
            case "open":
                return self.bracket()
            case "\\frac":
                if derivative := self.leibniz_fraction():
                    return derivative
                self.take()
                parts = (self.argument(), self.argument())
                return Syntax("fraction", token.start, self.end, parts)
            case "mark":
                return self.mark()
            case "function":
                return self.call()
            case "\\sqrt":
                self.take()
                degree = self.bracket().parts[:1] if self.next.text == "[" else ()
                parts_of_root = (self.argument(), *degree)
                return Syntax("root", token.start, self.end, parts_of_root)
            case "bar":
                return self.absolute()
            case "integral":
                return self.integral()
            case "big":
                return self.big_operator()
            case "\\nabla":
                return self.nabla(token.start)
            case "word" if token.text in lexicon.FIELD_OPERATORS:
                return self.nabla(token.start)
            case "word" if naming.is_name(token.text):
                return Syntax("name", token.start, self.take().end, name=naming.word_name(token.text))
            case "\\binom":
                return self.binomial()
            case "\\infty" | "\\dots":
                self.take()
                is_dots = token.kind == "\\dots"
                return self.opaque(
                    "rest" if is_dots else "scalar", token.start, form="dots" if is_dots else "infinity"
                )
            case "bra" | "ket":
                return self.ket()
            case "begin":
                return self.environment()
        raise self.unexpected()

    def binomial(self) -> Syntax:
        start = self.take().start
        parts = self.argument(), self.argument()
        return self.opaque("scalar", start, *parts, form="binomial")

    def name(self, token: Token) -> Syntax:
        if token.kind == "\\partial":
            if self.starts_name(self.at):
                # The boundary of a region.
                return self.opaque("operator", token.start, self.argument())
            raise self.fail("∂ stands outside a derivative", token)
        return Syntax("name", token.start, token.end, name=Name(token.text))

    def increment(self) -> Syntax | None:
        """Δx is one symbol, and Δ(…) an unknown."""
        sign = self.next
        if sign.text not in ("\\Delta", "\\delta") or sign.text in self.plain:
            return None
        if self.peek().text == "(" and sign.text == "\\Delta":
            self.take()
            return self.opaque("like", sign.start, self.bracket())
        if not self.starts_name(self.at + 1) or self.peek().gap >= THIN:
            return None
        self.take()
        inner = self.argument()
        if inner.kind != "name":
            return self.opaque("like", sign.start, self.scripts(inner, powers=False))
        return Syntax("name", sign.start, inner.end, name=replace(inner.name, prefix=sign.text))

    def mark(self) -> Syntax:
        command = self.take()
        width = 3 if self.next.text == "{" else 1
        if self.peek(width // 2).kind == "\\nabla" and self.peek(width - 1).text in ("}", "\\nabla"):
            self.jump(self.at + width - 2)
            return self.nabla(command.start)
        inner = self.argument()
        if inner.kind == "number" and command.text in ("\\bar", "\\dot"):
            raise self.fail("a recurring decimal cannot be read", command)
        return naming.marked(command.text, inner, command.start, self.end)

    def scripts(self, tree: Syntax, *, powers: bool = True) -> Syntax:
        exponent: Syntax | None = None
        if tree.kind == "bracket" and self.at_limits():
            return self.evaluation(tree, tree.text)
        while (kind := self.next.kind) in ("_", "^", "'", "!", "°"):
            if kind == "^" and not powers and not self.is_label(self.at + 1):
                break
            self.deeper()
            self.take()
            if kind == "'":
                tree = _primed(tree, 1, self.end)
            elif kind == "°":
                tree = self.degrees(tree)
            elif kind == "_":
                tree = self.subscript(tree)
            elif kind == "!":
                tree = joined("power", (tree, exponent)) if exponent else tree
                tree, exponent = Syntax("call", tree.start, self.end, (tree,), "factorial"), None
                if self.accept("!"):
                    tree = self.opaque("scalar", tree.start, tree)
            elif exponent:
                raise self.fail("a second exponent needs braces", self.tokens[self.at - 1])
            elif decorated := self.superscript(tree):
                tree = decorated
            else:
                exponent = self.exponent()
        return Syntax("power", tree.start, self.end, (tree, exponent)) if exponent else tree

    def exponent(self) -> Syntax:
        token = self.next
        if token.text in ("-", "(") or (token.kind == "number" and len(token.text) > 1):
            # TeX would raise the first character only, which nobody means.
            self.doubts.append("the exponent has no braces")
            if token.text == "-":
                self.take()
                inner = self.exponent() if self.next.text != "-" else self.argument()
                return Syntax("signed", token.start, self.end, (inner,), "-")
            if token.kind == "number":
                return naming.read_number(self, self.take(), scientific=False)
        return self.argument()

    def subscript(self, tree: Syntax) -> Syntax:
        key, shown = naming.read_label(self)
        if not key:
            return tree
        if core(tree).kind == "name":
            return naming.with_subscript(tree, self.end, key, shown)
        return Syntax("subscripted", tree.start, self.end, (tree,), key)

    def script_tokens(self, at: int) -> list[Token]:
        tokens = self.tokens[at : naming.script_extent(self, at) + 1]
        return [token for token in tokens if token.text not in ("{", "}")] if len(tokens) < 12 else tokens

    def is_label(self, at: int) -> bool:
        """Whether the superscript from `at` is part of a name, as in F^{net} and x^*."""
        tokens = self.script_tokens(at)
        if len(tokens) == 1 and tokens[0].kind in ("word", "big"):
            return tokens[0].text != "T"
        braced, texts = self.tokens[at].text == "{", [token.text for token in tokens]
        is_standard_state = "\\ominus" in texts and set(texts) <= {"\\ominus", "-"}
        if is_standard_state or "".join(texts) in _WORD_LABELS or (texts[1:] and texts[0] == "\\otimes"):
            return True
        if len(tokens) == 1 and tokens[0].text in _LABELS:
            return braced or tokens[0].text != "-" or self.tokens[at + 1].kind not in ("number", "letter")
        is_order = len(tokens) == 3 or texts[1:-1] == ["i", "v"]
        return braced and is_order and (texts[0], texts[-1]) == ("(", ")")

    def superscript(self, tree: Syntax) -> Syntax | None:
        """A superscript that is not an exponent."""
        texts = [token.text for token in self.script_tokens(self.at)]
        is_applied = self.tokens[naming.script_extent(self, self.at) + 1].text == "("
        is_order = is_applied and tree.name.letter in ("f", "g", "y") and texts[:1] + texts[-1:] == ["(", ")"]
        if (is_order or self.is_label(self.at)) and not (
            texts[0] == "(" and tree.kind in ("number", "bracket")
        ):
            _, shown = naming.read_label(self)
            if core(tree).kind != "name":
                return self.opaque("like", tree.start, tree, form="conjugate" * (shown in ("*", "\\star")))
            return naming.renamed(tree, self.end, replace(core(tree).name, superscript=shown))
        is_transpose = texts in (
            ["T"],
            ["\\mathsf", "T"],
            ["\\mathbf", "T"],
            ["-", "T"],
        ) and _could_be_matrix(tree)
        if texts and not is_transpose and not set(texts) <= {"\\prime", "'", "\\circ", *_TRANSPOSES}:
            return None
        self.jump(naming.script_extent(self, self.at))
        if texts == ["\\circ"]:
            return self.degrees(tree)
        if set(texts) <= {"\\prime", "'"}:
            return _primed(tree, len(texts), self.end) if texts else tree
        form = (
            "adjoint"
            if texts == ["\\dagger"]
            else "transpose" * (texts[-1] in ("T", "\\top") and texts[0] != "-")
        )
        return self.opaque("matrix", tree.start, tree, form=form)

    def degrees(self, tree: Syntax) -> Syntax:
        is_temperature = self.next.text in ("C", "F") and self.next.kind in ("word", "letter")
        text = f"° {self.take().text}" if is_temperature else "°"
        return joined("quantity", (tree, Syntax("unit", tree.end, self.end, text=text)))

    def call(self) -> Syntax:
        function = self.take()
        name, base, exponent = function.text, [], None
        while self.next.kind in ("_", "^"):
            if self.take().kind == "_":
                base = [self.argument()]
            else:
                exponent = self.exponent()
        if exponent and exponent.text == "-" and exponent.parts[0].value == 1:
            name, exponent = "arc" + name, None
        enclosed = self.next.kind in ("open", "bar")
        if enclosed:
            argument = self.atom()
            if self.next.kind == "^" and (
                argument.kind != "bracket" or name in ("ln", "log", "det", "tr", "Tr")
            ):
                # The logarithm of a power is written so; the power of a logarithm is too.
                if argument.kind == "bracket":
                    self.doubts.append("the exponent may belong to the logarithm or to its argument")
                if argument.text != "(" or unbracketed(argument).kind != "name":
                    argument = self.scripts(argument)
            elif self.next.text == "/" and self.source[self.end - 1] == "}" and not names_in(argument)[1:]:
                self.doubts.append("the slash may be inside the function's argument")
            elif (
                argument.kind not in ("bracket", "abs")
                and self.next.kind == "letter"
                and self.next.gap == TOUCHING
            ):
                self.doubts.append("the argument may go on past its braces")
        else:
            argument = self.bare_argument()
        if (
            name not in FUNCTIONS
            or (base and name != "log")
            or (len(unbracketed(argument).parts) > 1 and (unbracketed(argument).kind == "bracket"))
        ):
            sort: OpaqueKind = "of matrix" if name in lexicon.MATRIX_FUNCTIONS else "scalar"
            sort = "like" if name in ("Re", "Im") else sort
            tree = self.opaque(sort, function.start, argument, form=name * (not base))
        else:
            tree = Syntax("call", function.start, self.end, (argument, *base), name)
        return Syntax("power", function.start, self.end, (tree, exponent)) if exponent else tree

    def bare_argument(self) -> Syntax:
        """The factors after a function's name. Resolution hands back those that cannot be its argument."""
        sign = self.take() if self.next.text == "-" else None
        parts = [self.factor()]
        while self.continues() and self.next.gap < THIN and not self.at_differential():
            numeric = all(name.letter == "\\pi" for part in parts for name in names_in(part))
            if self.next.kind not in ("letter", "mark") and self.next.text != "(":
                if not numeric or self.next.kind not in ("\\frac", "\\sqrt"):
                    break
                self.doubts.append("it is not clear where the function's argument ends")
            parts.append(self.factor())
        if self.next.kind == "word" and self.next.text.startswith(("deg", "rad")):
            unit = naming.read_unit_after(self, after_number=True)
            parts[-1] = joined("quantity", (parts[-1], unit)) if unit else parts[-1]
        is_angle = len(parts) == 1 and parts[0].name.letter in lexicon.LETTERS - {"\\pi"}
        if self.next.text == "/" and self.peek().kind not in ("function", "letter" if is_angle else ""):
            self.doubts.append("the slash may be inside the function's argument")
        tree = joined("run", parts)
        return Syntax("signed", sign.start, tree.end, (tree,), "-") if sign else tree


def _primed(tree: Syntax, count: int, end: int) -> Syntax:
    if tree.kind == "dot":
        return tree._replace(parts=(_primed(tree.parts[0], count, end),), end=end)
    if tree.kind == "prime":
        return tree._replace(value=tree.value + count, end=end)
    return Syntax("prime", tree.start, end, (tree,), value=Fraction(count))


def _could_be_matrix(tree: Syntax) -> bool:
    """Tells Aᵀ and (AB)ᵀ from e to the T and (1 + r) to the T."""
    tree = unbracketed(tree)
    terms = tree.parts if tree.kind == "sum" else (tree,)
    return (
        tree.kind != "fraction"
        and tree.name != Name("e")
        and all(term.kind == "opaque" or names_in(term) for term in terms)
    )


def _are_parts_of_one_measure(first: Syntax, second: Syntax) -> bool:
    """1 h 30 min."""
    if first.kind != "quantity" or first.parts[0].kind != "number" or second.parts[0].kind != "number":
        return False
    larger, smaller = (read_unit(each.parts[1].text) for each in (first, second))
    return larger.powers is not None and larger.powers == smaller.powers and larger.factor != smaller.factor
