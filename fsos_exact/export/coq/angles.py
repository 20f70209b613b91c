"""Linear facts about angles, which `lra` proves once pi and the arctangents are enclosed."""

from __future__ import annotations

from collections.abc import Iterable

from flint import arb, ctx, fmpq

from ..closed import Evaluation
from ..coverage import Uncovered
from ..terms import Formula, Op, Term
from .library import Library, scaled_floor
from .syntax import ATOM, Text

# Twice the error that theories/Enclosure.v makes in an angle below pi/2, in its last place.
MARGIN = 64


def collected(angle: Term) -> dict[Term, fmpq]:
    """The multiples of pi and of each arctangent in an angle, where they are not 0."""
    if angle.op is not Op.ANGLE:
        return {angle: fmpq(1)}
    total: dict[Term, fmpq] = {}
    for multiple in angle.operands:
        for part, times in collected(multiple.operands[0]).items():
            total[part] = total.get(part, fmpq()) + times * multiple.number
    return {part: times for part, times in total.items() if times != 0}


class Enclosures:
    """The slopes whose arctangents some formulas hold, and their square roots. 1 gives pi."""

    def __init__(self, library: Library) -> None:
        self.library = library
        self.slopes: dict[fmpq, None] = {}
        self.radicands: dict[Term, None] = {}

    def note(self, formulas: Iterable[Formula]) -> None:
        """Prepare for `lra` on these. Without numbers beside pi, it only needs its sign."""
        formulas = list(formulas)
        parts = [p for f in formulas for side in (f.left, f.right) for p in side.parts()]
        if any(part.op is Op.RE for part in parts):
            raise Uncovered("an arc whose end is irrational, and has no form a + sqrt(b)")
        for root in (part for part in parts if part.op is Op.SQRT):
            self.library.need("Arcs")
            self.radicands[root.operands[0]] = None
        slopes = [fmpq(part.number) for part in parts if part.op is Op.ARCTAN]
        if slopes or any(part.op is Op.INTEGER and part.number != 0 for part in parts):
            self.library.need("Enclosure")
            self.slopes.update(dict.fromkeys([fmpq(1), *slopes]))
            sizes = (2 * fmpq(part.number).height_bits() for part in parts)
            self.library.bits = max(self.library.bits, *sizes)

    def tactics(self) -> list[str]:
        """To be asked for last, when the library's precision is settled."""
        lines, bits = ["pose proof PI_RGT_0."], self.library.precision
        for slope in self.slopes:
            with ctx.workprec(bits + 32):
                middle = scaled_floor(arb(slope).atan(), bits)
            numbers = f"{slope.p} {slope.q} {middle - MARGIN} {middle + MARGIN} {2**bits}"
            lines.append(
                f"pose proof (Checker.arctan_between {numbers} ltac:(vm_compute; reflexivity))."
            )
        for radicand in self.radicands:
            square = Evaluation().value(radicand)[()].rational()
            low = (square * 4**bits).floor().isqrt()
            ends = f"({low} / {2**bits}) ({low + 1} / {2**bits})"
            arguments = f"{Text([]).term(radicand, ATOM)} {ends}"
            lines.append(f"pose proof (Checker.root_between {arguments} ltac:(lra)).")
        return lines + ["pose proof Checker.quarter_pi."] * bool(self.slopes)
