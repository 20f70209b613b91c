"""A block of an identity as few squares with short numbers, since Lean pays for each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

from flint import fmpq

from ...report.squares import Leaf, Square
from ...trusted import rules
from ...trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic
from ...trusted.algebra.group import LINE, TRIVIAL, Character, Group
from ...trusted.algebra.series import Series
from ...trusted.goal import Goal


def block_squares(block: rules.Block, group: Group) -> list[Square]:
    """The rows of a Gram matrix's witness, and squares for what the matrix has beyond them."""
    if isinstance(block, rules.Gram) and block.basis is None and set(group.orders) <= {LINE}:
        excess = block.gram - block.witness.adjoint() @ block.witness
        if excess.conductor == 1:
            rows = [[value.rational() for value in row] for row in excess.to_rows()]
            if (gathered := _gathered(rows, block.support, group)) is not None:
                return [*block_squares(witness(block), group), *gathered]
    return list(Leaf(Goal(Series(group, {})), rules.Identity((block,))).squares())


def witness(block: rules.Gram) -> rules.Squares:
    return rules.Squares(block.support, (ONE,) * block.witness.rows, block.witness)


def _gathered(
    excess: Sequence[Sequence[fmpq]], support: Sequence[Character], group: Group
) -> list[Square] | None:
    """One square for each monomial, and not for each entry, if the diagonal can pay for them."""
    diagonal = {group.multiply(monomial, monomial): a for a, monomial in enumerate(support)}
    left = [row[a] for a, row in enumerate(excess)]
    places: dict[Character, list[tuple[int, int]]] = {}
    for a, b in combinations(range(len(support)), 2):
        if (monomial := group.multiply(support[a], support[b])) in diagonal:
            left[diagonal[monomial]] += 2 * excess[a][b]
        else:
            places.setdefault(monomial, []).append((a, b))
    squares = []
    for pairs in sorted(places.values(), key=len):
        if (weight := sum((excess[a][b] for a, b in pairs), fmpq())) != 0:
            a, b = max(pairs, key=lambda pair: min(left[pair[0]], left[pair[1]]))
            left[a], left[b] = left[a] - abs(weight), left[b] - abs(weight)
            terms = ((support[a], ONE), (support[b], ONE if weight > 0 else -ONE))
            squares.append(Square(Cyclotomic.of(abs(weight)), terms))
    if any(weight < 0 for weight in left):
        return None
    return squares + [Square(Cyclotomic.of(w), ((m, ONE),)) for w, m in zip(left, support) if w]


def dominated(remainder: Series) -> Iterator[Square]:
    """The mean of c g, plus |c|, is that of |c|/2 |1 +- g|^2."""
    sums: dict[Character, Cyclotomic] = {}
    for character, value in remainder.terms.items():
        key = tuple((axis, abs(exponent)) for axis, exponent in character)
        sums[key] = sums.get(key, ZERO) + value
    for character, value in sums.items():
        if character and (sign := value.sign()):
            yield Square(value * fmpq(sign, 2), ((TRIVIAL, ONE), (character, ONE * sign)))
