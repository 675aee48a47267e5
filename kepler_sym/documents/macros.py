r"""Macro definitions: `\newcommand`, `\def`, `\let` and their relatives."""

from __future__ import annotations

import re
from collections.abc import Mapping, MutableMapping
from dataclasses import dataclass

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


Macros = Mapping[str, Macro]
r"""By name, with the backslash. An environment is two macros, `\begin{name}` and `\end{name}`."""

DEFINING = re.compile(
    r"\\(?:(?:new|renew|provide)command|DeclareRobustCommand|DeclareMathOperator|DeclarePairedDelimiter"
    r"|DeclareSIUnit|(?:New|Renew|Provide|Declare)DocumentCommand|(?:re)?newenvironment|[gex]?def|let)"
    r"(?![A-Za-z@])\*?"
)

_COMMAND = r"\\(?:[A-Za-z@]+|[^A-Za-z@\s])"
_NAME = re.compile(rf"({_COMMAND})|\{{\s{{0,9}}({_COMMAND})\s{{0,9}}\}}")
_TOKEN = re.compile(rf"{_COMMAND}|[^\s{{}}$\\]")
_EQUALS = re.compile("=")
_PARAMETER_TEXT = re.compile(r"[^{}$\n]{0,60}")
_PLAIN_PARAMETERS = re.compile(r"(?:#\d)*")
_SPECIFIER = re.compile(r"m|O\{([^{}]*)\}")


def define(command: str, cursor: Cursor, macros: MutableMapping[str, Macro]) -> Macros:
    """Step over the definition that follows `command`. What it defines is added to `macros`, and returned."""
    command = command.strip("\\*")
    if command.endswith("environment"):
        defined = _environment(cursor)
        macros.update(defined)
        return defined
    if command == "DeclareSIUnit":
        cursor.option()
    named = cursor.take(_NAME)
    if not named:
        return {}
    name = named[1] or named[2]
    macro = _meaning(command, cursor, macros)
    if macro is None or macro.body in (r"\relax", r"\undefined", r"\@undefined"):
        macros.pop(name, None)
    elif name not in macros or not command.lower().startswith("provide"):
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
        parameters = tuple(match[1] for match in _SPECIFIER.finditer(text)) if known else None
    else:
        parameters = _parameters(cursor)
    body = _body(cursor)
    if body is None or parameters is None or len(parameters) > 9:
        return None
    return Macro(rf"\operatorname{{{body}}}" if command == "DeclareMathOperator" else body, parameters)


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
