"""Recalling the ruling on a line, if nothing that its decision could see has changed.

The key holds the line, the lines just before it, its inquiry, and every field of the context and the judge.
What the decision reads beyond that, of other lines and by `Line.reread`, is noted as it reads. The notes are
stored with the ruling and checked when it is recalled. Positions are relative, so a passage may move.

Fields are taken as they come. A whole number may be a position, so a field that holds one must be named in
a table below. A field that is not understood raises `Uncodable`, and the line is decided afresh.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import fields, replace
from functools import cached_property, partial
from hashlib import sha256
from operator import attrgetter, sub
from types import FunctionType
from typing import Any, Protocol, TypeVar, overload, runtime_checkable

from flint import arb

from kepler_sym.lint.context import Context, Premise
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.lint.rules import RULES
from kepler_sym.lint.rulings import Rule, Ruling
from kepler_sym.meaning import Line
from kepler_sym.terms import Node, Rel, Span, Uncodable, decoded, encoded

BEHIND = 40
"""How many earlier lines are in the key, whether or not they are read."""

_COUNTERS = ("formula", "chain", "section", "problem_number")
"""The fields of a line that count from the top of the document."""
_NOT_POSITIONS = frozenset({"span", "link", "fault", "clash", "spellings", "counterexample"})
"""The fields whose numbers stay the same wherever their formula stands."""
_BY_POSITION = ("blamed", "doubted", "upheld", "mended")
"""The judge's sets and maps of positions."""
_BY_CHAIN = ("broken_chains",)
"""The context's sets and maps of chains."""
_WITHHELD = ("symbols", "dimensions", "phrases", "recall")
"""What the judge knows of the whole document. A decision is made by a copy of the judge that lacks them."""

_J = TypeVar("_J")
_counters = attrgetter(*_COUNTERS)


class Store(Protocol):
    """It may forget anything. It keeps apart what different versions of this program put."""

    def get(self, key: str) -> str | None: ...

    def put(self, key: str, value: str) -> None: ...


@runtime_checkable
class HastyStore(Store, Protocol):
    """Its owner takes a ruling although the later lines that it read have changed, and then judges again."""

    def note_doubt(self) -> None: ...


class Deferred(Sequence[Line]):
    """Lines that are read only if they are asked for, so that a ruling does not rest on them for nothing."""

    def __init__(self, read: Callable[[], Sequence[Line]]) -> None:
        self._read = read

    @cached_property
    def _lines(self) -> Sequence[Line]:
        return self._read()

    def __getitem__(self, index: Any) -> Any:
        return self._lines[index]

    def __len__(self) -> int:
        return len(self._lines)


class Recall:
    """The judge must use these `lines`, which note when they are read again."""

    def __init__(self, lines: Sequence[Line], store: Store | None) -> None:
        self._store = store
        self._rereads: list[tuple[int, Span, str, Rel | None]] = []
        self._given, self.lines = lines, lines
        if store is not None:
            self.lines = [
                replace(line, reread=partial(self._reread, number)) if line.reread else line
                for number, line in enumerate(lines)
            ]
        self._prints = _Prints(self.lines)

    def _reread(self, number: int, span: Span, text: str) -> Rel | None:
        reread = self._given[number].reread
        found = reread(span, text) if reread else None
        self._rereads.append((number, span, text, found))
        return found

    def ruling(
        self, decide: Callable[[_J, int, Inquiry], Ruling], judge: _J, position: int, inquiry: Inquiry
    ) -> Ruling:
        """What `decide` gives. It must change neither the judge nor the context."""
        if self._store is None:
            return decide(judge, position, inquiry)
        view = _View(self._prints, judge, position, inquiry.context)
        key = None
        with suppress(Uncodable, RecursionError):
            key = view.key(inquiry)
        if key is None:
            return decide(judge, position, inquiry)
        with suppress(LookupError, RecursionError, TypeError, ValueError):
            if (stored := self._store.get(key)) and (ruling := self._recalled(view, *json.loads(stored))):
                return ruling
        read: set[int] = set()
        self._rereads.clear()
        watched = copy(judge)
        vars(watched)["lines"] = _Watched(self.lines, read)
        for name in _WITHHELD:
            del vars(watched)[name]
        ruling = decide(watched, position, inquiry)
        with suppress(Uncodable, RecursionError):
            others = sorted(each - position for each in read if not position - BEHIND <= each <= position)
            rereads = [(number - position, span, text) for number, span, text, _ in self._rereads]
            seen = view.seen(others, [found for *_, found in self._rereads])
            self._store.put(key, json.dumps([others, rereads, seen, view.code_of(ruling)]))
        return ruling

    def _recalled(
        self, view: _View, others: list[int], rereads: list[Any], seen: list[str], code: Any
    ) -> Ruling | None:
        if view.seen(others, [])[0] != seen[0]:
            if not isinstance(self._store, HastyStore):
                return None
            self._store.note_doubt()
        found = [self._reread(view.position + offset, tuple(span), text) for offset, span, text in rereads]
        return view.ruling_of(code) if view.seen([], found)[1] == seen[1] else None


class _Watched(Sequence[Line]):
    """A stretch of the lines. It notes each position that is read, also one that is past the end."""

    def __init__(self, lines: Sequence[Line], read: set[int], stretch: range | None = None) -> None:
        self._lines, self._read = lines, read
        self._stretch = range(1 << 62) if stretch is None else stretch

    @overload
    def __getitem__(self, index: int) -> Line: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[Line]: ...

    def __getitem__(self, index: int | slice) -> Line | Sequence[Line]:
        bounds = (index.start, index.stop, index.step) if isinstance(index, slice) else (index,)
        if any(each and each < 0 for each in bounds):
            return list(self)[index]
        if isinstance(index, slice):
            return _Watched(self._lines, self._read, self._stretch[index])
        self._read.add(self._stretch[index])
        return self._lines[self._stretch[index]]

    def __iter__(self) -> Iterator[Line]:
        for number in self._stretch:
            self._read.add(number)
            if number >= len(self._lines):
                return
            yield self._lines[number]

    def __len__(self) -> int:
        return sum(1 for _ in self)


def _digest(code: Any) -> str:
    return sha256(json.dumps(code).encode()).hexdigest()[:32]


def _field(name: str, value: Any, encode: Callable[[Any], Any]) -> Any:
    try:
        return _without_positions(value) if name in _NOT_POSITIONS else encode(value)
    except Uncodable as error:
        raise Uncodable(f"in the field {name}: {error}") from error


def _without_positions(value: Any) -> Any:
    if isinstance(value, Exception):
        return ["error", type(value).__name__, encoded(value.args), encoded(vars(value))]
    if not isinstance(value, arb):
        return encoded(value, _without_positions)
    if not value.is_finite():
        raise Uncodable("a value that is not finite")
    return ["ball", *(hex(int(each)) for part in (value.mid(), value.rad()) for each in part.man_exp())]


def _ball(*parts: str) -> Any:
    middle, exponent, radius, scale = (int(each, 16) for each in parts)
    # FLINT rounds a radius up, so it is given a little less.
    return arb((middle, exponent), ((radius << 40) - 1, scale - 40)) if radius else arb((middle, exponent))


def _general(value: Any, part: Callable[[Any], Any]) -> Any:
    if type(value) is int:
        raise Uncodable("a number that may be a position")
    return encoded(value, part)


class _Prints:
    """The fingerprints of what never changes: terms, lines and premises."""

    def __init__(self, lines: Sequence[Line]) -> None:
        self.lines = lines
        self.positions = {id(line): number for number, line in enumerate(lines)}
        self.places = [(number, *_counters(line)) for number, line in enumerate(lines)]
        self.premises: dict[Premise, tuple[str, frozenset[int]]] = {}
        self._terms: dict[int, tuple[Node, str]] = {}
        self._lines: dict[int, str] = {}
        self._steps: dict[int, str] = {}

    def position(self, line: Line) -> int:
        if id(line) not in self.positions:
            raise Uncodable("a line that is not the document's")
        return self.positions[id(line)]

    def term(self, term: Node) -> str:
        # Terms that are written differently may be equal.
        if id(term) not in self._terms:
            self._terms[id(term)] = term, _digest(encoded(term))
        return self._terms[id(term)][1]

    def content(self, value: Any, part: Callable[[Any], Any] | None = None) -> Any:
        if isinstance(value, Node):
            return ["term", self.term(value)]
        part = part or self.content
        if isinstance(value, FunctionType):
            code, held = value.__code__, [each.cell_contents for each in value.__closure__ or ()]
            place = value.__module__, value.__qualname__, code.co_firstlineno, code.co_code.hex()
            return ["function", place, part(held), part(value.__defaults__), part(value.__kwdefaults__)]
        return _general(value, part)

    def line(self, number: int, seen_from: int) -> str:
        if number not in self._lines:
            line = self.lines[number]
            # `math` only leads to places in the file, which no ruling holds.
            names = [each.name for each in fields(line) if each.name not in (*_COUNTERS, "math", "reread")]
            own = [_field(name, getattr(line, name), self.content) for name in names]
            self._lines[number] = _digest([own, bool(line.reread)])
        return f"{self._lines[number]}{tuple(map(sub, self.places[number], self.places[seen_from]))}"

    def step(self, number: int) -> str:
        """A line as seen from the one before it."""
        if number not in self._steps:
            self._steps[number] = self.line(number, max(number - 1, 0))
        return self._steps[number]

    def premise(self, premise: Premise) -> tuple[str, frozenset[int]]:
        """Its fingerprint as seen from its own line, and the positions of all the lines that it leads to."""
        if premise not in self.premises:
            own = self.position(premise.line) if premise.line else None
            reached: set[int] = set()

            def part(value: Any) -> Any:
                if isinstance(value, Premise):
                    digest, lines = self.premise(value)
                    reached.update(lines)
                    return ["premise", digest, part(value.line)]
                if isinstance(value, Line) and own is not None:
                    reached.add(self.position(value))
                    return ["line", self.line(self.position(value), own)]
                return self.content(value, part)

            # Of its sources, a decision asks only which are in force, and `_View.key` says that.
            names = (each.name for each in fields(premise) if each.name != "sources")
            code = [_field(name, getattr(premise, name), part) for name in names]
            self.premises[premise] = _digest(code), frozenset(reached)
        return self.premises[premise]


class _View:
    """All that can be seen from one line."""

    def __init__(self, prints: _Prints, judge: object, position: int, context: Context) -> None:
        self._prints, self._judge, self.position, self._context = prints, vars(judge), position, context
        self._premises: dict[Premise, int] = {}
        """Those in the key, in the order met. A stored ruling refers to them by these numbers."""
        self._reached: set[int] = set()

    def key(self, inquiry: Inquiry) -> str:
        prints, position = self._prints, self.position
        behind = range(max(position - BEHIND, 0), position + 1)
        self._reached.update(behind)
        context = dict(vars(self._context))
        touched, case_began = context.pop("_touched"), context.pop("case_began")
        by_chain = [context.pop(name) for name in _BY_CHAIN]
        del context["_cited"]
        judge = {k: v for k, v in self._judge.items() if k not in (*_WITHHELD, *_BY_POSITION, "lines")}
        # The private fields of an inquiry are its work in progress.
        asked = {name: value for name, value in vars(inquiry).items() if not name.startswith("_")}
        code = [
            [prints.step(each) for each in behind],
            [_field(k, v, self._part) for each in (context, judge, asked) for k, v in each.items()],
            self._marks(behind, self._part),
        ]
        numbers = self._premises
        ages = {age: rank for rank, age in enumerate(sorted({touched.get(each, -1) for each in numbers}))}
        code.append([ages[touched.get(each, -1)] for each in numbers])
        code.append([sorted(numbers.get(source, -1) for source in each.sources) for each in numbers])
        # A chain or a formula can be asked about only by way of a line.
        line, reached = inquiry.line, [prints.lines[each] for each in self._reached]
        chains = {each.chain for each in reached}
        earliest = min(line.formula - BEHIND, *(each.formula for each in reached))
        code.append([line.formula - case_began if case_began > max(earliest, 0) else None])
        code += [self._entries(each, sorted(chains.intersection(each)), line.chain) for each in by_chain]
        return _digest(code)

    def seen(self, offsets: Sequence[int], relations: Sequence[Rel | None]) -> list[str]:
        """The fingerprints of other lines, and of what came of reading again."""
        lines, here = self._prints.lines, self._prints.lines[self.position]
        present = [self.position + each for each in offsets if 0 <= self.position + each < len(lines)]
        chains = [lines[each].chain for each in present]
        code = [
            [(self._prints.line(each, self.position), each == 0) for each in present],
            self._marks(present, self._unnumbered),
            [self._entries(getattr(self._context, name), chains, here.chain) for name in _BY_CHAIN],
        ]
        return [_digest(code), _digest([encoded(each) for each in relations])]

    def _marks(self, positions: Sequence[int], part: Callable[[Any], Any]) -> list[Any]:
        """What the judge has found of some lines, and the premises that they cite."""
        lines, cited = self._prints.lines, vars(self._context)["_cited"]
        return [
            *(self._entries(self._judge[name], positions, self.position) for name in _BY_POSITION),
            *(part(cited.get(label)) for each in positions for label in lines[each].cites),
        ]

    def _entries(self, table: Any, numbers: Sequence[int], origin: int) -> list[Any]:
        if isinstance(table, dict):
            return [(each - origin, self._unnumbered(table[each])) for each in numbers if each in table]
        return [each - origin for each in numbers if each in table]

    def _part(self, value: Any) -> Any:
        if isinstance(value, Premise):
            if value in self._premises:
                return ["premise", self._premises[value]]
            self._premises[value] = len(self._premises)
            self._reached.update(self._prints.premise(value)[1])
        elif isinstance(value, Line):
            self._reached.add(self._prints.position(value))
        return self._unnumbered(value, self._part)

    def _unnumbered(self, value: Any, part: Callable[[Any], Any] | None = None) -> Any:
        prints = self._prints
        if isinstance(value, Premise):
            place = value.line and prints.line(prints.position(value.line), self.position)
            return ["premise", prints.premise(value)[0], place]
        if isinstance(value, Line):
            return ["line", prints.line(prints.position(value), self.position)]
        return "context" if value is self._context else prints.content(value, part or self._unnumbered)

    def code_of(self, value: Any) -> Any:
        """Of a ruling, or a part of one."""
        if isinstance(value, Premise) and value in self._premises:
            return ["premise", self._premises[value]]
        if isinstance(value, Premise) and value in self._prints.premises:
            raise Uncodable("a premise that is no longer in force")
        if isinstance(value, Ruling | Premise):
            own = (_field(each.name, getattr(value, each.name), self.code_of) for each in fields(value))
            return ["ruling" if isinstance(value, Ruling) else "new premise", *own]
        if isinstance(value, Line):
            return ["line", self._prints.position(value) - self.position]
        if isinstance(value, Rule) and any(value is each for each in RULES.values()):
            return ["rule", value.code]
        return encoded(value) if isinstance(value, Node) else _general(value, self.code_of)

    def ruling_of(self, code: Any) -> Ruling:
        makers: dict[str, Callable[..., Any]] = {
            "premise": list(self._premises).__getitem__,
            "new premise": Premise,
            "ruling": Ruling,
            "line": lambda offset: self._prints.lines[self.position + offset],
            "rule": RULES.__getitem__,
            "ball": _ball,
        }
        if not isinstance(ruling := decoded(code, makers), Ruling):
            raise Uncodable("not a ruling")
        return ruling
