"""An input once it is read."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ..trusted.statement import Claim, Statement
from .kinds import InputKind

if TYPE_CHECKING:
    from .formats.polynomials import Quadratic


@dataclass(frozen=True)
class Input:
    """A statement, with what its input was read as.

    `layout` adds to the kind, in words. `labels` holds, by a variable's name, what the input itself
    calls it. `warnings` are for what was read in the likeliest way, but may be a mistake.
    `default` is what to prove of a function that comes with no claim.
    """

    statement: Statement
    kind: InputKind
    layout: str = ""
    labels: Mapping[str, Hashable] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    default: Claim | None = None

    @staticmethod
    def of_quadratic(quadratic: Quadratic, layout: str = "") -> Input:
        kind = InputKind.ISING if quadratic.signs else InputKind.QUBO
        return Input(Statement(quadratic.function()), kind, layout, quadratic.named())

    @property
    def description(self) -> str:
        claimed = self.kind is InputKind.CLAIM and self.statement.claim is not None
        return f"read as {'a claim' if claimed else self.kind.noun} {self.layout}".rstrip()
