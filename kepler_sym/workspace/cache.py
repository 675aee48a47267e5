"""The cache on disk: one SQLite file of texts by key, from which anything may be missing."""

from __future__ import annotations

import os
import platform
import sqlite3
import sys
import time
import zlib
from contextlib import suppress
from functools import cache
from hashlib import sha256
from importlib import metadata, util
from pathlib import Path

MOST_BYTES = 100 << 20
_FILE = "cache-1.sqlite"
_LIBRARIES = {"z3-solver": "z3", "python-flint": "flint", "sympy": "sympy", "numpy": "numpy"}
_PATIENCE = 1.0
"""Seconds to wait for another run that is writing."""
_WRITE_EVERY = 2.0
"""Seconds between writes, and so the most work that a killed worker takes with it."""
_HOUR = 3600
_SCHEMA = """
CREATE TABLE IF NOT EXISTS entries (key BLOB PRIMARY KEY, used INTEGER NOT NULL, value BLOB NOT NULL);
CREATE INDEX IF NOT EXISTS by_use ON entries (used);
"""
_FAULTS = (OSError, sqlite3.Error, UnicodeError)
"""The last is for a message that quotes a damaged schema."""
_DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)


def cache_folder() -> Path | None:
    """None for a user with no home."""
    if named := os.environ.get("KEPLER_SYM_CACHE_DIR"):
        return Path(os.path.abspath(os.path.expanduser(named)))
    from platformdirs import user_cache_path

    with suppress(OSError, RuntimeError):
        if (folder := user_cache_path("kepler-sym", appauthor=False)).is_absolute():
            return folder
    return None


def clear_cache(folder: Path) -> int:
    """Remove the cache's own files and no others. Returns how many bytes they held."""
    freed = 0
    for path in (folder / _FILE, folder / f"{_FILE}-journal"):
        with suppress(FileNotFoundError, NotADirectoryError):
            size = path.stat().st_size
            path.unlink()
            freed += size
    return freed


@cache
def program() -> bytes:
    """A hash of what gives the verdicts: our source, and the versions of Python and the libraries."""
    versions = [sys.version, platform.machine(), *(_version(*each) for each in _LIBRARIES.items())]
    return sha256(repr(versions).encode() + source_hash(Path(__file__).parents[1])).digest()


def source_hash(package: Path) -> bytes:
    digest = sha256()
    for folder, folders, names in os.walk(package):
        folders[:] = sorted(set(folders) - {"__pycache__"})
        for path in (Path(folder, name) for name in sorted(names) if name.endswith((".py", ".pyc"))):
            with suppress(FileNotFoundError):
                digest.update(sha256(path.read_bytes()).digest() + os.fsencode(path.relative_to(package)))
    return digest.digest()


def _version(distribution: str, module: str) -> str:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        # Not every installer leaves a record.
        spec = util.find_spec(module)
        return f"{spec.origin} {os.path.getmtime(spec.origin)}" if spec and spec.origin else ""


class Cache:
    """No fault of the file is ever raised. With no `folder`, the entries last as long as this object."""

    def __init__(self, folder: Path | None, most_bytes: int = MOST_BYTES) -> None:
        self._folder, self._most_bytes = folder, most_bytes
        self._unwritten: dict[bytes, bytes] = {}
        self._used: list[bytes] = []
        self._written_at = time.monotonic()
        self._is_writable = True
        self._database: sqlite3.Connection | None = None
        if self._open():
            self._open()

    def __enter__(self) -> Cache:
        return self

    def __exit__(self, *_: object) -> None:
        self._write()
        self._close()

    def get(self, key: str) -> str | None:
        own = _own(key)
        try:
            packed = self._unwritten.get(own) or self._read(own)
            # zlib's checksum finds a damaged value, and the key in it a damaged index.
            value = zlib.decompress(packed) if packed else b""
            return value[len(own) :].decode() if value.startswith(own) else None
        except (zlib.error, TypeError, UnicodeError):
            return None

    def put(self, key: str, value: str) -> None:
        own = _own(key)
        self._unwritten[own] = zlib.compress(own + value.encode(), 1)
        if time.monotonic() - self._written_at > _WRITE_EVERY:
            self._write()

    def _open(self) -> bool:
        """Whether a damaged file was in the way."""
        if self._folder is None:
            return False
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._database = sqlite3.connect(self._folder / _FILE, timeout=_PATIENCE)
            self._database.executescript(f"PRAGMA synchronous = OFF; {_SCHEMA}")
        except _FAULTS as error:
            return self._give_up(error)
        return False

    def _read(self, own: bytes) -> bytes | None:
        if self._database is None:
            return None
        try:
            rows = self._database.execute("SELECT value, used FROM entries WHERE key = ?", [own]).fetchall()
        except _FAULTS as error:
            self._give_up(error)
            return None
        # A run that finds everything then has, as a rule, nothing to write.
        if rows and time.time() - rows[0][1] > _HOUR:
            self._used.append(own)
        return rows[0][0] if rows else None

    def _write(self) -> None:
        self._written_at, now = time.monotonic(), int(time.time())
        if self._database is None or not self._is_writable or not (self._unwritten or self._used):
            return
        new = [(k, now, value) for k, value in self._unwritten.items() if len(value) < self._most_bytes // 4]
        try:
            with self._database as database:
                # A transaction that begins by reading would not wait for another writer.
                database.execute("BEGIN IMMEDIATE")
                database.executemany(
                    "UPDATE entries SET used = ? WHERE key = ?", [(now, k) for k in self._used]
                )
                self._make_room(database, sum(len(value) + 100 for *_, value in new))
                database.executemany("INSERT OR REPLACE INTO entries VALUES (?, ?, ?)", new)
        except _FAULTS as error:
            if _code(error) in _DAMAGED:
                self._give_up(error)
            self._is_writable = _code(error) == sqlite3.SQLITE_BUSY
            return
        self._unwritten, self._used = {}, []

    def _make_room(self, database: sqlite3.Connection, needed: int) -> None:
        """Those that have gone longest unused go first. Their pages are used again."""

        def pragma(name: str) -> int:
            return int(database.execute(f"PRAGMA {name}").fetchone()[0])

        while (pragma("page_count") - pragma("freelist_count")) * pragma(
            "page_size"
        ) + needed > self._most_bytes:
            oldest = "SELECT rowid FROM entries ORDER BY used LIMIT (SELECT count(*) / 8 + 1 FROM entries)"
            if not database.execute(f"DELETE FROM entries WHERE rowid IN ({oldest})").rowcount:
                return

    def _give_up(self, error: Exception) -> bool:
        """Go on without the file, and remove it if it is damaged."""
        self._close()
        if self._folder and _code(error) in _DAMAGED:
            with suppress(OSError):
                clear_cache(self._folder)
                return True
        return False

    def _close(self) -> None:
        if self._database:
            self._database.close()
        self._database = None


def _own(key: str) -> bytes:
    return sha256(program() + key.encode()).digest()[:20]


def _code(error: Exception) -> int:
    if isinstance(error, UnicodeError):
        return sqlite3.SQLITE_CORRUPT
    return int(getattr(error, "sqlite_errorcode", 0)) & 0xFF
