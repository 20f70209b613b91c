"""What an identity costs Lean's kernel, and the packing of its variables that costs least.

The checker keeps a polynomial as a list of long digits. The first few variables are packed into
each digit, and the others give its place. Packing more makes fewer steps, on longer numbers.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from flint import fmpq_mpoly

from ..coverage import Uncovered

# The kernel keeps all that it computes. A step of a merge holds this many bytes, and takes as
# long as arithmetic on `STEP_TIME` bytes. Reading a coefficient takes `TERM_STEPS` steps.
STEP_MEMORY, STEP_TIME, TERM_STEPS = 4000, 30_000, 6
# Past the first of these, memory counts for more than time. Past the second, Lean may run out.
EASY_MEMORY, MOST_MEMORY = 2 * 10**9, 12 * 10**9
LONGEST_DIGIT = 2**23


@dataclass(frozen=True)
class Shape:
    """The places of a polynomial's digits, and the highest packed exponent in any of them."""

    places: frozenset[int]
    top: int


class Meter:
    """Follows the checker, with `packed` variables in a digit and `bits` for a coefficient."""

    def __init__(self, packed: int, degree: int, bits: int) -> None:
        self.packed, self.radix, self.bits = packed, degree + 1, bits
        self.steps = self.bytes = 0.0
        self._read: dict[int, Shape] = {}

    @property
    def memory(self) -> float:
        return self.steps * STEP_MEMORY + self.bytes

    @property
    def cost(self) -> tuple[float, float]:
        return max(self.memory, EASY_MEMORY), self.steps * STEP_TIME + self.bytes

    def _spend(self, steps: float, numbers: float, shape: Shape) -> Shape:
        self.steps += steps
        self.bytes += numbers * (shape.top + 1) * self.bits / 8
        return shape

    def read(self, polynomial: fmpq_mpoly) -> Shape:
        """The polynomial must outlive the meter. The kernel reads it only once."""
        if id(polynomial) not in self._read:
            monomials, unit = polynomial.monoms(), self.radix**self.packed
            numbers = [sum(int(e) * self.radix**i for i, e in enumerate(m) if e) for m in monomials]
            places = frozenset(number // unit for number in numbers)
            shape = Shape(places, max((number % unit for number in numbers), default=0))
            levels = sum(degree > 0 for degree in polynomial.degrees()[self.packed :])
            steps = len(numbers) * TERM_STEPS + len(places) * levels
            self._read[id(polynomial)] = self._spend(steps, len(numbers) + 2 * len(places), shape)
        return self._read[id(polynomial)]

    def add(self, a: Shape, b: Shape) -> Shape:
        total = Shape(a.places | b.places, max(a.top, b.top))
        return self._spend(2 + len(total.places), 2 * len(a.places & b.places), total)

    def multiply(self, a: Shape, b: Shape) -> Shape:
        product = Shape(frozenset(m + n for m in a.places for n in b.places), a.top + b.top)
        pairs, merged = len(a.places) * len(b.places), len(a.places) * len(product.places)
        return self._spend(3 + (pairs + merged) / 2, 2.5 * pairs, product)


def packing(follow: Callable[[Meter], object], variables: int, degree: int, bits: int) -> int:
    """How many variables should share a digit, for the computation that `follow` meters."""
    most = 0
    while most < variables and bits * (degree + 1) ** (most + 1) <= LONGEST_DIGIT:
        most += 1
    best: Meter | None = None
    for packed in range(most, -1, -1):
        follow(meter := Meter(packed, degree, bits))
        if best is not None and meter.cost > best.cost:
            break
        best = meter
    assert best is not None
    if best.memory > MOST_MEMORY:
        raise Uncovered(
            f"a step 'identity' for which Lean would need about {best.memory / 10**9:.0f} GB: "
            "try --format coq"
        )
    return best.packed
