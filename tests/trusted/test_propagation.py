"""The rule Propagation accepts true derivations alone, and the integer check of a dominated
remainder agrees with the general one."""

import random
from dataclasses import replace
from itertools import product

import pytest
from flint import fmpq

from fsos_exact.trusted.algebra.clauses import falsified
from fsos_exact.trusted.algebra.cyclotomic import ONE, Cyclotomic
from fsos_exact.trusted.algebra.group import LINE, TRIVIAL, Group
from fsos_exact.trusted.algebra.matrix import Matrix
from fsos_exact.trusted.algebra.series import Series
from fsos_exact.trusted.errors import Rejection
from fsos_exact.trusted.goal import Goal, Hypothesis, Sign
from fsos_exact.trusted.opening import Relaxation
from fsos_exact.trusted.problems.coloring import Coloring
from fsos_exact.trusted.rules import ByValues, Dominated, Identity, Propagation, Squares

SIGNS = Group((2, 2))
ATOMS = ((0, 1), (1, 1))
# x, not x twice over, and the four binary clauses on x and y: the least cost is 2.
SOFT = ((1, 0), (2, 1), (1, 0, 2), (1, 0, 3), (1, 1, 2), (1, 1, 3))
STEP = Propagation(ATOMS, SOFT, (), (";0 1;?0 4 5 2 3",), fmpq(1))


def cost_goal(soft, bound, strict=False, group=SIGNS):
    signed = [(tuple((x // 2 + 1) * (1 - 2 * (x % 2)) for x in r[1:]), fmpq(r[0])) for r in soft]
    return Goal(falsified(group, signed), Cyclotomic.of(bound), strict)


def accepts(step, goal):
    try:
        return step.subgoals(goal) == ()
    except Rejection:
        return False


@pytest.mark.parametrize(
    ("bound", "strict", "true"), [(2, 0, 1), (2, 1, 0), (fmpq(3, 2), 1, 1), (fmpq(5, 2), 0, 0)]
)
def test_two_disjoint_sets_prove_a_cost_of_two_and_no_more(bound, strict, true):
    assert accepts(STEP, cost_goal(SOFT, bound, strict)) == true


@pytest.mark.parametrize(
    "change",
    [
        {"derived": (";0 1;0 1",)},  # a clause is overdrawn
        {"derived": (";0 1;?0 4 5",)},  # the conflict rests on an assumption
        {"derived": (";0 1;4 5 2 3",)},  # a clause is not unit
        {"derived": (";0 1;",)},
        {"derived": (";0 1;6",)},  # the clause that is being derived
        {"derived": ("1;1;4 5",)},  # the last clause is not empty
        {"derived": ()},
        {"derived": (";0 1;?9 4 5 2 3",)},
        {"derived": (";0 1;?0 4 5 2 -3",)},
        {"unit": fmpq(2)},
        {"soft": ((2, 0), *SOFT[1:])},
        {"soft": (*SOFT, (1, 0), (-1, 0))},
        {"soft": (*SOFT, (1, 4))},
        {"atoms": ((0, 1), (2, 1))},
        {"atoms": ((0, 1), (1, 2))},
        {"hard": ((0,),), "derived": (";6",)},
        {"hard": ((-1,),), "derived": (";6",)},
        {"hard": ((-1, 0), (-1, 1)), "derived": (";6 7",)},
    ],
)
def test_a_forged_derivation_is_rejected(change):
    assert not accepts(replace(STEP, **change), cost_goal(SOFT, 2))


def test_random_derivations_are_accepted_only_for_true_bounds():
    rng, accepted = random.Random(1), 0
    for _ in range(60):
        soft = tuple(
            (rng.randint(1, 3), *rng.sample(range(4), rng.randint(1, 2))) for _ in range(6)
        )
        least = min(
            sum(row[0] for row in soft if not {x, y} & set(row[1:]))
            for x, y in product((0, 1), (2, 3))
        )
        words = [*map(str, range(6)), "?0", "?3"]
        for _ in range(60):
            traces = (" ".join(rng.choices(words, k=5)) for _ in range(rng.randint(1, 2)))
            step, bound = replace(STEP, soft=soft, derived=(";" + ";".join(traces),)), least + 1
            assert not accepts(step, cost_goal(soft, bound))
            accepted += least > 0 and accepts(step, cost_goal(soft, 1))
    assert accepted > 10


@pytest.mark.parametrize("sign", Sign)
def test_a_hard_clause_must_hold_wherever_its_hypothesis_does(sign):
    rng, accepted = random.Random(2), 0
    characters = [TRIVIAL, ((0, 1),), ((1, 1),), ((0, 1), (1, 1))]
    for _ in range(200):
        a, b, c, d = values = [rng.choice([0, 0, -2, -1, 1, 2]) for _ in characters]
        hypothesis = Hypothesis(Series.of(SIGNS, zip(characters, values)), sign)
        clause, atoms = rng.sample(range(4), rng.randint(0, 2)), ((0, rng.randint(0, 1)), (1, 1))
        step = Propagation(atoms, (), ((0, *clause),), ("",), fmpq(1))
        if accepts(step, Goal(Series(SIGNS, {}), hypotheses=(hypothesis,))):
            accepted += 1
            for point in product((0, 1), repeat=2):
                x, y = ((-1) ** k for k in point)
                value = a + b * x + c * y + d * x * y
                holds = any((point[k // 2] == atoms[k // 2][1]) != k % 2 for k in clause)
                assert holds or not sign.admits((value > 0) - (value < 0))
    assert accepted > 10


def test_a_real_variable_has_no_modulus_to_bound_a_hypothesis_by():
    group = Group((LINE,))
    far = Hypothesis(Series.of(group, [(TRIVIAL, -2), (((0, 1),), 1)]), Sign.NONNEGATIVE)
    goal = Goal(Series(group, {}), strict=True, hypotheses=(far,))
    assert not accepts(Propagation((), (), ((0,),), (";0",), fmpq(1)), goal)


def test_a_triangle_needs_more_than_two_colours_but_not_more_than_three():
    triangle = Coloring(3, ((1, 2), (2, 3), (1, 3)))
    atoms = tuple(product(range(3), range(2)))
    hard = [(-1, 4 * v, 4 * v + 2) for v in range(3)]
    for index, (a, b) in enumerate(triangle.edges):
        hard += [(index, 4 * a - 3 + 2 * k, 4 * b - 3 + 2 * k) for k in range(2)]
    step = Propagation(atoms, (), tuple(hard), (";?0 3 7 1 2 6 0 4 8 1 2 5",), fmpq(1))
    goals = (triangle.open([], 1, Relaxation(colors=k)).goal for k in (2, 3))
    assert [accepts(step, replace(goal, strict=True)) for goal in goals] == [True, False]


def test_the_dominated_remainder_on_signs_is_decided_as_on_any_group():
    rng, verdicts = random.Random(3), set()
    support = (TRIVIAL, *(((axis, 1),) for axis in range(4)), ((0, 1), (2, 1)))
    pairs = (((a, 1), (b, 1)) for a, b in ((0, 1), (0, 2), (1, 2)))
    pattern = tuple((character, ONE / 3) for character in (TRIVIAL, *pairs))
    for _ in range(150):
        rows = Matrix.from_rows([[fmpq(rng.randint(-2, 2), 2) for _ in range(3)] for _ in range(2)])
        block = Squares(tuple(rng.sample(support, 3)), (ONE / 5, ONE), rows)
        uses = tuple((rng.randint(0, 3), *rng.choices([1, -2, 3, -4, 5, -6], k=3)) for _ in "ab")
        summand = ByValues((2, 2, 2), pattern, support, uses, 2)
        step = Identity((block,), summands=(summand,), remainder=Dominated())
        terms = [(tuple((a, 1) for a in sorted(rng.sample(range(4), k))), 1) for k in (1, 2, 3)]
        terms.append((TRIVIAL, fmpq(rng.randint(10, 50), 3)))
        # A factor Z_3 that nothing uses takes the goal off the integer path.
        groups = Group((2,) * 4), Group((2, 2, 2, 2, 3))
        verdicts.add(tuple(accepts(step, Goal(Series.of(group, terms))) for group in groups))
    assert verdicts == {(True, True), (False, False)}
