"""The page of rules names every rule, and the kernel stays short enough to read."""

import ast
import inspect
from pathlib import Path

from kepler_sym import kernel
from kepler_sym.kernel.lemmas import LEMMAS

PAGE = Path(__file__).parents[2] / "docs" / "rules.md"


def rules():
    """The functions that the kernel offers and that return theorems."""
    functions = dict(inspect.getmembers(kernel, inspect.isfunction))
    return {name for name, each in functions.items() if "Theorem" in str(each.__annotations__.get("return"))}


def test_every_rule_and_lemma_is_described():
    page = PAGE.read_text("utf-8")
    names = sorted({*rules(), *LEMMAS})
    assert {"algebra", "instantiate", "split"} <= rules()
    assert [name for name in names if f"`{name}`" not in page] == []


def code_lines(source):
    lines = dict(enumerate(map(str.strip, source.splitlines()), 1))
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Import() | ast.ImportFrom() | ast.Expr(ast.Constant()):
                lines |= dict.fromkeys(range(node.lineno, node.end_lineno + 1), "")
    return sum(1 for line in lines.values() if line and not line.startswith("#"))


def test_the_kernel_is_short():
    sources = [path.read_text("utf-8") for path in Path(kernel.__file__).parent.glob("*.py")]
    code, raw = sum(map(code_lines, sources)), sum(len(each.splitlines()) for each in sources)
    print(f"{len(sources)} files, {code} code lines, {raw} lines in all")
    assert code < 1900
