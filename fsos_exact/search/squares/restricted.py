"""Deciding whether one given support carries a sum of squares."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from flint import fmpq

from ...rounding.obstruction import against_term, round_moments
from ...sdp.dyadic import rational
from ...sdp.spectrum import Array
from ...trusted import limits
from ...trusted.algebra.cyclotomic import Cyclotomic, I
from ...trusted.algebra.group import TRIVIAL, Character, Group
from ...trusted.algebra.series import Series
from ...trusted.certificate import Dual
from ...trusted.errors import InputError, LimitError
from ..options import Options
from ..reductions.subgroup import Subgroup
from ..supports.covers import uncovered
from ..supports.families import degree_support
from ..supports.growth import Trial
from .bounding import Bounding, prove_bounds
from .fourier import Fourier

# First-order steps before the interior-point route is tried, and when it is not affordable.
FIRST_STEPS = 500
LAST_STEPS = 20_000
# Up to these sizes the exact solver decides a support, and finds its best bound.
EXACT_SIZE = 70
POLISHED_SIZE = 60
# A dual bound above this may be 0.
NEARLY_ZERO = -1e-9


def given_support(group: Group, options: Options) -> tuple[Character, ...] | None:
    if options.degree is not None:
        support = degree_support(group, options.degree, limits.GRAM_ORDER.most)
        if support is None:
            most = f"{limits.GRAM_ORDER.most:,}"
            raise LimitError(f"degree {options.degree} gives over {most} characters, the limit")
        return tuple(support)
    if options.support is None:
        return None
    if not options.support or not all(map(group.contains, options.support)):
        raise InputError("the support must be a nonempty set of characters of the group")
    limits.GRAM_ORDER.enforce(len(options.support))
    return tuple(dict.fromkeys(options.support))


def on_given_support(function: Fourier) -> None:
    """Prove the bound, or the best one, or that the support is too small."""
    task = function.task
    given = given_support(function.goal.group, task.options) or ()
    places = {generator[0][0]: j for j, generator in enumerate(function.subgroup.generators)}
    support = function.spectrum.characters.rows(tuple((places[i], e) for i, e in c) for c in given)

    def prove(bounding: Bounding) -> bool:
        trial = _first_order(bounding, support)
        hopeful = trial.problem.covered and trial.estimate.upper >= NEARLY_ZERO
        if hopeful and bounding.prove(trial):
            return True
        if trial.problem.covered and not (bounding.tight or task.best.deciding):
            small = len(support) <= POLISHED_SIZE
            if not (small and bounding.prove_most(bounding.ansatz([support]))):
                bounding.prove_best(trial)
        return False

    prove_bounds(function, prove)
    if task.best.deciding and not task.best.settled:
        whole = Subgroup.trivial(function.goal.target)
        bounding = Bounding(replace(function, subgroup=whole), task.goal.bound)
        if (dual := _obstruction(bounding, given)) is not None:
            task.best.offer_dual(dual)


def _first_order(bounding: Bounding, support: Array) -> Trial:
    trial = bounding.trials.attempt(support, FIRST_STEPS, on_face=False)
    undecided = trial.problem.covered and not trial.feasible and trial.estimate.upper >= 0
    if undecided and len(support) > EXACT_SIZE:
        return bounding.trials.attempt(support, LAST_STEPS, trial, on_face=False)
    return trial


def _obstruction(bounding: Bounding, support: tuple[Character, ...]) -> Dual | None:
    """An exact functional that shows the support to be too small."""
    gap, spectrum = bounding.goal.gap, bounding.spectrum
    rows = spectrum.characters.rows(support)
    if len(missing := np.flatnonzero(uncovered(spectrum, rows))):
        return round_moments(gap, support, against_term(gap, list(gap.terms)[missing[0]]))
    trial = _first_order(bounding, rows)
    if trial.estimate.upper < 0 and (
        dual := round_moments(gap, support, _moments(bounding, trial))
    ):
        return dual
    ansatz = bounding.ansatz([rows])
    functional = ansatz and bounding.solve(ansatz).dual
    return round_moments(gap, support, functional()) if functional else None


def _moments(bounding: Bounding, trial: Trial) -> Series:
    """The solver's moments, with the least value at 1 that makes them PSD."""
    group, problem, size = bounding.goal.group, trial.problem, len(trial.support)
    support = bounding.spectrum.characters.exact(trial.support)
    hollow = np.concatenate([[0], trial.estimate.moments[1:]]).conj()
    mass = -float(np.linalg.eigvalsh(hollow[problem.classes].reshape(size, size))[0])
    terms = [(TRIVIAL, _exact(max(mass, -NEARLY_ZERO)))]
    for value, entry in list(zip(hollow, np.unique(problem.classes, return_index=True)[1]))[1:]:
        character = group.multiply(group.inverse(support[entry // size]), support[entry % size])
        terms.append((character, _exact(value)))
    moments = Series.of(group, terms)
    return (moments + moments.conjugate()) * fmpq(1, 2)


def _exact(value: complex) -> Cyclotomic:
    return I * rational(value.imag) + rational(value.real)
