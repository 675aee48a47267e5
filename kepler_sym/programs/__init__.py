"""Results for programs: numeric functions, generated source, and checks of Python code."""

from kepler_sym.programs.agreement import Agreement
from kepler_sym.programs.code_check import check
from kepler_sym.programs.code_reading import Reading, constants_of, require_own, symbol_for
from kepler_sym.programs.equation import Unsolvable, equation_of, solvable_names, suggestion
from kepler_sym.programs.floats import float_meaning
from kepler_sym.programs.functions import Function, function
from kepler_sym.programs.python_formula import read_code
from kepler_sym.programs.units import Dimension, radians_in
