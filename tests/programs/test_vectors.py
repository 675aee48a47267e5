"""Functions of vectors, and functions that give them."""

import pickle

import numpy as np
import pytest
from callers import WAYS, built

from kepler_sym import constants, derivation, results, vector
from kepler_sym.programs import Unsolvable

x_vec, u_vec, w_vec, z_vec = vector("x u w z")
x, k = constants("x k", positive=True)
X, U = np.random.default_rng(0).normal(size=(2, 4, 3))
ORBIT = {"mu": 1, "p": 1, "e": 0.1, "theta": 1, "y_hat": [0, 0, 1]}


@derivation("A pointer")
def pointer(d):
    d.suppose(r"|\vec x| > 0")
    d.define(x, r"|\vec x|")
    d.define(z_vec, r"\vec x \times \vec u")
    return d.define(w_vec, r"\frac{\vec u \times \vec z}{k} - \frac{\vec x}{x}")


def by_hand(x_vec, u_vec, k):
    turned = np.cross(u_vec, np.cross(x_vec, u_vec))
    return turned / np.asarray(k)[..., None] - x_vec / np.linalg.norm(x_vec, axis=-1, keepdims=True)


def test_vectors_broadcast_with_numbers():
    function = pickle.loads(pickle.dumps(pointer.function("w_vec")))
    assert list(function.inputs) == ["u_vec", "k", "x_vec"]
    for inputs in [(X[0], U[0], 2), (X, U, [1, 2, 3, 4]), (X[0], U[0], [1, 2, 3]), (X, U[0], [[1], [2]])]:
        named = dict(zip(("x_vec", "u_vec", "k"), inputs, strict=True))
        np.testing.assert_allclose(function(**named), by_hand(**named), rtol=1e-12, strict=True)
    assert function(x_vec=np.ones((0, 3)), u_vec=U[0], k=1).shape == (0, 3)


def test_a_number_from_vectors():
    rate = results.radial_velocity.function("r_dot")
    assert rate(r_vec=[3, 4, 0], v_vec=[5, 0, 7]) == 3
    np.testing.assert_allclose(rate(r_vec=X, v_vec=U), (X * U).sum(-1) / np.linalg.norm(X, axis=-1))
    with pytest.raises(Unsolvable, match="not shown to fix v_vec"):
        results.radial_velocity.function("v_vec")


def test_what_the_vectors_define_may_be_given_and_is_then_checked():
    rate = results.radial_velocity.function("r_dot")
    assert rate(r_vec=[3, 4, 0], v_vec=[5, 0, 7], r=5) == 3
    with pytest.raises(ValueError, match=r"needs r = \|r⃗\|, but got r_vec = \(3.0, 4.0, 0.0\), r = 6.0"):
        rate(r_vec=[3, 4, 0], v_vec=[5, 0, 7], r=6)


def test_a_factor_of_a_vector_needs_the_two_to_be_parallel():
    strength = results.gravity_is_central.function("f")
    assert strength(F_vec=[0, -2, 0], r_hat=[0, 1, 0]) == -2
    with pytest.raises(ValueError, match="allows no f"):
        strength(F_vec=[1, -2, 0], r_hat=[0, 1, 0])


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"x_vec": [1, 2]}, ValueError, r"x_vec in the shape \(…, 3\), not \(2,\)"),
        ({"x_vec": 1}, ValueError, r"x_vec in the shape"),
        ({"x_vec": [[1, 0, 0], [0, 0, 0]]}, ValueError, r"> 0, but got x_vec = \(0.0, 0.0, 0.0\) at index 1"),
        ({"u_vec": [0, np.nan, 0]}, ValueError, "finite numbers, but got u_vec"),
        ({"x_vec": X, "k": [1, 2, 3]}, ValueError, "shapes do not fit"),
    ],
)
def test_a_bad_vector_is_refused_by_name(change, error, message):
    with pytest.raises(error, match=message):
        pointer.function("w_vec")(**{"x_vec": X[0], "u_vec": U[0], "k": 1} | change)


@pytest.mark.parametrize("way", WAYS[1:])
def test_the_source_takes_and_gives_vectors(way, tmp_path):
    function = built(pointer.function("w_vec"), way, tmp_path)
    np.testing.assert_allclose(function(x_vec=X[0], u_vec=U[0], k=2), by_hand(X[0], U[0], 2), rtol=1e-12)
    with pytest.raises(ValueError, match=r"needs abs\(x_vec\) > 0"):
        function(x_vec=[0, 0, 0], u_vec=U[0], k=2)


@pytest.mark.parametrize(
    ("name", "unknown", "others", "direction", "bad", "needs"),
    [
        (
            "tidal_acceleration",
            "g_vec",
            {"mu": 1, "D": 10, "rho_vec": [1, 0, 0]},
            "D_hat",
            [10, 0, 0],
            "D̂ · D̂ = 1",
        ),
        ("inverse_square_from_kepler", "F_vec", {"K": 1, "m": 1, "r": 1}, "r_hat", [2, 0, 0], "r̂ · r̂ = 1"),
        ("state_in_plane", "v_vec", ORBIT, "x_hat", [2, 0, 0], "x̂ · x̂ = 1"),
        ("state_in_plane", "v_vec", ORBIT, "x_hat", [0, 0, 1], "x̂ · ŷ = 0"),
    ],
)
def test_a_direction_is_held_to_what_is_known_of_it(name, unknown, others, direction, bad, needs):
    function = getattr(results, name).function(unknown)
    assert function(**others, **{direction: [0.5**0.5, 0.5**0.5, 1e-16]}).any()
    with pytest.raises(ValueError, match=f"needs {needs}, but got .*{direction}"):
        function(**others, **{direction: bad})
