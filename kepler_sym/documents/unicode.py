"""Unicode mathematics, spelled as LaTeX."""

from __future__ import annotations

import unicodedata
from functools import lru_cache

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱˣᵗᵀ"
SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉₊₋₍₎ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼᵣᵤᵥ"

PERCENT = "％"
"""A per cent sign of one character that starts no comment."""

_ACCENTS = {
    "\u0302": "hat",
    "\u0303": "tilde",
    "\u0304": "bar",
    "\u0305": "bar",
    "\u0307": "dot",
    "\u0308": "ddot",
    "\u20d7": "vec",
    "\u20db": "dddot",
}
MARKS = "".join(_ACCENTS)

_COMMANDS = """
    α alpha β beta γ gamma δ delta ε epsilon ϵ epsilon ζ zeta η eta θ theta ϑ vartheta ι iota κ kappa
    λ lambda μ mu ν nu ξ xi π pi ϖ varpi ρ rho ϱ varrho σ sigma ς varsigma τ tau υ upsilon φ phi ϕ phi
    χ chi ψ psi ω omega Γ Gamma Δ Delta ∆ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Υ Upsilon Φ Phi Ψ Psi
    Ω Omega ℏ hbar ħ hbar ℓ ell × times ⨯ times · cdot ⋅ cdot ∙ cdot • cdot ÷ div ± pm ∓ mp ∘ circ
    ≠ neq ≤ leq ⩽ leq ≥ geq ⩾ geq ≪ ll ≫ gg ≈ approx ≃ simeq ≅ cong ∼ sim ≡ equiv ∝ propto ∈ in ∉ notin
    ⊂ subset ⊆ subseteq ∪ cup ∩ cap ∅ emptyset ∀ forall ∃ exists ∧ wedge ∨ vee ¬ neg ⊥ perp ⟂ perp
    ∥ parallel ⊗ otimes ⊕ oplus ⊙ odot ☉ odot → to ← leftarrow ↦ mapsto ⇒ Rightarrow ⟹ implies ⇐ Leftarrow
    ⇔ Leftrightarrow ⟺ iff ∴ therefore ∵ because ∞ infty ∂ partial ∇ nabla ∫ int ∬ iint ∭ iiint ∮ oint
    ∑ sum ∏ prod ⟨ langle ⟩ rangle … ldots ⋯ cdots † dagger ∠ angle ‖ | ⌊ lfloor ⌋ rfloor ⌈ lceil ⌉ rceil
""".split()  # noqa: SIM905
_SPELLINGS = {
    **{sign: "\\" + name for sign, name in zip(_COMMANDS[::2], _COMMANDS[1::2], strict=True)},
    **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys("′’", "'"),
    **dict.fromkeys("⁄∕", "/"),
    "″": "''",
    "‴": "'''",
    "°": r"^{\circ}",
    PERCENT: r"\%",
    "∗": "*",
    "∣": "|",
    "≔": ":=",
    "&lt;": "<",
    "&gt;": ">",
    "&amp;": "&",
}
_FONTS = {"BOLD": "boldsymbol", "DOUBLE-STRUCK": "mathbb", "SCRIPT": "mathcal", "FRAKTUR": "mathfrak"}


@lru_cache(maxsize=1024)
def to_latex(token: str) -> str:
    """A token that has no spelling stays as it is, for the reader to refuse."""
    if token in _SPELLINGS:
        return _SPELLINGS[token]
    if token.isascii() or token[0] == "\\":
        return token
    plain = unicodedata.normalize("NFKC", token)
    if token[0] in SUPERSCRIPTS + SUBSCRIPTS:
        return f"{'^' if token[0] in SUPERSCRIPTS else '_'}{{{plain.replace('−', '-')}}}"
    letters = unicodedata.normalize("NFD", token)
    if len(letters) > 1 and letters[-1] in _ACCENTS:
        return rf"\{_ACCENTS[letters[-1]]}{{{to_latex(letters[:-1])}}}"
    if len(token) > 1:
        return token
    if unicodedata.category(token) == "Cf":
        return ""
    if "⁄" in plain:
        return r"\frac{{{}}}{{{}}}".format(*plain.split("⁄"))
    # Any other raised or lowered letter would lose its place, and so its meaning.
    if len(plain) > 1 or plain == token or unicodedata.decomposition(token).startswith("<su"):
        return token
    font = next((font for word, font in _FONTS.items() if word in unicodedata.name(token, "")), None)
    return rf"\{font}{{{to_latex(plain)}}}" if font else to_latex(plain)
