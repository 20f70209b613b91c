"""A certificate, and the types that it is made of."""

from __future__ import annotations

from dataclasses import dataclass
from os import PathLike
from typing import Any

from .evaluation import Angle, Coordinate, Turn, Unit
from .evidence import Contents, Point, Proof, Status, Tree
from .format import storage
from .rules import Block, Dominated, Gram, Multiplier, Pointwise, Squares
from .rules.duals import Dual
from .step import Terms

__all__ = [
    "Angle",
    "Block",
    "Certificate",
    "Coordinate",
    "Dominated",
    "Dual",
    "Gram",
    "Multiplier",
    "Point",
    "Pointwise",
    "Proof",
    "Squares",
    "Status",
    "Terms",
    "Tree",
    "Turn",
    "Unit",
    "loads",
]


@dataclass(frozen=True, repr=False)
class Certificate(Contents):
    """A statement, a status and evidence. Only `check` says whether the evidence shows it."""

    def save(self, path: str | PathLike[str]) -> None:
        """Write the file atomically, gzipped if its name ends in .gz."""
        storage.store(storage.dumps(self), path)

    def __repr__(self) -> str:
        return (
            f"<Certificate, unchecked, for the status {self.status}: {self.statement.text():.200}>"
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return loads, (storage.dumps(self),)


def loads(content: bytes) -> Certificate:
    """Read a certificate from its bytes, gzipped or not. Nothing is checked but its form."""
    return Certificate(**vars(storage.parse(content)))
