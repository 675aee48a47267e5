"""A run over many files: finding them, their settings, workers, the cache, baselines and fixes."""

from kepler_sym.workspace.baseline import fingerprint
from kepler_sym.workspace.cache import cache_folder, clear_cache
from kepler_sym.workspace.files import check
from kepler_sym.workspace.findings import CheckedFile, CheckError, Findings
from kepler_sym.workspace.fixing import Patch, patch_for, write_atomically
from kepler_sym.workspace.live import LiveChecker
from kepler_sym.workspace.watching import changes
