"""The route for a polynomial in a few weighted sums of signs: look at each value of the sums."""

from __future__ import annotations

import random
from collections.abc import Sequence
from math import prod

from flint import fmpq

from ...trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ...trusted.algebra.series import Series
from ...trusted.rules import Contradiction, Sums
from ...trusted.step import terms_of
from ..task import Task
from .offers import bound_to_prove, finite_hypotheses, offer_indices
from .weights import Sign, Weights, as_series, polynomial_of_sums

Values = tuple[int, ...]

# The values of the partial sums, all counted. The checker's limit on work admits about this many.
MOST_VALUES = 2**20


def on_signs(series: Series) -> bool:
    orders = series.group.orders
    signs = series.group.is_boolean or all(2 * e == orders[i] for c in series.terms for i, e in c)
    return signs and series.conductor == 1


def by_sums(task: Task) -> None:
    goal, rng, sums = task.goal, random.Random(task.options.seed), list[Weights]()
    if (outer := polynomial_of_sums(goal.target, sums, rng)) is None:
        return
    given: dict[int, Series] = {}
    for index in finite_hypotheses(task):
        task.clock.tick()
        series = goal.hypotheses[index].series
        if not on_signs(series) or (found := polynomial_of_sums(series, sums, rng)) is None:
            return
        given[index] = found
    signs = sorted({sign for weights in sums for sign in weights})
    steps = {sign: tuple(int(weights.get(sign, 0)) for weights in sums) for sign in signs}
    # Small weights first keep the partial sums few.
    signs.sort(key=lambda sign: max(map(abs, steps[sign])))
    if (layers := _partial_sums(task, [steps[sign] for sign in signs], len(sums))) is None:
        return
    forms = ({(sign,): series[(sign,)] for sign in signs} for series in as_series(goal.group, sums))
    proof = Sums(
        tuple(tuple(form.items()) for form in forms),
        terms_of(outer),
        tuple((index, terms_of(polynomial)) for index, polynomial in given.items()),
    )
    allowed = list(layers[-1])
    for index, polynomial in given.items():
        admits, heights = goal.hypotheses[index].sign.admits, _at(polynomial, allowed)
        allowed = [values for values, h in zip(allowed, heights) if admits((h > 0) - (h < 0))]
    if not allowed:
        task.offer(Contradiction().then(Sums(proof.sums, (), proof.given)), ZERO)
        return
    least, values = min(zip(_at(outer, allowed), allowed))
    offer_indices(task, _reaching(values, layers, signs, steps))
    if bound_to_prove(task, Cyclotomic.of(least).root_sum()) is not None:
        task.offer(proof, Cyclotomic.of(least))


def _partial_sums(task: Task, steps: Sequence[Values], count: int) -> list[set[Values]] | None:
    layers, total = [{(0,) * count}], 0
    for step in steps:
        task.clock.tick()
        layers.append({_moved(values, step, side) for values in layers[-1] for side in (1, -1)})
        if (total := total + len(layers[-1])) > MOST_VALUES:
            return None
    return layers


def _moved(values: Values, step: Values, side: int) -> Values:
    return tuple([value + side * weight for value, weight in zip(values, step)])


def _at(polynomial: Series, points: Sequence[Values]) -> list[fmpq]:
    terms = [(monomial, value.rational()) for monomial, value in polynomial.terms.items()]
    return [sum((c * prod(p[j] ** e for j, e in m) for m, c in terms), fmpq()) for p in points]


def _reaching(
    values: Values, layers: list[set[Values]], signs: list[Sign], steps: dict[Sign, Values]
) -> dict[int, int]:
    """Coordinates at which the sums take these values."""
    point = {}
    for sign, layer in zip(reversed(signs), reversed(layers[:-1])):
        negative = _moved(values, steps[sign], -1) not in layer
        point[sign[0]], values = int(negative), _moved(values, steps[sign], 1 if negative else -1)
    return point
