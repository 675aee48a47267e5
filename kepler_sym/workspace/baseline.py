"""The baseline: the errors and warnings that a book is known to have, so that only new ones count."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from kepler_sym.documents import DocumentError, read_text
from kepler_sym.lint import Claim, Severity
from kepler_sym.workspace.findings import CheckedFile, CheckError
from kepler_sym.workspace.fixing import write_atomically

_Known = dict[str, list[str]]
"""Fingerprints, by the document's path from the baseline's folder."""


def fingerprint(claim: Claim) -> str:
    """What a claim is known by: its text, so that it may move or be laid out anew."""
    return "".join(claim.text.split())


def _is_known(table: object) -> bool:
    return isinstance(table, dict) and all(
        isinstance(texts, list) and all(isinstance(text, str) for text in texts) for texts in table.values()
    )


@dataclass(frozen=True)
class Baseline:
    path: Path
    errors: _Known
    warnings: _Known

    @classmethod
    def read(cls, path: Path, missing_ok: bool = False) -> Baseline:
        if not os.path.exists(path):
            if missing_ok:
                return cls(path, {}, {})
            raise CheckError(f"the baseline {path} does not exist; --update-baseline writes it")
        try:
            content = json.loads(read_text(path))
        except (DocumentError, ValueError, RecursionError) as error:
            raise CheckError(f"{path} is not a baseline: {error}") from error
        if isinstance(content, dict) and content.get("version") == 1:
            tables = content.get("known"), content.get("warnings", {})
            if all(map(_is_known, tables)):
                return cls(path, content["known"], tables[1])
        raise CheckError(f"{path} is not a baseline of version 1")

    def _key(self, file: CheckedFile) -> str:
        return Path(os.path.relpath(os.path.realpath(file.path), self.path.parent.resolve())).as_posix()

    def silence(self, file: CheckedFile) -> CheckedFile:
        """Each entry excuses one claim, so a second copy of a known error is new.

        An error that has become a warning is still known. A warning that has become an error is new.
        """
        left: Counter[str] = Counter()
        silenced = dict(file.silenced)
        for severity, known in ((Severity.ERROR, self.errors), (Severity.WARNING, self.warnings)):
            left.update(known.get(self._key(file), ()))
            for index, claim in enumerate(file.claims):
                if claim.severity == severity and index not in silenced and left[fingerprint(claim)]:
                    left[fingerprint(claim)] -= 1
                    silenced[index] = "baseline"
        return replace(file, silenced=silenced)

    def update(self, files: Sequence[CheckedFile]) -> Baseline:
        """Record what these files have, and keep what is known of those not checked in full."""
        errors = self._updated(self.errors, files, lambda file: file.findings)
        warnings = self._updated(self.warnings, files, lambda file: file.warnings)
        content = {"version": 1, "known": errors, **({"warnings": warnings} if warnings else {})}
        try:
            write_atomically(self.path, json.dumps(content, indent=1).encode() + b"\n")
        except OSError as error:
            raise CheckError(f"cannot write the baseline {self.path}: {error.strerror}") from error
        return Baseline(self.path, errors, warnings)

    def _updated(
        self, old: _Known, files: Iterable[CheckedFile], claims: Callable[[CheckedFile], Iterable[Claim]]
    ) -> _Known:
        known = {key: texts for key, texts in old.items() if os.path.exists(self.path.parent / key)}
        for file in files:
            found = Counter(map(fingerprint, claims(file)))
            kept = Counter(() if file.complete else known.get(self._key(file), ()))
            known[self._key(file)] = sorted((found | kept).elements())
        return {key: texts for key, texts in sorted(known.items()) if texts}
