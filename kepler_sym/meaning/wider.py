"""Resolving the notation of wider mathematics. Each method gives None where the piece must stay opaque."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from itertools import pairwise
from typing import cast

from kepler_sym.meaning.products import Products, spanning
from kepler_sym.meaning.readings import OF_SHAPE
from kepler_sym.meaning.sorts import BINDERS, indices_of, tensor_symbol, unconjugated
from kepler_sym.meaning.space import CURVED, NABLAS
from kepler_sym.meaning.table import Table, name_of
from kepler_sym.meaning.usage import T, held_names, moment, script_of
from kepler_sym.notation import Name, Syntax, descend, joined, names_in, unbracketed
from kepler_sym.terms import (
    EULER,
    INDICES,
    INFINITY,
    ONE,
    TIME,
    ZERO,
    Abs,
    Add,
    At,
    Call,
    Integral,
    Limit,
    Matrix,
    Mul,
    Neg,
    NonAlgebraic,
    Opaque,
    Operation,
    OperationName,
    Pow,
    Sort,
    Sum,
    Sym,
    Term,
    Vec,
    canonical,
    element,
    is_vector,
    number,
    operations,
    sort_of,
    swap,
    symbols,
    variables,
    walk,
)

_OF_A_NUMBER: dict[str, OperationName] = {
    each: each for each in ("Re", "Im", "arg", "floor", "ceiling", "binomial")
}
_OF_A_MATRIX: dict[str, OperationName] = {"det": "det", "tr": "tr", "Tr": "tr", "trace": "tr"}
_IDENTITIES = ("I", "\\mathbb{I}", "\\mathbb{1}", "\\mathcal{I}")
_REMAINDERS: dict[str, OperationName] = {"O": "O", "\\mathcal{O}": "O", "\\mathrm{O}": "O", "o": "o"}
_LAPLACE = (Name("\\mathcal{L}"), Name("\\mathscr{L}"))
_COUNTERS = frozenset(map(Name, "ijkmnN"))
"""Letters that tend to infinity through whole numbers."""
MOST_QUBITS = 4


class Wider(Products, ABC):
    def __init__(self, source: str, table: Table) -> None:
        super().__init__(source, table)
        self.sequences = set(table.sequences)
        self.integrals: list[Sym] = []
        """The variables of the integrals around this place."""

    @abstractmethod
    def limit(self, tree: Syntax) -> Term: ...

    def operation(self, name: OperationName, *args: Term, sort: Sort = Sort.REAL, label: str = "") -> Term:
        self.has_operators |= sort is Sort.OPERATOR
        return Operation(name, args, sort, label)

    def is_number(self, term: Term) -> bool:
        return (
            not is_vector(term)
            and not self.is_unread(term)
            and (not self.is_foreign(term) or bool(operations(term, "ket")))
        )

    def special_name(self, name: Name) -> Term | None:
        table = self.table
        if name in self.bound:
            return self.bound[name]
        if table.space and name in table.space.aliases:
            return self.operation(
                "alias", table.space.aliases[name], sort=sort_of(table.space.aliases[name]), label=name.latex
            )
        if name.subscript and (indexed := self.indexed(name)):
            return indexed
        if table.identity and name.letter in _IDENTITIES and not (name.subscript or name.superscript):
            return self.operation("identity", sort=Sort.OPERATOR, label=name.latex)
        if name in table.matrices and not name.letter.startswith("\\mathbb") and not unconjugated(name):
            name = name.marked("") if name.marked("") in table.sure else name
            if name not in table.sure and name.mark != "hat":
                self.doubts.append(f"{OF_SHAPE}{name.latex} has")
            self.has_operators = True
            return replace(self.symbol(name), sort=Sort.OPERATOR, variable=False)
        if plain := unconjugated(name):
            is_one = plain in table.complex or plain.subscript or not plain.letter.isalpha()
            names = [plain] if is_one else [*map(Name, plain.letter)]
            if any(each in table.complex for each in names):
                terms = [
                    self.special_name(each) or self.term(Syntax("name", 0, 0, name=each)) for each in names
                ]
                return self.operation(
                    "conjugate", Mul(tuple(map(canonical, terms))) if terms[1:] else terms[0]
                )
        if name in table.complex and not (symbol := self.symbol(name)).vector and not symbol.variable:
            return replace(symbol, sort=Sort.COMPLEX)
        return None

    def indexed(self, name: Name) -> Term | None:
        """δᵢⱼ, a component of a vector, or a term of a sequence."""
        kind, stem = tensor_symbol(name), name.stem()
        plain = unconjugated(stem) if self.table.imaginary and unconjugated(stem) in self.sequences else None
        if not (kind or stem in self.sequences) or stem in self.table.matrices or plain:
            return None
        indices = self.indices(indices_of(name))
        if not indices or len(indices) > len(INDICES):
            return None
        if kind:
            return self.operation("kronecker" if kind == "kronecker" else "levi-civita", *indices)
        space = self.table.space
        if not self.bound and len(indices) == 1 and not stem.mark:
            if stem == Name("x") and space:
                return self.operation("component", Vec(space.coordinates), *indices)
            if (vector := self.table.symbols.get(stem.marked("vec"))) and vector.vector:
                return self.operation("component", vector, *indices)
        symbol = self.symbol(name)
        own = symbol.of or (self.symbol(stem).of if not self.bound else ())
        is_complex = name in self.table.complex or stem in self.table.complex
        return element(
            stem.latex,
            indices,
            Sort.COMPLEX if is_complex else Sort.VECTOR if symbol.vector else Sort.REAL,
            own,
        )

    def indices(self, trees: Sequence[Syntax]) -> list[Term]:
        """An index is never the imaginary unit, and is not where its own LaTeX says."""
        outer, doubts = self.bound, len(self.doubts)
        self.bound = {name: Sym(name.letter) for name in (Name("i"), Name("j"))} | outer
        try:
            return [canonical(self.term(each)) for each in trees]
        finally:
            self.bound = outer
            del self.doubts[doubts:]

    def special_function(self, left: Syntax, right: Syntax) -> Term | None:
        """O(h²), Γ(x), δ(x), E[X], and (a·∇)b."""
        inner = unbracketed(left)
        if (
            left.kind == "bracket"
            and inner.kind == "product"
            and inner.parts[-1].form == "nabla"
            and inner.parts[-2].text == "\\cdot"
        ):
            return self.nabla("along", self.term(right), self.term(joined("product", inner.parts[:-2])))
        if found := moment(left, right):
            return self.mean(*found)
        name = left.name
        if (
            name in _LAPLACE
            and left.kind == "name"
            and right.kind == "bracket"
            and right.text in ("[", "\\{")
        ):
            return self.laplace(right) if self.table.is_one_sided and not right.parts[1:] else None
        if (
            left.kind != "name"
            or right.kind != "bracket"
            or right.text not in ("(", "[")
            or len(right.parts) > 1
            or name != Name(name.letter)
        ):
            return None
        is_dirac = name.letter == "\\delta" and bool(self.integrals)
        if not is_dirac and (name in self.table.symbols or name.letter not in ("\\Gamma", *_REMAINDERS)):
            return None
        if not self.is_number(argument := self.term(right.parts[0])):
            return None
        if name.letter == "\\Gamma":
            return Call("Gamma", argument)
        return self.operation("dirac" if is_dirac else _REMAINDERS[name.letter], argument)

    def laplace(self, bracket: Syntax) -> Term | None:
        """The transform from t to s of a formula."""
        body, time, rate = self.term(bracket), self.symbol(T), self.symbol(Name("s"))
        letters = symbols(body)
        is_explicit = not any(isinstance(each, NonAlgebraic | At | Abs) for each in walk(body))
        is_explicit &= not any(each.of or each.vector for each in (*letters, time, rate))
        if not is_explicit or rate in letters or (letters and time not in letters):
            return None
        runs = (each.parts for each in descend(bracket) if each.kind == "run")
        if any(
            a.kind == "name" and a.name != T and b.kind == "bracket" for run in runs for a, b in pairwise(run)
        ):
            # It may be a step or an impulse: u(t − a).
            return None
        kernel = Pow(EULER, Neg(Mul((rate, TIME))))
        return Integral(Mul((swap(body, {time: TIME}), kernel)), TIME, (ZERO, INFINITY))

    def special_product(self, tree: Syntax) -> Term | None:
        """a·∇b, and the tensor product of matrices."""
        last, signs = tree.parts[-1], {each.text for each in tree.parts[1::2]}
        if (
            last.form == "grad"
            and tree.parts[-2].text == "\\cdot"
            and is_vector(field := self.term(last.parts[0]))
        ):
            along = self.nabla("along", field, self.term(joined("product", tree.parts[:-2])))
            return along and spanning(along, (tree.start, tree.end))
        if signs == {"\\otimes"}:
            terms = [self.term(each) for each in tree.parts[::2]]
            if all(self.is_foreign(each) and not self.is_unread(each) for each in terms):
                whole = reduce(lambda a, b: self.operation("tensor", a, b, sort=Sort.OPERATOR), terms)
                return spanning(whole, (tree.start, tree.end))
        return None

    def mean(self, name: OperationName, operands: Sequence[Syntax]) -> Term | None:
        terms, random = [self.term(each) for each in operands], self.table.random
        if not random or any(is_vector(each) or self.is_foreign(each) for each in terms):
            return None
        return self.operation(name, *terms, *map(self.symbol, random))

    def nabla(self, name: str, field: Term, *more: Term) -> Term | None:
        space = self.table.space
        is_fit = {"grad": not is_vector(field), "div": is_vector(field), "curl": is_vector(field)}.get(
            name, True
        )
        if not space or not is_fit or not all(map(is_vector, more)) or self.is_foreign(field):
            return None
        own = {*space.coordinates, TIME}
        is_curved = any(name_of(each.name) in CURVED and not variables(each) for each in symbols(field))
        is_hidden = any(isinstance(each, Opaque) for each in walk(field)) or not own.issuperset(
            variables(field)
        )
        if is_curved or is_hidden or own.isdisjoint(variables(field)):
            return None
        is_flat = name == "div" or (name in ("laplacian", "along") and not is_vector(field))
        sort = Sort.REAL if is_flat else Sort.VECTOR
        return self.operation(
            cast(OperationName, name), field, Vec(space.coordinates), *space.duals, *more, sort=sort
        )

    def held(self, tree: Syntax) -> Term | None:
        if not (held := held_names(tree)) or held.derivative.parts[0].kind == "missing":
            return None
        term, coordinates = (
            self.term(unbracketed(held.derivative.parts[0])),
            [self.symbol(each) for each in (held.by[0], *held.fixed)],
        )
        free = variables(Add((term, *coordinates)))
        if (
            not all(map(variables, (term, *coordinates)))
            or len(free) != len(coordinates)
            or not self.is_number(term)
        ):
            return None
        for _ in held.by:
            term = self.operation("held", term, *coordinates)
        return spanning(term, (tree.start, tree.end))

    def component(self, vector: Term, subscript: str) -> Term | None:
        """(a × b)ᵢ."""
        script = script_of(subscript)
        if script is None or not is_vector(vector) or subscript not in tuple("ijkxyz123") or self.bound:
            return None
        index = number("xyz".index(subscript) + 1) if subscript in "xyz" else self.indices(script.parts)[0]
        return self.operation("component", vector, index)

    def special_form(self, tree: Syntax) -> Term | None:
        form, parts = tree.form, tree.parts
        if form in BINDERS:
            return self.binder(tree)
        if form in ("ket", "bra"):
            return self.ket(tree)
        if form == "mean":
            return self.mean("mean", parts)
        if form == "partial":
            field, space = self.term(parts[1]), self.table.space
            is_field = space and self.is_number(field) and set(variables(field)) & set(space.coordinates)
            return (
                self.operation("partial", field, Vec(space.coordinates), *self.indices(parts[:1]))
                if space and is_field
                else None
            )
        terms = [self.term(each) for each in parts]
        if not terms or any(map(self.is_unread, terms)):
            return None
        if form in NABLAS:
            return self.nabla(form, terms[0])
        if form == "by rate":
            return self.operation("by rate", *terms[::-1]) if all(map(self.is_number, terms)) else None
        if form == "pair":
            return (
                Vec((terms[0], terms[1], ZERO))
                if self.table.pairs and all(map(self.is_number, terms))
                else None
            )
        if form == "matrix" and self.is_binomial(terms, int(tree.value)):
            return self.of_operands("binomial", terms)
        if form in ("matrix", "determinant"):
            return self.matrix(terms, int(tree.value), form == "determinant")
        return self.of_operands(form, terms)

    def is_binomial(self, entries: Sequence[Term], width: int) -> bool:
        """A column of two, with the index of a sum around it in the lower place."""
        indices = {each for each in self.bound.values() if each.integer}
        return (len(entries), width) == (2, 1) and not indices.isdisjoint(symbols(entries[1]))

    def of_operands(self, form: str, terms: Sequence[Term]) -> Term | None:
        first = terms[0]
        if form in _OF_A_MATRIX and self.is_foreign(first):
            is_cross = any(isinstance(each, Matrix) and any(map(is_vector, each.entries)) for each in terms)
            return self.operation(_OF_A_MATRIX[form], first, sort=Sort.VECTOR if is_cross else Sort.REAL)
        if form in ("transpose", "adjoint") and (self.is_foreign(first) or is_vector(first)):
            return self.operation(cast(OperationName, form), first, sort=Sort.OPERATOR)
        if not all(map(self.is_number, terms)):
            return None
        if form == "erfc":
            return Add((ONE, Neg(Call("erf", first))))
        if form == "conjugate" and (self.is_foreign(first) or sort_of(first) is Sort.COMPLEX):
            return self.operation("conjugate", first)
        return self.operation(_OF_A_NUMBER[form], *terms) if form in _OF_A_NUMBER else None

    def matrix(self, entries: Sequence[Term], width: int, is_determinant: bool) -> Term | None:
        """The first row may be of vectors, as for a cross product."""
        if any(map(self.is_foreign, entries)) or any(
            map(is_vector, entries[width if len(entries) == 9 else 0 :])
        ):
            return None
        self.has_operators = True
        matrix = Matrix(tuple(entries), width)
        return self.of_operands("det", [matrix]) if is_determinant else matrix

    def ket(self, tree: Syntax) -> Term:
        label, term = tree.label, None
        if self.table.qubits and label.isdigit() and len(label) <= MOST_QUBITS:
            column = Matrix(tuple(ONE if n == int(label, 2) else ZERO for n in range(2 ** len(label))), 1)
            term = self.operation("alias", column, sort=Sort.OPERATOR, label=f"|{label}\\rangle")
        mentions = dict.fromkeys(self.symbol(name) for name in names_in(tree))
        moving = (each for each in mentions if variables(each) or each in self.bound.values())
        term = term or self.operation("ket", *moving, sort=Sort.OPERATOR, label=label)
        return term if tree.form == "ket" else self.operation("adjoint", term, sort=Sort.OPERATOR)

    def binder(self, tree: Syntax) -> Term | None:
        (_, *limits), name = tree.parts[0].parts, tree.parts[0].parts[0].name
        ends, old = [self.limit(each) for each in limits], self.table.symbol(name)
        is_whole = tree.form != "limit" or (ends[0] == INFINITY and (name in _COUNTERS or old.integer))
        if (
            name.mark
            or not all(map(self.is_number, ends))
            or (name.prefix and any(each.prefix for each in names_in(tree.parts[1]) if each != name))
        ):
            return None
        var = Sym(old.name, Sort.INTEGER) if is_whole else Sym(old.name) if old.of else old
        outer, self.bound = self.bound, self.bound | {name: var}
        try:
            body = self.term(tree.parts[1])
        finally:
            self.bound = outer
        # A letter that only looks free would be taken for a constant.
        labels = (each.name for each in symbols(body) if each != var)
        is_hidden = (
            any(
                name.letter in re.findall(r"\\[a-zA-Z]+|.", script)
                for each in labels
                for script in re.findall(r"[_^]\{(.*)\}", each)
                if "mathrm" not in script
            )
            and not name.subscript
        )
        is_hidden |= var != old and (
            old in variables(body) or any(old in each.of for each in symbols(body) if old.of)
        )
        if (
            is_hidden
            or any(isinstance(each, Opaque) for each in walk(Add((body, *ends))))
            or ends[0] == Neg(INFINITY) != ends[-1]
        ):
            return None
        parts = body.factors if isinstance(body, Mul) else (body,)
        after = [each for each in parts[1:] if isinstance(each, Sum | Limit) and each.var == var]
        body = self.multiply([each for each in parts if each not in after]) if after else body
        whole = (
            Limit(body, var, ends[0], int(tree.value))
            if tree.form == "limit"
            else Sum(body, var, (ends[0], ends[1]), tree.form == "product")
        )
        return Mul((whole, *after)) if after else whole
