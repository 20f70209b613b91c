"""Disjoint inconsistent sets of clauses: the bound of MaxSatz and akmaxsat, with its proof.

Every assignment falsifies a clause of each such set, or core. Unit propagation finds the short
ones, and literals that fail find more. Each core takes the least weight that its clauses have left.
"""

from __future__ import annotations

import ctypes
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from . import native
from .native import Array, pointer

Row = tuple[int, ...]

# The compiled loop adds weights in 64 bits.
MOST_WEIGHT = 2**61


@dataclass(frozen=True)
class Packed:
    """What cores weigh. If that is enough, `traces` derive the `clause` of negated assumptions.

    Otherwise `literal` is the one to assume first, or None if no clause is open.
    """

    weight: int
    clause: Sequence[int] = ()
    traces: str = ""
    literal: int | None = None


class Packer:
    """Clauses over `size` variables, as plain data. A clause of the needed weight is hard."""

    def __init__(self, size: int, clauses: Sequence[Row], weights: Sequence[int]) -> None:
        self.size, self.clauses, self.weights = size, clauses, weights
        self.starts = np.cumsum([0, *map(len, clauses)], dtype=np.int32)
        self.literals = np.fromiter(chain(*clauses), np.int32)

    def session(self) -> Compiled | Interpreted:
        """Scratch space for one thread."""
        library, small = native.library(), max(self.weights, default=0) < MOST_WEIGHT
        return Compiled(self, library) if library and small else Interpreted(self)


class Compiled:
    def __init__(self, packer: Packer, library: ctypes.CDLL) -> None:
        size, count, self._pack = packer.size, len(packer.clauses), library.pack
        room = 32 * size + 8 * count + 64
        self._text, self._truth = np.empty(12 * room, np.uint8), np.zeros(2 * size + 1, np.int8)
        self._arrays = packer.starts, packer.literals, np.array(packer.weights, np.int64)
        self._record = native.record(size, count, room, *self._arrays, self._text, self._truth)
        self._formula = pointer(self._record)
        self._assumed, self._result = (
            (ctypes.c_int32 * (size + 1))(),
            (ctypes.c_int64 * (size + 4))(),
        )

    def pack(self, assumed: Sequence[int], needed: int) -> Packed:
        result, self._assumed[: len(assumed)] = self._result, list(assumed)
        arguments = self._formula, self._assumed, len(assumed), ctypes.c_int64(needed), result
        native.require_memory(self._pack(*arguments))
        weight, length, literal, count = result[:4]
        if weight < needed:
            return Packed(weight, literal=None if literal < 0 else literal)
        return Packed(weight, result[4 : 4 + count], self._text[:length].tobytes().decode())

    def bits(self) -> Array:
        """The assignment that the last call's assumptions and hard clauses force."""
        return np.asarray(self._truth[:-1:2] > 0)


class Interpreted:
    """The twin of `pack` in cores.c. It uses no failed literals, so its trees are larger."""

    def __init__(self, packer: Packer) -> None:
        self.packer, self._forced = packer, dict[int, int]()
        self._holders: list[list[int]] = [[] for _ in range(2 * packer.size)]
        for number, clause in enumerate(packer.clauses):
            for literal in clause:
                self._holders[literal].append(number)

    def pack(self, assumed: Sequence[int], needed: int) -> Packed:
        left, self._forced = list(self.packer.weights), dict.fromkeys(assumed, -1)
        found, traces, used = 0, "", set[int]()
        true, conflict = self._propagated(units := self._units(), left, needed)
        if conflict is None:
            self._forced = true
            true, conflict = self._propagated(units := self._units(), left, 1)
        while conflict is not None and found < needed:
            core, seen = [conflict], set(self.packer.clauses[conflict])
            for literal, reason in reversed(true.items()):
                if literal ^ 1 in seen and reason >= 0:
                    core.append(reason)
                    seen.update(self.packer.clauses[reason])
            share = min(needed, *(left[number] for number in core))
            for number in core:
                left[number] -= share * (self.packer.weights[number] < needed)
            found, traces = found + share, f"{traces};{' '.join(map(str, core[::-1]))}"
            used |= seen
            true, conflict = self._propagated(units, left, 1)
        if found >= needed:
            return Packed(found, [x ^ 1 for x in assumed if x ^ 1 in used], traces)
        return Packed(found, literal=self._branch(needed))

    def _open(self, number: int, true: dict[int, int]) -> list[int] | None:
        clause = self.packer.clauses[number]
        return [x for x in clause if x ^ 1 not in true] if true.keys().isdisjoint(clause) else None

    def _units(self) -> list[int]:
        rests = (self._open(number, self._forced) for number in range(len(self.packer.clauses)))
        return [number for number, rest in enumerate(rests) if rest is not None and len(rest) < 2]

    def _propagated(
        self, units: list[int], left: list[int], least: int
    ) -> tuple[dict[int, int], int | None]:
        """The true literals with their reasons, and a false clause if there is one."""
        true = self._forced.copy()
        for unit in units:
            queue = [unit]
            for number in queue:
                rest = self._open(number, true) if left[number] >= least else None
                if rest == []:
                    return true, number
                if rest and len(rest) == 1:
                    true[rest[0]] = number
                    queue += self._holders[rest[0] ^ 1]
        return true, None

    def _branch(self, needed: int) -> int | None:
        scores = np.zeros((self.packer.size, 2))
        for number, weight in enumerate(self.packer.weights):
            for literal in (rest := self._open(number, self._forced) or ()):
                scores[literal >> 1, literal & 1] += (
                    min(weight, needed) / needed + 1e-9
                ) / 2 ** min(len(rest), 9)
        if not scores.any():
            return None
        variable = int((scores.prod(axis=1) + scores.sum(axis=1) * scores.max() / 64).argmax())
        return 2 * variable + int(scores[variable].argmax())

    def bits(self) -> Array:
        return np.array([2 * variable in self._forced for variable in range(self.packer.size)])
