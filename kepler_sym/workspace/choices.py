"""What the settings make of a file's verdicts."""

from __future__ import annotations

from dataclasses import replace

from kepler_sym.documents import Source
from kepler_sym.workspace.findings import CheckedFile
from kepler_sym.workspace.fixing import without_partial_repairs
from kepler_sym.workspace.settings import Settings


def settled(file: CheckedFile, source: Source, settings: Settings) -> CheckedFile:
    def is_on(code: str | None) -> bool:
        return code not in settings.ignore and (
            not code or settings.select is None or code in settings.select
        )

    return replace(
        file,
        claims=without_partial_repairs(file.claims),
        silenced={
            n: "ignored" for n, claim in enumerate(file.claims) if claim.severity and not is_on(claim.code)
        },
        strict=settings.strict,
        source=source if file.claims or file.complete else None,
    )
