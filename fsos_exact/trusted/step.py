"""A proof is a tree of steps. Each is a rule with its data, and a step for each goal it leaves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar, Self, TypeAlias

from . import limits
from .algebra.cyclotomic import Cyclotomic
from .algebra.group import Character, Group, character_steps
from .algebra.series import Series
from .errors import require
from .goal import Goal

Terms: TypeAlias = tuple[tuple[Character, Cyclotomic], ...]


@dataclass(frozen=True, eq=False)
class Step:
    """One use of a rule. `children` prove the goals that it leaves, in their order."""

    rule: ClassVar[str]
    children: tuple[Step, ...] = field(default=(), kw_only=True, repr=False)

    def subgoals(self, goal: Goal) -> Sequence[Goal]:
        """Goals that together imply this one. A side condition that fails raises Rejection."""
        raise NotImplementedError

    def then(self, *children: Step) -> Self:
        return replace(self, children=children)

    def steps(self) -> Iterator[Step]:
        """This step and all below it, each before its children."""
        pending = [self]
        while pending:
            yield (step := pending.pop())
            pending += reversed(step.children)


def walk(goal: Goal, root: Step) -> Iterator[tuple[Goal, Step]]:
    """Each step with its goal, once its rule has accepted it. At the end the goal is proved."""
    pending, count = [(goal, root, 1)], 0
    while pending:
        goal, step, depth = pending.pop()
        limits.DEPTH.enforce(depth)
        limits.STEPS.enforce(count := count + 1)
        limits.spend(32)
        goals, children = step.subgoals(goal), step.children
        reason = f"the rule {step.rule} leaves {len(goals)} goals, and {len(children)} are proved"
        require(len(goals) == len(children), reason)
        yield goal, step
        pending += [(g, child, depth + 1) for g, child in zip(goals, children)][::-1]


def require_characters(group: Group, characters: Sequence[Character]) -> None:
    limits.spend(2 * sum(map(character_steps, characters)))
    require(all(map(group.contains, characters)), "a character is unreduced or outside the group")
    require(len(set(characters)) == len(characters), "a character is repeated")


def real_series(group: Group, terms: Terms, what: str) -> Series:
    """The series that a step names, which must be a real function on its goal's group."""
    require_characters(group, [character for character, _ in terms])
    series = Series.of(group, terms)
    require(series.is_real(), f"{what} is not real")
    return series


def terms_of(series: Series) -> Terms:
    return tuple(series.terms.items())
