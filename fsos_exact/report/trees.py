"""A tree of steps as a numbered proof, each step of which can be verified by expanding it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from ..trusted import rules
from ..trusted.certificate import Tree
from ..trusted.goal import Goal, Sign
from ..trusted.language.notation import number_text
from ..trusted.statement import Coloring, Formula, Statement
from . import answers
from .items import LINE_LETTERS, Display, Item, Prose, letters_of
from .naming import Naming
from .paragraphs import Paragraph, in_order
from .room import Room, TooLong
from .spelling import bracketed
from .steps import Words, definition_text
from .values import counted, readable


def tree_items(statement: Statement, tree: Tree, letters: int | None) -> list[Item]:
    """The proof in full if it fits so many letters, and else its outline."""
    if isinstance(tree.step, rules.Enumeration):
        bound = f"{'above' if tree.strict else 'at least'} {readable(tree.bound)}"
        return [
            Prose(f"At each point, {_subject(statement)} was computed exactly, and is {bound}.")
        ]
    items: list[Item] = []
    used, room = 0, Room(letters)
    try:
        for item in _Writer(statement, tree, room).items():
            items.append(item)
            room.for_letters(used := used + letters_of([item]))
    except TooLong:
        items = [_outline(tree)]
    return items + list(_conclusion(statement, tree))


def _subject(statement: Statement) -> str:
    return "minus " * (statement.sense < 0) + answers.value_name(statement)


def _outline(tree: Tree) -> Prose:
    steps = [step for root in (tree.step, *tree.sides) for step in root.steps()]
    counts = Counter(step.rule for step in steps).most_common()
    listed = ", ".join(f"{rule} ({number:,})" for rule, number in counts)
    shape = (
        f"Its {len(steps):,} steps use the rules {listed}."
        if len(steps) > 1
        else f"It is one step, by the rule {tree.step.rule}."
    )
    return Prose(f"The proof is long; --full writes it out. {shape}")


def _conclusion(statement: Statement, tree: Tree) -> Iterator[Item]:
    problem, relaxation = statement.problem, tree.relaxation
    if isinstance(problem, Coloring):
        yield Prose(f"So there is no colouring with {counted(relaxation.colors or 0, 'colour')}.")
    elif isinstance(problem, Formula) and relaxation.assumed:
        yield Prose("That assumes some soft clauses. Breaking one of them costs its weight.")


class _Writer:
    """Side goals are written first."""

    def __init__(self, statement: Statement, tree: Tree, room: Room) -> None:
        self.statement, self.tree, self.room = statement, tree, room
        self.opening = statement.open(tree.relaxation)
        self.main = replace(self.opening.goal, bound=tree.bound, strict=tree.strict)
        self.naming = Naming.of(statement, self.opening, tree.relaxation.colors or 1)

    def items(self) -> Iterator[Item]:
        yield from self._preamble()
        leads = self._roots()
        paragraphs = []
        for paragraph in in_order(list(leads)):
            paragraphs.append(paragraph)
            self.room.for_letters(len(paragraphs) * LINE_LETTERS)
        if len(paragraphs) == 1 and not paragraphs[0].moves:
            yield from Words(paragraphs[0], self.naming, self.room, brief=False).items()
            return
        namings = dict.fromkeys(leads, self.naming)
        cases: dict[Paragraph, int] = {}
        for paragraph in paragraphs:
            naming, lead = namings[paragraph], leads.get(paragraph, "")
            words = Words(paragraph, naming, self.room, brief=True)
            first, *rest = words.items()
            if isinstance(first, Prose):
                parent = cases.get(paragraph)
                claim = (
                    f"the goal of step {parent}"
                    if parent
                    else self._claim(paragraph.stated, naming)
                )
                text = f"{lead + ', show' if lead else 'Show'} {claim}. {first.text}"
                first = Prose(text, paragraph.number if len(paragraphs) > 1 else None)
            yield from (first, *rest)
            namings |= dict.fromkeys(paragraph.lemmas, naming)
            namings |= zip(paragraph.children, words.namings)
            leads |= zip(paragraph.children, words.leads)
            if isinstance(paragraph.step, rules.Split):
                cases |= dict.fromkeys(paragraph.children, paragraph.number)

    def _preamble(self) -> Iterator[Item]:
        naming = self.naming
        yield from (Prose(f"Below, {line}.") for line in naming.legend)
        if self.main.names:
            texts = (definition_text(naming, n.axis, n.root, n.operand) for n in self.main.names)
            yield from (Prose("Write"), Display(", ".join(texts)))
        if not self.statement.problem.pointwise:
            yield Prose(
                f"The first function below is {_subject(self.statement)}, "
                "or 0 in a proof by contradiction."
            )

    def _roots(self) -> dict[Paragraph, str]:
        """The paragraphs that no other leads to, and what each begins with."""
        roots = {}
        for side, step in zip(self.opening.sides, self.tree.sides):
            lead = "For the claim to be defined" if side.node else "For its later relation"
            roots[Paragraph(side.goal, step)] = lead
        return roots | {Paragraph(self.main, self.tree.step): "For the claim" * bool(roots)}

    def _claim(self, goal: Goal, naming: Naming) -> str:
        self.room.for_terms(len(goal.target.terms))
        left = naming.text(goal.target)
        for name in self.main.names if goal.strict else ():
            if not name.root and (name.operand * name.operand).terms == goal.target.terms:
                left = f"{bracketed(naming.text(name.operand))}^2"
        return f"`{left} {Sign.above(goal.strict)} {number_text(goal.bound)}`"
