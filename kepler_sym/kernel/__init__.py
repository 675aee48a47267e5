"""Decides what is true: the only maker of a `Theorem`. `docs/trust.md` lists every rule."""

from kepler_sym.kernel.calculus import at, constant, differentiate, integrate, rate
from kepler_sym.kernel.errors import Rejected, TooLarge
from kepler_sym.kernel.instances import instantiate
from kepler_sym.kernel.integrals import adjoin, definite, mean_value, unique
from kepler_sym.kernel.lemmas import congruence, lemma
from kepler_sym.kernel.logic import algebra, apply, assume, cases, conjoin, cut, discharge, evaluate, split
from kepler_sym.kernel.obtain import angle, antiderivative, crossing, define, instant, smooth, straddles
from kepler_sym.kernel.theorem import Theorem

__all__ = [
    "Rejected",
    "Theorem",
    "TooLarge",
    "adjoin",
    "algebra",
    "angle",
    "antiderivative",
    "apply",
    "assume",
    "at",
    "cases",
    "congruence",
    "conjoin",
    "constant",
    "crossing",
    "cut",
    "define",
    "definite",
    "differentiate",
    "discharge",
    "evaluate",
    "instant",
    "instantiate",
    "integrate",
    "lemma",
    "mean_value",
    "rate",
    "smooth",
    "split",
    "straddles",
    "unique",
]
