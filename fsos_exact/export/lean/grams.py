"""A block of an identity as few squares with short numbers, since Lean pays for each."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations_with_replacement

from flint import fmpq

from ...report.squares import Leaf, Square
from ...trusted import rules
from ...trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic
from ...trusted.algebra.group import LINE, TRIVIAL, Character, Group
from ...trusted.algebra.matrix import Matrix
from ...trusted.algebra.series import Series
from ...trusted.goal import Goal

# Products of longer basis polynomials than this are seldom alike, and slow to compare.
SHORT_ROW = 4


def block_squares(block: rules.Block, group: Group) -> list[Square]:
    """The rows of a Gram matrix's witness, and squares for what the matrix has beyond them."""
    if isinstance(block, rules.Gram) and set(group.orders) <= {LINE}:
        excess = block.gram - block.witness.adjoint() @ block.witness
        basis = block.basis or Matrix.diagonal([1] * excess.rows)
        if excess.conductor == basis.conductor == 1:
            polynomials = [Series.of(group, zip(block.support, row)) for row in basis.to_rows()]
            rows = [[value.rational() for value in row] for row in excess.to_rows()]
            if (gathered := _gathered(rows, polynomials)) is not None:
                return [*block_squares(witness(block), group), *gathered]
    return list(Leaf(Goal(Series(group, {})), rules.Identity((block,))).squares())


def witness(block: rules.Gram) -> rules.Squares:
    rows = block.witness if block.basis is None else block.witness @ block.basis
    return rules.Squares(block.support, (ONE,) * rows.rows, rows)


def _gathered(excess: Sequence[Sequence[fmpq]], basis: Sequence[Series]) -> list[Square] | None:
    """One square for all the entries with proportional products, if the diagonal can pay for it."""
    left, squares = [row[a] for a, row in enumerate(excess)], []
    for pairs in sorted(_alike(basis), key=len):
        total = sum((excess[a][b] * scale for a, b, scale in pairs if a != b), fmpq())
        if diagonal := next((pair for pair in pairs if pair[0] == pair[1]), None):
            left[diagonal[0]] += 2 * total / diagonal[2]
        elif total != 0:
            a, b, scale = max(pairs, key=lambda p: min(left[p[0]], left[p[1]]) * abs(p[2]))
            weight = abs(total / scale)
            left[a], left[b] = left[a] - weight, left[b] - weight
            squares.append((weight, basis[a] + basis[b] * (total / scale / weight)))
    if any(weight < 0 for weight in left):
        return None
    squares += zip(left, basis)
    return [Square(Cyclotomic.of(w), tuple(base.terms.items())) for w, base in squares if w]


def _alike(basis: Sequence[Series]) -> Iterable[list[tuple[int, int, fmpq]]]:
    """The pairs a <= b in classes. In each, basis[a] * basis[b] is a scale times one polynomial."""
    classes: dict[object, list[tuple[int, int, fmpq]]] = {}
    for a, b in combinations_with_replacement(range(len(basis)), 2):
        key: object = a, b
        scale = fmpq(1)
        if all(0 < len(basis[j].terms) <= SHORT_ROW for j in (a, b)):
            terms = sorted((c, v.rational()) for c, v in (basis[a] * basis[b]).terms.items())
            scale = terms[0][1]
            key = tuple((character, value / scale) for character, value in terms)
        classes.setdefault(key, []).append((a, b, scale))
    return classes.values()


def dominated(remainder: Series) -> Iterator[Square]:
    """The mean of c g, plus |c|, is that of |c|/2 |1 +- g|^2."""
    sums: dict[Character, Cyclotomic] = {}
    for character, value in remainder.terms.items():
        key = tuple((axis, abs(exponent)) for axis, exponent in character)
        sums[key] = sums.get(key, ZERO) + value
    for character, value in sums.items():
        if character and (sign := value.sign()):
            yield Square(value * fmpq(sign, 2), ((TRIVIAL, ONE), (character, ONE * sign)))
