"""A symbol's two names: `theta_0` in Python, `\\theta_{0}` in LaTeX."""

from __future__ import annotations

import re

_GREEK = (
    "alpha|beta|gamma|delta|epsilon|varepsilon|zeta|eta|theta|vartheta|iota|kappa|lambda|mu|nu|xi|pi|varpi|rho|"
    "sigma|tau|upsilon|phi|varphi|chi|psi|omega|Gamma|Delta|Theta|Lambda|Xi|Pi|Sigma|Upsilon|Phi|Psi|Omega|"
    "ell|hbar"
)
_SPELLINGS = {"lamda": r"\lambda", "inf": r"\infty", "infty": r"\infty"}
_MARKS = ("vec", "hat", "bar", "tilde")


def _word(word: str, font: str) -> str:
    if re.fullmatch(_GREEK, word):
        return f"\\{word}"
    return _SPELLINGS.get(word) or (word if len(word) == 1 or word.isdigit() else f"\\{font}{{{word}}}")


def latex_name(name: str) -> str:
    r"""`m_1`, `v_esc`, `r_hat`, `Delta_v` and `x_prime` as they are printed. LaTeX stays as it is.

    >>> print(latex_name("r_vec_1"), latex_name("v_esc"), latex_name(r"\dot\theta_0"))
    \vec{r}_{1} v_{\text{esc}} \dot\theta_{0}
    """
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*", name):
        return re.sub(r"_(\w|\\[A-Za-z]+)$", r"_{\1}", name)
    base, *parts = re.sub(r"^([A-Za-z]+)(\d+)(?=_|$)", r"\1_\2", name).split("_")
    if base == "Delta" and parts and re.fullmatch(f"[A-Za-z]|{_GREEK}", parts[0]):
        return r"\Delta " + latex_name("_".join(parts))
    text = _word(base, "mathrm")
    for mark in (part for part in parts if part in _MARKS):
        text = f"\\{mark}{{{text}}}"
    below = [_word(part, "text") for part in parts if part not in (*_MARKS, "prime")]
    return text + (f"_{{{','.join(below)}}}" if below else "") + "'" * parts.count("prime")


def plain_name(latex: str) -> str:
    """A Python identifier for the symbol with this LaTeX name."""
    words = re.findall(r"[^\W_]+", latex.replace("'", " prime "))
    spelled = {"infty": "inf", "lambda": "lamda", "mathbf": "vec", "boldsymbol": "vec"}
    words = [spelled.get(word, word) for word in words if word not in ("text", "mathrm", "mathit", "mathcal")]
    return "_".join(sorted(words, key=lambda word: word in _MARKS)) or "x"


def with_arrow(latex: str) -> str:
    """The name marked as a vector's, if it is not yet."""
    if re.search(r"\\(vec|hat|mathbf|boldsymbol)(?![A-Za-z])", latex):
        return latex
    return re.sub(r"^(\\Delta )?([^_'^]+)", r"\1\\vec{\2}", latex)
