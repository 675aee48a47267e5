"""A solution as the source of a Python or C function that needs only its language's standard library."""

from __future__ import annotations

import keyword
import re
import textwrap
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import ClassVar

from kepler_sym.programs.evaluation import MOST_ITERATIONS, TOLERANCE, elementary
from kepler_sym.programs.floating import Choice, Finite, Primitive, slots
from kepler_sym.programs.program import LOCALS, FindZero, Let, Require, program
from kepler_sym.programs.solving import Solution
from kepler_sym.terms import (
    Abs,
    Add,
    And,
    Call,
    Const,
    Cross,
    Div,
    Dot,
    Mul,
    Neg,
    Node,
    Not,
    Num,
    Or,
    Pow,
    Rel,
    Root,
    Sym,
    Term,
    Vec,
    conjunction,
    number,
    symbols,
    walk,
)

_CHOICE, _OR, _AND, _COMPARISON, _SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(9)
_OWN_NAMES = re.compile(r"low|high|offset|gap|slope|reach|step|count|error|math|refuse|max|min|abs|part\d+")
_SHORT = 8
"""A term with no more nodes than this is written out each time, and a longer one gets a name."""


class _Writer(ABC):
    """Prints terms with the brackets that the two languages' common precedence calls for."""

    words: ClassVar[Mapping[str, str]]

    SEARCH: ClassVar[str]
    """The iteration of `evaluation.find_zero`, for one number."""

    def __init__(self, solution: Solution) -> None:
        self.solution, self.title, self.name = solution, solution.equation.title, solution.identifier
        self.names: dict[Node, str] = {each: each.name.lstrip("#") for each in LOCALS}
        for name, symbol in solution.equation.names.items():
            spelt = name + "_" * bool(_OWN_NAMES.fullmatch(name) or keyword.iskeyword(name))
            self.names |= {slot: f"{spelt}[{axis}]" for axis, slot in enumerate(slots(symbol))} | {
                symbol: spelt
            }
        self.inputs = {self.names[each]: each for each in solution.inputs.values()}
        self.answer = self.names[solution.unknown]
        self.declared = set(self.inputs)

    @abstractmethod
    def assign(self, name: str, value: str) -> str: ...

    @abstractmethod
    def choice(self, condition: str, rare: str, usual: str) -> str: ...

    @abstractmethod
    def source(self) -> str: ...

    @abstractmethod
    def call(self, name: str, *arguments: str) -> str: ...

    @abstractmethod
    def power(self, base: Node, exponent: Node) -> tuple[str, int]: ...

    @abstractmethod
    def whole(self, value: int) -> str: ...

    @abstractmethod
    def require(self, test: str, complaint: str) -> list[str]: ...

    def text(self, tree: Node, at_least: int = _CHOICE) -> str:
        text, precedence = self._text(tree)
        return text if precedence >= at_least else f"({text})"

    def _text(self, tree: Node) -> tuple[str, int]:
        if tree in self.names:
            return self.names[tree], _ATOM
        match tree:
            case Num(value) if value < 0:
                return self._text(Neg(Num(-value)))
            case Num(value) if value.denominator == 1:
                return self.whole(value.numerator), _ATOM
            case Num(value) if 10**400 % value.denominator == 0:
                return repr(float(value)), _ATOM
            case Num(value):
                return self._text(Div(number(value.numerator), number(value.denominator)))
            case Const(name):
                return self.words[name], _ATOM
            case Add((first, *rest)):
                later = (
                    f" - {self.text(each.arg, _PRODUCT)}"
                    if isinstance(each, Neg)
                    else f" + {self.text(each, _PRODUCT)}"
                    for each in rest
                )
                return self.text(first, _SUM) + "".join(later), _SUM
            case Neg(arg):
                return f"-{self.text(arg, _POWER)}", _SIGN
            case Mul((first, *rest)):
                return " * ".join(
                    [self.text(first, _PRODUCT), *(self.text(x, _SIGN) for x in rest)]
                ), _PRODUCT
            case Div(top, bottom):
                return f"{self.text(top, _PRODUCT)} / {self.text(bottom, _SIGN)}", _PRODUCT
            case Pow(base, exponent):
                return self.power(base, exponent)
            case Root(arg, 2 | 3 as degree):
                return self.call("sqrt" if degree == 2 else "cbrt", self.text(arg)), _ATOM
            case Root(arg, degree):
                size = self.text(Pow(Abs(arg), number(1, degree)))
                return self.call("copysign", size, self.text(arg)), _ATOM
            case Abs(arg):
                return self.call("fabs", self.text(arg)), _ATOM
            case Call(name, arg):
                if (plain := elementary(tree)) != tree:
                    return self._text(plain)
                return self.call("log" if name == "ln" else name.replace("arc", "a"), self.text(arg)), _ATOM
            case Primitive(name, args):
                return self.call(name, *(self.text(each, _SUM) for each in args)), _ATOM
            case Finite(arg):
                return self.call("isfinite", self.text(arg)), _ATOM
            case Choice():
                return self.choice(*(self.text(each, _OR) for each in tree.children)), _CHOICE
            case Dot() | Cross() | Vec():  # Only messages have these.
                word = "" if isinstance(tree, Vec) else type(tree).__name__.lower()
                return f"{word}({', '.join(map(self.text, tree.children))})", _ATOM
            case Rel(op, lhs, rhs):
                return (
                    f"{self.text(lhs, _SUM)} {'==' if op == '=' else op} {self.text(rhs, _SUM)}",
                    _COMPARISON,
                )
            case And(parts) | Or(parts):
                word, precedence = ("and", _AND) if isinstance(tree, And) else ("or", _OR)
                return f" {self.words[word]} ".join(self.text(x, _COMPARISON) for x in parts), precedence
            case Not(part):
                return f"{self.words['not']}({self.text(part)})", _AND
        raise ValueError(f"a {type(tree).__name__} cannot be written as code")

    def summary(self) -> list[str]:
        relation = _Python(self.solution).text(conjunction(self.solution.equation.relations))
        text = f"{self.answer} from {self.title}, which kepler-sym verified: {relation}"
        return textwrap.wrap(text, 92, break_long_words=False, break_on_hyphens=False)

    def body(self) -> str:
        steps, lines = program(self.solution), list[str]()
        trees = [
            each.value if isinstance(each, Let) else each.test
            for each in steps
            if not isinstance(each, FindZero)
        ]
        distinct = {part for tree in trees for part in walk(tree)}
        uses = Counter([*trees, *(child for part in distinct for child in part.children)])
        uses.update(
            part.args[0] for part in distinct if isinstance(part, Primitive) and part.name in ("max", "min")
        )
        for step in steps:
            match step:
                case Require(test, shown):
                    words = _Python(self.solution)
                    needs = (
                        f"a finite {words.text(shown.arg)}"
                        if isinstance(shown, Finite)
                        else words.text(shown)
                    )
                    lines += [
                        *self.parts(test, uses),
                        *self.require(self.text(test), f"{self.title} needs {needs}"),
                    ]
                case Let(name, value):
                    lines += [*self.parts(value, uses), self.assign(self.names[name], self.text(value))]
                case FindZero(name, gap, slope):
                    blanks = {"x": self.answer, "gap": self.text(gap), "slope": self.text(slope)}
                    lines.append(self.SEARCH.format(**blanks, count=MOST_ITERATIONS, tolerance=TOLERANCE))
            if not isinstance(step, Require):
                self.names = {
                    tree: name
                    for tree, name in self.names.items()
                    if isinstance(tree, Sym) or step.name not in symbols(tree)
                }
        return textwrap.indent("\n".join(lines), "    ")

    def parts(self, tree: Node, uses: Mapping[Node, int]) -> Iterator[str]:
        """Name what `tree` shares with others, but not in a branch: there it may have no value."""
        if tree in self.names:
            return
        for child in tree.children[:1] if isinstance(tree, Choice | And | Or) else tree.children:
            yield from self.parts(child, uses)
        if isinstance(tree, Term) and uses[tree] > 1 and len(list(walk(tree))) > _SHORT:
            name = f"part{sum(each.startswith('part') for each in self.declared) + 1}"
            yield self.assign(name, self.text(tree))
            self.declared.add(name)
            self.names[tree] = name


class _Python(_Writer):
    words: ClassVar = {"pi": "math.pi", "e": "math.e", "inf": "math.inf"} | {
        word: word for word in ("and", "or", "not")
    }
    SEARCH = """\
# Newton's method. No step is longer than half the interval that is known to hold the root.
for count in range({count}):
    gap, slope = {gap}, {slope}
    low, high = {x} if gap <= 0 else low, {x} if gap >= 0 else high
    reach = min((high - low) / 2, 2 + 2 * abs({x}))
    step = min(reach, abs(gap / slope)) if slope else reach
    {x} -= math.copysign(step, gap)
    if not step > {tolerance} * abs({x}):
        break"""

    def call(self, name: str, *arguments: str) -> str:
        spelt = {"fabs": "abs", "max": "max", "min": "min"}.get(name, f"math.{name}")
        return f"{spelt}({', '.join(arguments)})"

    def assign(self, name: str, value: str) -> str:
        return f"{name} = {value}"

    def choice(self, condition: str, rare: str, usual: str) -> str:
        return f"{rare} if {condition} else {usual}"

    def power(self, base: Node, exponent: Node) -> tuple[str, int]:
        return f"{self.text(base, _ATOM)}**{self.text(exponent, _ATOM)}", _POWER

    def whole(self, value: int) -> str:
        return str(value)

    def require(self, test: str, complaint: str) -> list[str]:
        bracketed = f"({test})" if " " in test else test
        return [f"if not {bracketed}:", f'    raise ValueError("{complaint}")']

    def source(self) -> str:
        typed = (f"{name}: {'Sequence[float]' if x.vector else 'float'}" for name, x in self.inputs.items())
        arguments = ", ".join(["*", *typed]) if self.inputs else ""
        first, *rest = self.summary()
        docstring = textwrap.indent("\n".join([f'"""{first}', *rest]) + "\n" * bool(rest) + '"""', "    ")
        has_vector, is_vector = (
            any(each.vector for each in self.inputs.values()),
            self.solution.unknown.vector,
        )
        lines = [
            "import math" + "\nfrom collections.abc import Sequence" * has_vector,
            f"\n\ndef {self.name}({arguments}) -> {'list[float]' if is_vector else 'float'}:",
            docstring,
        ]
        for name in (name for name, each in self.inputs.items() if each.vector):
            tests = self.require(f"len({name}) == 3", f"{self.title} needs three components of {name}")
            lines += [f"    {each}" for each in tests]
        lines += [f"    {self.answer} = [0.0, 0.0, 0.0]"] * is_vector
        return "\n".join([*lines, self.body(), f"    return {self.answer}\n"])


class _C(_Writer):
    # M_PI is not standard C.
    words: ClassVar = {"pi": "3.141592653589793", "e": "2.718281828459045", "inf": "INFINITY"} | {
        "and": "&&",
        "or": "||",
        "not": "!",
    }
    SEARCH = """\
/* Newton's method. No step is longer than half the interval that is known to hold the root. */
for (int count = 0; count < {count}; count++) {{
    double gap = {gap}, slope = {slope};
    if (gap <= 0) low = {x};
    if (gap >= 0) high = {x};
    double step = fmin(fabs(gap / slope), fmin((high - low) / 2, 2 + 2 * fabs({x})));
    {x} -= copysign(step, gap);
    if (!(step > {tolerance} * fabs({x}))) break;
}}"""

    def call(self, name: str, *arguments: str) -> str:
        if name in ("max", "min"):  # `fmax` would turn a NaN into a number.
            value, bound = arguments
            return f"({value} {'<' if name == 'max' else '>'} {bound} ? {bound} : {value})"
        return f"{name}({', '.join(arguments)})"

    def assign(self, name: str, value: str) -> str:
        is_new = name not in self.declared and "[" not in name
        self.declared.add(name)
        return f"{'double ' * is_new}{name} = {value};"

    def choice(self, condition: str, rare: str, usual: str) -> str:
        return f"{condition} ? {rare} : {usual}"

    def power(self, base: Node, exponent: Node) -> tuple[str, int]:
        return self.call("pow", self.text(base), self.text(exponent)), _ATOM

    def whole(self, value: int) -> str:
        return f"{value}.0"

    def require(self, test: str, complaint: str) -> list[str]:
        bracketed = f"({test})" if " " in test else test
        return [f"if (!{bracketed})", f'    return {self.name}_refuse(error, "{complaint}");']

    def source(self) -> str:
        is_vector = self.solution.unknown.vector
        typed = [
            f"const double {name}[3]" if x.vector else f"double {name}" for name, x in self.inputs.items()
        ]
        arguments = ", ".join([*typed, *[f"double {self.answer}[3]"] * is_vector, "const char **error"])
        contract = ["A refused input gives NAN, and the reason in *error unless error is NULL."]
        contract += [
            f"Any other gives 0, and fills {self.answer}, which must not overlap an input."
        ] * is_vector
        return "\n".join(
            [
                "#include <math.h>\n",
                f"static double {self.name}_refuse(const char **error, const char *reason)",
                "{\n    if (error) *error = reason;\n    return NAN;\n}\n",
                *(f"// {line}" for line in (*self.summary(), *contract)),
                f"double {self.name}({arguments})\n{{",
                "    if (error) *error = 0;",
                self.body(),
                f"    return {0 if is_vector else self.answer};\n}}\n",
            ]
        )


LANGUAGES: Mapping[str, type[_Python | _C]] = {"python": _Python, "c": _C}


def source(solution: Solution, language: str) -> str:
    if language not in LANGUAGES:
        raise ValueError(f"unknown language {language!r}; choose from {', '.join(LANGUAGES)}")
    return LANGUAGES[language](solution).source()
