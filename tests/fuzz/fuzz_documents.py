"""Fuzz the scanners or the macro expander with atheris. pytest does not collect this file.

python tests/fuzz/fuzz_documents.py scanner  -max_total_time=600 -timeout=10
python tests/fuzz/fuzz_documents.py expander -max_total_time=600 -timeout=10
"""

import json
import sys

import atheris

with atheris.instrument_imports(include=["kepler_sym"]):
    from kepler_sym.documents.loading import parse
    from kepler_sym.documents.model import DocumentError, Math
    from kepler_sym.documents.sources import Source

# A byte from 128 up stands for a piece of syntax, so that mutations reach deep quickly.
SCANNER = r"""
$ $$ \[ \] \( \) \\( \\) \begin{align} \end{align} \begin{document} \end{document} \begin{verbatim}
\end{verbatim} \begin{tabular} \end{tabular} \begin{proof} \begin{tikzpicture} \end{tikzpicture} \verb|
\iffalse \fi \section \footnote{ \textbf{ \eqref{ \label{ \item \text{ \ensuremath \SI \newcommand \def\a
\a \let #1 \newenvironment{e} \begin{e} \end{e} ``` ```math ::: {math} {eq} {exercise} :label: <!-- -->
kepler-sym: --- **Proof.** <code> </code> <td> <h2> &lt; [^1]: ](#a) @eq-a {#eq-a} θ ² √ math: !!! \input{a}
""".split()  # noqa: SIM905
SCANNER += ["\n\n", "\r\n", "\n> ", "\n- ", "\n    ", "\n# "]
EXPANDER = r"""
\newcommand \renewcommand \providecommand \def \let \DeclareMathOperator \DeclarePairedDelimiter
\NewDocumentCommand \newenvironment{e} \begin{e} \end{e} \def\a \def\b#1 \newcommand{\c}[2][x] \a \b \c #1 #2
{ } {} [1] \frac \vec \dv \pdv \dd \abs \norm \qty \SI \si \num \eval \mqty \vb \per \metre \kilo \squared
\tothe 1e3 \label \tag \nonumber \text \begin{aligned} \end{aligned} \begin{alignat} \end{alignat} \\ \[ \]
θ ² ₁ √ ½ ṙ 𝐫 ⃗ ° − &lt;
""".split()  # noqa: SIM905


def spell(data, pieces):
    return "".join(chr(byte) if byte < 128 else pieces[byte % 128 % len(pieces)] for byte in data if byte)


def examine(path, data):
    try:
        document = parse(Source(path, data))
    except DocumentError:
        return
    for block in document.blocks:
        assert 0 <= block.span[0] <= block.span[1] <= len(document.text), block
        if isinstance(block, Math):
            assert len(block.latex) == len(block.starts) == len(block.ends) == len(block.from_macro)
            assert all(label.at <= len(block.latex) for label in block.labels)
            start, end = block.source(0, len(block.latex))
            assert block.span[0] <= start <= end <= block.span[1], block
            block.latex.encode()
            document.edit(block, 0, len(block.latex) // 2, "x")


def scanner(data):
    text = spell(data, SCANNER)
    notebook = json.dumps({"cells": [{"cell_type": "markdown", "source": text.splitlines(True)}] * 2})
    examine("a.md", text.encode())
    examine("a.tex", text.encode())
    examine("a.ipynb", notebook.encode())
    examine("a.ipynb", notebook[:30].encode() + data + notebook[30 + len(data) % 40 :].encode())
    examine("a.md", data)


def expander(data):
    examine("a.tex", rf"\begin{{gather}}{spell(data, EXPANDER)}\end{{gather}} $\a \b x \c y$".encode())


if __name__ == "__main__":
    atheris.Setup([sys.argv[0], *sys.argv[2:]], {"scanner": scanner, "expander": expander}[sys.argv[1]])
    atheris.Fuzz()
