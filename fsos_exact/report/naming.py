"""The factors of a goal's group in the user's own terms, and series written in them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import count

from flint import fmpq

from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.algebra.group import CIRCLE, LINE, Character, Group
from ..trusted.algebra.series import Series
from ..trusted.language.domains import Kind
from ..trusted.language.notation import combination_text
from ..trusted.opening import Opening
from ..trusted.statement import Statement
from .spelling import product_text, sum_text
from .squares import Terms, signed_exponents
from .values import as_cyclotomic, variables_of

# A character with more bits than this keeps the factors 1 - 2*x, since it has 2^k monomials.
EXPANDED_BITS = 4


@dataclass(frozen=True)
class Factor:
    """A factor's generator is the variable itself, or 1 - 2 * a `bit`, or exp(i * rate * angle).

    A residue's `angle` is pi times its name.
    """

    name: str
    bit: bool = False
    angle: str | None = None
    rate: fmpq = field(default_factory=fmpq)


@dataclass(frozen=True)
class Naming:
    """`legend` explains each generator that is no plain function of a variable."""

    factors: tuple[Factor, ...]
    legend: tuple[str, ...] = ()

    @staticmethod
    def of(statement: Statement, opening: Opening, colors: int = 1) -> Naming:
        """The factors of a statement's goal. Those that a proof adds get fresh names."""
        variables, group = variables_of(statement.problem, colors), opening.goal.group
        naming, legend = Naming(tuple(Factor(v.name) for v in variables)), []
        for axis, variable in enumerate(variables):
            name, domain = variable.name, variable.domain
            if domain.kind is Kind.BITS:
                naming = naming.renamed(axis, Factor(name, bit=True))
            elif domain.is_angle:
                naming = naming.renamed(
                    axis, Factor(name, False, name, fmpq(1, opening.scales[axis]))
                )
            elif domain.kind is Kind.RESIDUES:
                naming = naming.renamed(
                    axis, Factor(name, False, f"pi*{name}", fmpq(2, domain.order))
                )
            elif domain.kind is Kind.SET or (
                domain.kind is Kind.INTERVAL and group.orders[axis] == CIRCLE
            ):
                unit = naming.fresh(f"u_{name}")
                naming = naming.renamed(axis, Factor(unit))
                meaning = (
                    f"`zeta({domain.order})^k` where `{name}` is member `k` of its set, from 0"
                )
                if domain.kind is Kind.INTERVAL:
                    relation = cosine_text(name, unit, domain.low, domain.high)
                    meaning = f"a number of modulus 1 with `{relation}`"
                legend.append(f"`{unit}` is {meaning}")
        for axis in range(len(variables), len(group.orders)):
            line = group.orders[axis] == LINE
            naming = naming.renamed(axis, Factor(naming.fresh("w" if line else "r"), bit=not line))
        return replace(naming, legend=tuple(legend))

    def fresh(self, stem: str) -> str:
        taken = {factor.name for factor in self.factors}
        return next(name for k in count() if (name := f"{stem}{k or ''}") not in taken)

    def renamed(self, axis: int, factor: Factor) -> Naming:
        return replace(self, factors=(*self.factors[:axis], factor, *self.factors[axis + 1 :]))

    def text(self, series: Series) -> str:
        return self.combination(series.group, series.terms.items())

    def combination(self, group: Group, terms: Iterable[tuple[Character, Cyclotomic]]) -> str:
        """Highest degree first. Conjugate waves are joined into cosines and sines."""
        series, summands = self._in_bits(group, terms), []
        real = series.is_real()
        for character in sorted(series.terms, key=lambda c: _order(group, c)):
            value, pairs = series[character], signed_exponents(group, character)
            waves = [(self.factors[i].rate * e, self.factors[i].angle or "") for i, e in pairs]
            waves = [(rate, angle) for rate, angle in waves if angle]
            plain = [(i, e) for i, e in pairs if self.factors[i].angle is None]
            powers = [self._power(i, e, len(pairs)) for i, e in plain]
            if not waves:
                summands.append(product_text(value, powers))
            elif not (real and all(group.orders[i] in (LINE, 2) for i, _ in plain)):
                angle = combination_text(waves)
                wave = f"exp(I*{angle})" if angle.isidentifier() else f"exp(I*({angle}))"
                summands.append(product_text(value, [*powers, wave]))
            elif _order(group, character) <= _order(group, conjugate := group.conjugate(character)):
                share = 1 if character == conjugate else 2
                for part, wave in ((value.real * share, "cos"), (-value.imag * share, "sin")):
                    factors = [*powers, f"{wave}({combination_text(waves)})"]
                    summands += [product_text(part, factors)] if part else []
        return sum_text(summands)

    def _in_bits(self, group: Group, terms: Iterable[tuple[Character, Cyclotomic]]) -> Series:
        """The same terms, where a bit's exponent in a short character stands for the bit itself."""
        result = []
        for character, value in terms:
            parts = [(character, value)]
            for pair in character if len(character) <= EXPANDED_BITS else ():
                if self.factors[pair[0]].bit:
                    without = [(tuple(p for p in c if p != pair), v) for c, v in parts]
                    parts = without + [(c, v * -2) for c, v in parts]
            result += parts
        return Series.of(group, result)

    def _power(self, axis: int, exponent: int, length: int) -> str:
        factor = self.factors[axis]
        if factor.bit and length > EXPANDED_BITS:
            return f"(1 - 2*{factor.name})"
        power = "" if exponent == 1 else f"^{exponent}" if exponent > 0 else f"^({exponent})"
        return factor.name + power

    def squared(self, group: Group, terms: Terms) -> str:
        root = Series.of(group, ((character, as_cyclotomic(value)) for character, value in terms))
        text = self.text(root)
        if not root.is_real():
            return f"abs({text})^2"
        return text if text == "1" else f"{text}^2" if text.isidentifier() else f"({text})^2"


def _order(group: Group, character: Character) -> tuple[int, list[tuple[int, int]]]:
    pairs = signed_exponents(group, character)
    return -sum(abs(e) for _, e in pairs), [(index, -e) for index, e in pairs]


def cosine_text(name: str, unit: str, low: Cyclotomic, high: Cyclotomic) -> str:
    parts = [((low + high) / 2, "1"), ((high - low) / 2, f"re({unit})")]
    return f"{name} = {sum_text(product_text(value, [text]) for value, text in parts if value)}"
