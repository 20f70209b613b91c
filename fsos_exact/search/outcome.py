"""What a search ends with."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..trusted.algebra.algebraic import Root
from ..trusted.algebra.rootsum import RootSum
from ..trusted.certificate import Certificate, Status
from ..trusted.checker import Verdict


@dataclass(frozen=True)
class Outcome:
    """A certificate with the checker's verdict on it, or else the reason why there is none.

    Without a certificate, `lower` and `upper` are the best bounds that the checker accepted on
    the way: on the larger side minus the smaller for a function or table, else on the optimum.
    `least_sparsity` is the counting bound: no sum of squares for the claim has fewer characters.
    `stages` holds the seconds spent in each stage, and `route` names what found the answer.
    """

    certificate: Certificate | None = None
    verdict: Verdict | None = None
    reason: str | None = None
    lower: RootSum | Root | None = None
    upper: RootSum | Root | None = None
    least_sparsity: int | None = None
    interrupted: bool = False
    stages: Mapping[str, float] = field(default_factory=dict)
    route: str | None = None

    @property
    def status(self) -> Status:
        """Read off the verdict, so that nothing but the checker can say `proved`."""
        if self.verdict and self.verdict.status is not None:
            return self.verdict.status
        return Status.UNKNOWN
