"""`kepler-sym cache`."""

from __future__ import annotations

from pathlib import Path

import click

from kepler_sym.cli import CannotRun
from kepler_sym.workspace import cache_folder, clear_cache


def _folder() -> Path:
    if (folder := cache_folder()) is None:
        raise CannotRun(
            "there is no home folder, and so no cache; KEPLER_SYM_CACHE_DIR can name a place for it"
        )
    return folder


@click.group("cache")
def command() -> None:
    """Find or clear the checker's cache. KEPLER_SYM_CACHE_DIR names another folder for it."""


@command.command("dir")
def show_folder() -> None:
    """Print the cache's folder."""
    click.echo(_folder())


@command.command()
def clear() -> None:
    """Remove all that is cached."""
    try:
        freed = clear_cache(_folder())
    except OSError as error:
        raise CannotRun(f"cannot clear the cache in {_folder()}: {error.strerror}") from error
    click.echo(f"Removed {freed / 1e6:.1f} MB." if freed else "The cache is empty.")
