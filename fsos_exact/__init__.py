"""Exact, checkable proofs of nonnegativity by sparse Fourier sums of squares.

    >>> from fsos_exact import prove, bound, check
    >>> result = prove("x - x^2 >= 0 for x in [0, 1]")
    >>> result.status, check(result.certificate).valid
    ('proved', True)
    >>> bound("x^2 - x for x in [-1, 1]").lower
    -1/4

`prove` decides a claim, `bound` encloses an optimum, and `check` judges a certificate that `load`
has read. Each has its own help. The names load on first use, so that importing the checker brings
in nothing else.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api import bound, check, load, prove
    from .result import Result
    from .trusted.certificate import Certificate, Status
    from .trusted.checker import Verdict
    from .trusted.errors import InputError, LimitError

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
    "load": ".api",
    "prove": ".api",
}


# Each folder of the trusted package, with the modules that release 1 had beside it, not in it.
_MOVED = {
    "algebra": ("cyclotomic", "group", "matrix", "rootsum", "series"),
    "format": ("cursor",),
    "language": ("domains", "expansion", "expression", "notation"),
    "rules": ("blocks", "duals"),
}


class _FormerNames:
    """An import hook by which `trusted.series` is the very module `trusted.algebra.series`."""

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        package, _dot, module = name.rpartition(".")
        if package == f"{__name__}.trusted":
            for folder, modules in _MOVED.items():
                if module in modules:
                    present = f"{package}.{folder}.{module}"
                    return ModuleSpec(name, self, loader_state=present)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        """Python's own empty module will do, since it is about to be replaced."""

    def exec_module(self, module: ModuleType) -> None:
        if module.__spec__ is not None:
            sys.modules[module.__name__] = import_module(module.__spec__.loader_state)


sys.meta_path.append(_FormerNames())


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("fsos-exact")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
