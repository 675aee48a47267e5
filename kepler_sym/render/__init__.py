"""A verified book to HTML, PDF, LaTeX and Markdown."""

from kepler_sym.render.blocks import RenderError
from kepler_sym.render.cutting import excerpt
from kepler_sym.render.output import FORMATS, write
