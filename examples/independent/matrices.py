"""Positive semidefinite matrices, shown so by Gershgorin's theorem, and their blocks v* Q v."""

from __future__ import annotations

import itertools
import operator
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from .answers import Json, afford, must
from .cyclotomic import ZERO, Number, number, total
from .series import MOST_PAIRS, Character, Group, Series, collect

Matrix = list[list[Number]]  # A list of columns: entry [a, b] of Q is Q[b][a].


def matrix(data: Json) -> Matrix:
    height, width = data["shape"]
    afford(max(height, width) ** 2, MOST_PAIRS, "entries of a matrix")
    denominator = int(data["denominator"])
    entries: dict[tuple[int, int], list[tuple[int, Fraction]]] = defaultdict(list)
    for part in data["parts"]:
        for a, row in enumerate(part["rows"]):
            for b, entry in enumerate(row.split()):
                entries[a, b].append((part["power"], Fraction(int(entry), denominator)))
    return [[Number(data["order"], entries[a, b]) for a in range(height)] for b in range(width)]


def adjoint_times(left: Matrix, right: Matrix) -> Matrix:
    """left* right. For speed, a column is split into one vector of integers for each power."""
    order = lcm(*{entry.order for column in left + right for entry in column})

    def split(column: list[Number]) -> tuple[int, dict[int, list[int]]]:
        denominator = lcm(*(c.denominator for entry in column for c in entry.terms.values()))
        vectors: dict[int, list[int]] = defaultdict(lambda: [0] * len(column))
        for a, entry in enumerate(column):
            for k, c in entry.over(order):
                vectors[k][a] = c.numerator * (denominator // c.denominator)
        return denominator, vectors

    def inner(d: int, xs: dict[int, list[int]], e: int, ys: dict[int, list[int]]) -> Number:
        sums: dict[int, int] = defaultdict(int)
        for (j, x), (k, y) in itertools.product(xs.items(), ys.items()):
            sums[k - j] += sum(map(operator.mul, x, y))
        return Number(order, ((k, Fraction(c, d * e)) for k, c in sums.items()))

    rows = [split(column) for column in left]
    return [[inner(*row, *column) for row in rows] for column in map(split, right)]


def show_psd(q: Matrix, witness: Json) -> None:
    """Check the witness of a square matrix."""
    n = len(q)
    must(witness["shape"][1] == n, "a witness has the wrong number of columns")
    hermitian = all(q[b][a] == q[a][b].conj() for a in range(n) for b in range(a + 1))
    must(hermitian, "a matrix is not Hermitian")
    w = matrix(witness)
    square = adjoint_times(w, w)
    for a in range(n):
        row = [q[b][a] - square[b][a] for b in range(n)]
        others = total(row[b].size() for b in range(n) if b != a)
        must(others <= row[a], "a witness does not show its matrix PSD")


def block_matrix(block: Json) -> Matrix:
    """The PSD matrix Q of a block v* Q v."""
    length = len(block["support"])
    if block["kind"] == "squares":
        weights = [number(weight) for weight in block["weights"]]
        must(block["rows"]["shape"] == [len(weights), length], "rows has the wrong shape")
        must(all(w.is_real() and w >= ZERO for w in weights), "a weight is not real and >= 0")
        rows = matrix(block["rows"])
        return adjoint_times(rows, [list(map(operator.mul, weights, column)) for column in rows])
    height, width = block["gram"]["shape"]
    must(height == width, "gram is not square")
    if "basis" in block:
        must(block["basis"]["shape"] == [height, length], "basis has the wrong shape")
    else:
        must(height == length, "gram does not have the order of its support")
    gram = matrix(block["gram"])
    show_psd(gram, block["witness"])
    if "basis" not in block:
        return gram
    basis = matrix(block["basis"])
    return adjoint_times(basis, adjoint_times(gram, basis))


def block_series(group: Group, support: Sequence[Character], block: Json) -> Series:
    q, quotients = block_matrix(block), group.quotients(support)
    return collect((g, q[b][a]) for a, row in enumerate(quotients) for b, g in enumerate(row))


def check_dual(dual: Json, group: Group, target: Series, *, strict: bool) -> None:
    y = group.series(dual["moments"])
    must(group.is_real(y), "the moments are not Hermitian")
    must(y.get((), ZERO) > ZERO, "the moment of 1 is not positive")
    quotients = group.quotients(group.support(dual["support"]))
    show_psd([[y.get(g, ZERO) for g in column] for column in zip(*quotients)], dual["witness"])
    value = total(c * y.get(g, ZERO) for g, c in target.items())
    must(value <= ZERO if strict else value < ZERO, "the dual does not separate the target")
