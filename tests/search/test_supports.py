"""Relations among terms, and the growth and pruning of supports."""

from itertools import combinations, product

import numpy as np
import pytest

from fsos_exact import check, prove
from fsos_exact.sdp.clock import Clock
from fsos_exact.sdp.solvers import BuiltIn
from fsos_exact.sdp.spectrum import Spectrum
from fsos_exact.search.supports.covers import uncovered
from fsos_exact.search.supports.pruning import _covers
from fsos_exact.search.supports.relations import Relations
from fsos_exact.search.supports.trials import Trials
from fsos_exact.trusted.algebra.group import Group
from fsos_exact.trusted.algebra.series import Series

ORDER = 1_000_003
# These sum to the order, so their five cosines cannot all be -1.
FREQUENCIES = [104_729, 224_737, 350_377, 179_424, 140_736]


def cosines(orders, frequencies, constant):
    group = Group(orders)
    half = Series.of(group, ((group.from_exponents(k), 1) for k in frequencies))
    return Spectrum.of(half + half.conjugate() + constant)


@pytest.mark.parametrize("orders", [(1009,), (30, 42), (2,) * 6, (2**60 + 33,)])
def test_every_short_relation_is_found_and_no_false_one(orders):
    random = np.random.default_rng(len(orders))
    frequencies = [[int(random.integers(n)) for n in orders] for _ in range(4)]
    frequencies.append([(a + b - c) % n for n, a, b, c in zip(orders, *frequencies[:3])])
    relations = Relations.of(cosines(orders, frequencies, 9))
    terms = relations.terms.astype(object)

    def holds(powers):
        return not (np.array(powers, object) @ terms % np.array(orders, object)).any()

    assert all(powers.any() and holds(powers) for powers in relations.powers)
    short = [p for p in product((-1, 0, 1), repeat=len(terms)) if any(p) and holds(p)]
    rank = np.linalg.matrix_rank
    assert short and rank(np.vstack([relations.powers, short])) == rank(relations.powers)


def test_a_cycle_lifts_the_bound_that_no_single_character_does():
    spectrum = cosines((ORDER,), [[k] for k in FREQUENCIES], 9)
    trials, scale = Trials(spectrum, BuiltIn(), Clock()), float(spectrum.scale)
    star = trials.attempt(np.array([[0], *([k] for k in FREQUENCIES)]), 200, costs=np.ones(6))
    assert star.estimate.forecast * scale == pytest.approx(-1, abs=1e-3)
    cycle = trials.relations.cycles(star, np.random.default_rng(0))
    support = np.concatenate([star.support, cycle])
    wider = trials.attempt(support, 500, star, np.ones(len(support)))
    assert wider.estimate.forecast * scale == pytest.approx(9 - 10 * np.cos(np.pi / 5), abs=1e-2)


def test_the_proof_of_a_frustrated_cycle_is_no_longer_than_the_cycle():
    terms = " + ".join(f"re(z^{k})" for k in FREQUENCIES)
    result = prove(f"{terms} >= -4.1 for z in roots({ORDER})", time_limit=600)
    assert result.status == "proved" and check(result.certificate).valid
    assert result.sparsity <= 2 * len(FREQUENCIES)


@pytest.mark.parametrize("orders", [(14,), (101,), (2,) * 4])
def test_exchanges_are_just_the_smaller_covers(orders):
    rows = np.array(list(product(*map(range, orders)))[:16], np.int8)
    spectrum = cosines(orders, rows[1:8].tolist(), 20)
    trials, rows = Trials(spectrum, BuiltIn(), Clock()), rows.astype(spectrum.characters.dtype)
    trial = trials.attempt(rows[:8], 10)
    supports = (rows[[*kept, new]] for kept in combinations(range(8), 6) for new in range(8, 14))
    expected = [s.tolist() for s in supports if not uncovered(spectrum, s).any()]
    assert sorted(s.tolist() for s in _covers(trials, trial, rows[:14])) == sorted(expected)
