"""The command line: arguments, progress and exit status."""

from __future__ import annotations

import errno
import os
import sys
from importlib import import_module
from typing import Any

import click

# The summaries stand here so that `--help` imports no command.
_COMMANDS = {
    "check": ("check", "command", "Check the algebra of Markdown, LaTeX and notebook files."),
    "prove": ("prove", "command", "Decide whether one line follows from others."),
    "build": ("build", "command", "Verify derivations and write them as documents."),
    "replay": ("replay", "command", "Check a file of proofs with a second, independent checker."),
    "list": ("results", "list_command", "List the verified results of the library."),
    "show": ("results", "show_command", "Show one result and what it rests on."),
    "lsp": ("lsp", "command", "Serve an editor, by the Language Server Protocol."),
    "cache": ("cache", "command", "Find or clear the checker's cache."),
    "rule": ("rule", "command", "Explain a rule of the checker, or list them all."),
}


class CannotRun(click.ClickException):
    """Raise this for bad input: it prints `Error: <message>` and exits with status 2."""

    exit_code = 2


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module, name, _ = _COMMANDS[cmd_name]
        command: click.Command = getattr(import_module(f"{__name__}.{module}"), name)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (_, _, summary) in _COMMANDS.items()])

    def main(self, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().main(*args, **kwargs)
        except OSError as error:
            if error.filename or error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EBADF, errno.EIO):
                raise
            # Python flushes once more as it ends, which would fail again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
            CannotRun(f"cannot write the output: {error.strerror}").show()
            sys.exit(CannotRun.exit_code)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            # click would exit with 1, which here means that something is wrong.
            click.echo("Interrupted.", err=True)
            ctx.exit(130)


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="kepler-sym", prog_name="kepler-sym")
def main() -> None:
    """A proof checker for the algebra of physics."""
