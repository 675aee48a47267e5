"""`kepler-sym check`."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import click

from kepler_sym.cli import CannotRun

if TYPE_CHECKING:
    from kepler_sym.lint import Verdict
    from kepler_sym.workspace import Findings

_FILE = click.Path(path_type=Path, dir_okay=False)


def _codes(_context: click.Context, _option: click.Parameter, values: tuple[str, ...]) -> list[str]:
    return [code.strip() for value in values for code in value.split(",") if code.strip()]


def _verdicts(context: click.Context, option: click.Parameter, values: tuple[str, ...]) -> list[Verdict]:
    from kepler_sym.lint import Verdict

    choice = click.Choice([verdict.value for verdict in Verdict])
    names = _codes(context, option, values) or values
    return [Verdict(choice.convert(name, option, context)) for name in names]


@click.command("check")
@click.argument("paths", nargs=-1, type=click.Path(readable=False), metavar="[PATH]...")
@click.option(
    "--format",
    "style",
    type=click.Choice(["text", "json", "github", "sarif", "html"]),
    default="text",
    show_default=True,
    help="The form of the report.",
)
@click.option("--output", "-o", type=_FILE, help="Write the report to this file.")
@click.option("--all", "every_claim", is_flag=True, help="Show every claim and how it was read.")
@click.option(
    "--show",
    multiple=True,
    callback=_verdicts,
    metavar="VERDICTS",
    help="List only the claims with these verdicts, as in undecided,unread.",
)
@click.option("--strict/--no-strict", default=None, help="Let a warning fail the check.")
@click.option("--fix", is_flag=True, help="Mend each slip that is certain and has only one repair.")
@click.option("--unsafe-fixes", is_flag=True, help="Also mend those where that may be the wrong cure.")
@click.option("--diff", is_flag=True, help="Show what --fix would change, and change nothing.")
@click.option("--declare", multiple=True, metavar="TEXT", help='For every document, as in "positive m, r".')
@click.option("--select", multiple=True, callback=_codes, metavar="RULES", help="Report only these rules.")
@click.option("--ignore", multiple=True, callback=_codes, metavar="RULES", help="Do not report these rules.")
@click.option("--force-exclude", is_flag=True, help="Apply the exclude setting to named files too.")
@click.option("--baseline", type=_FILE, help="Do not report what this file lists.")
@click.option("--update-baseline", is_flag=True, help="Record the errors and warnings in the baseline file.")
@click.option(
    "--stdin-filename",
    "name",
    default="stdin.md",
    show_default=True,
    metavar="NAME",
    help="Gives standard input its format and its settings.",
)
@click.option("--jobs", "-j", type=click.IntRange(1), metavar="N", help="Processes.  [default: every core]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option(
    "--timeout",
    type=click.FloatRange(0, 1e6, min_open=True),
    metavar="SECONDS",
    help="Give up on a claim after so much processor time.",
)
@click.option("--no-cache", is_flag=True, help="Neither read nor write the cache.")
@click.option("--watch", "-w", is_flag=True, help="Check again whenever a file changes, until Ctrl-C.")
def command(paths: tuple[str, ...], watch: bool, **options: Any) -> None:
    """Check the algebra of Markdown (.md, .txt), LaTeX (.tex) and notebook (.ipynb) files.

    A PATH is a file, a folder to search, or - for standard input. The default is this folder.

    Exit status: 0 if there is no error, 1 if there is one (or a warning, with --strict), 2 if something
    could not be checked.
    """
    if watch:
        _watch(paths, options)
    sys.exit(_check(paths, **options))


def _watch(paths: tuple[str, ...], options: dict[str, Any]) -> None:
    from kepler_sym.report import printable
    from kepler_sym.workspace import CheckError, changes

    if "-" in paths or any(options[name] for name in ("fix", "unsafe_fixes", "diff", "update_baseline")):
        raise CannotRun("--watch only reads files, so it goes with no fix, --diff, update or standard input")
    try:
        for _ in changes(
            [Path(each) for each in paths or ["."]], options["force_exclude"], options["baseline"]
        ):
            if not options["output"] and _is_terminal(sys.stdout):
                click.clear()
            try:
                _check(paths, **options)
            except CannotRun as error:
                # The next change may mend it, as when the settings are half written.
                error.show()
            click.echo("Watching for changes; Ctrl-C stops.", err=True)
    except CheckError as error:
        raise CannotRun(printable(str(error))) from error


def _check(
    paths: tuple[str, ...],
    style: str,
    output: Path | None,
    every_claim: bool,
    show: list[Verdict],
    strict: bool | None,
    fix: bool,
    diff: bool,
    no_cache: bool,
    **options: Any,
) -> int:
    from kepler_sym.documents import FILE_BYTES
    from kepler_sym.report import printable, unchecked
    from kepler_sym.workspace import CheckError, check

    if diff and (fix or style != "text" or options["update_baseline"]):
        raise CannotRun(
            "--diff changes nothing and prints a diff, so it goes with no --fix, --format or update"
        )
    fix = fix or (options["unsafe_fixes"] and not diff)
    if "-" in paths and len(paths) > 1:
        raise CannotRun("standard input cannot be checked together with other paths")
    if "-" in paths and not sys.stdin:
        raise CannotRun("standard input is closed")
    if not sys.stdout and (not output or (fix and "-" in paths)):
        raise CannotRun("cannot write the report: standard output is closed")
    text = sys.stdin.buffer.read(FILE_BYTES + 1) if "-" in paths else None
    try:
        with _progress() as progress:
            findings = check(
                (paths or ["."]) if text is None else (),
                text=text,
                fix="preview" if diff else fix,
                strict=strict,
                cache=not no_cache,
                progress=progress,
                **{key: value for key, value in options.items() if value},
            )
    except CheckError as error:
        raise CannotRun(printable(str(error))) from error

    # Standard output is taken when it carries the mended text.
    piping_text = fix and text is not None
    if piping_text and text is not None:
        source = findings.files[0].source if findings.files else None
        _print(source.data if source else text)
    on_terminal = not output and _is_terminal(sys.stderr if piping_text else sys.stdout)
    report = (
        _diff(findings, show, options["unsafe_fixes"], on_terminal)
        if diff
        else _report(findings, style, every_claim, show, on_terminal)
    )
    if output:
        _save(report, output, findings)
    elif piping_text:
        click.echo(report, err=True, nl=False)
    else:
        encoding = sys.stdout.encoding if on_terminal else "utf-8"
        _print(report.encode(encoding, "backslashreplace"))
    if style in ("json", "sarif", "html") and not piping_text:
        # Nobody reads such a report for the cause of an exit status.
        click.echo(unchecked(findings), err=True, nl=False)
    would_change = diff and any(file.fixed for file in findings.files)
    return max(findings.exit_status, int(would_change))


def _report(findings: Findings, style: str, every_claim: bool, show: list[Verdict], on_terminal: bool) -> str:
    from kepler_sym.report import as_github, as_html, as_json, as_sarif, as_text

    if style == "text":
        colour = on_terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        return as_text(findings, every_claim=every_claim, show=show, colour=colour)
    if style in ("github", "html"):
        return (as_github if style == "github" else as_html)(findings, show=show)
    return as_json(findings) if style == "json" else as_sarif(findings)


def _diff(findings: Findings, show: list[Verdict], unsafe: bool, on_terminal: bool) -> str:
    from kepler_sym.report import as_diff, as_text

    click.echo(
        as_text(findings, show=show, preview="--unsafe-fixes" if unsafe else "--fix"), err=True, nl=False
    )
    return as_diff(findings, for_terminal=on_terminal)


def _is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def _print(data: bytes) -> None:
    try:
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
    except OSError as error:
        # Python flushes once more as it ends, which would fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise CannotRun(f"cannot write the report: {error.strerror}") from error


def _save(report: str, path: Path, findings: Findings) -> None:
    from kepler_sym.workspace import write_atomically

    if any(os.path.realpath(file.path) == os.path.realpath(path) for file in findings.files):
        raise CannotRun(f"{path} is one of the documents; the report was not written over it")
    try:
        write_atomically(path, report.encode("utf-8", "backslashreplace"))
    except OSError as error:
        raise CannotRun(f"cannot write {path}: {error.strerror}") from error


@contextmanager
def _progress() -> Iterator[Callable[[int, int], None] | None]:
    if not _is_terminal(sys.stderr):
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = "Checking", BarColumn(), MofNCompleteColumn(), "files", TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
