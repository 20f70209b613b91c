"""A goal: wherever the hypotheses and arcs hold, the target stands in its relation to the bound."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from .angles import End
from .answers import must
from .cyclotomic import ONE, ZERO, Number, stands
from .expressions import Name
from .series import Group, Series, constant, is_constant, subtract

INEQUALITIES = (">=", ">")


class Hypothesis:
    """A real series with a sign. It is computed when first used, since most steps use few."""

    def __init__(self, sign: str, source: Series | Callable[[], Series]) -> None:
        self.sign, self.source = sign, source

    @property
    def series(self) -> Series:
        if callable(self.source):
            self.source = self.source()
        return self.source

    def mapped(self, change: Callable[[Series], Series]) -> Hypothesis:
        return Hypothesis(self.sign, lambda: change(self.series))

    def is_false_constant(self) -> bool:
        return is_constant(self.series) and not stands(self.series.get((), ZERO).sign(), self.sign)


@dataclass(frozen=True)
class Arc:
    axis: int
    low: End
    high: End


@dataclass(frozen=True)
class Goal:
    group: Group
    target: Series
    bound: Number = field(default_factory=lambda: ZERO)
    relation: str = ">="
    hypotheses: tuple[Hypothesis, ...] = ()
    arcs: tuple[Arc, ...] = ()

    @property
    def gap(self) -> Series:
        return subtract(self.target, constant(self.bound))

    def hypothesis(self, index: int, signs: Sequence[str] | None = None) -> Hypothesis:
        must(index < len(self.hypotheses), f"there is no hypothesis {index}")
        found = self.hypotheses[index]
        must(signs is None or found.sign in signs, f"hypothesis {index} has the wrong sign")
        return found

    def inequality(self, index: int) -> Series:
        return self.hypothesis(index, INEQUALITIES).series

    def positive(self, index: int) -> Series:
        """A hypothesis with >, or the square of one with !=."""
        h = self.hypothesis(index, (">", "!="))
        return h.series if h.sign == ">" else self.group.times(h.series, h.series)

    def asking(self, target: Series, relation: str) -> Goal:
        return replace(self, target=target, bound=ZERO, relation=relation)

    def assuming(self, *hypotheses: Hypothesis) -> Goal:
        return replace(self, hypotheses=self.hypotheses + hypotheses)

    def mapped(self, change: Callable[[Series], Series]) -> Goal:
        hypotheses = tuple(h.mapped(change) for h in self.hypotheses)
        return replace(self, target=change(self.target), hypotheses=hypotheses)

    def substituted(self, images: Mapping[int, Callable[[int], Series]]) -> Goal:
        return self.mapped(partial(self.group.substitute, images=images))

    def existence(self, name: Name) -> Goal:
        """The goal that gives a name a value."""
        if name.of == "root":
            return self.asking(name.series, ">=")
        return self.asking(self.group.times(name.series, name.series), ">")


def definition(group: Group, name: Name) -> list[Hypothesis]:
    w = group.unit(name.line)
    if name.of == "root":
        return [Hypothesis("=", subtract(group.times(w, w), name.series)), Hypothesis(">=", w)]
    return [Hypothesis("=", subtract(group.times(w, name.series), constant(ONE)))]
