"""One job, as the worker does it: from a source to a stream of messages.

The stream is the document's notices, and then each claim as soon as it is judged. When the judge raises an
exception the stream starts again, without the claim or the formula that caused it.

A live job is first judged in haste, so that the edited line is reached without deciding again the lines that
only looked ahead to it. If there were any, the stream starts again, and is exact.
"""

from __future__ import annotations

import pkgutil
from bisect import bisect_left
from collections.abc import Callable, Container, Iterator
from dataclasses import replace
from functools import partial

from kepler_sym.documents import Document, DocumentError, Math, Notice, parse
from kepler_sym.lint import Claim, Verdict
from kepler_sym.terms import forget
from kepler_sym.workspace.cache import Cache
from kepler_sym.workspace.jobs import JUDGE, Job, keep

Message = tuple[Notice, ...] | Notice | Claim
"""A tuple starts the stream, and takes back all that came before."""

MOST_FORMULAS = 50_000
"""Even one that cannot be read takes a millisecond."""
_MOST_FAILURES = 50
_EVERY_CLAIM = range(1 << 62)

_Judge = Callable[[Document, Container[int]], Iterator[Claim]]


class _Hasty:
    def __init__(self, cache: Cache) -> None:
        self.get, self.put, self.is_exact = cache.get, cache.put, True

    def note_doubt(self) -> None:
        self.is_exact = False


def given_up(claim: Claim, how: str) -> tuple[Claim, Notice]:
    """`how` follows the words "the worker"."""
    why = f"the worker {how} on this claim, so it is undecided"
    undecided = replace(claim, verdict=Verdict.UNDECIDED, code=None, severity=None, message=why)
    return undecided, Notice(why, claim.first_line, error=True)


def cut_short(last: Claim | None, how: str) -> Notice:
    rest = "the rest of this file" if last else "this file"
    return Notice(
        f"the worker {how}, so {rest} was not checked", last.last_line if last else None, error=True
    )


def answer(job: Job, starting: Callable[[], None]) -> Iterator[Message]:
    """`starting` is called before each reading of the whole document."""
    starting()
    try:
        document = parse(job.source)
    except DocumentError as error:
        yield Notice(str(error), error.line, error=True)
        return
    if sum(isinstance(each, Math) for each in document.blocks) > MOST_FORMULAS:
        yield Notice(f"it has more formulas than the limit of {MOST_FORMULAS:,}; split it", error=True)
        return
    # Not at the top: the parent imports this module, and has no use for the reader.
    from kepler_sym.meaning import hint_notices

    notices = (*document.notices, *hint_notices(document))
    failed: dict[int, str] = {}
    with Cache(job.cache if job.judge == JUDGE else None) as cache:
        hasty, attempt = _Hasty(cache) if job.is_live and job.cache else None, 0
        while True:
            starting()
            yield notices
            judge = partial(_judged, job, hasty or (cache if job.cache or attempt else None))
            claims: list[Claim] = []
            try:
                for claim in judge(document, job.skip | failed.keys()):
                    how = failed.get(len(claims))
                    claims.append(claim)
                    yield from given_up(claim, how) if how else [claim]
            except Exception as error:  # noqa: BLE001 (it is reported, and gives exit status 2)
                how = f"failed with {f'{type(error).__name__}: {error}'[:200]}"
            else:
                if hasty and not hasty.is_exact:
                    hasty = None
                    continue
                if job.judge == JUDGE and not (attempt or job.skip):
                    keep(job, cache, claims, notices)
                return
            # The exception may have left something that is remembered half made.
            forget()
            if (attempt := attempt + 1) > _MOST_FAILURES:
                break
            if len(claims) not in job.skip | failed.keys():
                failed[len(claims)] = how
            elif formula := _unreadable_formula(document, judge, starting):
                why = f"the worker {how} on this formula"
                unread = Math("", formula.span, display=formula.display, cell=formula.cell, problem=why)
                blocks = tuple(unread if each is formula else each for each in document.blocks)
                notices += (Notice(why, document.position(formula.span[0])[0], error=True),)
                document, failed = replace(document, blocks=blocks), {}
            else:
                break
        yield cut_short(claims[-1] if claims else None, str(how))


def _judged(
    job: Job, store: Cache | _Hasty | None, document: Document, skip: Container[int]
) -> Iterator[Claim]:
    extra = [store] if job.judge == JUDGE else []
    yield from pkgutil.resolve_name(job.judge)(document, job.declarations, skip, *extra)


def _unreadable_formula(document: Document, judge: _Judge, starting: Callable[[], None]) -> Math | None:
    """The first formula with which the judge fails, though it tries no claim."""

    def fails(count: int) -> bool:
        starting()
        try:
            list(judge(replace(document, blocks=document.blocks[:count]), _EVERY_CLAIM))
        except Exception:  # noqa: BLE001
            return True
        return False

    count = bisect_left(range(len(document.blocks) + 1), True, key=fails)
    block = document.blocks[count - 1] if 0 < count <= len(document.blocks) else None
    return block if isinstance(block, Math) and block.latex else None
