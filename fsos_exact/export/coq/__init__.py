"""A certificate as one self-contained Coq file, whose last theorem is `claim`.

A small proof about real numbers is an ordinary script. Any other is data for a checker that the
file itself defines and proves sound.
"""

from __future__ import annotations

from ...trusted.certificate import Certificate, Status
from ...trusted.errors import InputError
from ...trusted.statement import Function, Table
from .library import IMPORTS, Library


def render(certificate: Certificate) -> str:
    """The file for a certificate that the checker accepts.

    InputError names the step, or the part of the statement, that cannot be written.
    """
    from .claims import claim_file
    from .optima import optimum_theorems, table_theorems

    if certificate.status is Status.SUPPORT_TOO_SMALL:
        raise InputError("the export does not cover a dual: it says nothing about the claim")
    problem, library = certificate.statement.problem, Library()
    if isinstance(problem, Function):
        return claim_file(certificate)
    if isinstance(problem, Table):
        definitions, theorems = table_theorems(certificate)
        imports = "From Coq Require Import QArith List.\nImport ListNotations.\n"
        return "\n".join([imports, definitions, *theorems])
    definitions, theorems = optimum_theorems(certificate, library)
    return "\n".join([IMPORTS, definitions, library.text(False, theorems), *theorems])
