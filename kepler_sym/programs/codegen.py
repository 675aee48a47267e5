"""A solution as the source of a Python or C function that needs only its language's standard library."""

from __future__ import annotations

import keyword
import textwrap
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import ClassVar

from kepler_sym.programs.evaluation import MOST_ITERATIONS, TOLERANCE, elementary
from kepler_sym.programs.solving import Check, Search, Solution
from kepler_sym.terms import (
    Abs,
    Add,
    And,
    Call,
    Const,
    Div,
    Mul,
    Neg,
    Node,
    Not,
    Num,
    Or,
    Pow,
    Rel,
    Root,
    number,
)

_OR, _AND, _COMPARISON, _SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(8)
_OWN_NAMES = {"low", "high", "gap", "slope", "reach", "step", "inset", "count", "error", "math", "refuse"}


class _Writer(ABC):
    """Prints terms with the brackets that the two languages' common precedence calls for."""

    words: ClassVar[Mapping[str, str]]

    def __init__(self, solution: Solution) -> None:
        self.solution, self.title = solution, solution.equation.title
        self.names = {
            symbol: name + "_" * (name in _OWN_NAMES or keyword.iskeyword(name))
            for name, symbol in solution.equation.names.items()
        }
        self.inputs = [self.names[each] for each in solution.inputs.values()]
        self.answer = self.names[solution.unknown]
        self.name = solution.identifier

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

    def text(self, tree: Node, at_least: int = _OR) -> str:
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
            case Rel(op, lhs, rhs):
                return f"{self.text(lhs)} {'==' if op == '=' else op} {self.text(rhs)}", _COMPARISON
            case And(parts) | Or(parts):
                word, precedence = ("and", _AND) if isinstance(tree, And) else ("or", _OR)
                return f" {self.words[word]} ".join(self.text(x, _COMPARISON) for x in parts), precedence
            case Not(part):
                return f"{self.words['not']}({self.text(part)})", _AND
        raise ValueError(f"a {type(tree).__name__} cannot be written as code")

    def summary(self) -> list[str]:
        relation = _Python(self.solution).text(self.solution.equation.relation)
        text = f"{self.answer} from {self.title}, which kepler-sym verified: {relation}"
        return textwrap.wrap(text, 92, break_long_words=False, break_on_hyphens=False)

    def checks(self, names: list[str], checks: tuple[Check, ...]) -> Iterator[str]:
        for name in names:
            yield from self.require(self.call("isfinite", name), f"{self.title} needs a finite {name}")
        for check in checks:
            needs = _Python(self.solution).text(check.shown)
            yield from self.require(self.text(check.test), f"{self.title} needs {needs}")

    def blanks(self, search: Search) -> dict[str, object]:
        infinity = self.words["inf"]
        return {
            "x": self.answer,
            "low": self.text(search.low) if search.low else f"-{infinity}",
            "high": self.text(search.high) if search.high else infinity,
            "gap": self.text(search.gap),
            "slope": self.text(search.slope),
            "count": MOST_ITERATIONS,
            "tolerance": TOLERANCE,
        }

    def body(self, assignment: str, search: str, start: str) -> str:
        """`search` and `start` are the iteration of `evaluation.find_zero`, for one number."""
        method = self.solution.method
        if isinstance(method, Search):
            blanks = self.blanks(method)
            is_bounded = method.low or method.high
            blanks["start"] = (
                start.format_map(blanks) if is_bounded else assignment.format(self.answer, "0.0")
            )
            found = search.format_map(blanks)
        else:
            found = assignment.format(self.answer, self.text(method))
        before = self.checks(self.inputs, self.solution.before)
        lines = [*before, found, *self.checks([self.answer], self.solution.after)]
        return textwrap.indent("\n".join(lines), "    ")


class _Python(_Writer):
    words: ClassVar = {"pi": "math.pi", "e": "math.e", "inf": "math.inf"} | {
        word: word for word in ("and", "or", "not")
    }
    START = """\
inset = min(1 + min(abs(low), abs(high)), (high - low) / 2)
{x} = 0.0 if low < 0 < high else low + inset if low >= 0 else high - inset"""
    SEARCH = """\
# Newton's method. No step is longer than half the interval that is known to hold the root.
low, high = {low}, {high}
{start}
for count in range({count}):
    gap, slope = {gap}, {slope}
    low, high = {x} if gap <= 0 else low, {x} if gap >= 0 else high
    reach = min((high - low) / 2, 2 + 2 * abs({x}))
    step = min(reach, abs(gap / slope)) if slope else reach
    {x} -= math.copysign(step, gap)
    if not step > {tolerance} * abs({x}):
        break"""

    def call(self, name: str, *arguments: str) -> str:
        return f"{'abs' if name == 'fabs' else f'math.{name}'}({', '.join(arguments)})"

    def power(self, base: Node, exponent: Node) -> tuple[str, int]:
        return f"{self.text(base, _ATOM)}**{self.text(exponent, _ATOM)}", _POWER

    def whole(self, value: int) -> str:
        return str(value)

    def require(self, test: str, complaint: str) -> list[str]:
        bracketed = f"({test})" if " " in test else test
        return [f"if not {bracketed}:", f'    raise ValueError("{complaint}")']

    def source(self) -> str:
        arguments = ", ".join(["*", *(f"{name}: float" for name in self.inputs)]) if self.inputs else ""
        first, *rest = self.summary()
        docstring = textwrap.indent("\n".join([f'"""{first}', *rest]) + "\n" * bool(rest) + '"""', "    ")
        body = self.body("{} = {}", self.SEARCH, self.START)
        head = f"import math\n\n\ndef {self.name}({arguments}) -> float:"
        return f"{head}\n{docstring}\n{body}\n    return {self.answer}\n"


class _C(_Writer):
    # M_PI is not standard C.
    words: ClassVar = {"pi": "3.141592653589793", "e": "2.718281828459045", "inf": "INFINITY"} | {
        "and": "&&",
        "or": "||",
        "not": "!",
    }
    START = """\
double inset = fmin(1 + fmin(fabs(low), fabs(high)), (high - low) / 2);
double {x} = low < 0 && high > 0 ? 0.0 : low >= 0 ? low + inset : high - inset;"""
    SEARCH = """\
/* Newton's method. No step is longer than half the interval that is known to hold the root. */
double low = {low}, high = {high};
{start}
for (int count = 0; count < {count}; count++) {{
    double gap = {gap}, slope = {slope};
    if (gap <= 0) low = {x};
    if (gap >= 0) high = {x};
    double step = fmin(fabs(gap / slope), fmin((high - low) / 2, 2 + 2 * fabs({x})));
    {x} -= copysign(step, gap);
    if (!(step > {tolerance} * fabs({x}))) break;
}}"""

    def call(self, name: str, *arguments: str) -> str:
        return f"{name}({', '.join(arguments)})"

    def power(self, base: Node, exponent: Node) -> tuple[str, int]:
        return self.call("pow", self.text(base), self.text(exponent)), _ATOM

    def whole(self, value: int) -> str:
        return f"{value}.0"

    def require(self, test: str, complaint: str) -> list[str]:
        bracketed = f"({test})" if " " in test else test
        return [f"if (!{bracketed})", f'    return {self.name}_refuse(error, "{complaint}");']

    def source(self) -> str:
        arguments = ", ".join([*(f"double {name}" for name in self.inputs), "const char **error"])
        contract = "A refused input gives NAN, and the reason in *error unless error is NULL."
        return "\n".join(
            [
                "#include <math.h>\n",
                f"static double {self.name}_refuse(const char **error, const char *reason)",
                "{\n    if (error) *error = reason;\n    return NAN;\n}\n",
                *(f"// {line}" for line in (*self.summary(), contract)),
                f"double {self.name}({arguments})\n{{",
                "    if (error) *error = 0;",
                self.body("double {} = {};", self.SEARCH, self.START),
                f"    return {self.answer};\n}}\n",
            ]
        )


LANGUAGES: Mapping[str, type[_Python | _C]] = {"python": _Python, "c": _C}


def source(solution: Solution, language: str) -> str:
    if language not in LANGUAGES:
        raise ValueError(f"unknown language {language!r}; choose from {', '.join(LANGUAGES)}")
    return LANGUAGES[language](solution).source()
