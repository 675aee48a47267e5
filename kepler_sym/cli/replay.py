"""`kepler-sym replay`: check a file of proofs with the second checker."""

from __future__ import annotations

import sys

import click

from kepler_sym.replay import run


@click.command("replay")
@click.argument("file")
@click.option("--strict", is_flag=True, help="Refuse steps that are taken on z3's word.")
def command(file: str, strict: bool) -> None:
    """Check a FILE that `kepler-sym build --proofs` wrote, and print what it proves.

    The checker shares no code with the kernel. If a step fails, the exit status is 1.
    """
    sys.exit(run(file, strict))
