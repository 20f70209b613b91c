"""A certificate as one Lean 4 file that imports nothing, and whose last theorem is `claim`.

Its theorems hold in every ordered field. A small proof is an ordinary script. In a larger one the
identities are data for a checker that the file itself defines and proves sound.
"""

from __future__ import annotations

from ...trusted.certificate import Certificate, Status
from ...trusted.statement import Function
from ..coverage import Uncovered
from .claims import claim_file


def render(certificate: Certificate) -> str:
    """The file for a certificate that the checker accepts.

    InputError names the step, or the part of the statement, that cannot be written.
    """
    if certificate.status is Status.SUPPORT_TOO_SMALL:
        raise Uncovered("a dual: it says nothing about the claim")
    if not isinstance(certificate.statement.problem, Function):
        raise Uncovered("a table, a formula or a graph in Lean: try --format coq")
    return claim_file(certificate)
