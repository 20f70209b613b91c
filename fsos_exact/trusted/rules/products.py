"""Products: a polynomial with no negative coefficient is nonnegative at nonnegative numbers."""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq

from .. import limits
from ..algebra.composition import composed
from ..algebra.group import LINE, Group
from ..algebra.series import Series
from ..errors import require
from ..goal import Goal, Sign


@dataclass(frozen=True, eq=False)
class Products:
    """A summand: a polynomial of the hypotheses `factors`, each an inequality.

    A term (c, e_1, ..., e_m) stands for c/denominator * h_1^e_1 * ... * h_m^e_m.
    """

    factors: tuple[int, ...]
    terms: tuple[tuple[int, ...], ...]
    denominator: int = 1

    def series(self, goal: Goal) -> Series:
        count, terms = len(self.factors), self.terms
        limits.spend(len(terms) * (1 + count))
        require(all(len(term) == 1 + count for term in terms), "a term does not fit its factors")
        signed = self.denominator <= 0 or any(number < 0 for term in terms for number in term)
        require(not signed, "a product has a negative coefficient or exponent")
        factors = (goal.hypothesis(i, Sign.NONNEGATIVE, Sign.POSITIVE).series for i in self.factors)
        lines = Group((LINE,) * count)
        pairs = ((lines.from_exponents(e), fmpq(c, self.denominator)) for c, *e in terms)
        return composed(Series.of(lines, pairs), goal.group, dict(enumerate(factors)))
