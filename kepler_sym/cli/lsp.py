"""`kepler-sym lsp`."""

from __future__ import annotations

import sys

import click

from kepler_sym.cli import CannotRun


@click.command("lsp")
@click.option("--no-cache", is_flag=True, help="Neither read nor write the cache on disk.")
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False, help="Some clients always pass this.")
def command(no_cache: bool) -> None:
    """Serve the Language Server Protocol on standard input and output. An editor starts this."""
    from kepler_sym.editor import serve
    from kepler_sym.workspace import LiveChecker

    if not sys.stdin or not sys.stdout:
        raise CannotRun("standard input or output is closed")
    sys.exit(serve(LiveChecker(cache=not no_cache)))
