"""A tree of steps as a numbered proof, each step of which can be verified by expanding it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import singledispatchmethod
from itertools import groupby, repeat

from flint import fmpq

from ..trusted import rules
from ..trusted.algebra.cyclotomic import ONE, Cyclotomic
from ..trusted.algebra.group import LINE, Group
from ..trusted.algebra.series import Series
from ..trusted.certificate import Tree
from ..trusted.goal import Goal, Sign
from ..trusted.language.domains import End
from ..trusted.language.notation import combination_text, end_text, number_text
from ..trusted.statement import Coloring, Formula, Statement
from ..trusted.step import Step, Terms
from . import answers
from .items import Display, Equation, Item, Prose, letters_of
from .listing import WRITTEN_TERMS
from .naming import Factor, Naming, cosine_text
from .spelling import product_text
from .squares import Leaf
from .values import counted, readable

# A hypothesis longer than this gets a letter of its own in an identity.
SHORT_FACTOR = 40
# An estimate of a leaf's terms may be a few times too large, and a term takes some letters.
LETTERS_PER_ESTIMATED_TERM = 3


class _TooLong(Exception):
    """The proof does not fit the room that it was given."""


def tree_items(statement: Statement, tree: Tree, letters: int | None) -> list[Item]:
    """The proof in full if it fits so many letters, and else its outline."""
    if isinstance(tree.step, rules.Enumeration):
        bound = f"{'above' if tree.strict else 'at least'} {readable(tree.bound)}"
        return [
            Prose(f"At each point, {_subject(statement)} was computed exactly, and is {bound}.")
        ]
    items: list[Item] = []
    used = 0
    try:
        for item in _Writer(statement, tree, letters).items():
            items.append(item)
            if letters is not None and (used := used + letters_of([item])) > letters:
                raise _TooLong
    except _TooLong:
        items = list(_outline(tree))
    return items + list(_conclusion(statement, tree))


def _subject(statement: Statement) -> str:
    return "minus " * (statement.sense < 0) + answers.value_name(statement)


def _outline(tree: Tree) -> Iterator[Item]:
    steps = [step for root in (tree.step, *tree.sides) for step in root.steps()]
    counts = Counter(step.rule for step in steps).most_common()
    listed = ", ".join(f"{rule} ({number:,})" for rule, number in counts)
    yield Prose(
        f"The proof is long; --full writes it out. It has {counted(len(steps), 'step')}, and "
        f"begins with the rule {tree.step.rule}. Its rules, with the number of uses, are {listed}."
    )


def _conclusion(statement: Statement, tree: Tree) -> Iterator[Item]:
    problem, relaxation = statement.problem, tree.relaxation
    if isinstance(problem, Coloring):
        yield Prose(f"So there is no colouring with {counted(relaxation.colors or 0, 'colour')}.")
    elif isinstance(problem, Formula) and relaxation.assumed:
        yield Prose("That assumes some soft clauses. Breaking one of them costs its weight.")


class _Writer:
    """Steps are numbered in the order in which they are written, side goals first."""

    def __init__(self, statement: Statement, tree: Tree, letters: int | None) -> None:
        self.statement, self.tree, self.letters = statement, tree, letters
        self.opening = statement.open(tree.relaxation)
        # A step may stand in several places, so numbers come from the sizes of subtrees.
        self.sizes: dict[int, int] = {}
        for step in reversed([s for root in (*tree.sides, tree.step) for s in root.steps()]):
            self.sizes[id(step)] = 1 + sum(self.sizes[id(child)] for child in step.children)

    def items(self) -> Iterator[Item]:
        tree, opening = self.tree, self.opening
        naming = Naming.of(self.statement, opening, tree.relaxation.colors or 1)
        main = replace(opening.goal, bound=tree.bound, strict=tree.strict)
        yield from (Prose(f"Below, {line}.") for line in naming.legend)
        if main.names:
            texts = (_definition(naming, n.axis, n.root, n.operand) for n in main.names)
            yield from (Prose("Write"), Display(", ".join(texts)))
        if not self.statement.problem.pointwise:
            yield Prose(
                f"The first function below is {_subject(self.statement)}, "
                "or 0 in a proof by contradiction."
            )
        roots = [(side.goal, step) for side, step in zip(opening.sides, tree.sides)]
        leads = [
            "For the claim to be defined" if s.node else "For its later relation"
            for s in opening.sides
        ]
        pending, number = [], 1
        for (goal, step), lead in zip(
            [*roots, (main, tree.step)], [*leads, "For the claim" * bool(roots)]
        ):
            pending.append((number, goal, step, naming, lead, 0))
            number += self.sizes[id(step)]
        alone, claims = number == 2, dict[int, str]()
        pending.reverse()
        while pending:
            number, goal, step, naming, lead, parent = pending.pop()
            self.make_room(len(goal.target.terms))
            numbers = [number + 1]
            for child in step.children:
                numbers.append(numbers[-1] + self.sizes[id(child)])
            goals, here = step.subgoals(goal), _Words(goal, naming, numbers[:-1], self)
            first, *rest = here.of(step)
            if isinstance(first, Prose):
                shown, claims[number] = claims.get(parent), here.claim()
                what = (
                    f"the inequality of step {parent}"
                    if shown == claims[number]
                    else f"`{claims[number]}`"
                )
                show = f"{lead + ', show' if lead else 'Show'} {what}. "
                first = Prose(first.text if alone else show + first.text, None if alone else number)
            yield from (first, *rest)
            children = zip(
                numbers,
                goals,
                step.children,
                here.namings(len(goals)),
                here.leads(len(goals)),
                repeat(number),
            )
            pending += reversed(list(children))

    def make_room(self, terms: int) -> None:
        WRITTEN_TERMS.enforce(terms if self.letters is None else 0)
        if self.letters is not None and terms * LETTERS_PER_ESTIMATED_TERM > self.letters:
            raise _TooLong


def _definition(naming: Naming, axis: int, root: bool, operand: Series) -> str:
    text = naming.text(operand)
    value = f"sqrt({text})" if root else f"1/{text}" if text.isidentifier() else f"1/({text})"
    return f"{naming.factors[axis].name} = {value}"


class _Words:
    """One step in words. `numbers` are those of its children."""

    def __init__(self, goal: Goal, naming: Naming, numbers: list[int], writer: _Writer) -> None:
        self.goal, self.naming, self.numbers, self.writer = goal, naming, numbers, writer
        self._leads: list[str] = []
        self._namings: list[Naming] = []
        self._letters: dict[int, str] = {}

    def leads(self, count: int) -> list[str]:
        """What each child's paragraph begins with."""
        return self._leads or [""] * count

    def namings(self, count: int) -> list[Naming]:
        return self._namings or [self.naming] * count

    def claim(self) -> str:
        goal = self.goal
        return (
            f"{self.naming.text(goal.target)} {Sign.above(goal.strict)} {number_text(goal.bound)}"
        )

    def _text(self, terms: Terms) -> str:
        self.writer.make_room(len(terms))
        return self.naming.combination(self.goal.group, terms)

    def _steps(self) -> str:
        *others, last = map(str, self.numbers)
        return f"steps {', '.join(others)} and {last}" if others else f"step {last}"

    @singledispatchmethod
    def of(self, step: Step) -> list[Item]:
        """A rule without words of its own is described by the first line of its class."""
        summary = (type(step).__doc__ or "").strip().splitlines()[0].replace("`", "")
        return [Prose(f"By the rule {step.rule}: {summary[:1].lower()}{summary[1:]}")]

    @of.register
    def _identity(self, step: rules.Identity) -> list[Item]:
        goal, naming, leaf = self.goal, self.naming, Leaf(self.goal, step)
        self.writer.make_room(
            Leaf(goal, replace(step, remainder=None)).size
            if isinstance(step.remainder, rules.Pointwise)
            else leaf.size
        )
        constant, squares = leaf.compact(indicators=False)
        summands = [
            product_text(
                each.weight, [*self._factors(each.times), naming.squared(goal.group, each.terms)]
            )
            for each in squares
        ]
        summands += [number_text(constant)] if constant else []
        for multiplier in step.multipliers:
            factor = self._text(multiplier.terms)
            summands.append(
                "*".join(
                    [
                        *([] if factor == "1" else [f"({factor})"]),
                        *self._factors((multiplier.constraint,)),
                    ]
                )
            )
        checked = [text for summand in step.summands for text in self._by_values(summand)]
        if isinstance(step.remainder, rules.Pointwise):
            checked.append(f"({self._text(tuple(leaf.remainder.terms.items()))})")
        used = sorted(
            {i for each in squares for i in each.times} | {m.constraint for m in step.multipliers}
        )
        facts = [
            f"{self._letters.get(i) or naming.text(goal.hypotheses[i].series)} "
            f"{goal.hypotheses[i].sign} 0"
            for i in used
        ]
        opening = "Using `" + "`, `".join(facts) + "`:" if facts else "By expanding,"
        items: list[Item] = [
            Prose(opening),
            Equation(naming.text(goal.gap), tuple(summands + checked) or ("0",)),
        ]
        for index, letter in self._letters.items():
            items.append(Display(f"{letter} = {naming.text(goal.hypotheses[index].series)}"))
        if checked:
            last = (
                "The last term is" if len(checked) == 1 else f"The last {len(checked):,} terms are"
            )
            sign = "positive" if goal.strict and step.positive is None else "nonnegative"
            items.append(Prose(f"{last} {sign} at each of finitely many values."))
        return items

    def _factors(self, times: tuple[int, ...]) -> list[str]:
        factors = []
        for index, run in groupby(sorted(times)):
            text = self._letters.get(index) or self.naming.text(self.goal.hypotheses[index].series)
            if len(text) > SHORT_FACTOR:
                text = self._letters[index] = self.naming.fresh(f"h{index + 1}")
            power = len(list(run))
            factors.append(
                (text if text.isidentifier() else f"({text})") + f"^{power}" * (power > 1)
            )
        return factors

    def _by_values(self, summand: rules.ByValues | rules.Local | rules.Products) -> Iterator[str]:
        if isinstance(summand, rules.Local):
            yield f"({self._text(summand.terms)})"
        elif isinstance(summand, rules.ByValues):
            for weight, *numbers in summand.uses:
                support = tuple(dict.fromkeys(summand.support[abs(n) - 1] for n in numbers))
                places = (
                    (1 + support.index(summand.support[abs(n) - 1])) * (n // abs(n))
                    for n in numbers
                )
                once = replace(summand, support=support, uses=((1, *places),), denominator=1)
                text = self.naming.text(once.series(self.goal))
                yield product_text(ONE * fmpq(weight, summand.denominator), [f"({text})"])

    @of.register
    def _sums(self, step: rules.Sums) -> list[Item]:
        names = [self.naming.fresh(f"S{j}") for j in range(1, len(step.sums) + 1)]
        outer = Naming(tuple(map(Factor, names))).combination(
            Group((LINE,) * len(names)), step.outer
        )
        sums = ", ".join(f"{name} = {self._text(terms)}" for name, terms in zip(names, step.sums))
        text = f"The left side is `{outer}`, which meets the bound at each value of"
        return [Prose(text), Display(sums)]

    @of.register
    def _propagation(self, step: rules.Propagation) -> list[Item]:
        soft, hard = counted(len(step.soft), "weighted clause"), counted(len(step.hard), "clause")
        text = (
            f"The left side is the cost of {soft}, and the hypotheses give {hard}. From these, "
            f"unit propagation derives {counted(len(step.derived), 'clause')} that any "
            "counterexample would meet. The last of them is empty."
        )
        return [Prose(text)]

    @of.register
    def _integrality(self, step: rules.Integrality) -> list[Item]:
        values = f"`{number_text(step.offset)}` plus a multiple of `{step.step}`"
        return [Prose(f"The left side is always {values}, so {self._steps()} is enough.")]

    @of.register
    def _weakening(self, step: rules.Weakening) -> list[Item]:
        return [Prose(f"It follows from {self._steps()}.")]

    @of.register
    def _contradiction(self, step: rules.Contradiction) -> list[Item]:
        return [Prose(f"By {self._steps()}, no point meets the hypotheses.")]

    @of.register
    def _lemma(self, step: rules.Lemma) -> list[Item]:
        first, second = self.numbers
        return [Prose(f"Step {first} proves a lemma, and step {second} uses it.")]

    @of.register
    def _cases(self, step: rules.Cases) -> list[Item]:
        group, order = self.goal.group, len(self.numbers)
        character = self.naming.combination(group, [(step.character, ONE)])
        values = (number_text(Cyclotomic.zeta(order, k)) for k in range(order))
        self._leads = [f"If `{character} = {value}`" for value in values]
        factor = self.naming.factors[step.axis]
        if len(step.character) == 1 and (factor.bit or factor.angle):
            self._leads = [f"If `{factor.name} = {k}`" for k in range(order)]
        return [Prose(f"The cases are {self._steps()}, in which `{factor.name}` is eliminated.")]

    @of.register
    def _split(self, step: rules.Split) -> list[Item]:
        signs = (">", "<", "=") if step.strict else (">=", "<")
        self._leads = [f"If `{self._text(step.terms)} {sign} 0`" for sign in signs]
        return [Prose(f"The cases are {self._steps()}.")]

    @of.register
    def _denominator(self, step: rules.Denominator) -> list[Item]:
        factor = self.naming.text(self.goal.positive(step.hypothesis))
        return [Prose(f"Multiplying by `{factor} > 0` gives {self._steps()}.")]

    @of.register
    def _scaling(self, step: rules.Scaling) -> list[Item]:
        names = {axis: self.naming.factors[axis].name for axis in step.axes}
        faces = [values for values, _ in step.faces(self.goal)]
        self._leads = [
            "If " + " and ".join(f"`{names[a]} = {v}`" for a, v in face.items()) for face in faces
        ]
        rest = f"That leaves {self._steps()}." if faces else "No such point meets the hypotheses."
        listed = ", ".join(f"`{name}`" for name in names.values())
        return [
            Prose(
                f"It is homogeneous in {listed}, so scale the largest of their moduli to 1. {rest}"
            )
        ]

    @of.register
    def _cosine(self, step: rules.Cosine) -> list[Item]:
        naming, texts = self.naming, []
        for axis, ends in step.ends(self.goal).items():
            name = naming.factors[axis].name
            naming = naming.renamed(axis, Factor(unit := naming.fresh(f"u_{name}")))
            texts.append(cosine_text(name, unit, *ends))
        self._namings = [naming]
        return [
            Prose(f"For {self._steps()}, choose complex numbers of modulus 1 with"),
            Display(", ".join(texts)),
        ]

    @of.register
    def _tangent(self, step: rules.Tangent) -> list[Item]:
        unit = self.naming.combination(self.goal.group, [(((step.axis, 1),), ONE)])
        t = self.naming.fresh("s")
        self._namings = [self.naming.renamed(step.axis, Factor(t)), self.naming]
        self._leads = [
            f"If `{unit} = (1 + I*{t})/(1 - I*{t})` for a real `{t}`",
            f"If `{unit} = -1`",
        ]
        return [
            Prose(
                f"The cases are {self._steps()}. In the first, "
                f"powers of `1 + {t}^2` clear the denominators."
            )
        ]

    @of.register
    def _naming(self, step: rules.Naming) -> list[Item]:
        axis = len(self.goal.group.orders)
        wider = self.naming.renamed(axis, Factor(self.naming.fresh("w")))
        self._namings = [self.naming, wider]
        text = _definition(wider, axis, step.root, Series.of(self.goal.group, step.terms))
        return [
            Prose(
                f"Write `{text}`, which exists by step {self.numbers[0]}, "
                f"and go to step {self.numbers[1]}."
            )
        ]

    @of.register
    def _arc(self, step: rules.Arc) -> list[Item]:
        span = self.goal.arcs[step.arc]
        factor = self.naming.factors[span.axis]
        angle = combination_text([(factor.rate, factor.name)])
        low, high = (_bearing(bearing) for bearing in (step.start, step.end))
        return [
            Prose(
                f"The angle `{angle}` lies between `{low}` and `{high}`, "
                f"so its point is on one side of their chord. Go to {self._steps()}."
            )
        ]


def _bearing(bearing: rules.Bearing) -> str:
    if bearing.slope == 0:
        return end_text(End(Cyclotomic.of(0), bearing.pi))
    return combination_text([(bearing.pi, "pi"), (fmpq(2), f"arctan({bearing.slope})")])
