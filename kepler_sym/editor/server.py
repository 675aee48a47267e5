"""The protocol's requests and notifications, each handed to the session."""

from __future__ import annotations

import os
from importlib.metadata import version
from pathlib import Path

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from kepler_sym.documents import SUFFIXES
from kepler_sym.editor import showing
from kepler_sym.editor.positions import Text
from kepler_sym.editor.session import Session
from kepler_sym.workspace import LiveChecker

_SUFFIX_OF = {
    "markdown": ".md",
    "quarto": ".qmd",
    "rmd": ".rmd",
    "latex": ".tex",
    "tex": ".tex",
    "plaintex": ".tex",
}
_WATCHED = "**/*.{tex,ltx,latex,sty,cls,def,toml,yml,yaml}"


def _path(uri: str, language: str | None) -> Path | None:
    """The file that a text is checked as. None if it is no document, as a style file is not."""
    named = to_fs_path(uri)
    path = Path(os.path.abspath(named or "untitled"))
    if path.suffix.lower() in SUFFIXES:
        return path
    is_definitions = path.suffix.lower() in (".sty", ".cls", ".def")
    suffix = None if is_definitions else _SUFFIX_OF.get(language or "")
    return path.with_name(path.name + suffix) if suffix and path.name else None


def serve(checker: LiveChecker) -> int:
    """On standard input and output, until the client leaves. The status is 1 if it gave no notice."""
    # Whole texts, since pygls would apply a partial change by its own idea of a line.
    server = LanguageServer(
        showing.SOURCE, version("kepler-sym"), text_document_sync_kind=types.TextDocumentSyncKind.Full
    )
    session, status = Session(checker, server.text_document_publish_diagnostics), 1

    @server.feature(types.INITIALIZED)
    def watch_files(_: types.InitializedParams) -> None:
        workspace = server.client_capabilities.workspace
        if workspace and (offer := workspace.did_change_watched_files) and offer.dynamic_registration:
            options = types.DidChangeWatchedFilesRegistrationOptions([types.FileSystemWatcher(_WATCHED)])
            wanted = types.Registration("inputs", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
            server.client_register_capability(types.RegistrationParams([wanted]))

    @server.feature(types.TEXT_DOCUMENT_DID_OPEN)
    @server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def change(params: types.DidOpenTextDocumentParams | types.DidChangeTextDocumentParams) -> None:
        uri = params.text_document.uri
        document = server.workspace.get_text_document(uri)
        if path := _path(uri, document.language_id):
            text = Text(document.source, params.text_document.version, server.workspace.position_codec)
            session.change(uri, path, text)

    @server.feature(types.TEXT_DOCUMENT_DID_SAVE)
    @server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
    def refresh(_: types.DidSaveTextDocumentParams | types.DidChangeWatchedFilesParams) -> None:
        session.refresh()

    @server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def close(params: types.DidCloseTextDocumentParams) -> None:
        session.close(params.text_document.uri)

    @server.feature(types.TEXT_DOCUMENT_HOVER)
    async def hover(params: types.HoverParams) -> types.Hover | None:
        found = await session.results(params.text_document.uri)
        return showing.hover(*found, params.position) if found else None

    @server.feature(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions([types.CodeActionKind.QuickFix]))
    async def fixes(params: types.CodeActionParams) -> list[types.CodeAction]:
        uri, only = params.text_document.uri, params.context.only
        # An editor that asks for other kinds as it saves must not be kept waiting.
        found = await session.results(uri) if not only or types.CodeActionKind.QuickFix in only else None
        return list(showing.quick_fixes(found[0], uri, found[1], params.range)) if found else []

    @server.feature(types.SHUTDOWN)
    def shut_down(_: None) -> None:
        nonlocal status
        status = 0
        session.end()

    try:
        server.start_io()
    finally:
        session.end()
    return status
