"""The words for each rule."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import singledispatchmethod
from itertools import groupby

from flint import fmpq

from ..trusted import rules
from ..trusted.algebra.cyclotomic import ONE, Cyclotomic
from ..trusted.algebra.group import LINE, Group
from ..trusted.algebra.series import Series
from ..trusted.goal import Hypothesis
from ..trusted.language.domains import End
from ..trusted.language.notation import combination_text, end_text, number_text
from ..trusted.step import Step, Terms
from .identities import IdentityWords
from .items import Display, Item, Prose
from .naming import Factor, Naming, cosine_text
from .paragraphs import Paragraph
from .room import Room
from .spelling import bracketed
from .values import counted


def definition_text(naming: Naming, axis: int, root: bool, operand: Series) -> str:
    text = naming.text(operand)
    value = f"sqrt({text})" if root else f"1/{bracketed(text)}"
    return f"{naming.factors[axis].name} = {value}"


def _cited(numbers: Sequence[int]) -> str:
    *others, last = map(str, numbers)
    return f"steps {', '.join(others)} and {last}" if others else f"step {last}"


class Words:
    """One paragraph in words. Writing it sets each child's naming, and what it begins with."""

    def __init__(self, paragraph: Paragraph, naming: Naming, room: Room, brief: bool) -> None:
        self.paragraph, self.naming, self.room, self.brief = paragraph, naming, room, brief
        self.goal, self.numbers = paragraph.goal, [child.number for child in paragraph.children]
        self.leads = [""] * len(self.numbers)
        self.namings = [naming] * len(self.numbers)

    def items(self) -> list[Item]:
        first, *rest = self.of(self.paragraph.step)
        if isinstance(first, Prose):
            first = Prose(" ".join([*self._moves(), first.text]))
        return [first, *rest]

    def _moves(self) -> Iterator[str]:
        for _, run in groupby(self.paragraph.moves, type):
            moves = list(run)
            if lemmas := [move.number for move in moves if isinstance(move, Paragraph)]:
                yield f"Take {_cited(lemmas)} as {'lemmas' if lemmas[1:] else 'a lemma'}."
            elif factors := [self._series(move) for move in moves if isinstance(move, Series)]:
                product = "*".join(map(bracketed, factors)) if factors[1:] else factors[0]
                yield f"Multiply by `{product} > 0`."
            elif supposed := [move for move in moves if isinstance(move, Hypothesis)]:
                facts = ", ".join(f"`{self._series(h.series)} {h.sign} 0`" for h in supposed)
                yield f"If it fails, then {facts}."
            else:
                yield "It is enough to deduce `0 > 0`."

    def _series(self, series: Series) -> str:
        return self._text(tuple(series.terms.items()))

    def _text(self, terms: Terms) -> str:
        self.room.for_terms(len(terms))
        return self.naming.combination(self.goal.group, terms)

    @singledispatchmethod
    def of(self, step: Step) -> list[Item]:
        """A rule without words of its own is described by the first line of its class."""
        summary = (type(step).__doc__ or "").strip().splitlines()[0].replace("`", "")
        return [Prose(f"By the rule {step.rule}: {summary[:1].lower()}{summary[1:]}")]

    @of.register
    def _identity(self, step: rules.Identity) -> list[Item]:
        return IdentityWords(self.goal, step, self.naming, self.room).items(self.brief)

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
        return [Prose(f"The left side is always {values}, so {_cited(self.numbers)} is enough.")]

    @of.register
    def _weakening(self, step: rules.Weakening) -> list[Item]:
        return [Prose(f"It follows from {_cited(self.numbers)}.")]

    @of.register
    def _cases(self, step: rules.Cases) -> list[Item]:
        group, order = self.goal.group, len(self.numbers)
        character = self.naming.combination(group, [(step.character, ONE)])
        values = (number_text(Cyclotomic.zeta(order, k)) for k in range(order))
        self.leads = [f"If `{character} = {value}`" for value in values]
        factor = self.naming.factors[step.axis]
        if len(step.character) == 1 and (factor.bit or factor.angle):
            self.leads = [f"If `{factor.name} = {k}`" for k in range(order)]
        return [
            Prose(f"The cases are {_cited(self.numbers)}, in which `{factor.name}` is eliminated.")
        ]

    @of.register
    def _split(self, step: rules.Split) -> list[Item]:
        signs = (">", "<", "=") if step.strict else (">=", "<")
        self.leads = [f"If `{self._text(step.terms)} {sign} 0`" for sign in signs]
        return [Prose(f"The cases are {_cited(self.numbers)}.")]

    @of.register
    def _scaling(self, step: rules.Scaling) -> list[Item]:
        names = {axis: self.naming.factors[axis].name for axis in step.axes}
        faces = [values for values, _ in step.faces(self.goal)]
        self.leads = [
            "If " + " and ".join(f"`{names[a]} = {v}`" for a, v in face.items()) for face in faces
        ]
        rest = (
            f"That leaves {_cited(self.numbers)}."
            if faces
            else "No such point meets the hypotheses."
        )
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
        self.namings = [naming]
        return [
            Prose(f"For {_cited(self.numbers)}, choose complex numbers of modulus 1 with"),
            Display(", ".join(texts)),
        ]

    @of.register
    def _tangent(self, step: rules.Tangent) -> list[Item]:
        unit = self.naming.combination(self.goal.group, [(((step.axis, 1),), ONE)])
        t = self.naming.fresh("s")
        self.namings = [self.naming.renamed(step.axis, Factor(t)), self.naming]
        self.leads = [
            f"If `{unit} = (1 + I*{t})/(1 - I*{t})` for a real `{t}`",
            f"If `{unit} = -1`",
        ]
        return [
            Prose(
                f"The cases are {_cited(self.numbers)}. In the first, "
                f"powers of `1 + {t}^2` clear the denominators."
            )
        ]

    @of.register
    def _naming(self, step: rules.Naming) -> list[Item]:
        axis = len(self.goal.group.orders)
        wider = self.naming.renamed(axis, Factor(self.naming.fresh("w")))
        self.namings = [self.naming, wider]
        text = definition_text(wider, axis, step.root, Series.of(self.goal.group, step.terms))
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
                f"so its point is on one side of their chord. Go to {_cited(self.numbers)}."
            )
        ]


def _bearing(bearing: rules.Bearing) -> str:
    if bearing.slope == 0:
        return end_text(End(Cyclotomic.of(0), bearing.pi))
    return combination_text([(bearing.pi, "pi"), (fmpq(2), f"arctan({bearing.slope})")])
