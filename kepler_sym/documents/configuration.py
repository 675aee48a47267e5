"""Macros that a book gives to MathJax or KaTeX in its Jupyter Book, MyST or Sphinx configuration."""

from __future__ import annotations

import ast
import re
import warnings
from contextlib import suppress
from pathlib import Path

from kepler_sym.documents.encoding import read_text
from kepler_sym.documents.macros import Macro, Macros, take_definitions
from kepler_sym.documents.model import DocumentError

NAMES = ("_config.yml", "myst.yml", "conf.py")

_SPHINX_OPTIONS = ("mathjax_config", "mathjax2_config", "mathjax3_config", "mathjax4_config")


def configured_macros(path: Path) -> Macros:
    """The macros of one of the files in `NAMES`. A `conf.py` is parsed, never run."""
    text = read_text(path)
    if path.suffix == ".py":
        return _sphinx(_literals(text))
    tree = _yaml(text)
    return {**_sphinx(_at(tree, "sphinx", "config")), **_table(_at(tree, "project", "math"))}


def front_matter_macros(text: str) -> Macros:
    """MyST's table `math`, and the definitions that Pandoc's `header-includes` and its like hold."""
    macros: dict[str, Macro] = {}
    if len(text) > 100_000:
        return macros
    lines = (line for line in text.splitlines() if not line.lstrip().startswith(("#", "%")))
    # In double quotes, YAML wants each backslash doubled.
    take_definitions(
        "\n".join(each.replace("\\\\", "\\") if '"\\\\' in each else each for each in lines), macros
    )
    if re.search(r"^math:", text, re.MULTILINE):
        # Front matter need not be YAML; a macro that is lost here shows as an unread formula.
        with suppress(DocumentError):
            macros |= _table(_at(_yaml(text), "math"))
    return macros


def _yaml(text: str) -> object:
    import yaml

    try:
        # BaseLoader makes only strings, lists and dictionaries, and passes over tags that it does not know.
        return yaml.load(text, Loader=yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        raise DocumentError("it is not valid YAML") from error


def _literals(source: str) -> dict[str, object]:
    try:
        with warnings.catch_warnings(action="ignore"):
            module = ast.parse(source)
    except (SyntaxError, RecursionError, MemoryError) as error:
        raise DocumentError("it is not valid Python") from error
    values = {}
    for statement in module.body:
        match statement:
            case ast.Assign(targets=[ast.Name(id=name)], value=value):
                with suppress(ValueError, TypeError):
                    values[name] = ast.literal_eval(value)
    return values


def _at(tree: object, *keys: str) -> object:
    for key in keys:
        tree = tree.get(key) if isinstance(tree, dict) else None
    return tree


def _sphinx(options: object) -> Macros:
    macros: dict[str, Macro] = {}
    if isinstance(preamble := _at(options, "latex_elements", "preamble"), str):
        take_definitions(preamble, macros)
    for option in _SPHINX_OPTIONS:
        macros |= _table(_at(options, option, "tex", "macros") or _at(options, option, "TeX", "Macros"))
    return macros


def _table(table: object) -> Macros:
    """An entry is a body, `[body, count, default]` for MathJax, or `{macro: body}` for MyST."""
    macros = {}
    for name, entry in table.items() if isinstance(table, dict) else ():
        match entry:
            case [str(body), _, str(default)]:
                macro = Macro(body, (default, *_required(body)[1:]))
            case str(body) | [str(body), *_] | {"macro": str(body)}:
                macro = Macro(body, _required(body))
            case _:
                continue
        macros["\\" + str(name).removeprefix("\\")] = macro
    return macros


def _required(body: str) -> tuple[None, ...]:
    return (None,) * int(max(re.findall(r"#([1-9])", body), default=0))
