"""The scanner of Markdown tells code from text as markdown-it and pandoc do."""

import json
import random
import re
import shutil
import subprocess
from itertools import count

import pytest
from markdown_it import MarkdownIt

from kepler_sym.documents.loading import loads
from kepler_sym.documents.model import Math

CLAIM = re.compile(r"q = \d+")
MARGINS = [
    "",
    "",
    "",
    "  ",
    "   ",
    "    ",
    "      ",
    "\t",
    "> ",
    ">",
    "- ",
    "-   ",
    "1. ",
    "> - ",
    "- > ",
    "  - ",
]
BLOCKS = ["```", "```c", "````", "~~~", "***", "# Title"]


def found(text):
    return {block.latex for block in loads(text).blocks if isinstance(block, Math)}


def commonmark(seed):
    """A line of text is never followed by a marker at four columns or more, where we are more lenient."""
    rng, lines = random.Random(seed), []
    for number in range(rng.randint(2, 9)):
        margin = rng.choice(MARGINS)
        content = rng.choice([f"so $q = {number}$", f"so $q = {number}$", rng.choice(BLOCKS)])
        is_deep = (margin.isspace() and len(margin.expandtabs(4)) > 3) and content in BLOCKS
        lines += [""] * (is_deep or rng.random() < 0.4) + [margin + content]
    return "\n".join(lines) + "\n"


def test_code_is_what_commonmark_calls_code():
    parser = MarkdownIt("commonmark")
    for seed in range(3000):
        text = commonmark(seed)
        spans = [span for token in parser.parse(text) for span in token.children or () if span.type == "text"]
        assert found(text) == {each for span in spans for each in CLAIM.findall(span.content)}, text


def pandoc_blocks(rng, numbers, depth):
    for _ in range(rng.randint(1, 3)):
        claim = f"q = {next(numbers)}"
        yield f"Now $q = {next(numbers)}$ and `${claim}$`."
        kind = rng.randrange(6 if depth else 4)
        if kind < 4:
            yield [
                f"$${claim}$$",
                f"    $${claim}$$",
                f"```{{.tex}}\n${claim}$\n```",
                f"::: box\n${claim}$\n:::",
            ][kind]
        else:
            marker = rng.choice(["-   ", "1.  ", "ii. ", "#.  ", "(@) ", "A.  ", "(k) ", "Term\n:   "])
            inner = "\n\n".join(pandoc_blocks(rng, numbers, depth - 1))
            yield marker + inner.replace("\n", "\n    ")


@pytest.mark.skipif(not shutil.which("pandoc"), reason="needs pandoc")
def test_mathematics_is_what_pandoc_calls_mathematics():
    rng, numbers = random.Random(1), count()
    text = "\n\n".join(block for _ in range(150) for block in pandoc_blocks(rng, numbers, 3))
    tree = subprocess.run(
        ["pandoc", "-t", "json"], input=text, capture_output=True, text=True, check=True
    ).stdout
    formulas = set()
    json.loads(tree, object_hook=lambda node: formulas.add(node["c"][1]) if node.get("t") == "Math" else node)
    assert found(text) == formulas
