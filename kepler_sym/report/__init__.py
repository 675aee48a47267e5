"""Verdicts to output formats."""

from kepler_sym.report.diff import as_diff
from kepler_sym.report.github import as_github
from kepler_sym.report.listing import as_json
from kepler_sym.report.page import as_html
from kepler_sym.report.sarif import as_sarif
from kepler_sym.report.text import as_text, unchecked
from kepler_sym.report.wording import evidence, label, printable
