"""`kepler-sym cache`."""

from __future__ import annotations

import click

from kepler_sym.cli import CannotRun
from kepler_sym.workspace import cache_folder, clear_cache


@click.group("cache")
def command() -> None:
    """Find or clear the checker's cache. KEPLER_SYM_CACHE_DIR names another folder for it."""


@command.command("dir")
def show_folder() -> None:
    """Print the cache's folder."""
    click.echo(cache_folder())


@command.command()
def clear() -> None:
    """Remove all that is cached."""
    try:
        freed = clear_cache(cache_folder())
    except OSError as error:
        raise CannotRun(f"cannot clear the cache in {cache_folder()}: {error.strerror}") from error
    click.echo(f"Removed {freed / 1e6:.1f} MB." if freed else "The cache is empty.")
