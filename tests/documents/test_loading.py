import json
import pickle

import pytest

from kepler_sym.documents.limits import FILE_BYTES
from kepler_sym.documents.loading import load, loads, parse
from kepler_sym.documents.model import DocumentError, Heading, Math
from kepler_sym.documents.sources import gather


def maths(document):
    return [block for block in document.blocks if isinstance(block, Math)]


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_endings(tmp_path, encoding, newline):
    path = tmp_path / "Mécanique 1.MD"
    path.write_bytes("# Café\n\né $a = 2×b²$\n".replace("\n", newline).encode(encoding))
    document = load(path)
    (math,) = maths(document)
    assert math.latex == r"a = 2\times b^{2}"
    assert document.position(math.starts[0]) == (3, 4)
    assert bool(document.notices) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.pdf", b"%PDF-1.7", "reads Markdown"),
        ("a.md", b"%PDF-1.7", "a PDF file"),
        ("a.txt", b"PK\x03\x04", "Word"),
        ("a.md", bytes(range(256)), "binary"),
        ("a.md", "abc".encode("utf-16")[:-1], "cut short"),
        ("a.ipynb", b'{"cells": [{"source": ["a', "cut short"),
        ("a.ipynb", b"[1]", "no list of cells"),
        ("a.ipynb", b'{"cells": [3]}', "cell 1"),
        ("a.ipynb", b'{"cells": [{"cell_type": "markdown", "source": [3]}]}', "cell 1"),
        ("a.ipynb", b"[" * 100_000, "too deep"),
    ],
    ids=range(10),
)
def test_what_cannot_be_read_names_the_cause(tmp_path, name, data, cause):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(DocumentError, match=cause):
        load(tmp_path / name)


def test_a_huge_file_is_refused(tmp_path):
    with (tmp_path / "a.md").open("wb") as file:
        file.truncate(10 * FILE_BYTES)
    with pytest.raises(DocumentError, match="20 MB"):
        load(tmp_path / "a.md")


def test_a_notebook_is_placed_in_its_json():
    cells = [
        {"cell_type": "code", "source": ["'$no$'"], "outputs": [{"data": {"text/latex": "$c = d$"}}]},
        {"cell_type": "markdown", "source": ['😀 "so"\n', "$$\\pi =\n", "θ$$"]},
    ]
    text = json.dumps({"cells": cells}, indent=1)
    document = loads(text, "a.ipynb")
    output, math = maths(document)
    assert (output.latex, output.cell, math.latex, math.cell) == ("c = d", 1, r"\pi = \theta", 2)
    line, column = document.position(math.starts[0])
    assert text.splitlines()[line - 1][column - 1 :].startswith(r"\\pi")
    assert document.written(*math.span) == "$$\\pi =\nθ$$"


def test_a_notebook_of_format_3():
    cells = [
        {"cell_type": "heading", "source": ["Top"]},
        {"cell_type": "code", "outputs": [{"latex": ["$a$"]}]},
    ]
    document = loads(json.dumps({"worksheets": [{"cells": cells}]}), "a.ipynb")
    assert isinstance(document.blocks[0], Heading)
    assert [math.latex for math in maths(document)] == ["a"]


def test_macros_flow_into_and_out_of_included_files(tmp_path):
    files = {
        ".git/HEAD": "",
        "header.tex": r"\usepackage{own}\def\a{1}",
        "own.sty": r"\def\b{2}",
        "part/main.tex": "\\input ../header\n\\begin{document}$\\c$\\include{one}$\\c$\\end{document}",
        "part/one.tex": r"$\a\b$ \def\c{3}",
    }
    write(tmp_path, files)
    sources = pickle.loads(pickle.dumps(gather(tmp_path / "part/main.tex")))
    for name in files:
        (tmp_path / name).unlink()
    assert [[math.latex for math in maths(parse(source))] for source in sources] == [[r"\c", "3"], ["12"]]


@pytest.mark.parametrize(
    ("command", "cause", "error"),
    [
        (r"\input{gone}", "not found", False),
        (r"\input{main}", "loop", True),
        (r"\input{../secret}", "leaves the project", True),
        (r"\input{link}", "leaves the project", True),
    ],
)
def test_a_bad_input_does_not_stop_the_file(tmp_path, command, cause, error):
    write(tmp_path, {"secret.tex": r"\def\a{1}", "book/.git/HEAD": "", "book/main.tex": f"\n{command} $\\a$"})
    (tmp_path / "book/link.tex").symlink_to(tmp_path / "secret.tex")
    document = load(tmp_path / "book/main.tex")
    (notice,) = document.notices
    assert (cause in notice.message, notice.line, notice.error) == (True, 2, error)
    assert [math.latex for math in maths(document)] == [r"\a"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("_config.yml", "sphinx:\n config:\n  mathjax3_config:\n   tex:\n    macros:\n     f: ['#1/2', 1]"),
        ("myst.yml", "project:\n math:\n  '\\f':\n   macro: '#1/2'"),
        ("conf.py", "raise SystemExit\nmathjax3_config = {'tex': {'macros': {'f': ['#1/2', 1]}}}"),
    ],
)
def test_macros_of_a_books_configuration(tmp_path, name, text):
    write(tmp_path, {name: text, "part/a.md": r"$\f{x}$"})
    assert maths(load(tmp_path / "part/a.md"))[0].latex == "x/2"


def test_the_physics_package_makes_div_a_divergence(tmp_path):
    write(tmp_path, {"a.tex": r"$\div$ \usepackage{bm,physics} $\div$"})
    assert [math.latex for math in maths(load(tmp_path / "a.tex"))] == [r"\div", r"\nabla\cdot"]
