"""The dominated remainder on signs, in integers: the same check as in dominance.py, but faster.

It is what a tree of branch and cut spends its check on.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence

from .. import limits
from ..algebra.group import Character
from ..algebra.masks import Masks
from ..algebra.matrix import Matrix
from ..algebra.series import Series
from ..errors import require
from .dominance import require_quotients
from .values import ByValues


def require_dominated_on_signs(
    series: Series,
    grams: Sequence[tuple[Sequence[Character], Matrix]],
    summands: Sequence[ByValues],
    quotients: Collection[Character],
    support: Collection[Character],
) -> None:
    """Check `series` - sum of v* Q v - summands, all rational, on a product of Z_2.

    Its terms must be among the `quotients`, or be quotients of the `support`.
    """
    group, masks = series.group, Masks()
    values = [value.rational() for value in series.terms.values()]
    parts = [summand.on_signs(group, masks) for summand in summands]
    denominators = [gram.denominator for _, gram in grams], [below for _, below in parts]
    common = limits.common_multiple([*(v.q for v in values), *denominators[0], *denominators[1]])
    totals = dict.fromkeys([0], 0)
    for characters, gram in grams:
        keys, factor = masks.of(characters), common // int(gram.denominator)
        limits.spend(
            limits.steps(len(keys) ** 2 * masks.steps // 2, gram.bits + factor.bit_length())
        )
        # A rational Gram matrix is symmetric.
        for a, row in enumerate(gram.parts[0].tolist() if gram.parts else ()):
            totals[0] -= factor * int(row[a])
            for key, entry in zip(keys[a + 1 :], map(int, row[a + 1 :])):
                key ^= keys[a]
                totals[key] = totals.get(key, 0) - 2 * factor * entry
    covered = {*totals, *masks.of(quotients)}
    bits = common.bit_length() + max((value.height_bits() for value in values), default=0)
    limits.spend(limits.steps(2 * len(values) + sum(len(sums) for sums, _ in parts), bits))
    for key, value in zip(masks.of(series.terms), values):
        totals[key] = totals.get(key, 0) + int((value * common).p)
    for sums, below in parts:
        factor = common // below
        for key, total in sums.items():
            totals[key] = totals.get(key, 0) - factor * total
    constant = totals.pop(0)
    require(constant >= sum(map(abs, totals.values())), "the remainder outweighs its constant term")
    # Most quotients are a variable times another character of the support.
    known, others = set(masks.of(support)), []
    for key in totals.keys() - covered:
        last = masks[masks.last_axis(key)]
        if totals[key] and not (last in known and key ^ last in known):
            others.append(masks.character(group, key))
    require_quotients(group, others, support)
