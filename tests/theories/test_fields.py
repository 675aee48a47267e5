"""∇ in each system of coordinates against differences in Cartesian space, and δ and ε against einsum."""

import math
from collections import Counter
from itertools import product
from random import Random

import numpy as np
import pytest

from kepler_sym import terms as T
from kepler_sym.kernel import Rejected
from kepler_sym.meaning.step import read_step
from kepler_sym.theories.operations import as_real

from .model import is_close, slope, value

SYSTEMS = {
    "cartesian": (("x", "y", "z"), lambda x, y, z: (x, y, z)),
    "cylindrical": ((r"\rho", r"\phi", "z"), lambda x, y, z: (math.hypot(x, y), math.atan2(y, x), z)),
    "spherical": (
        ("r", r"\theta", r"\phi"),
        lambda x, y, z: (math.hypot(x, y, z), math.atan2(math.hypot(x, y), z), math.atan2(y, x)),
    ),
}
FACTORS = {"{}": lambda q: q, "{}^2": lambda q: q * q, r"\sin({})": math.sin, r"\exp({})": math.exp}
EPSILON = np.array([np.linalg.det(np.eye(3)[[*each]]) for each in product(range(3), repeat=3)]).reshape(
    3, 3, 3
)


def jacobian(field, at):
    """The first index is that of the derivative."""
    return np.array([slope(lambda h, axis=axis: np.asarray(field(at + h * axis)), 0) for axis in np.eye(3)])


def laplacian(field, at):
    return np.trace(jacobian(lambda x: jacobian(field, x), at))


NABLA = {
    r"\nabla({})": (False, jacobian),
    r"\nabla^2({})": (False, laplacian),
    r"\nabla\cdot({})": (True, lambda *both: np.trace(jacobian(*both))),
    r"\nabla\times({})": (True, lambda *both: np.einsum("ijk,jk", EPSILON, jacobian(*both))),
    r"\nabla^2 ({})": (True, laplacian),
}


def scalar_field(chance, names, coordinates):
    shapes = [chance.choice([*FACTORS]) for _ in names]
    latex = " ".join(shape.format(name) for shape, name in zip(shapes, names, strict=True))
    return latex, lambda at: math.prod(FACTORS[s](q) for s, q in zip(shapes, coordinates(*at), strict=True))


def vector_field(chance, names, coordinates):
    """Each unit vector points the way in which its coordinate grows."""
    latex, sizes = zip(*(scalar_field(chance, names, coordinates) for _ in names), strict=True)

    def field(at):
        gradients = jacobian(lambda x: coordinates(*x), at)
        return gradients / np.linalg.norm(gradients, axis=0) @ [each(at) for each in sizes]

    return " + ".join(rf"{size}\,\hat{{{name}}}" for size, name in zip(latex, names, strict=True)), field


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("operator", NABLA)
def test_nabla_is_the_same_in_every_system(system, operator):
    (names, coordinates), (of_vector, expected) = SYSTEMS[system], NABLA[operator]
    chance = Random(system + operator)
    for _ in range(2):
        latex, field = (vector_field if of_vector else scalar_field)(chance, names, coordinates)
        declared = [f"coordinates {system}"] * (system != "cartesian")
        (real,) = as_real(read_step(operator.format(latex) + " = 0", [], declared).claims[0], ())
        at = np.array([chance.choice((-1, 1)) * chance.uniform(0.5, 1.2) for _ in names])
        point = dict(zip(names, coordinates(*at), strict=True))
        assert is_close(value(real.lhs, point), expected(field, at), 1e-4), latex


RANKS = {"a": 1, "b": 1, "M": 2}
TENSORS = {"kronecker": np.eye(3), "levi-civita": EPSILON}
TENSORS |= {name: np.random.default_rng(ord(name)).normal(size=(3,) * rank) for name, rank in RANKS.items()}


def tensor(name, letters):
    indices = tuple(map(T.Sym, letters))
    return T.Operation(name, indices) if len(name) > 1 else T.element(name, indices)


def test_a_repeated_index_is_summed_and_a_free_one_takes_each_value():
    chance, seen = Random(0), Counter()
    for _ in range(250):
        names = [
            chance.choice(("kronecker", "levi-civita")),
            *chance.choices([*TENSORS], k=chance.randint(0, 2)),
        ]
        letters = ["".join(chance.choices("ijkl", k=TENSORS[each].ndim)) for each in names]
        counts = Counter("".join(letters))
        free = "".join(each for each in counts if counts[each] == 1)
        other = tensor("R", free) if free else T.Sym("R")
        relation = T.Rel("=", T.Mul(tuple(map(tensor, names, letters))), other)
        if max(counts.values()) > 2:
            with pytest.raises(Rejected, match="three times"):
                as_real(relation, ())
            continue
        point = TENSORS | {"R": np.einsum(f"{','.join(letters)}->{free}", *map(TENSORS.get, names))}
        parts = as_real(relation, ())
        assert len(parts) == 3 ** len(free)
        assert all(is_close(value(each.lhs, point), value(each.rhs, point)) for each in parts), relation
        seen[len(free)] += 1
    assert all(seen[each] > 5 for each in range(4))
