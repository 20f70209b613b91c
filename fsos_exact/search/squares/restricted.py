"""Deciding whether one given support carries a sum of squares."""

from __future__ import annotations

import numpy as np
from flint import fmpq

from ...rounding.obstruction import against_term, round_moments
from ...trusted import limits
from ...trusted.algebra.cyclotomic import Cyclotomic, I
from ...trusted.algebra.group import TRIVIAL, Character, Group
from ...trusted.algebra.series import Series
from ...trusted.certificate import Dual
from ...trusted.errors import InputError, LimitError
from ..options import Options
from ..supports.covers import uncovered
from ..supports.families import degree_support
from ..supports.growth import Trial
from .exact import Task

# First-order steps before the interior-point route is tried, and when it is not affordable.
FIRST_STEPS = 500
LAST_STEPS = 20_000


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


def first_order_trial(task: Task, support: tuple[Character, ...]) -> Trial:
    rows = task.spectrum.characters.rows(support)
    trial = task.selection.attempt(rows, FIRST_STEPS, on_face=False)
    undecided = trial.problem.covered and not trial.feasible and trial.estimate.upper >= 0
    if undecided and task.layout(support) is None:
        return task.selection.attempt(rows, LAST_STEPS, trial, on_face=False)
    return trial


def obstruction(task: Task, support: tuple[Character, ...]) -> Dual | None:
    """An exact functional that shows the support to be too small."""
    target, spectrum = task.target, task.spectrum
    missing = np.flatnonzero(uncovered(spectrum, spectrum.characters.rows(support)))
    if len(missing):
        return round_moments(target, support, against_term(target, list(target.terms)[missing[0]]))
    trial = first_order_trial(task, support)
    if trial.estimate.upper < 0 and (dual := round_moments(target, support, _moments(task, trial))):
        return dual
    moments = task.solve(support, on_face=False).moments
    return None if moments is None else round_moments(target, support, moments)


def _moments(task: Task, trial: Trial) -> Series:
    """The solver's moments, with the least value at 1 that makes them PSD."""
    group, problem, size = task.target.group, trial.problem, len(trial.support)
    support = task.spectrum.characters.exact(trial.support)
    hollow = np.concatenate([[0], trial.estimate.moments[1:]]).conj()
    mass = -float(np.linalg.eigvalsh(hollow[problem.classes].reshape(size, size))[0])
    terms = [(TRIVIAL, _exact(max(mass, 1e-9)))]
    for value, entry in list(zip(hollow, np.unique(problem.classes, return_index=True)[1]))[1:]:
        character = group.multiply(group.inverse(support[entry // size]), support[entry % size])
        terms.append((character, _exact(value)))
    moments = Series.of(group, terms)
    return (moments + moments.conjugate()) * fmpq(1, 2)


def _exact(value: complex) -> Cyclotomic:
    real, imag = (fmpq(*float(part).as_integer_ratio()) for part in (value.real, value.imag))
    return I * imag + real
