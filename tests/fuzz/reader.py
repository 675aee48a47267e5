"""Coverage-guided fuzzing of the reader. Any exception but its own is a fault, and so is a hang.

python tests/fuzz/reader.py -max_total_time=600 -timeout=60 -max_len=120 -len_control=0
"""

import sys
from contextlib import suppress

import atheris

with atheris.instrument_imports(include=["kepler_sym"]):
    from kepler_sym import documents
    from kepler_sym.meaning.document import read_lines
    from kepler_sym.meaning.step import read_formula, read_step
    from kepler_sym.notation.read.errors import BadDeclaration, Unreadable
    from kepler_sym.notation.write.latex import to_latex

LATEX = r"""
    x y t r e i d f A T \theta \pi \Delta \delta 0 1 2 10 1.5 = = = < \approx \equiv \in + - \pm / \cdot
    \times { } { } ( ) ( ) [ ] | \| \{ \} _ ^ _ ^ ' ! , . ; & \\ \, \quad \frac \sqrt \sin \ln \log \det
    \vec \hat \mathbf \dot \bar \mathrm \text \rm \bf \over \left \right \left. \right| \big| \langle
    \rangle \int \sum \lim \partial \nabla \infty \dots \to \Rightarrow \circ \boxed \underbrace \phantom
    \tag \not \intertext \frac{d}{dt} \frac{dy}{dx} \frac{\partial}{\partial~x} dx f(x) f(x,y) r(t) \vec{r}
    \hat{\theta} \hat{r} \hat{x} \hat{y} \int_0^1 e^{x} \text{km} \text{const} \text{~and~} \mathrm{d}
    (a,b,c) ^T ^{-1} f_x \begin{cases} \end{cases} \begin{pmatrix} \end{pmatrix} \mathbb
"""
SIGNS = LATEX.split()
WORDS = [
    "Let ",
    "where ",
    " is constant. ",
    "If ",
    " is a vector ",
    "\n\n# Part\n\n",
    " is a function of ",
    "so ",
]
DECLARATIONS = ["function ", "positive ", "vector ", "constant ", "integer "]


def spelled(data):
    """Most bytes stand for a piece of LaTeX, since raw bytes seldom reach past the tokenizer."""
    return "".join(
        SIGNS[byte % len(SIGNS)] + " " * (byte % 3 > 0) if byte < 240 else chr(byte - 208) for byte in data
    )


def one_input(data):
    mode, pieces = data[:1], [piece for piece in data[1:].split(b"\xff") if piece]
    if not pieces:
        return
    claim, *rest = map(spelled, pieces)
    if mode[0] % 2:
        text = "".join(
            f"{WORDS[p[0] % len(WORDS)]}{'$' * (n := 1 + p[-1] % 2)}{spelled(p)}{'$' * n}" for p in pieces
        )
        for line in read_lines(documents.loads(text)):
            assert line.relation or line.problem or line.clash
            assert 0 <= line.span[0] <= line.span[1] <= len(line.source)
            if line.relation:
                to_latex(line.relation)
                line.reread((line.span[1] - 1, line.span[1]), "2")
        return
    declare = [DECLARATIONS[mode[0] % len(DECLARATIONS)] + rest.pop()] if rest and mode[0] > 160 else []
    with suppress(Unreadable, BadDeclaration):
        for relation in read_step(claim, rest, declare).claims:
            to_latex(relation)
    with suppress(Unreadable):
        read_formula(claim)


if __name__ == "__main__":
    atheris.Setup(sys.argv, one_input)
    atheris.Fuzz()
