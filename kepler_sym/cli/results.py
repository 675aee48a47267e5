"""`kepler-sym list` and `kepler-sym show`: the library's results, and what they rest on."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from kepler_sym.cli import CannotRun

if TYPE_CHECKING:
    from kepler_sym.chain import Proposition, Result
    from kepler_sym.terms import Formula


@click.command("list")
@click.option("--format", "style", type=click.Choice(["text", "latex", "json", "markdown"]), default="text",
              show_default=True, help="LaTeX and JSON hold the assumptions too.")  # fmt: skip
def list_command(style: str) -> None:
    """Verify every result of the library, and list them in the order of the book."""
    from kepler_sym.chain import results_of
    from kepler_sym.derivations.book import BOOK

    importable = BOOK.results
    chapters = {
        _title(chapter.__doc__): [each for each in results_of(chapter) if each.name in importable]
        for chapter in BOOK.chapters
    }
    if style == "json":
        _echo_json({"version": 1, "results": [_json(each) for each in BOOK.results.values()]})
    elif style == "latex":
        click.echo("\n\n".join(map(_latex, BOOK.results.values())))
    elif style == "markdown":
        click.echo("\n\n".join([_PREFACE, *(_table(title, each) for title, each in chapters.items())]))
    else:
        from kepler_sym.notation import to_plain

        width = max(map(len, BOOK.results))
        for title, results in chapters.items():
            click.secho(title, bold=True)
            for result in results:
                names = click.style(_bracketed_names(result), dim=True)
                click.echo(f"  {result.name:{width}}  {to_plain(result.conclusion.printed)}{names}")
            click.echo()
        click.echo("Python names are in brackets. `kepler-sym show NAME` says what a result rests on.")


@click.command("show")
@click.argument("name")
@click.option("--format", "style", type=click.Choice(["text", "latex", "json", "python", "c"]),
              default="text", show_default=True, help="python and c write a function.")  # fmt: skip
@click.option("--line", metavar="NAME", help="Show this named line of the result in its place.")
@click.option("--solve", "unknown", metavar="SYMBOL", help="Solve for this symbol, by its Python name.")
@click.option("--assuming", multiple=True, metavar="LATEX", help="Choose among roots: --assuming 'y > 0'.")
def show_command(
    name: str, style: str, line: str | None, unknown: str | None, assuming: tuple[str, ...]
) -> None:
    """Verify one result, and show it with all that it rests on, or as a function for one symbol.

    \b
    kepler-sym show vis_viva
    kepler-sym show keplers_equation --solve E --format c
    kepler-sym show apsides --line 'by the axis' --solve r_p
    """
    from kepler_sym.chain import DerivationError
    from kepler_sym.derivations.book import BOOK
    from kepler_sym.programs import Unsolvable, equation_of, solvable_names, suggestion

    if name not in BOOK.results:
        raise CannotRun(
            f"there is no result named {name!r}{suggestion(name, BOOK.results)}. `kepler-sym list` names them"
        )
    try:
        result = BOOK.results[name] if line is None else BOOK.results[name].verify().line(line)
        if unknown is None and (assuming or style in ("python", "c")):
            equation_of(result)
            raise CannotRun(
                f"say which symbol to solve for, with --solve: one of {', '.join(solvable_names(result))}"
            )
        function = None if unknown is None else result.function(unknown, assuming)
    except (Unsolvable, DerivationError) as error:
        raise CannotRun(str(error)) from None
    solved = [function.solution.form, *function.solution.needs] if function else None
    if function and style in ("python", "c"):
        click.echo(function.source(style), nl=False)
    elif style == "json":
        _echo_json({"version": 1, **_json(result, solved)})
    else:
        click.echo(_latex(result, solved) if style == "latex" else _text(result, solved))


def _title(docstring: str | None) -> str:
    return (docstring or "").strip().partition("\n")[0].rstrip(".")


def _sections(result: Proposition, solved: Sequence[Formula] | None) -> dict[str, Sequence[Formula]]:
    definitions = [line.formula for line in result.defining_lines([result.statement, *result.grounds])]
    for definition in definitions:
        definitions += [
            each.formula for each in result.defining_lines([definition]) if each.formula not in definitions
        ]
    return {
        "assumptions": result.grounds,
        "definitions": list(dict.fromkeys(definitions)),
        "facts": [each.statement for each in result.facts if each.statement not in result.grounds],
        **({"solution": solved[:1], "needs": solved[1:]} if solved else {}),
    }


_HEADINGS = {
    "assumptions": "Assuming",
    "definitions": "Where",
    "facts": "Also proved",
    "solution": "Solved",
    "needs": "Which needs",
}


def _text(result: Proposition, solved: Sequence[Formula] | None) -> str:
    from kepler_sym.notation import to_plain
    from kepler_sym.programs import solvable_names

    parts = [f"{result.name}: {_plain_prose(result.title)}", f"    {to_plain(result.conclusion.printed)}"]
    for key, formulas in _sections(result, solved).items():
        if formulas:
            parts.append("\n    ".join([_HEADINGS[key], *map(to_plain, result.told_apart(formulas))]))
    if names := solvable_names(result):
        parts.append(f"Python names: {', '.join(names)}")
    if lines := result.named_lines():
        rows = (
            f"{name!r}: {to_plain(each.conclusion.printed)}{_bracketed_names(each)}"
            for name, each in lines.items()
        )
        parts.append("\n    ".join(["Named lines, for --line", *rows]))
    return "\n\n".join(parts)


def _bracketed_names(result: Proposition) -> str:
    from kepler_sym.programs import solvable_names

    return f"   [{' '.join(names)}]" if (names := solvable_names(result)) else ""


def _plain_prose(prose: str) -> str:
    from kepler_sym.notation import plain_text, typeset

    return "".join(plain_text(typeset(part)) if n % 2 else part for n, part in enumerate(prose.split("$")))


def _latex(result: Proposition, solved: Sequence[Formula] | None = None) -> str:
    from kepler_sym.notation import to_latex

    lines = [f"% {result.name}: {result.title}", rf"\[ {result.conclusion.latex} \]"]
    for key, formulas in _sections(result, solved).items():
        if formulas:
            lines.append(f"{_HEADINGS[key]}: {', '.join(f'${to_latex(each)}$' for each in formulas)}.\\par")
    return "\n".join(lines)


def _json(result: Proposition, solved: Sequence[Formula] | None = None) -> dict[str, object]:
    from kepler_sym.notation import to_latex, to_plain
    from kepler_sym.programs import solvable_names

    def spelt(formula: Formula) -> dict[str, str]:
        return {"text": to_plain(result.told_apart([formula])[0]), "latex": to_latex(formula)}

    return {
        "name": result.name,
        "title": result.title,
        "relation": spelt(result.statement),
        "symbols": solvable_names(result),
        "lines": [
            {"name": name, "relation": spelt(each.statement), "symbols": solvable_names(each)}
            for name, each in result.named_lines().items()
        ],
        **{key: list(map(spelt, formulas)) for key, formulas in _sections(result, solved).items()},
    }


def _echo_json(data: object) -> None:
    click.echo(json.dumps(data, indent=2))


_PREFACE = """\
# The library

Import any of these from `kepler_sym.results`; [results.md](results.md) says how to use them. A result with
Python names is an equation between numbers or vectors, for `function` to solve. `kepler-sym show NAME` says
what each symbol means.

This page is written by `kepler-sym list --format markdown > docs/library.md`."""


def _table(title: str, results: Sequence[Result]) -> str:
    from kepler_sym.notation import to_plain
    from kepler_sym.programs import solvable_names

    rows = [["name", "title", "statement", "rests on", "Python names"], ["---"] * 5]
    for result in results:
        grounds = "; ".join(map(to_plain, result.told_apart(result.grounds)))
        names = " ".join(f"`{each}`" for each in solvable_names(result))
        prose = [_plain_prose(result.title), to_plain(result.conclusion.printed), grounds]
        rows.append([f"`{result.name}`", *(each.translate(_ESCAPES) for each in prose), names])
    return "\n".join([f"## {title}", "", *(f"| {' | '.join(row)} |" for row in rows)])


_ESCAPES = str.maketrans({each: f"\\{each}" for each in "|_*"})
