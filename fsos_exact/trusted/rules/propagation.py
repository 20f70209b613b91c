"""Propagation: a goal about clauses follows from unit propagation and inconsistent sets.

Let the target be a constant plus the weights of the false soft clauses. A counterexample then
falsifies less than some weight, the `needed` one, and meets the hard clauses. Suppose that under
some assumptions several sets of clauses are each inconsistent, and that they share the needed
weight out without overdrawing any clause. Then no counterexample meets those assumptions, so their
negation is one more hard clause. Once that clause is empty there is no counterexample.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from flint import fmpq

from .. import limits
from ..algebra.clauses import falsified
from ..algebra.cyclotomic import ZERO, Cyclotomic
from ..algebra.group import TRIVIAL
from ..algebra.series import Series
from ..errors import Rejection, require
from ..goal import Goal
from ..step import Step

Row = tuple[int, ...]
_TEXT = re.compile(r"[0-9 ;?]*")


@dataclass(frozen=True, eq=False)
class Propagation(Step):
    """Atom a = (axis, k) says that u_axis = zeta^k. Literal 2a asserts it, and 2a + 1 denies it.

    A `soft` row is a weight, in multiples of `unit`, and literals. A `hard` row is the number of a
    hypothesis that fails where the literals are false, and those literals; -1 stands for the fact
    that a variable has some value. Clauses are numbered from 0: soft, hard and then derived.

    A `derived` clause is its literals and then its traces, parted by semicolons. A trace lists
    clauses that become unit or false in turn. In it ?x assumes the literal x until the next false
    clause, after which x is false. It ends with a false clause outside all such assumptions.
    """

    rule = "propagation"
    atoms: tuple[Row, ...]
    soft: tuple[Row, ...]
    hard: tuple[Row, ...]
    derived: tuple[str, ...]
    unit: fmpq

    def subgoals(self, goal: Goal) -> Sequence[Goal]:
        orders, rows = goal.group.orders, self.soft + self.hard
        limits.spend(4 * len(self.atoms) + 2 * sum(map(len, rows)))
        for atom in self.atoms:
            fits = len(atom) == 2 and 0 <= atom[0] < len(orders) and 0 <= atom[1] < orders[atom[0]]
            require(fits, "an atom is no value of a finite variable")
        literals = range(2 * len(self.atoms))
        require(all(row and all(x in literals for x in row[1:]) for row in rows), "no such literal")
        for index, *clause in self.hard:
            require(self._is_implied(goal, index, clause), "a hard clause does not follow")
        needed = self._needed(goal)
        weights = {str(number): row[0] for number, row in enumerate(self.soft) if row[0] < needed}
        clauses = {str(number): (*{*row[1:]},) for number, row in enumerate(rows)}
        names = {str(literal): literal for literal in literals}
        widest, bits = max(map(len, clauses.values()), default=0), needed.bit_length()
        each, last = 12 + max((len(clauses[number]) for number in weights), default=0), None
        for text in self.derived:
            require(bool(_TEXT.fullmatch(text)), "a derived clause is misspelt")
            limits.ROW.enforce(text.count(" ") + text.count(";"))
            head, *traces = text.split(";")
            try:
                last = (*{*map(names.__getitem__, head.split())},)
                copies = (len(traces) * len(last) + len(weights)) // 64
                work = 2 * len(traces) + text.count(" ") * each // 32
                limits.spend(8 + copies + limits.steps(work, bits))
                found = _shared_out(last, traces, clauses, names, weights.copy(), needed, widest)
            except (KeyError, ValueError):
                raise Rejection("a trace has an unknown clause, or one that is not unit") from None
            require(found >= needed, "the inconsistent sets weigh too little")
            clauses[str(len(clauses))], widest = last, max(widest, len(last))
        require(last == (), "the last derived clause is not empty")
        return ()

    def _needed(self, goal: Goal) -> int:
        """The least weight of false soft clauses at which the goal holds."""
        require(self.unit > 0 and all(row[0] > 0 for row in self.soft), "a weight is not positive")
        costs = []
        for weight, *literals in self.soft:
            pairs = [(*self.atoms[x >> 1], x & 1) for x in literals]
            require(all(goal.group.orders[a] == 2 for a, _, _ in pairs), "a soft atom is no sign")
            signed = {axis + 1 if k != denied else -axis - 1 for axis, k, denied in pairs}
            costs.append((tuple(signed), weight * self.unit))
        rest = goal.gap - falsified(goal.group, costs)
        require(rest.is_constant() and rest.conductor == 1, "the clauses are not the target")
        height = -rest[TRIVIAL].rational() / self.unit
        return int(height.floor() + 1 if goal.strict else height.ceil())

    def _is_implied(self, goal: Goal, index: int, clause: Sequence[int]) -> bool:
        """Whether no point that meets the hypothesis makes all the literals false."""
        group, atoms = goal.group, [(*self.atoms[x >> 1], x & 1) for x in clause]
        if index == -1:
            values = {(axis, k) for axis, k, denied in atoms if not denied and axis == atoms[0][0]}
            return bool(values) and len(values) == group.orders[atoms[0][0]]
        fixed = {axis: 1 - k for axis, k, denied in atoms if group.orders[axis] == 2 and not denied}
        fixed |= {axis: k for axis, k, denied in atoms if denied}
        hypothesis, terms = goal.hypothesis(index), []
        for character, value in hypothesis.series.terms.items():
            limits.spend(2 + len(character))
            require(group.is_unit(character), "a hard clause needs a function without lines")
            turns = (fmpq(e * fixed[a], group.orders[a]) for a, e in character if a in fixed)
            if (turn := sum(turns, fmpq())).q > 1:
                value = -value if turn.q == 2 else value * Cyclotomic.zeta(int(turn.q), int(turn.p))
            terms.append((tuple(pair for pair in character if pair[0] not in fixed), value))
        # What is left lies within the moduli of its other coefficients from its constant term.
        left = Series.of(group, terms)
        reach = sum((value.taxicab() for c, value in left.terms.items() if c), ZERO)
        low, high = (left[TRIVIAL] - reach).sign(), (left[TRIVIAL] + reach).sign()
        return not any(map(hypothesis.sign.admits, range(low, high + 1)))


def _shared_out(
    assumed: Row,
    traces: Sequence[str],
    clauses: dict[str, Row],
    names: dict[str, int],
    left: dict[str, int],
    needed: int,
    widest: int,
) -> int:
    """The weight that the traces show to be false where the `assumed` literals are.

    Each takes from its soft clauses the least weight that any of them has `left`.
    """
    start, found = dict.fromkeys(assumed), 0
    for trace in traces:
        steps, share = trace.split(), needed
        used = left.keys() & steps
        if len(used) < len(steps):
            # The caller has paid for one use of each soft clause.
            limits.spend((len(steps) - len(used)) * widest // 32)
        ends = _ends_false(steps, start.copy(), clauses, names)
        require(ends, "a trace does not end in a false clause")
        for step in used:
            if left[step] < share:
                share = left[step]
        for step in used:
            left[step] -= share
        found += share
    return found


def _ends_false(
    steps: Sequence[str], false: dict[int, None], clauses: dict[str, Row], names: dict[str, int]
) -> bool:
    """Follow one trace. The false literals are keys, in the order in which they became false."""
    outer, words = [], iter(steps)
    for step in words:
        if step[0] == "?":
            outer.append((len(false), literal := names[step[1:]]))
            false[literal ^ 1] = None
            continue
        unit = None
        for literal in clauses[step]:
            if literal not in false:
                if unit is not None:
                    raise ValueError(step)
                unit = literal
        if unit is not None:
            false[unit ^ 1] = None
        elif outer:
            size, literal = outer.pop()
            while len(false) > size:
                false.popitem()
            false[literal] = None
        else:
            require(all(map(clauses.__contains__, words)), "a trace has an unknown clause")
            return True
    return False
