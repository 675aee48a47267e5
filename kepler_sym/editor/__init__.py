"""The language server: findings, hovers and quick fixes for the text in an editor."""

from kepler_sym.editor.server import serve
