"""The cache and the language server, each beside its baseline. Needs Linux.

    python benchmarks/editing.py again PATH               a second run on unchanged files, beside the first
    python benchmarks/editing.py edit CHAPTER             a run after one edited line, beside the first
    python benchmarks/editing.py typing CHAPTER [COMMIT]  a slip typed at the end, beside an earlier `check`
    python benchmarks/editing.py memory CHAPTER [EDITS]   the server's memory after 1,000 edits, and before

A CHAPTER is Markdown, or for `edit` also LaTeX. The earlier commit is by default the first release. Time is
the processor's, of all the processes; `typing` also shows the clock's. The exit status is 1 if a target is
missed.
"""

import asyncio
import os
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import asynccontextmanager
from pathlib import Path

from documents import FIRST_RELEASE, ROOT
from lsprotocol import types
from pygls.lsp.client import LanguageClient

PLACES = (0.1, 0.3, 0.5, 0.7, 0.9, 1.0)
"""How far down the chapter the edited line stands."""
DISPLAY = re.compile(r"\$\$.*?\$\$|\\begin\{(equation|align)\*?\}.*?\\end\{\1", re.DOTALL)


def environment(source: Path, cache: str) -> dict[str, str]:
    return {**os.environ, "PYTHONPATH": str(source), "KEPLER_SYM_CACHE_DIR": cache}


def check(path: Path, cache: str, *options: str, source: Path = ROOT) -> tuple[float, bytes]:
    command = [sys.executable, "-P", "-m", "kepler_sym", "check", path, "-j1", "--format", "json", *options]
    with tempfile.TemporaryFile() as report:
        process = subprocess.Popen(command, stdout=report, env=environment(source, cache))
        _, _, usage = os.wait4(process.pid, 0)
        report.seek(0)
        return usage.ru_utime + usage.ru_stime, report.read()


def again(scratch: str, path: str) -> bool:
    (first, cold), (second, cached) = check(Path(path), scratch), check(Path(path), scratch)
    print(f"first {first:.2f} s, second {second:.2f} s: {second / first:.1%}; the target is 10%")
    print("the reports are the same" if cold == cached else "THE REPORTS DIFFER")
    return cold == cached and second <= first / 10


def equal_signs(text: str) -> list[int]:
    """The offset after the first equals sign of each display."""
    displays = DISPLAY.finditer(text)
    return [each.start() + each[0].index("=") + 1 for each in displays if "=" in each[0]]


def edit(scratch: str, chapter: str) -> bool:
    # The folder holds the chapter's macros and settings.
    book = shutil.copytree(Path(chapter).parent, Path(scratch, "book"), copy_function=shutil.copyfile)
    text, path, shares, are_same = Path(chapter).read_text(), Path(book, Path(chapter).name), [], True
    signs = equal_signs(text)
    whole, _ = check(path, scratch)
    kept = {each: each.read_bytes() for each in Path(scratch).glob("*.sqlite")}
    for place in PLACES:
        for file, data in kept.items():
            file.write_bytes(data)
        at = signs[round(place * (len(signs) - 1))]
        path.write_text(f"{text[:at]} 2 {text[at:]}")
        seconds, cached = check(path, scratch)
        shares.append(seconds / whole)
        if place == 0.5:
            are_same = cached == check(path, scratch, "--no-cache")[1]
        print(f"{place:4.0%} down: {seconds:.2f} s of {whole:.2f} s, {shares[-1]:.0%}", flush=True)
    print(f"the median is {statistics.median(shares):.0%}; the target is 20%")
    print("the report of the middle edit is the cold one" if are_same else "THE REPORTS DIFFER")
    return are_same and statistics.median(shares) <= 1 / 5


class Editor:
    def __init__(self, client: LanguageClient, uri: str) -> None:
        self.client, self.uri, self.version = client, uri, 0
        self.published: asyncio.Queue[types.PublishDiagnosticsParams] = asyncio.Queue()
        client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda new: self.published.put_nowait(new))

    def type(self, text: str) -> None:
        self.version += 1
        if self.version == 1:
            item = types.TextDocumentItem(self.uri, "markdown", 1, text)
            self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        else:
            document = types.VersionedTextDocumentIdentifier(self.version, self.uri)
            whole = types.TextDocumentContentChangeWholeDocument(text)
            self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [whole]))

    async def marked(self, line: int) -> None:
        async with asyncio.timeout(300):
            while True:
                new = await self.published.get()
                if new.version == self.version and any(
                    each.range.start.line == line for each in new.diagnostics
                ):
                    return

    def processes(self) -> list[Path]:
        server = Path(f"/proc/{self.client._server.pid}")
        children = " ".join(each.read_text() for each in server.glob("task/*/children"))
        return [server, *(Path("/proc", each) for each in children.split())]

    def seconds(self) -> float:
        ticks = ((each / "stat").read_text().rpartition(")")[2].split()[11:13] for each in self.processes())
        return sum(int(each) for pair in ticks for each in pair) / os.sysconf("SC_CLK_TCK")

    async def idle(self) -> None:
        spent = -1.0
        while spent != (spent := self.seconds()):
            await asyncio.sleep(0.3)

    def megabytes(self) -> int:
        pages = sum(int((each / "statm").read_text().split()[1]) for each in self.processes())
        return pages * os.sysconf("SC_PAGE_SIZE") >> 20


@asynccontextmanager
async def editing(scratch: str):
    client = LanguageClient("benchmark", "1")
    editor = Editor(client, Path(scratch, "chapter.md").as_uri())
    await client.start_io(sys.executable, "-P", "-m", "kepler_sym", "lsp", env=environment(ROOT, scratch))
    await client.initialize_async(types.InitializeParams(types.ClientCapabilities()))
    client.initialized(types.InitializedParams())
    try:
        yield editor
    finally:
        await client.shutdown_async(None)
        client.exit(None)
        await client.stop()


async def slip(editor: Editor, text: str, number: int) -> None:
    """Type a slip at the end, unlike any before it, and wait for its mark."""
    before = f"{text}\n\nExpanding,\n\n"
    editor.type(f"{before}$$(a + {number} b)^2 = a^2 - {2 * number} a b + {number**2} b^2$$\n")
    await editor.marked(before.count("\n"))


async def typing(scratch: str, chapter: str, commit: str = FIRST_RELEASE) -> bool:
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, stdout=subprocess.PIPE)
    subprocess.run(["tar", "-x", "-C", scratch], input=archive.stdout, check=True)
    started = time.perf_counter()
    old, _ = check(Path(chapter), scratch, source=Path(scratch))
    old_clock = time.perf_counter() - started
    text, clock, processor = Path(chapter).read_text(), [], []
    async with editing(scratch) as editor:
        await slip(editor, text, 2)
        for number in range(3, 10):
            await editor.idle()
            started, spent = time.perf_counter(), editor.seconds()
            await slip(editor, text, number)
            clock.append(time.perf_counter() - started)
            processor.append(editor.seconds() - spent)
    for name, before, times in (("processor", old, processor), ("clock", old_clock, clock)):
        new = statistics.median(times)
        print(
            f"{name}: {commit} takes {before:.2f} s, and a mark {new:.2f} s (at worst {max(times):.2f} s)",
            end="",
        )
        print(f": 1/{before / new:.1f}; the target is 1/8")
    return statistics.median(processor) <= old / 8


async def memory(scratch: str, chapter: str, edits: str = "1000") -> bool:
    """Edits come in bursts, anywhere in the chapter, and each burst is checked to the end."""
    text, chance = Path(chapter).read_text(), random.Random(0)
    async with editing(scratch) as editor:
        await slip(editor, text, 2)
        await editor.idle()
        first = most = editor.megabytes()
        for number in range(1, int(edits) + 1):
            if number % 50 == 1:
                at = chance.choice(equal_signs(text))
            edited = f"{text[:at]} {number} {text[at:]}"
            if number % 50:
                editor.type(edited)
                await asyncio.sleep(0.1)
            else:
                await slip(editor, edited, number)
                await editor.idle()
            most = max(most, editor.megabytes())
        last = editor.megabytes()
    print(f"server and worker: {first} MB after one check, {last} MB after {edits} edits, {most} MB at most")
    return most < 2 * first


def main(name: str, *arguments: str) -> int:
    with tempfile.TemporaryDirectory() as scratch:
        result = MEASURES[name](scratch, *arguments)
        return 0 if (asyncio.run(result) if asyncio.iscoroutine(result) else result) else 1


MEASURES = {each.__name__: each for each in (again, edit, typing, memory)}

if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 2 and sys.argv[1] in MEASURES else __doc__)
