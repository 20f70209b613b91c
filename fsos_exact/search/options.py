"""How to search. No option changes what counts as a proof."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

from ..trusted.algebra.group import Character
from ..trusted.errors import InputError

BUILT_IN = "builtin"
DEFAULT_TIME_LIMIT = 300.0
DEFAULT_EFFORT = 1
DEFAULT_MEMORY = 4.0


class Method(StrEnum):
    AUTO = "auto"
    PAPER = "paper"


@dataclass(frozen=True)
class Options:
    """`effort` runs from 0 (the first proof found) to 3, and `memory` is in gigabytes.

    The time limit counts from `started`, a reading of time.monotonic, or else from now.
    `scheduler` is the address of a Dask cluster for subtrees.
    """

    method: Method = Method.AUTO
    solver: str = BUILT_IN
    support: tuple[Character, ...] | None = None
    degree: int | None = None
    time_limit: float = DEFAULT_TIME_LIMIT
    seed: int = 0
    effort: int = DEFAULT_EFFORT
    memory: float = DEFAULT_MEMORY
    plain: bool = False
    started: float | None = None
    scheduler: str | None = None

    @property
    def is_plain(self) -> bool:
        """Whether only release 1's rules may be used."""
        restricted = self.support is not None or self.degree is not None
        return self.plain or restricted or self.method is Method.PAPER

    def __post_init__(self) -> None:
        if self.support is not None and self.degree is not None:
            raise InputError("give a support or a degree, not both")
        if self.degree is not None and self.degree < 0:
            raise InputError("the degree must not be negative")
        if not self.time_limit > 0:
            raise InputError("the time limit must be a positive number of seconds")
        if self.seed < 0:
            raise InputError("the seed must not be negative")
        if not 0 <= self.effort <= 3:
            raise InputError("the effort must be 0, 1, 2 or 3")
        if not self.memory > 0:
            raise InputError("the memory budget must be a positive number of gigabytes")
