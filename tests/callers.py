"""Small results to call, and the generated Python and C as functions."""

import ctypes
import math
import shutil
import subprocess

import numpy as np
import pytest
import sympy

from kepler_sym import constants, derivation

x, y, G, M, e, rho, phi = constants("x y G M e rho phi")


def law(*relations):
    """A result that just supposes what it says. Its LaTeX may use the symbols above."""

    @derivation("A law")
    def supposed(d):
        is_latex = isinstance(relations[0], str)
        return d.suppose(r", \quad ".join(relations) if is_latex else sympy.And(*relations))

    return supposed


def from_python(source, name, folder):
    namespace = {}
    exec(source, namespace)
    return namespace[name]


def from_c(source, name, folder):
    if not shutil.which("gcc"):
        pytest.skip("gcc is not installed")
    (folder / f"{name}.c").write_text(source, encoding="utf-8")
    flags = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC"]
    subprocess.run(["gcc", *flags, f"{name}.c", "-o", f"{name}.so", "-lm"], cwd=folder, check=True)
    compiled = getattr(ctypes.CDLL(str(folder / f"{name}.so")), name)
    compiled.restype, triple = ctypes.c_double, ctypes.c_double * 3
    gives_vector = "Any other gives 0" in source

    def call(**inputs):
        error, filled = ctypes.c_char_p(), triple()
        numbers = [triple(*each) if np.ndim(each) else ctypes.c_double(each) for each in inputs.values()]
        numbers += [filled] * gives_vector
        answer = compiled(*numbers, ctypes.byref(error))
        assert math.isnan(answer) == math.isnan(compiled(*numbers, None)) == (error.value is not None)
        if error.value:
            raise ValueError(error.value.decode())
        return list(filled) if gives_vector else answer

    return call


BUILDERS = {"python": from_python, "c": from_c}
WAYS = ["numpy", *BUILDERS]


def built(function, way, folder):
    """The function itself, or its source in one language. Either takes its inputs by name, in any order."""
    if way == "numpy":
        return function
    code = BUILDERS[way](function.source(way), function.__name__, folder)
    return lambda **inputs: code(**{name: inputs[name] for name in function.inputs})
