from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def book(tmp_path, monkeypatch):
    """An empty repository to work in, from which the toy judge can be imported."""
    monkeypatch.syspath_prepend(Path(__file__).parent)
    (tmp_path / "book/.git").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "book")
