"""The LaTeX commands and Unicode characters that the reader knows, by what they do."""

from __future__ import annotations

import unicodedata

from kepler_sym.terms import FUNCTIONS, Comparison


def words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _commands(names: str) -> frozenset[str]:
    return frozenset("\\" + name for name in names.split())


def _spellings(table: dict[str, str]) -> dict[str, str]:
    return {other: usual for usual, others in table.items() for other in others.split()}


LETTERS = _commands(
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa varkappa lambda mu nu xi "
    "pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi "
    "Sigma Upsilon Phi Psi Omega ell hbar"
)
VECTOR_MARKS = _commands("vec mathbf boldsymbol")
ACCENTS = _commands("bar tilde check breve acute grave mathring underline")
ALPHABETS = _commands("mathcal mathbb mathscr mathfrak mathsf")
DOTS = {"\\dot": 1, "\\ddot": 2, "\\dddot": 3, "\\ddddot": 4}
MARKS = VECTOR_MARKS | ACCENTS | ALPHABETS | {"\\hat", *DOTS}
BIG_OPERATORS = _commands("sum prod lim limsup liminf max min sup inf bigcup bigcap argmax argmin")
INTEGRALS = _commands("int iint iiint oint oiint")
MATRIX_FUNCTIONS = frozenset({"det", "tr", "Tr", "trace", "rank", "diag", "adj", "dim", "ker"})
OTHER_FUNCTIONS = MATRIX_FUNCTIONS | {"arg", "gcd", "deg", "Pr", "Re", "Im", "sgn", "sign", "erfc", "lg"}
FIELD_OPERATORS = frozenset({"grad", "div", "curl"})
OTHER_PRODUCTS = _commands("circ otimes oplus odot cup cap setminus star bmod mod vee")
"""Binary operations that are not those of numbers or vectors."""

COMPARISONS: dict[str, Comparison] = {
    "=": "=",
    ":=": "=",
    "\\equiv": "=",
    "\\ne": "!=",
    "<": "<",
    ">": ">",
    "\\le": "<=",
    "\\ge": ">=",
    "\\approx": "~",
}
OTHER_RELATIONS = _commands(
    "sim propto ll gg in notin subset subseteq supset supseteq perp parallel mapsto gets lesssim gtrsim "
    "leftrightarrow succ prec nless ngtr"
)
"""Relations that claim nothing that could be checked."""

ARROWS = _commands("Rightarrow Leftrightarrow Leftarrow therefore because to")
LABELLED_ARROWS = _commands("xrightarrow xleftarrow xleftrightarrow xmapsto xlongrightarrow")
"""They stand for a map or a limit, so what follows is no consequence."""

OPENING = frozenset({"(", "[", "{", "\\{", "\\langle", "\\lvert", "\\lfloor", "\\lceil", "\\left."})
CLOSING = frozenset({")", "]", "}", "\\}", "\\rangle", "\\rvert", "\\rfloor", "\\rceil", "\\right."})

SIZES = _commands("left right middle") | {
    f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")
}
THIN_SPACES = frozenset({"\\,", "\\;", "\\:", "\\>", "\\ ", "\\\n", "\\\t", "~", "\u2009"}) | _commands(
    "thinspace medspace thickspace enspace enskip space nobreakspace"
)
WIDE_SPACES = _commands("quad qquad hfill eqno leqno")
FILLS = _commands("hfil hss")
SKIPS = _commands("hskip vskip mskip kern mkern")
"""Spaces whose length follows with no braces."""

LENGTHS = _commands(
    "raise lower arraycolsep jot abovedisplayskip belowdisplayskip abovedisplayshortskip "
    "belowdisplayshortskip thinmuskip medmuskip thickmuskip mathsurround nulldelimiterspace openup"
)
COUNTS = _commands(
    "penalty predisplaypenalty postdisplaypenalty interdisplaylinepenalty binoppenalty relpenalty "
    "delimiterfactor"
)
"""Like `LENGTHS`, settings of the page, which are skipped with their value."""

IGNORED = frozenset({"\\!", "$", "\\(", "\\)", "\\[", "\\]", "\\/", "\\-", "\u200b"}) | _commands(
    "displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits nonumber notag strut mathstrut "
    "tiny scriptsize footnotesize small normalsize large Large LARGE huge Huge negthinspace allowbreak it "
    "qedhere qed square blacksquare checkmark protect relax hline boldmath displaybreak noindent "
    "hidewidth negmedspace negthickspace nobreak unskip ignorespaces displaylimits nonscript unboldmath "
    "smallskip medskip bigskip vfill centering leavevmode normalfont eqalign displaylines"
)
DROPPED = {"\\rule": 2, "\\setlength": 2} | dict.fromkeys(
    _commands("phantom hphantom vphantom color hspace vspace mspace index noalign require"), 1
)
"""Commands that are skipped, with this many arguments."""

WRAPPERS = dict.fromkeys(
    _commands(
        "boxed underbrace overbrace cancel bcancel xcancel smash mathit mathnormal mathop mathrel mathbin "
        "mathord ensuremath mathclap mathllap mathrlap lefteqn bbox shoveleft shoveright Aboxed "
        "mathinner mathpunct vcenter cramped"
    ),
    0,
) | dict.fromkeys(_commands("textcolor colorbox overset underset stackrel cancelto"), 1)
"""Commands that only decorate their last argument, after this many others."""

STACKS = {("", True): "\\frac", ("()", False): "\\binom", ("", False): "\\substack"}
"""What a `\\genfrac` is, by its delimiters and whether it has a rule."""

TEXTS = dict.fromkeys(_commands("text textrm textit textsf texttt textup textnormal mbox hbox emph fbox"), 0)
TEXTS |= {"\\intertext": 0, "\\shortintertext": 0, "\\textbf": 0, "\\parbox": 1, "\\raisebox": 1}
UPRIGHT = _commands("mathrm operatorname mathtt")
SWITCHES = {"\\bf": "\\mathbf", "\\cal": "\\mathcal"}
LAYOUTS = words(
    "equation align aligned alignat alignedat flalign split gather gathered multline multlined eqnarray "
    "displaymath math subequations dmath"
)
"""Environments that only arrange rows."""

SYNONYMS = _spellings(
    {
        "\\frac": "\\dfrac \\tfrac \\cfrac \\nicefrac \\sfrac",
        "\\binom": "\\dbinom \\tbinom",
        "\\vec": "\\overrightarrow",
        "\\boldsymbol": "\\bm \\pmb \\mathbfit \\symbf",
        "\\mathbf": "\\bold",
        "\\hat": "\\widehat",
        "\\tilde": "\\widetilde",
        "\\bar": "\\overline \\widebar \\overbar",
        "\\check": "\\widecheck",
        "\\substack": "\\atop",
        ".": "\\ldotp",
        "(": "\\lparen",
        ")": "\\rparen",
        "\\cdot": "· ⋅ ∙ \\bullet \\cdotp \\centerdot",
        "\\times": "×",
        "\\wedge": "∧",
        "*": "\\ast ∗",
        "/": "\\div ÷",
        "-": "− –",
        "\\pm": "±",
        "\\mp": "∓",
        "'": "′ ’",
        "\\le": "\\leq \\leqslant \\leqq ≤ <=",
        "\\ge": "\\geq \\geqslant \\geqq ≥ >=",
        "\\ne": "\\neq ≠",
        "<": "\\lt &lt;",
        ">": "\\gt &gt;",
        "=": "==",
        "&": "&amp;",
        ":=": "\\coloneqq \\triangleq \\eqqcolon \\defeq =: ≔",
        "\\equiv": "≡",
        "\\approx": "\\simeq \\cong \\approxeq \\doteq \\thickapprox ≈ ≃",
        "\\propto": "∝",
        "\\in": "∈",
        "\\perp": "\\bot ⊥",
        "\\Rightarrow": "\\implies \\Longrightarrow ⇒ ⟹ =>",
        "\\Leftrightarrow": "\\iff \\Longleftrightarrow ⇔ ⟺",
        "\\Leftarrow": "\\impliedby \\Longleftarrow",
        "\\to": "\\rightarrow \\longrightarrow \\leadsto → ⟶",
        "\\gets": "\\leftarrow \\longleftarrow",
        "\\therefore": "∴",
        "\\dots": "\\ldots \\cdots \\dotsb \\dotsc \\dotsm \\dotsi \\dotso \\hdots \\vdots \\ddots … ⋯ ...",
        "|": "\\vert",
        "\\|": "\\Vert ‖",
        "\\lvert": "\\lVert",
        "\\rvert": "\\rVert",
        "\\{": "\\lbrace",
        "\\}": "\\rbrace",
        "[": "\\lbrack",
        "]": "\\rbrack",
        "\\langle": "⟨",
        "\\rangle": "⟩",
        ":": "\\colon",
        "\\\\": "\\cr \\newline",
        "\\infty": "∞",
        "\\partial": "∂",
        "\\nabla": "∇",
        "\\int": "∫",
        "\\sum": "∑",
        "\\sqrt": "√ sqrt",
        "°": "\\degree \\textdegree",
        "\\top": "\\intercal",
        "\\dagger": "\\dag †",
        "\\hbar": "ħ ℏ \\hslash",
        "\\ell": "ℓ",
        "\\delta": "đ \\dbar \\dj",
        "\\ominus": "⊖ ⦵ \\plimsoll \\standardstate",
        "\\AA": "Å",
        "\\mu": "µ \\upmu",
        "\\phi": "ϕ",
        "\\lambda": "λ",
        "\\Lambda": "Λ",
        "i": "\\imath",
        "j": "\\jmath",
    }
)
for _code in (*range(0x391, 0x3AA), *range(0x3B1, 0x3CA)):
    _name = unicodedata.name(chr(_code), "?").split()[-1]
    if (_command := "\\" + (_name.lower() if _code > 0x3B0 else _name.title())) in LETTERS:
        SYNONYMS[chr(_code)] = _command

FUNCTION_NAMES = {name: name for name in (FUNCTIONS - {"factorial", "Gamma"}) | OTHER_FUNCTIONS} | {
    "cosec": "csc"
}
FUNCTION_NAMES |= {
    short + name[3:]: name for name in sorted(FUNCTIONS) if name.startswith("arc") for short in ("a", "ar")
}
