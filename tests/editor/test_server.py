"""The language server, as a real client sees it."""

import asyncio
import os
import sys
from contextlib import asynccontextmanager
from pathlib import Path

import pytest
from lsprotocol import types
from pytest_lsp import client_capabilities, make_test_lsp_client

pytestmark = pytest.mark.asyncio

REAL = ["-m", "kepler_sym", "lsp"]
TOY = [
    "-c",
    "import sys; from kepler_sym import editor, workspace; editor.session._GRACE = 0.3\n"
    "sys.exit(editor.serve(workspace.LiveChecker(judge='toy_judge:judge')))",
]


@pytest.fixture(autouse=True)
def book(tmp_path, monkeypatch):
    (tmp_path / ".git").mkdir()
    monkeypatch.chdir(tmp_path)
    toys = str(Path(__file__).parents[1] / "workspace")
    monkeypatch.setenv("PYTHONPATH", toys, prepend=os.pathsep)


class Editor:
    def __init__(self, client):
        self.client, self.versions = client, {}

    def type(self, name, text):
        uri = self.uri(name)
        self.versions[uri] = version = self.versions.get(uri, 0) + 1
        if version == 1:
            item = types.TextDocumentItem(uri, "markdown", version, text)
            self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        else:
            whole = types.TextDocumentContentChangeWholeDocument(text)
            document = types.VersionedTextDocumentIdentifier(version, uri)
            self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [whole]))

    def uri(self, name):
        return name if ":" in name else Path(name).absolute().as_uri()

    def document(self, name):
        return types.TextDocumentIdentifier(self.uri(name))

    async def marks(self, name, count):
        """Waits until there are so many."""
        while len(found := self.client.diagnostics.get(self.uri(name), [None] * 99)) != count:
            await asyncio.sleep(0.01)
        return found

    async def hover(self, name, line, column):
        params = types.HoverParams(self.document(name), types.Position(line, column))
        return (found := await self.client.text_document_hover_async(params)) and found.contents.value

    async def fixes(self, name, place):
        params = types.CodeActionParams(self.document(name), place, types.CodeActionContext([]))
        return await self.client.text_document_code_action_async(params)


@asynccontextmanager
async def editing(server, encoding="utf-16"):
    client = make_test_lsp_client()
    client.feature(types.CLIENT_REGISTER_CAPABILITY)(lambda params: None)
    await client.start_io(sys.executable, *server)
    capabilities = client_capabilities("visual-studio-code")
    capabilities.general = types.GeneralClientCapabilities(position_encodings=[encoding])
    try:
        async with asyncio.timeout(90):
            await client.initialize_session(types.InitializeParams(capabilities))
            yield Editor(client)
            await client.shutdown_session()
            assert not client.messages
            assert await client._server.wait() == 0
    finally:
        if client._server.returncode is None:
            client._server.kill()
        await client.stop()


def corners(place):
    return place.start.line, place.start.character, place.end.line, place.end.character


async def test_a_slip_is_marked_explained_and_mended():
    text = "$$E = \\frac12 m v^2$$\r\n\r\nSo\r\n\r\n$$2E = m v^2$$\r\n\r\n😀 \f\u2028 $6 \\times 7 = 44$"
    async with editing(REAL) as editor:
        editor.type("a.md", text)
        (mark,) = await editor.marks("a.md", 1)
        assert (mark.code, mark.severity, corners(mark.range)) == ("arithmetic", 1, (6, 20, 6, 22))
        said = await editor.hover("a.md", 4, 3)
        assert said.startswith("**proved**") and "read as: `2" in said
        assert "uses line 1: `E = \\frac12 m v^2`" in said
        assert await editor.hover("a.md", 2, 0) is None
        (fix,) = await editor.fixes("a.md", mark.range)
        (edit,) = fix.edit.changes[editor.uri("a.md")]
        assert (fix.is_preferred, corners(edit.range), edit.new_text) == (True, (6, 21, 6, 22), "2")
        editor.type("a.md", text.replace("44", "42"))
        await editor.marks("a.md", 0)

        typed = r"\begin{align} x &= \frac{\sqrt{a^{2}}}{\left(b\right)} \\ &= \end{align} $6 \times 7 = 44$"
        for length in range(0, len(typed), 3):
            editor.type("b.tex", typed[:length])
            await editor.hover("b.tex", 0, length // 2)
        editor.type("b.tex", "\ud83d $6 \\times 7 = 44$")
        assert (await editor.hover("b.tex", 0, 5)).startswith("**wrong** (arithmetic)")


@pytest.mark.parametrize(("encoding", "column"), [("utf-8", 11), ("utf-32", 5)])
async def test_columns_are_in_the_units_that_the_client_chose(encoding, column):
    async with editing(TOY, encoding) as editor:
        editor.type("untitled:1", "\ufeffé😀 $1+1=3?$ $1+1~3$")
        error, warning = await editor.marks("untitled:1", 2)
        assert (corners(error.range), warning.severity) == ((0, column, 0, column + 6), 2)
        assert [fix.is_preferred for fix in await editor.fixes("untitled:1", error.range)] == [False, False]
        editor.client.text_document_did_close(types.DidCloseTextDocumentParams(editor.document("untitled:1")))
        await editor.marks("untitled:1", 0)


async def test_findings_come_as_they_are_found_and_stale_work_is_dropped():
    async with editing(TOY) as editor:
        editor.type("a.md", "$1+1=2$\n$2+2=5$")
        await editor.marks("a.md", 1)
        editor.type("a.md", "$1+1=3$ $hang$\n\n$2+2=5$")
        new, kept = await editor.marks("a.md", 2)
        assert (new.range.start.line, kept.range.start.line) == (0, 2)
        editor.type("a.md", "$1+1=2$")
        await editor.marks("a.md", 0)
        editor.type("a.md", "$1+1=3$ " + "$nap$ " * 200)
        await editor.marks("a.md", 1)
        editor.type("a.md", "$crash$ $1+1=3$")
        notice, _ = await editor.marks("a.md", 2)
        assert "ZeroDivisionError" in notice.message


async def test_a_chapter_has_the_macros_of_its_book_and_the_settings():
    Path("parts").mkdir()
    Path("main.tex").write_text(r"\usepackage{own}\begin{document}\include{parts/all}\end{document}")
    Path("parts/all.tex").write_text(r"\input{parts/one}")
    Path("parts/one.tex").write_text("")
    Path("own.sty").write_text(r"\def\n{3}")
    async with editing(TOY) as editor:

        def save(name, text):
            Path(name).write_text(text)
            editor.client.text_document_did_save(types.DidSaveTextDocumentParams(editor.document(name)))

        editor.type("parts/one.tex", r"$1+1=\n$ $2+2=\n$")
        await editor.marks("parts/one.tex", 2)
        save("own.sty", r"\def\n{2}")
        await editor.marks("parts/one.tex", 1)
        save("kepler-sym.toml", 'ignore = ["arithmetic"]')
        await editor.marks("parts/one.tex", 0)
        save("kepler-sym.toml", "ignore = [")
        (notice,) = await editor.marks("parts/one.tex", 1)
        assert "kepler-sym.toml" in notice.message
