"""`kepler-sym prove`: decide one step."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from kepler_sym.cli import CannotRun

if TYPE_CHECKING:
    from kepler_sym.lint import Outcome

_COLOURS = {"proved": "green", "conditional": "cyan", "wrong": "red"}


# A claim may well begin with a minus sign.
@click.command("prove", context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]})
@click.argument("claim", nargs=-1, required=True, metavar="CLAIM")
@click.option("--given", "givens", multiple=True, metavar="LATEX", help="A line that the claim may use.")
@click.option("--declare", multiple=True, metavar="TEXT", help='Such as "positive a, b" or "function r(t)".')
@click.option("--format", "style", type=click.Choice(["text", "json"]), default="text", help="Default: text.")
@click.option("--strict", is_flag=True, help="Exit with 1 unless the claim is proved.")
def command(
    claim: tuple[str, ...], givens: tuple[str, ...], declare: tuple[str, ...], style: str, strict: bool
) -> None:
    r"""Decide whether CLAIM, written in LaTeX, follows from the givens.

    The exit status is 1 if it is wrong, 2 for bad arguments, and otherwise 0.

    Example: kepler-sym prove 'x = 2' --given 'x^2 = 4'
    """
    if claim == ("-h",):
        click.echo(click.get_current_context().get_help())
        return
    if option := next((each for each in claim if each.startswith("--")), None):
        raise click.NoSuchOption(option)
    if len(claim) > 1:
        raise click.UsageError("Give one claim, in quotes. Each premise takes its own --given.")
    if not sys.stdout:
        raise CannotRun("cannot write the verdict: standard output is closed")
    from kepler_sym.lint import prove
    from kepler_sym.notation import BadDeclaration
    from kepler_sym.report import printable

    try:
        outcome = prove(claim[0], givens, declare)
    except BadDeclaration as error:
        raise CannotRun(printable(str(error))) from None
    if style == "json":
        click.echo(json.dumps(outcome.as_json(), indent=2))
    else:
        verdict = click.style(outcome.verdict, fg=_COLOURS.get(outcome.verdict, "yellow"), bold=True)
        click.echo(f"{verdict}: {printable(outcome.message)}")
        for label, text in _details(outcome):
            click.echo(f"  {click.style(f'{label:<7}', dim=True)}  {printable(text)}")
    if outcome.verdict == "wrong" or (strict and not outcome):
        raise SystemExit(1)


def _details(outcome: Outcome) -> Iterator[tuple[str, str]]:
    from kepler_sym.notation import plain_text, typeset

    if outcome.read_as:
        yield "read as", plain_text(typeset(outcome.read_as))
    if outcome.fix:
        yield "fix", outcome.fix
