"""Exact, checkable proofs of nonnegativity by sparse Fourier sums of squares.

The names below load on first use, so that importing the checker brings in nothing else.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api import bound, check, prove
    from .result import Result
    from .trusted.certificate import Certificate, Status
    from .trusted.checker import Verdict
    from .trusted.errors import InputError, LimitError
    from .trusted.files import load

__all__ = [
    "Certificate",
    "InputError",
    "LimitError",
    "Result",
    "Status",
    "Verdict",
    "bound",
    "check",
    "load",
    "prove",
]

_HOMES = {
    "Certificate": ".trusted.certificate",
    "InputError": ".trusted.errors",
    "LimitError": ".trusted.errors",
    "Result": ".result",
    "Status": ".trusted.certificate",
    "Verdict": ".trusted.checker",
    "bound": ".api",
    "check": ".api",
    "load": ".trusted.files",
    "prove": ".api",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("fsos-exact")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
