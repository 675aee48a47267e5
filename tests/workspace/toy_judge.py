"""A judge of sums of whole numbers, for testing what surrounds the real one.

A formula with `crash`, `die`, `spin`, `nap` or `hang` in it does that to the worker, and `once` kills only
the first. `garbled` fails the reading of its whole document.
A false sum with `~` for `=` is a warning, and `must` is a line that had to follow.
"""

import os
import re
import signal
import time
from dataclasses import replace
from pathlib import Path

from kepler_sym.documents.model import Math
from kepler_sym.lint.verdicts import Claim, Repair, Severity, Verdict


def judge(document, declarations=(), skip=()):
    if "unreadable" in document.text:
        raise ValueError("no reading")
    if any("garbled" in block.latex for block in document.blocks if isinstance(block, Math)):
        raise KeyError("garbled")
    for number, math in enumerate(block for block in document.blocks if isinstance(block, Math)):
        span = math.source(0, len(math.latex))
        (line, column), (last_line, _) = map(document.position, span)
        place = line, last_line, column, span, document.written(*span), math.latex
        if number not in skip:
            misbehave(math.latex)
        total = re.fullmatch(r"([\d+ ]+)[=~] ?(\d+)(\??)", math.latex)
        if math.latex == "must":
            yield Claim(*place, Verdict.UNDECIDED, "It had to follow.", "slip", severity=Severity.ERROR)
        elif not total:
            yield Claim(*place, Verdict.UNREAD, "; ".join(declarations))
        elif (right := sum(map(int, total[1].split("+")))) == int(total[2]):
            yield Claim(*place, Verdict.PROVED, "It adds up.")
        else:
            answers = [str(right), f"{right}+0"] if total[3] else [str(right)]
            repairs = tuple(Repair(*document.edit(math, *total.span(2), answer)) for answer in answers)
            claim = Claim(*place, Verdict.WRONG, "It does not add up.", "arithmetic", repairs=repairs)
            is_rough = "~" in math.latex
            yield replace(claim, verdict=Verdict.UNDECIDED, severity=Severity.WARNING) if is_rough else claim


def misbehave(latex):
    if "crash" in latex:
        raise ZeroDivisionError("on purpose")
    if "die" in latex or ("once" in latex and not Path("killed").exists()):
        if "once" in latex:
            Path("killed").touch()
        os.kill(os.getpid(), signal.SIGKILL)
    while "spin" in latex:
        pass
    if "nap" in latex:
        time.sleep(1)
    if "hang" in latex:
        Path("hanging").write_text(str(os.getpid()))
        time.sleep(600)
