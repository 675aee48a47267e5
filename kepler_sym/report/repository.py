"""Paths as a code host knows them: from the top of the repository, wherever the check was run."""

from __future__ import annotations

import os
from pathlib import Path


def in_repository(name: str) -> Path:
    """A file outside any repository keeps its path."""
    path = Path(os.path.realpath(Path(name).parent), Path(name).name)
    # The working folder's repository comes first, since the file may be in a submodule of it.
    for top in (_top(Path(os.path.realpath(os.curdir))), _top(path.parent)):
        if top and path.is_relative_to(top):
            return path.relative_to(top)
    return Path(name)


def _top(folder: Path) -> Path | None:
    return next((each for each in (folder, *folder.parents) if os.path.exists(each / ".git")), None)
