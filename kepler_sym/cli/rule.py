"""`kepler-sym rule`."""

from __future__ import annotations

import textwrap

import click

from kepler_sym.lint import RULES


@click.command("rule")
@click.argument("code", required=False, type=click.Choice(list(RULES)), metavar="[CODE]")
def command(code: str | None) -> None:
    """Explain the rule CODE with an example, or list all the rules."""
    if code is None:
        width = max(map(len, RULES))
        for rule in RULES.values():
            click.echo(f"{rule.code:{width}}  {rule.summary}")
        return
    rule = RULES[code]
    click.echo(f"{rule.code}: {rule.summary}\n\n{textwrap.fill(rule.explanation, 80)}\n")
    click.echo(f"A document that breaks it:\n\n{textwrap.indent(rule.example, '    ')}")
