"""A tree of steps as a person would lay it out: a run of steps on one goal is one paragraph."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from ..trusted import rules
from ..trusted.algebra.series import Series
from ..trusted.goal import Goal, Hypothesis, Sign
from ..trusted.step import Step

# A lemma, a positive factor, a supposition that is to be refuted, or the turn to proving 0 > 0.
Move: TypeAlias = "Paragraph | Series | Hypothesis | rules.Contradiction"


@dataclass(eq=False)
class Paragraph:
    """The `moves` lead from what is `stated` to the `goal` that `step` and its `children` prove."""

    stated: Goal
    step: Step
    goal: Goal = field(init=False)
    moves: list[Move] = field(default_factory=list)
    children: list[Paragraph] = field(default_factory=list)
    number: int = 0

    @property
    def lemmas(self) -> list[Paragraph]:
        return [move for move in self.moves if isinstance(move, Paragraph)]

    def unfold(self) -> None:
        self.goal = self.stated
        while (found := _move(self.goal, self.step)) is not None:
            move, self.goal, self.step = found
            self.moves.append(move)
        if self.step.children:
            goals = self.step.subgoals(self.goal)
            self.children = [Paragraph(*pair) for pair in zip(goals, self.step.children)]


def in_order(roots: Sequence[Paragraph]) -> Iterator[Paragraph]:
    """Unfold and number the paragraphs, each before its lemmas and its children."""
    pending, number = list(reversed(roots)), 0
    while pending:
        paragraph = pending.pop()
        paragraph.number = number = number + 1
        paragraph.unfold()
        yield paragraph
        pending += reversed([*paragraph.lemmas, *paragraph.children])


def _move(goal: Goal, step: Step) -> tuple[Move, Goal, Step] | None:
    """What a step does, and the goal and step that follow, if the argument goes straight on."""
    if not isinstance(step, rules.Lemma | rules.Denominator | rules.Contradiction | rules.Split):
        return None
    branches = list(zip(step.subgoals(goal), step.children))
    match step:
        case rules.Lemma():
            return Paragraph(*branches[0]), *branches[1]
        case rules.Denominator():
            return goal.positive(step.hypothesis), *branches[0]
        case rules.Contradiction():
            return step, *branches[0]
    # A split on the goal's own sign is a proof by contradiction.
    left = [branch for branch in branches if not _is_assumed(branch[0])]
    return (left[0][0].hypotheses[-1], *left[0]) if len(left) == 1 else None


def _is_assumed(goal: Goal) -> bool:
    last = goal.hypotheses[-1]
    return last.sign in (Sign.POSITIVE, Sign.above(goal.strict)) and last.series == goal.gap
