"""Terms, and the plain records that hold them, to JSON's values and back.

A term comes back as it was written, with its spans. A list is a tag and its parts; anything else stands for
itself. Only this package's own terms, enumerations and dataclasses are ever made.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from enum import Enum, Flag
from fractions import Fraction
from typing import Any

from kepler_sym.terms.interning import Node

_PLAIN = frozenset({str, int, float, bool, type(None)})
_PACKAGE = "kepler_sym."


class Uncodable(ValueError):
    """A value of a kind that has no code, or a code that stands for no value."""


def encoded(value: Any, part: Callable[[Any], Any] | None = None) -> Any:
    """`part` encodes the parts of `value`, for a caller who has kinds of their own."""
    kind = type(value)
    if kind in _PLAIN:
        return value
    part = part or encoded
    if isinstance(value, Node):
        shape = value._shape
        return ["term", _name(shape.kind), value.span, *map(part, shape.values(value))]
    if kind is tuple or kind is list:
        return [kind.__name__, *map(part, value)]
    if isinstance(value, Enum):
        return ["enum", _name(kind), value.value if isinstance(value, Flag) else value.name]
    if kind is Fraction:
        # Python refuses to print a very long number in decimal.
        return ["fraction", hex(value.numerator), hex(value.denominator)]
    if kind is set or kind is frozenset:
        return [kind.__name__, *sorted(map(part, value), key=repr)]
    if kind is dict:
        return ["dict", *(part(each) for pair in value.items() for each in pair)]
    if isinstance(value, tuple) and hasattr(kind, "_fields"):
        return ["record", _name(kind), *map(part, value)]
    if is_dataclass(kind) and all(each.init and not each.kw_only for each in fields(kind)):
        return ["record", _name(kind), *(part(getattr(value, each.name)) for each in fields(kind))]
    raise Uncodable(f"a {kind.__name__} has no code")


def decoded(code: Any, own: Mapping[str, Callable[..., Any]] | None = None) -> Any:
    """`own` makes the caller's kinds, by their tags, from their decoded parts."""

    def made(code: Any) -> Any:
        if type(code) is not list:
            return code
        match code:
            case ["term", name, span, *parts] if issubclass(kind := _kind(name), Node):
                return kind(*map(made, parts), span=span and tuple(span))
            case ["enum", name, member] if issubclass(kind := _kind(name), Enum):
                return kind(member) if issubclass(kind, Flag) else kind[member]
            case ["record", name, *parts] if is_dataclass(kind := _kind(name)) or issubclass(kind, tuple):
                return kind(*map(made, parts))
            case [tag, *parts]:
                return makers[tag](*map(made, parts))
        raise Uncodable("an empty list")

    makers = {**_MAKERS, **(own or {})}
    try:
        return made(code)
    except (AttributeError, LookupError, TypeError, ValueError, ZeroDivisionError) as error:
        raise Uncodable(f"not the code of a value: {error!r}") from error


_MAKERS: dict[str, Callable[..., Any]] = {
    "tuple": lambda *parts: parts,
    "list": lambda *parts: list(parts),
    "set": lambda *parts: set(parts),
    "frozenset": lambda *parts: frozenset(parts),
    "dict": lambda *parts: dict(zip(parts[::2], parts[1::2], strict=True)),
    "fraction": lambda top, bottom: Fraction(int(top, 16), int(bottom, 16)),
}


def _name(kind: type) -> str:
    if not kind.__module__.startswith(_PACKAGE):
        raise Uncodable(f"a {kind.__name__} has no code")
    return f"{kind.__module__[len(_PACKAGE) :]}:{kind.__name__}"


def _kind(name: str) -> Any:
    """Nothing is imported for it."""
    module, _, own = name.partition(":")
    kind = getattr(sys.modules[_PACKAGE + module], own)
    if not isinstance(kind, type) or _name(kind) != name:
        raise Uncodable(f"{name} is not a kind of value")
    return kind
