"""The signs, accents and delimiters that can be printed. Each is in KaTeX and in amsmath or amssymb."""

from __future__ import annotations

from string import ascii_letters
from typing import NamedTuple

from kepler_sym.notation.write.boxes import Glyph, Role

_SIGNS: dict[Role, str] = {
    "ordinary": r"""
        \alpha α \beta β \gamma γ \delta δ \epsilon ϵ \varepsilon ε \zeta ζ \eta η \theta θ \vartheta ϑ
        \iota ι \kappa κ \varkappa ϰ \lambda λ \mu μ \nu ν \xi ξ \pi π \varpi ϖ \rho ρ \varrho ϱ \sigma σ
        \varsigma ς \tau τ \upsilon υ \phi ϕ \varphi φ \chi χ \psi ψ \omega ω \Gamma Γ \Delta Δ \Theta Θ
        \Lambda Λ \Xi Ξ \Pi Π \Sigma Σ \Upsilon Υ \Phi Φ \Psi Ψ \Omega Ω \ell ℓ \hbar ℏ \imath ı \jmath ȷ
        \partial ∂ \nabla ∇ \infty ∞ \forall ∀ \exists ∃ \neg ¬ \angle ∠ \triangle △ \emptyset ∅ \prime ′
        \ldots … \dots … \cdots ⋯ \dagger † \Re ℜ \Im ℑ \% % \# # \& & \$ $ \_ _ \{ { \} } \| ‖
        \langle ⟨ \rangle ⟩ \lfloor ⌊ \rfloor ⌋ \lceil ⌈ \rceil ⌉ ( ( ) ) [ [ ] ] | | / / . . ! ! ? ?""",
    "binary": r"""
        + + - − * ∗ \ast ∗ \pm ± \mp ∓ \times × \cdot · \div ÷ \circ ∘ \star ⋆ \odot ⊙ \oplus ⊕ \otimes ⊗
        \wedge ∧ \vee ∨ \cap ∩ \cup ∪""",
    "relation": r"""
        = = < < > > : : \neq ≠ \ne ≠ \leq ≤ \le ≤ \geq ≥ \ge ≥ \approx ≈ \sim ∼ \simeq ≃ \equiv ≡ \propto ∝
        \ll ≪ \gg ≫ \lesssim ≲ \gtrsim ≳ \in ∈ \notin ∉ \subset ⊂ \perp ⊥ \parallel ∥ \mid ∣ \to →
        \rightarrow → \leftarrow ← \mapsto ↦ \Rightarrow ⇒ \Leftarrow ⇐ \Leftrightarrow ⇔ \implies ⟹
        \Longrightarrow ⟹ \iff ⟺ \Longleftrightarrow ⟺ \therefore ∴ \vdash ⊢""",
    "punctuation": ", , ; ;",
    "large": r"\int ∫ \iint ∬ \iiint ∭ \oint ∮ \sum ∑ \prod ∏",
}
_FUNCTIONS = "sin cos tan cot sec csc arcsin arccos arctan sinh cosh tanh coth exp ln log lim min max det arg"


def function(name: str) -> Glyph:
    return Glyph(f"\\{name}" if name in _FUNCTIONS.split() else f"\\operatorname{{{name}}}", name, "function")


GLYPHS: dict[str, Glyph] = {
    **{letter: Glyph(letter, letter) for letter in ascii_letters},
    **{f"\\{name}": function(name) for name in _FUNCTIONS.split()},
    **{
        latex: Glyph(latex, unicode, role)
        for role, table in _SIGNS.items()
        for latex, unicode in zip(table.split()[::2], table.split()[1::2], strict=True)
    },
}
"""By LaTeX spelling."""

BY_UNICODE = {glyph.unicode: glyph for glyph in reversed(GLYPHS.values())}


class Mark(NamedTuple):
    typst: str
    combining: str = ""
    """The Unicode accent. A font has none."""


MARKS = {
    r"\vec": Mark("arrow({})", "\u20d7"),
    r"\overrightarrow": Mark("arrow({})", "\u20d7"),
    r"\hat": Mark("hat({})", "\u0302"),
    r"\widehat": Mark("hat({})", "\u0302"),
    r"\dot": Mark("dot({})", "\u0307"),
    r"\ddot": Mark("dot.double({})", "\u0308"),
    r"\dddot": Mark("dot.triple({})", "\u20db"),
    r"\bar": Mark("macron({})", "\u0304"),
    r"\overline": Mark("overline({})", "\u0305"),
    r"\underline": Mark("underline({})", "\u0332"),
    r"\tilde": Mark("tilde({})", "\u0303"),
    r"\widetilde": Mark("tilde({})", "\u0303"),
    r"\mathbf": Mark("bold(upright({}))"),
    r"\boldsymbol": Mark("bold({})"),
    r"\mathrm": Mark("upright({})"),
    r"\mathit": Mark("italic({})"),
    r"\mathsf": Mark("sans({})"),
    r"\mathcal": Mark("cal({})"),
    r"\mathbb": Mark("bb({})"),
    r"\mathfrak": Mark("frak({})"),
}

DELIMITERS = {
    "(": "paren.l",
    ")": "paren.r",
    "[": "bracket.l",
    "]": "bracket.r",
    r"\{": "brace.l",
    r"\}": "brace.r",
    "|": "bar.v",
    r"\|": "bar.v.double",
    r"\langle": "chevron.l",
    r"\rangle": "chevron.r",
    r"\lfloor": "floor.l",
    r"\rfloor": "floor.r",
    r"\lceil": "ceil.l",
    r"\rceil": "ceil.r",
    ".": "",
}
"""From LaTeX to Typst."""
