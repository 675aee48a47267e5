"""Random expressions as nested tuples, with their LaTeX, their values and their derivatives."""

import math

OPERATIONS = {
    "+": ("{} + {}", lambda a, b: a + b),
    "-": ("{} - {}", lambda a, b: a - b),
    "*": ("{} \\cdot {}", lambda a, b: a * b),
    "/": ("\\frac{{{}}}{{{}}}", lambda a, b: a / b),
    "^": ("{}^{{{}}}", lambda a, b: a**b),
    "neg": ("-{}", lambda a: -a),
    "sqrt": ("\\sqrt{{{}}}", math.sqrt),
    "abs": ("\\left|{}\\right|", abs),
    "exp": ("\\exp\\left({}\\right)", math.exp),
    "ln": ("\\ln\\left({}\\right)", math.log),
    "sin": ("\\sin\\left({}\\right)", math.sin),
    "cos": ("\\cos\\left({}\\right)", math.cos),
}
BINDING = {"+": 1, "-": 1, "neg": 1, "*": 2}


def grow(chance, depth, letters, kinds="+ + - * * / ^ sqrt abs exp ln sin cos"):
    if not depth or chance.random() < 0.2:
        return chance.choice([*letters, *letters, chance.randint(2, 5)])
    kind, first = chance.choice(kinds.split()), grow(chance, depth - 1, letters, kinds)
    if kind == "^":
        return kind, first, chance.choice((2, 3))
    return (kind, first, grow(chance, depth - 1, letters, kinds)) if kind in "+-*/" else (kind, first)


def latex(tree, binding=0):
    if not isinstance(tree, tuple):
        return str(tree)
    kind, *parts = tree
    inner = {"+": (1, 2), "-": (1, 2), "*": (2, 2), "neg": (2,), "^": (4, 0)}.get(kind, (0, 0))
    text = OPERATIONS[kind][0].format(*map(latex, parts, inner))
    return f"\\left({text}\\right)" if BINDING.get(kind, 3) < binding else text


def value(tree, point):
    """NaN where it is undefined, or too large to compare."""
    if not isinstance(tree, tuple):
        return point.get(tree, tree)
    parts = [value(each, point) for each in tree[1:]]
    if tree[0] in ("/", "ln") and abs(parts[-1]) < 1e-9:
        return math.nan
    try:
        found = OPERATIONS[tree[0]][1](*parts)
    except (ArithmeticError, ValueError):
        return math.nan
    return found if abs(found) < 1e6 else math.nan


def slope(tree, by):
    """For trees with no root, length or logarithm."""
    match tree:
        case ("+" | "-" as kind, a, b):
            return kind, slope(a, by), slope(b, by)
        case ("*", a, b):
            return "+", ("*", slope(a, by), b), ("*", a, slope(b, by))
        case ("^", a, n):
            return "*", ("*", n, ("^", a, n - 1)), slope(a, by)
        case ("sin", a):
            return "*", ("cos", a), slope(a, by)
        case ("exp", a):
            return "*", tree, slope(a, by)
    return int(tree == by)


def rewritten(chance, tree):
    """The same number wherever both are defined, written another way."""
    match tree:
        case ("*", a, ("+" | "-" as kind, b, c)) | ("*", ("+" | "-" as kind, b, c), a):
            return kind, ("*", a, b), ("*", a, c)
        case ("^", ("+" | "-" as kind, a, b), 2):
            return "+", (kind, ("^", a, 2), ("*", 2, ("*", a, b))), ("^", b, 2)
        case ("^", a, 2):
            return "*", a, rewritten(chance, a)
        case ("/", ("+" | "-" as kind, a, b), c):
            return kind, ("/", a, c), ("/", b, c)
        case ("exp", ("+", a, b)):
            return "*", ("exp", a), ("exp", b)
        case ("abs", a):
            return "sqrt", ("^", a, 2)
        case ("+" | "*" as kind, a, b):
            return kind, rewritten(chance, b), rewritten(chance, a)
        case (kind, first, *rest):
            return kind, rewritten(chance, first), *rest
    return tree


def slipped(chance, tree):
    """With one slip, which may by luck be harmless."""
    if isinstance(tree, tuple) and chance.random() < 0.6:
        at = 1 if tree[0] == "^" else chance.randrange(1, len(tree))
        return *tree[:at], slipped(chance, tree[at]), *tree[at + 1 :]
    match tree:
        case ("sqrt" | "abs", ("^", a, 2)) | ("abs", a):
            return a
        case ("sqrt" | "ln" as kind, ("+" | "*" as inner, a, b)):
            return inner, (kind, a), (kind, b)
        case ("sqrt", a):
            return "sqrt", ("neg", a)
        case ("-" | "/" as kind, a, b):
            return kind, b, a
    return chance.choice([("neg", tree), ("*", 2, tree), ("^", tree, 2), ("+", tree, 1), ("abs", tree)])
