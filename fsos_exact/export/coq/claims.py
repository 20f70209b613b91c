"""The file for a claim or a bound about an expression."""

from __future__ import annotations

from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.algebra.rootsum import RootSum
from ...trusted.certificate import Certificate, Point, Status
from ...trusted.errors import LimitError
from .. import terms
from ..boxes import on_lines
from ..closed import SMALL_FIELD
from ..coverage import Uncovered
from ..terms import Formula
from ..theorem import Theorem, theorem_of
from .angles import Enclosures
from .cases import by_cases
from .functions import Reflection
from .library import IMPORTS, Library, source
from .points import Instance
from .scripts import scripted
from .statements import Wording, conjoined, theorem_text

PLAIN_IMPORTS = "From Coq Require Import Reals Lra.\nLocal Open Scope R_scope.\n"
# The lemma by which each relation fails, once its opposite holds.
_DENIALS = {">=": "Rlt_not_ge", ">": "Rle_not_gt", "<=": "Rgt_not_le", "<": "Rge_not_lt"}


def claim_file(certificate: Certificate) -> str:
    theorem, point = theorem_of(certificate), certificate.point
    wording, library = Wording(theorem), Library()
    angles = Enclosures(library)
    # Each theorem's name, statement, first tactics, and the rest.
    drafts: list[tuple[str, str, list[str], list[str]]] = []
    if certificate.status is Status.REFUTED:
        assert point is not None
        drafts.append(_refuted(Instance(theorem, point.coordinates, wording, library, angles)))
    else:
        proofs = by_cases(theorem, wording) or scripted(theorem_of(on_lines(certificate)))
        if proofs is None:
            library.need("Expressions")
            proofs = Reflection(theorem, wording, library, angles).theorems()
        drafts = [
            (name, wording.universal(stated), wording.intros(), rest)
            for name, stated, rest in proofs
        ]
        if certificate.status is Status.BOUNDED and point is not None:
            drafts[-1:-1] = _attained(theorem, point, wording, library, angles)
    enclosures = angles.tactics() if any(map(theorem.is_angular, theorem.assumptions)) else []
    theorems = [
        theorem_text(name, stated, [*first, *enclosures, *rest])
        for name, stated, first, rest in drafts
    ]
    definitions = [source("Complex")] if wording.is_complex else []
    if not library.definitions and "Enclosure" not in library.theories:
        return "\n".join([PLAIN_IMPORTS, *definitions, *theorems])
    return "\n".join([IMPORTS, *definitions, library.text(wording.is_complex, theorems), *theorems])


def _refuted(instance: Instance) -> tuple[str, str, list[str], list[str]]:
    theorem, wording = instance.theorem, instance.wording
    conclusions, name = theorem.conclusions, wording.names.fresh("H")
    last = len(conclusions) - 1
    place = next((j for j in range(last) if not instance.holds(conclusions[j])), last)
    failing = conclusions[place]
    tactics = [f"specialize ({' '.join([name, *instance.witnesses()])})."] * bool(theorem.variables)
    tactics += [
        f"specialize ({name} ltac:({instance.assumption(a)}))." for a in theorem.assumptions
    ]
    proof = instance.formula(failing.negated())
    if proof != "lra":
        if len(conclusions) > 1:
            parts = (name if j == place else "_" for j in range(len(conclusions)))
            tactics.append(f"destruct {name} as ({' & '.join(parts)}).")
        proof = f"revert {name}; apply {_DENIALS[failing.relation]}; {proof}"
    stated = f"~ ({wording.universal(conclusions)})"
    return "claim", stated, [f"intros {name}."], [*tactics, f"{proof}."]


def _attained(
    theorem: Theorem, point: Point, wording: Wording, library: Library, angles: Enclosures
) -> list[tuple[str, str, list[str], list[str]]]:
    """Nothing, unless the point and its value are simple enough to be stated."""
    if not isinstance(point.value, RootSum) or point.value.order > SMALL_FIELD:
        return []
    if not point.exact:
        return []
    value = Cyclotomic.from_terms(point.value.order, point.value.terms.items())
    formula = Formula(theorem.expression, "=", terms.constant(value))

    def tactics(library: Library, angles: Enclosures) -> list[str]:
        instance = Instance(theorem, point.coordinates, wording, library, angles)
        proofs = [*map(instance.assumption, theorem.assumptions), instance.formula(formula)]
        return [f"exists {', '.join(instance.witnesses())}."] * bool(theorem.variables) + conjoined(
            proofs
        )

    try:
        # A trial, so that a failure leaves nothing in the file.
        tactics(trial := Library(), Enclosures(trial))
    except (Uncovered, LimitError):
        return []
    return [("attained", wording.existential(formula), [], tactics(library, angles))]
