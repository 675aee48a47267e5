"""`kepler-sym build`: verify derivations, and write them as documents."""

from __future__ import annotations

import sys
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, get_args

import click

from kepler_sym.chain import BookRecord, Part
from kepler_sym.cli import CannotRun

if TYPE_CHECKING:
    from kepler_sym.chain import Book


def _parts(_context: click.Context, _option: click.Parameter, listed: str) -> frozenset[str]:
    parts = frozenset(listed.replace(",", " ").split())
    if unknown := sorted(parts.difference(get_args(Part))):
        raise CannotRun(f"unknown part {unknown[0]!r}; choose from {', '.join(get_args(Part))}")
    return parts


@click.command("build")
@click.argument("files", nargs=-1, type=click.Path(path_type=Path), metavar="[FILE.py]...")
@click.option("--out", "folder", type=click.Path(path_type=Path), default="build", metavar="DIR",
              show_default=True, help="The folder to write to.")  # fmt: skip
@click.option("--format", "formats", default="html,pdf,tex,md", metavar="LIST", show_default=True,
              help="The formats to write, with commas between them.")  # fmt: skip
@click.option("--only", metavar="NAME", help="Write just this result, with the steps that lead to it.")
@click.option("--omit", default="", metavar="LIST", callback=_parts,
              help=f"Parts to leave out, of {', '.join(get_args(Part))}.")  # fmt: skip
@click.option("--include", default="", metavar="LIST", callback=_parts,
              help="Parts to write although the file omits them.")  # fmt: skip
@click.option(
    "--strict-prose", is_flag=True, help="Make a formula in the prose that contradicts the lines an error."
)
@click.option("--strict-dimensions", is_flag=True, help="Make a clash of dimensions an error, not a warning.")
@click.option("--proofs", type=click.Path(path_type=Path, dir_okay=False), metavar="FILE",
              help="Also write the proofs, as JSON, for `kepler-sym replay`.")  # fmt: skip
def command(
    files: tuple[Path, ...],
    folder: Path,
    formats: str,
    only: str | None,
    omit: frozenset[str],
    include: frozenset[str],
    strict_prose: bool,
    strict_dimensions: bool,
    proofs: Path | None,
) -> None:
    """Verify derivations and write them as documents.

    Each FILE.py becomes DIR/FILE.html and so on. With no file, the Kepler library becomes DIR/kepler.html.
    If a step fails, the exit status is 1 and nothing is written.
    """
    from kepler_sym import render

    wanted = [each.strip() for each in formats.split(",")]
    if unknown := [each for each in wanted if each not in render.FORMATS]:
        raise CannotRun(f"unknown format {unknown[0]!r}; choose from {', '.join(render.FORMATS)}")
    if only and len(files) > 1:
        raise CannotRun("--only takes a result of one file, or of the library")
    if len({path.stem for path in files}) < len(files):
        raise CannotRun("two of the files have one name, so their documents would too")

    if proofs and any(proofs.resolve() == path.resolve() for path in files):
        raise CannotRun(f"{proofs} is one of the derivations; the proofs were not written over it")

    sources: dict[str, Book] = {}
    books: dict[str, BookRecord] = {}
    for path in files or [None]:
        with _authors_code(path):
            source = _book(path)
            source = replace(
                source,
                dimensions="error" if strict_dimensions else source.dimensions,
                prose="error" if strict_prose else source.prose,
                omit=omit.union(source.omit) - include,
            )
            sources[f"{path.stem}." if path and len(files) > 1 else ""] = source
            books[only or (path.stem if path else "kepler")] = _verified(source, only)
    try:
        for stem, book in books.items():
            book = render.excerpt(book, only) if only else book
            for written in render.write(book, folder, stem, wanted, _warn):
                click.echo(f"Wrote {written}")
    except render.RenderError as error:
        raise CannotRun(str(error)) from None
    if proofs:
        _write_proofs(sources, only, proofs)


def _write_proofs(books: Mapping[str, Book], only: str | None, path: Path) -> None:
    """Each book is under the prefix that the names of its results get."""
    from kepler_sym.kernel import Rejected, Theorem
    from kepler_sym.proofs import to_json
    from kepler_sym.terms import Formula
    from kepler_sym.workspace import write_atomically

    results: dict[str, Theorem] = {}
    lines: list[Theorem] = []
    truncations: dict[str, list[Formula]] = {}
    for prefix, book in books.items():
        named, unnamed = book.theorems(only)
        results |= {prefix + name: theorem for name, theorem in named.items()}
        lines += unnamed
        truncations |= {prefix + name: each for name, each in book.truncations(only).items()}
    try:
        text = to_json(results, lines, truncations)
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, text.encode())
    except (OSError, Rejected) as error:
        raise CannotRun(f"cannot write {path}: {getattr(error, 'strerror', None) or error}") from None
    click.echo(f"Wrote {path}")


def _book(path: Path | None) -> Book:
    from kepler_sym.chain import Book

    if path is None:
        from kepler_sym.derivations.book import BOOK

        return BOOK
    book = Book.of(_imported(path))
    if not book.derivations:
        raise CannotRun(f"{path} holds no derivation: mark a function with @derivation(title)")
    return book


def _verified(book: Book, only: str | None) -> BookRecord:
    from difflib import get_close_matches

    if only and only not in book.derivations:
        hint = "".join(f"; did you mean {near}?" for near in get_close_matches(only, book.derivations, 1))
        raise CannotRun(f"there is no result named {only!r}{hint}")
    recorded = book.record(only)
    for clash in book.clashes("warning", only):
        _warn(clash)
    derivations = list(recorded.derivations())
    lines = sum(len(each.steps) for each in derivations)
    click.echo(f"Verified {_count(len(derivations), 'result')} in {_count(lines, 'line')}.")
    return recorded


def _warn(message: str) -> None:
    click.echo(f"Warning: {message}", err=True)


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _imported(path: Path) -> ModuleType:
    """Run the file as Python would: with its own folder on the path, so that it can import its neighbours."""
    try:
        source = path.read_bytes()
    except OSError as error:
        raise CannotRun(f"cannot read {path}: {error.strerror}") from None
    module = ModuleType(f"<derivations>.{path.stem}")
    module.__file__, module.__package__ = str(path), ""
    sys.modules[module.__name__] = module
    sys.path.insert(0, str(path.resolve().parent))
    exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    return module


@contextmanager
def _authors_code(path: Path | None) -> Iterator[None]:
    """A step that fails exits with 1, and a file that does not run with 2."""
    from kepler_sym.chain import DerivationError

    try:
        yield
    except DerivationError as error:
        raise click.ClickException(str(error)) from None
    except click.ClickException:
        raise
    except SyntaxError as error:
        place = f"{error.filename}:{error.lineno}" if error.lineno else path
        raise CannotRun(f"{place}: SyntaxError: {error.msg}") from None
    except (Exception, SystemExit) as error:  # An author's code may raise anything.
        if path is None:
            raise
        own = [each for each in traceback.extract_tb(error.__traceback__) if each.filename == str(path)]
        place = f"{path}:{own[-1].lineno}" if own else path
        raise CannotRun(f"{place}: {type(error).__name__}: {error}") from None
