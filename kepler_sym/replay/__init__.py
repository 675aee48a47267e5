"""The second checker. It is one file, which imports nothing of ours."""

from kepler_sym.replay.checker import run
