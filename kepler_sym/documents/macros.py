r"""Macro definitions: `\newcommand`, `\def`, `\let` and their relatives."""

from __future__ import annotations

import re
from collections.abc import Mapping, MutableMapping
from dataclasses import dataclass

from kepler_sym.documents import limits
from kepler_sym.documents.cursor import GAP, Cursor


@dataclass(frozen=True)
class Macro:
    """`parameters` has one entry for each `#n`: None if it is required, or else its default."""

    body: str
    parameters: tuple[str | None, ...] = ()
    primitive: bool = False
    r"""The body is a command in the meaning that it had before the document redefined it (`\let`)."""
    sized: bool = False
    r"""A star or a size may come first, as in `\abs*{x}` and `\abs[\big]{x}`."""
    is_unknown: bool = False
    """Its definition was not understood. It still hides any meaning that the name had before."""


Macros = Mapping[str, Macro]
r"""By name, with the backslash. An environment is two macros, `\begin{name}` and `\end{name}`."""

_CODE_ENVIRONMENTS = "lstnewenvironment|DefineVerbatimEnvironment|newtcblisting|excludecomment"
DEFINING = re.compile(
    r"\\(?:(?:new|renew|provide)(?:command|robustcmd)|DeclareRobustCommand|DeclareMathOperator"
    r"|DeclarePairedDelimiter|DeclareSIUnit|(?:New|Renew|Provide|Declare)DocumentCommand|(?:re)?newenvironment"
    rf"|{_CODE_ENVIRONMENTS}|[gex]?def|let)(?![A-Za-z@])\*?"
)
VERBATIM = r"\verbatim"
"""The body of an environment that holds code."""
STAR, NO_VALUE = r"\BooleanFalse", r"\NoValue"
"""The defaults of xparse's star, and of its optional argument."""
STANDARD = frozenset(
    "\\" + name
    for name in """
    sin cos tan cot sec csc arcsin arccos arctan sinh cosh tanh coth exp ln log lg det dim deg arg gcd ker
    Pr Re Im lim max min sup inf sum prod int oint frac sqrt vec hat bar tilde dot ddot overline underline
    mathbf mathrm mathcal cdot times div pm le leq ge geq ne neq approx to partial nabla infty hbar ell
    alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi rho
    sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega
    """.split()  # noqa: SIM905
)
"""The commands of mathematics that LaTeX itself defines."""

_COMMAND = r"\\(?:[A-Za-z@]+|[^A-Za-z@\s])"
_NAME = re.compile(rf"({_COMMAND})|\{{\s{{0,9}}({_COMMAND})\s{{0,9}}\}}")
_TOKEN = re.compile(rf"{_COMMAND}|[^\s{{}}$\\]")
_EQUALS = re.compile("=")
_PARAMETER_TEXT = re.compile(r"[^{}$\n]{0,60}")
_PLAIN_PARAMETERS = re.compile(r"(?:#\d)*")
_SPECIFIER = re.compile(r"\+?(?:([mso])|O\{([^{}]*)\})")
_DEFAULTS = {"m": None, "s": STAR, "o": NO_VALUE}
_EXPANDABLE = re.compile(rf"\\noexpand\s*({_COMMAND})|{_COMMAND}")
_EXPANSIONS = 200


def define(command: str, cursor: Cursor, macros: MutableMapping[str, Macro]) -> Macros:
    """Step over the definition that follows `command`. What it defines is added to `macros`, and returned."""
    command = command.strip("\\*")
    if (is_code := command in _CODE_ENVIRONMENTS.split("|")) or command.endswith("environment"):
        defined = _code_environment(cursor) if is_code else _environment(cursor)
        macros.update(defined)
        return defined
    if command == "DeclareSIUnit":
        cursor.option()
    named = cursor.take(_NAME)
    if not named:
        return {}
    name = named[1] or named[2]
    macro = _meaning(command, cursor, macros) or Macro("", is_unknown=True)
    if macro.body in (r"\relax", r"\undefined", r"\@undefined"):
        macros.pop(name, None)
    elif not (command.lower().startswith("provide") and (name in macros or name in STANDARD)):
        macros[name] = macro
        return {name: macro}
    return {}


def _meaning(command: str, cursor: Cursor, macros: Macros) -> Macro | None:
    parameters: tuple[str | None, ...] | None
    if command == "let":
        cursor.take(_EQUALS)
        target = cursor.take(_TOKEN)
        return macros.get(target[0], Macro(target[0], primitive=True)) if target else None
    if command == "DeclarePairedDelimiter":
        left, right = _body(cursor), _body(cursor)
        return Macro(rf"\left{left} #1\right{right}", (None,), sized=True) if left and right else None
    if command.endswith("def"):
        match = cursor.take(_PARAMETER_TEXT)
        text = "".join(match[0].replace(GAP, "").split()) if match else ""
        parameters = (None,) * text.count("#") if _PLAIN_PARAMETERS.fullmatch(text) else None
    elif command.endswith("DocumentCommand"):
        text = cursor.group() or ""
        known = not _SPECIFIER.sub("", text).strip()
        parameters = (
            tuple(_DEFAULTS.get(each[1], each[2]) for each in _SPECIFIER.finditer(text)) if known else None
        )
    else:
        parameters = _parameters(cursor)
    body = _body(cursor)
    if body and command in ("edef", "xdef"):
        body = _expanded(body, macros)
    if body is None or parameters is None or len(parameters) > 9:
        return None
    return Macro(rf"\operatorname{{{body}}}" if command == "DeclareMathOperator" else body, parameters)


def _expanded(body: str, macros: Macros) -> str | None:
    r"""The body of an `\edef`, with what its macros mean now. One that takes arguments is left for later."""
    at = count = 0
    while found := _EXPANDABLE.search(body, at):
        macro = macros.get(found[0])
        if found[1]:
            body, at = body[: found.start()] + body[found.start(1) :], found.start() + len(found[1])
        elif macro and not (macro.parameters or macro.primitive or macro.is_unknown):
            parted = " " * body[found.end() : found.end() + 1].isalpha()
            before = body[: found.start()]
            before += " " * (before[-1:].isalpha() and macro.body[:1].isalpha())
            body, at = before + macro.body + parted + body[found.end() :], found.start()
        else:
            at = found.end()
        if (count := count + 1) > _EXPANSIONS or len(body) > limits.FORMULA_CHARACTERS:
            return None
    return body


def _code_environment(cursor: Cursor) -> Macros:
    cursor.option()
    name = cursor.group()
    return {rf"\begin{{{name}}}": Macro(VERBATIM)} if name else {}


def _parameters(cursor: Cursor) -> tuple[str | None, ...]:
    count = (cursor.option() or "").strip()
    if not re.fullmatch("[1-9]", count):
        return ()
    return cursor.option(), *[None] * (int(count) - 1)


def _body(cursor: Cursor) -> str | None:
    body = cursor.group()
    if body is None and (token := cursor.take(_TOKEN)):
        return token[0]
    return body


def _environment(cursor: Cursor) -> Macros:
    name = cursor.group()
    parameters = _parameters(cursor)
    before, after = _body(cursor), _body(cursor)
    if name and before is not None and after is not None:
        return {rf"\begin{{{name}}}": Macro(before, parameters), rf"\end{{{name}}}": Macro(after)}
    return {}


def take_definitions(text: str, macros: MutableMapping[str, Macro]) -> str:
    """Record every definition in `text`, and return it with gaps in their place."""
    cursor = Cursor(text)
    kept = []
    while match := DEFINING.search(text, cursor.at):
        kept.append(text[cursor.at : match.start()])
        cursor.at = match.end()
        define(match[0], cursor, macros)
        kept.append(GAP * (cursor.at - match.start()))
    return "".join(kept) + text[cursor.at :]
