"""A derived fact that is used once needs no lemma: its own identity takes its place."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from .proofs import Absurd, Fact, Part, Proof, Sign, Split, Sum, Term, Times, scaled_part, total

# An identity with more parts than this is not multiplied out by other facts.
FEW_PARTS = 3


class Inliner:
    """Rewrites the identities of one proof."""

    def __init__(self, proof: Proof) -> None:
        self._uses: Counter[Fact] = Counter()
        self._done: dict[Sum, Sum] = {}
        pending = [proof]
        while pending:
            for fact, count in _own_uses(proof := pending.pop()):
                if fact.original not in self._uses and fact.original.reason is not None:
                    pending.append(fact.original.reason)
                self._uses[fact.original] += count
            if not isinstance(proof, Sum):
                pending += proof.proofs if isinstance(proof, Split) else [proof.proof]

    def __call__(self, proof: Sum) -> Sum:
        if proof not in self._done:
            self._done[proof] = total(*(new for part in proof.parts for new in self._parts(part)))
        return self._done[proof]

    def _parts(self, part: Part) -> list[Part]:
        if not isinstance(part, Term) or _has_nonzero(part):
            return [part]
        for fact in part.facts:
            reason = fact.original.reason
            if self._uses[fact.original] > 1 or not isinstance(reason, Sum):
                continue
            factor = replace(part, facts=tuple(other for other in part.facts if other is not fact))
            inner = self(reason).parts
            small = len(inner) <= FEW_PARTS or (not factor.facts and factor.base is None)
            if small and not any(map(_has_nonzero, inner)):
                products = [scaled_part(own, factor) for own in inner]
                if all(products):
                    return [own for own in products if own]
        return [part]


def _own_uses(proof: Proof) -> Iterator[tuple[Fact, int]]:
    """The facts that one step names. Only a plain factor of a term counts as a single use."""
    if isinstance(proof, Times):
        yield from ((fact, 2) for fact in proof.facts)
    elif not isinstance(proof, Absurd | Split):
        for part in proof.parts:
            yield from ((fact, 1 if isinstance(part, Term) else 2) for fact in part.facts)


def _has_nonzero(part: Part) -> bool:
    """An identity has only one place for the square of something that is not 0."""
    return any(fact.sign is Sign.NONZERO for fact in part.facts)
