"""The library's results by name. Each is verified when it is first imported, with only what it uses."""

from kepler_sym.chain import Result
from kepler_sym.derivations.book import BOOK

_RESULTS = BOOK.results

__all__ = list(_RESULTS)


def __dir__() -> list[str]:
    return __all__


def __getattr__(name: str) -> Result:
    if name not in _RESULTS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return _RESULTS[name].verify()
