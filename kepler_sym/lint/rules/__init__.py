"""The rules: each reason for which a claim may be called wrong, with an example that the tests run."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Rule:
    code: str
    summary: str
    explanation: str
    example: str
    """A Markdown document that breaks this rule."""


ARITHMETIC = Rule(
    "arithmetic",
    "A worked number is wrong.",
    "Both sides are numbers, and they differ by more than the rounding of the figures written allows.",
    r"$$\frac{7.20}{1 + 0.50} \approx 4.08$$",
)
SLIP = Rule(
    "slip",
    "One small edit would make the line follow.",
    "The line is false at values that meet the lines before it, and changing one sign, factor, "
    "exponent, derivative or symbol makes it provable. That edit is the suggested fix.",
    "$$E = \\frac{1}{2} m v^2$$\n\nSolving for the speed,\n\n$$v^2 = \\frac{E}{2m}$$",
)
BROKEN_STEP = Rule(
    "broken-step",
    "A line offered as a consequence does not follow.",
    "The line works out a derivative or an integral, expands a bracket, or continues a chain whose "
    "other links agree. It brings in nothing new, and there is a counterexample.",
    r"$$\frac{d}{dx} \left( x^2 \sin x \right) = x \cos x + x^3$$",
)
NOT_A_SOLUTION = Rule(
    "not-a-solution",
    "A solution does not solve its equation.",
    "The line is offered as the solution of the equation before it, and substituting it leaves a remainder.",
    "$$\\ddot x + \\omega^2 x = 0$$\n\nThe solution is\n\n$$x = A \\cos(\\omega^2 t)$$",
)
DIMENSIONS = Rule(
    "dimensions",
    "The terms of a line cannot have the same dimension.",
    "No choice of units that fits the earlier lines fits this one, and it is offered as their consequence.",
    "$$p = m v$$\n\n$$K = \\frac{1}{2} m v^2$$\n\n$$U = m g h$$\n\n$$E = K + U$$\n\n$$F = m g$$\n\n"
    "$$W = F s$$\n\nTherefore\n\n$$\\frac{p^2}{m} + m g h = K + m^2 v^2 - U$$",
)
VECTOR_AND_SCALAR = Rule(
    "vector-and-scalar",
    "A scalar is added to a vector.",
    "A sum has a vector term and a scalar term, in a line offered as a consequence, "
    "and the lines around it keep the two apart.",
    r"$$\vec{w} = k (\vec{u} + \vec{v}) = k \vec{u} + k$$",
)
REPEATED_SLIP = Rule(
    "repeated-slip",
    "A line repeats an earlier slip.",
    "It follows from a line that was wrong, and not from that line's repair.",
    "$$(a + b)^2 = c$$\n\nExpanding,\n\n$$a^2 + ab + b^2 = c$$\n\nso\n\n$$a^2 + ab = c - b^2$$",
)

RULES: Mapping[str, Rule] = {
    rule.code: rule
    for rule in (ARITHMETIC, SLIP, BROKEN_STEP, NOT_A_SOLUTION, DIMENSIONS, VECTOR_AND_SCALAR, REPEATED_SLIP)
}
