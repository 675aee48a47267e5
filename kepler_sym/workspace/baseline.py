"""The baseline: the errors that a book is known to have, so that only new ones fail."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from kepler_sym.documents import DocumentError, read_text
from kepler_sym.lint import Claim, Verdict
from kepler_sym.workspace.findings import CheckedFile, CheckError
from kepler_sym.workspace.fixing import write_atomically


def fingerprint(claim: Claim) -> str:
    """What a claim is known by: its text, so that it may move or be laid out anew."""
    return "".join(claim.text.split())


@dataclass(frozen=True)
class Baseline:
    path: Path
    known: dict[str, list[str]]
    """Fingerprints, by the document's path from the baseline's folder."""

    @classmethod
    def read(cls, path: Path, missing_ok: bool = False) -> Baseline:
        if not os.path.exists(path):
            if missing_ok:
                return cls(path, {})
            raise CheckError(f"the baseline {path} does not exist; --update-baseline writes it")
        try:
            content = json.loads(read_text(path))
        except (DocumentError, ValueError, RecursionError) as error:
            raise CheckError(f"{path} is not a baseline: {error}") from error
        match content:
            case {"version": 1, "known": dict(known)} if all(
                isinstance(texts, list) and all(isinstance(text, str) for text in texts)
                for texts in known.values()
            ):
                return cls(path, known)
        raise CheckError(f"{path} is not a baseline of version 1")

    def _key(self, file: CheckedFile) -> str:
        return Path(os.path.relpath(os.path.realpath(file.path), self.path.parent.resolve())).as_posix()

    def silence(self, file: CheckedFile) -> CheckedFile:
        """Each entry excuses one claim, so a second copy of a known error is new."""
        left = Counter(self.known.get(self._key(file), ()))
        silenced = dict(file.silenced)
        for index, claim in enumerate(file.claims):
            if claim.verdict == Verdict.WRONG and index not in silenced and left[fingerprint(claim)]:
                left[fingerprint(claim)] -= 1
                silenced[index] = "baseline"
        return replace(file, silenced=silenced)

    def update(self, files: Iterable[CheckedFile]) -> Baseline:
        """Record the findings of these files, and keep what is known of those not checked in full."""
        known = {key: texts for key, texts in self.known.items() if os.path.exists(self.path.parent / key)}
        for file in files:
            found = Counter(map(fingerprint, file.findings))
            kept = Counter(() if file.complete else known.get(self._key(file), ()))
            known[self._key(file)] = sorted((found | kept).elements())
        known = {key: texts for key, texts in sorted(known.items()) if texts}
        try:
            write_atomically(self.path, json.dumps({"version": 1, "known": known}, indent=1).encode() + b"\n")
        except OSError as error:
            raise CheckError(f"cannot write the baseline {self.path}: {error.strerror}") from error
        return Baseline(self.path, known)
