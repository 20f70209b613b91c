"""The rule `propagation`: every counterexample meets each derived clause, and the last is empty."""

from __future__ import annotations

import re
from collections.abc import Sequence
from fractions import Fraction

from .answers import Json, afford, must
from .cyclotomic import ZERO, rational, stands, total, zeta
from .goals import Goal
from .optima import least_integer
from .series import MOST_POINTS, Series, add, collect, is_constant, scale, subtract

NATURAL = re.compile("0|[1-9][0-9]*")


def integer_rows(rows: Json) -> list[list[int]]:
    result = [list(map(int, row.split())) for row in rows]
    must(all(result), "a row is empty")
    return result


def natural(word: str, limit: int) -> int:
    must(NATURAL.fullmatch(word) and int(word) < limit, "a word names no literal or earlier clause")
    return int(word)


class Atoms:
    """The meaning of literals on a goal's group."""

    def __init__(self, goal: Goal, rows: Json) -> None:
        self.goal, self.orders, self.atoms = goal, goal.group.orders, integer_rows(rows)
        for atom in self.atoms:
            must(len(atom) == 2 and 0 <= atom[0] < len(self.orders), "an atom has no factor")
            must(0 <= atom[1] < self.orders[atom[0]], "an atom is no value of a finite factor")

    def atom(self, literal: int) -> list[int]:
        must(0 <= literal < 2 * len(self.atoms), "a literal has no atom")
        return self.atoms[literal // 2]

    def falsity(self, literals: Sequence[int]) -> Series:
        """1 where a soft clause is false, and else 0."""
        afford(2 ** len(set(literals)), MOST_POINTS, "terms")
        group, factors = self.goal.group, []
        for x in set(literals):
            axis, k = self.atom(x)
            must(self.orders[axis] == 2, "a soft clause is not on factors of order 2")
            factors.append(group.indicator(((axis, 1),), 2, k + x + 1))
        return group.product(factors)

    def check_hard(self, reason: int, literals: Sequence[int]) -> None:
        atoms = [(x % 2, *self.atom(x)) for x in literals]
        if reason < 0:
            must(reason == -1 and atoms, "a hard clause has no reason")
            first = atoms[0][1]
            asserted = {k for odd, axis, k in atoms if axis == first and not odd}
            must(len(asserted) == self.orders[first], "a hard clause leaves out a value")
            return
        hypothesis = self.goal.hypothesis(reason)
        must(not any(map(self.goal.group.has_line, hypothesis.series)), "a hypothesis has a line")
        values = {axis: 1 - k for odd, axis, k in atoms if not odd and self.orders[axis] == 2}
        values |= {axis: k for odd, axis, k in atoms if odd}
        terms = []
        for g, c in hypothesis.series.items():
            for j, e in g:
                c = c * zeta(self.orders[j], e * values[j]) if j in values else c
            terms.append((tuple(pair for pair in g if pair[0] not in values), c))
        rest = collect(terms)
        middle, radius = rest.get((), ZERO), total(c.size() for g, c in rest.items() if g)
        signs = range((middle - radius).sign(), (middle + radius).sign() + 1)
        must(not any(stands(s, hypothesis.sign) for s in signs), "a hard clause does not follow")


def used_by(trace: str, derived: set[int], clauses: Sequence[set[int]], literals: int) -> set[int]:
    """The clauses that a trace uses. One of them is false wherever `derived` is."""
    false, used, ended = set(derived), set(), False
    assumptions: list[tuple[int, set[int]]] = []
    for word in filter(None, trace.split(" ")):
        if word.startswith("?") and not ended:
            assumptions.append((x := natural(word[1:], literals), set(false)))
            false.add(x ^ 1)
            continue
        used.add(number := natural(word, len(clauses)))
        if ended:
            continue
        rest = clauses[number] - false
        must(len(rest) <= 1, "a clause of a trace has two literals that are not false")
        if rest:
            false.add(rest.pop() ^ 1)
        elif assumptions:
            x, false = assumptions.pop()
            false.add(x)
        else:
            ended = True
    must(ended, "a trace does not end")
    return used


def propagation(goal: Goal, step: Json) -> list[Goal]:
    atoms, unit = Atoms(goal, step["atoms"]), Fraction(step["unit"])
    soft, hard = integer_rows(step["soft"]), integer_rows(step["hard"])
    must(unit > 0 and all(row[0] > 0 for row in soft), "a weight is not positive")
    cost = add(*(scale(rational(unit * row[0]), atoms.falsity(row[1:])) for row in soft))
    rest = subtract(goal.gap, cost)
    must(is_constant(rest), "the target is not the cost of the soft clauses")
    needed = least_integer(-rest.get((), ZERO).fraction() / unit, goal.relation)
    for reason, *literals in hard:
        atoms.check_hard(reason, literals)
    clauses, count = [set(row[1:]) for row in soft + hard], 2 * len(atoms.atoms)
    for line in step["derived"]:
        head, *traces = line.split(";")
        derived = {natural(word, count) for word in head.split(" ") if word}
        left: dict[int, int] = {}
        shares = 0
        for trace in traces:
            used = used_by(trace, derived, clauses, count)
            light = {
                j: left.get(j, soft[j][0]) for j in used if j < len(soft) and soft[j][0] < needed
            }
            shares += (share := min(light.values(), default=needed))
            left |= {j: weight - share for j, weight in light.items()}
        must(shares >= needed, "the shares of a derived clause are too small")
        clauses.append(derived)
    must(step["derived"] and not clauses[-1], "the last derived clause is not empty")
    return []
