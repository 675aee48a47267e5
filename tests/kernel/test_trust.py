"""The page of rules names every rule, and the kernel stays short enough to read."""

import ast
import inspect
import re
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


def test_the_kernel_is_short_and_the_page_on_trust_gives_its_size():
    sizes = {
        path.stem: code_lines(path.read_text("utf-8")) for path in Path(kernel.__file__).parent.glob("*.py")
    }
    page = PAGE.with_name("trust.md").read_text("utf-8")
    rows = re.findall(r"\| (`[\w`, ]+`) \| (\d+) \|$", page, re.MULTILINE)
    counted = [(re.findall(r"\w+", files), int(size)) for files, size in rows]
    assert sorted(name for names, _ in counted for name in names) == sorted(sizes)
    assert counted == [(names, sum(sizes[name] for name in names)) for names, _ in counted]
    assert f"**{sum(sizes.values()):,}**" in page
    assert sum(sizes.values()) < 1900
