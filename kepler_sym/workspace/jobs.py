"""What a worker is asked, and the answer to it that the cache may hold."""

from __future__ import annotations

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path

from kepler_sym.documents import Notice, Source
from kepler_sym.lint import Claim
from kepler_sym.terms import Uncodable, decoded, encoded
from kepler_sym.workspace.cache import Cache
from kepler_sym.workspace.findings import CheckedFile

JUDGE = "kepler_sym.lint.judge:judge"
TIMEOUT = 15.0
LONGEST_TIMEOUT = 1e6


@dataclass(frozen=True)
class Job:
    source: Source
    declarations: tuple[str, ...] = ()
    timeout: float = TIMEOUT
    """Seconds of processor time for one claim."""
    judge: str = JUDGE
    skip: frozenset[int] = frozenset()
    """The claims, by number, that earlier attempts did not survive."""
    cache: Path | None = None
    """The cache's folder. Only our own judge uses it: a change to another would go unnoticed."""
    is_live: bool = False
    """The text is being edited. The worker asks between claims whether to go on, and stays warm."""


def recalled(job: Job, cache: Cache) -> CheckedFile | None:
    """The result lacks its `source`."""
    with suppress(ValueError, TypeError):
        if job.judge == JUDGE and (stored := cache.get(_key(job))):
            return CheckedFile(job.source.path, *decoded(json.loads(stored)))
    return None


def keep(job: Job, cache: Cache, claims: Sequence[Claim], notices: Sequence[Notice]) -> None:
    """Only for a job of which every claim was judged."""
    with suppress(Uncodable):
        cache.put(_key(job), json.dumps(encoded((tuple(claims), tuple(notices)))))


def _key(job: Job) -> str:
    """Of a file's path, the judge sees only the suffix."""
    source = job.source
    code = encoded((replace(source, path=source.suffix), job.declarations), _part)
    return f"document {json.dumps(code)}"


def _part(value: object) -> object:
    return sha256(value).hexdigest() if isinstance(value, bytes) else encoded(value, _part)
