"""The semidefinite program for a formula or graph on given supports, and its exact proof."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import prod

import numpy as np
from flint import fmpq

from ...rounding.factors import round_factors
from ...sdp.partition import Estimate, Partition, locate
from ...sdp.spectrum import Array, Spectrum
from ...trusted import limits
from ...trusted.algebra.cyclotomic import ONE, Cyclotomic
from ...trusted.algebra.group import TRIVIAL, Character
from ...trusted.algebra.matrix import Matrix
from ...trusted.algebra.series import Series
from ...trusted.certificate import Dominated, Multiplier, Pointwise, Proof, Squares
from ..reductions.subgroup import generated_subgroup
from .relaxation import Relaxation

# Multipliers beyond the constant ones are added up to this number, and this much look-up work.
MOST_COLUMNS = 12_000
MOST_LOOKUPS = 20_000_000


@dataclass(frozen=True, eq=False)
class Model:
    """A relaxation with the constraints that a proof may use, and the proof's other fields.

    A model whose target is 0 asks for a contradiction.
    """

    relaxation: Relaxation
    template: Proof
    equations: dict[int, Series]
    inequalities: dict[int, Series]

    @cached_property
    def spectrum(self) -> Spectrum:
        return Spectrum.of(self.relaxation.target)

    @cached_property
    def terms(self) -> list[Character]:
        """Every character of the target or a constraint."""
        parts = [self.relaxation.target, *self.equations.values(), *self.inequalities.values()]
        return list(dict.fromkeys(character for part in parts for character in part.terms))

    def pointwise(self, bound: fmpq) -> Proof | None:
        """The dense proof, on a small group: a broken constraint is charged above the bound."""
        target = self.relaxation.target
        if len({axis for term in self.terms for axis, _ in term}) > 24:
            return None
        charge = Cyclotomic.of(abs(bound)) + sum(value.taxicab() for value in target.terms.values())
        total = Series.sum(target.group, self.equations.values()) * charge + target - bound
        subgroup = generated_subgroup(total)
        if prod(subgroup.series.group.orders) * (len(total.terms) + 8) > limits.POINTWISE.most:
            return None
        multipliers = tuple(Multiplier(index, ((TRIVIAL, -charge),)) for index in self.equations)
        remainder = Pointwise(subgroup.generators)
        return replace(
            self.template, bound=Cyclotomic.of(bound), multipliers=multipliers, remainder=remainder
        )


class Program:
    """Column j of the multipliers is a constraint times the real part of a character."""

    def __init__(
        self, model: Model, supports: Sequence[Array], factors: Array, offset: fmpq
    ) -> None:
        """`factors` are the characters worth multiplying by. Values count from `offset`."""
        self.model, self.supports, self.offset = model, supports, offset
        spectrum = model.spectrum
        problem = Partition.of(spectrum, supports)
        problem.target[0] -= float(offset / spectrum.scale)
        self.columns: list[tuple[int, Character | None]] = []
        entries = list(self._entries(problem.keys, factors))
        if entries:
            from scipy import sparse

            rows, columns, values = map(np.concatenate, zip(*entries))
            matrix = sparse.csr_array(
                (values, (rows, columns)), (len(problem.keys), len(self.columns))
            )
            signed = np.array([character is None for _, character in self.columns])
            problem = replace(problem, multipliers=matrix, signed=signed)
        self.problem = problem

    def _entries(self, keys: Array, factors: Array) -> Iterator[tuple[Array, Array, Array]]:
        model, characters = self.model, self.model.spectrum.characters
        one = characters.rows([TRIVIAL])
        size = sum(len(series.terms) for series in model.equations.values())
        factors = np.concatenate([one, factors[: MOST_LOOKUPS // max(size, 1)]])
        exact = characters.exact(factors)
        allowance = max(MOST_COLUMNS // max(len(model.equations), 1), 1)
        for free, constraints in ((True, model.equations), (False, model.inequalities)):
            options = factors if free else one
            for index, series in constraints.items():
                if not series.terms:
                    continue
                part = Spectrum.of(series, fmpq(1))
                down = characters.quotient_keys(options, part.rows)
                places, found = locate(keys, down)
                # A product with the constraint's own characters adds nothing.
                fresh = ~np.isin(down[:, 0], part.keys) | (np.arange(len(options)) == 0)
                for choice in np.flatnonzero(found.all(axis=1) & fresh)[:allowance]:
                    inverse = characters.reduced(-options[choice : choice + 1])
                    up = locate(keys, characters.quotient_keys(inverse, part.rows)[0])[0]
                    rows = np.concatenate([places[choice], up])
                    yield (
                        rows,
                        np.full(len(rows), len(self.columns)),
                        np.tile(part.coefficients / 2, 2),
                    )
                    self.columns.append((index, exact[choice] if free else None))

    def value(self, number: float) -> fmpq:
        """A number of the solver's, in the units of the target."""
        return fmpq(*float(number).as_integer_ratio()) * self.model.spectrum.scale + self.offset

    def proof(self, estimate: Estimate, above: fmpq) -> Proof | None:
        """A proof of a bound strictly above the given one, which the estimate must exceed."""
        problem, spectrum = self.problem, self.model.spectrum
        gap = self.value(estimate.lower) - above
        unit = fmpq(1)
        while unit > gap / 4:
            unit /= 2
        bound = ((above / unit).floor() + 1) * unit
        room = float((self.value(estimate.lower) - bound) / spectrum.scale)

        def amounts(step: float) -> Array:
            return np.asarray(np.rint(estimate.amounts / (step / 16)) * (step / 16))

        def loss(grams: list[Array], step: float) -> float:
            rest = problem.target - problem.sums(np.concatenate([gram.ravel() for gram in grams]))
            if self.columns:
                rest -= problem.multipliers @ amounts(step)
            return float(estimate.lower - rest[0] + np.abs(rest[1:]).sum())

        supports = [spectrum.characters.exact(rows) for rows in self.supports]
        rounded = round_factors(supports, estimate.grams, spectrum.scale, 0.98 * room, loss)
        if rounded is None:
            return None
        blocks, step = rounded
        multipliers, products = self._multipliers(amounts(step))
        return replace(
            self.model.template,
            bound=Cyclotomic.of(bound),
            blocks=blocks + products,
            multipliers=multipliers,
            remainder=Dominated(),
        )

    def _multipliers(self, amounts: Array) -> tuple[tuple[Multiplier, ...], tuple[Squares, ...]]:
        group, scale = self.model.relaxation.group, self.model.spectrum.scale
        terms: dict[int, list[tuple[Character, fmpq]]] = {}
        products = []
        for (index, character), amount in zip(self.columns, amounts.tolist()):
            value = fmpq(*amount.as_integer_ratio()) * scale
            if amount and character is None:
                products.append(Squares((TRIVIAL,), (ONE * value,), Matrix.from_rows([[1]]), index))
            elif amount and character is not None:
                halves = [(character, value / 2), (group.inverse(character), value / 2)]
                terms.setdefault(index, []).extend(halves)
        series = ((index, Series.of(group, pairs)) for index, pairs in terms.items())
        return tuple(Multiplier(i, tuple(s.terms.items())) for i, s in series), tuple(products)
