"""Find a Python function's syntax tree, and what each of its names really refers to."""

from __future__ import annotations

import ast
import builtins
import inspect
from types import FunctionType, ModuleType
from typing import Any


class Inexpressible(ValueError):
    """The function cannot be turned into a formula that is sure to mean the same."""


def definition(function: FunctionType) -> ast.FunctionDef | ast.Lambda:
    """The code that runs, whatever a decorator says that it wraps."""
    code = function.__code__
    try:
        module = ast.parse("".join(inspect.findsource(code)[0]))
    except (OSError, SyntaxError):
        raise Inexpressible(
            f"the source of {code.co_name} cannot be found: define it in a file or a notebook"
        ) from None
    arguments = set(code.co_varnames[: code.co_argcount])
    found = [
        node
        for node in ast.walk(module)
        if isinstance(node, ast.FunctionDef | ast.Lambda)
        and getattr(node, "name", "<lambda>") == code.co_name
        and min(each.lineno for each in (node, *getattr(node, "decorator_list", ()))) == code.co_firstlineno
        and {each.arg for each in ast.walk(node.args) if isinstance(each, ast.arg)} >= arguments
    ]
    if len(found) > 1:
        raise Inexpressible(f"line {code.co_firstlineno} holds several lambdas: give each a line of its own")
    if not found:
        raise Inexpressible(
            f"{code.co_name} is not a plain function, or its file has changed since it was run"
        )
    return found[0]


def referent(function: FunctionType, node: ast.expr) -> Any:
    """The object that a name from outside the function, or a module's attribute, has now."""
    match node:
        case ast.Name(name) if name not in function.__code__.co_varnames:
            cells = dict(zip(function.__code__.co_freevars, function.__closure__ or (), strict=True))
            if name in cells:
                try:
                    return cells[name].cell_contents
                except ValueError:
                    raise Inexpressible(f"`{name}` has no value yet") from None
            for scope in (function.__globals__, vars(builtins)):
                if name in scope:
                    return scope[name]
            raise Inexpressible(f"`{name}` is not defined")
        case ast.Attribute(ast.Name() | ast.Attribute() as owner, name):
            if isinstance(module := referent(function, owner), ModuleType) and hasattr(module, name):
                return getattr(module, name)
    raise Inexpressible(f"`{ast.unparse(node)}` is not a number, nor a function of math or NumPy")
