"""Answers that are remembered for speed, and may be forgotten at any time."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeVar, cast

_F = TypeVar("_F", bound=Callable[..., Any])
_caches: list[Any] = []


def remembered(most: int) -> Callable[[_F], _F]:
    """Keep the `most` latest answers of a pure function."""

    def decorate(function: _F) -> _F:
        _caches.append(lru_cache(maxsize=most)(function))
        return cast(_F, _caches[-1])

    return decorate


def forget() -> None:
    """Drop every remembered answer, and with them the trees that nothing else holds."""
    for cache in _caches:
        cache.cache_clear()
