"""Writes theorems as the file that `docs/proofs.md` describes. A bug here makes the file fail to replay."""

from kepler_sym.proofs.graph import to_json
from kepler_sym.proofs.refuting import rests_on_z3
