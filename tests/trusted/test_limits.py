import gzip
import re
from itertools import combinations_with_replacement
from pathlib import Path

import pytest
from trusted import oversized
from trusted.documents import (
    DOMINATED,
    VALID,
    U,
    X,
    Z,
    document,
    formula,
    function,
    matrix,
    pointwise,
    proof,
    roots,
    squares,
    table,
    verdict_of,
)

from fsos_exact.trusted import limits
from fsos_exact.trusted.algebra.cyclotomic import Cyclotomic
from fsos_exact.trusted.errors import LimitError
from fsos_exact.trusted.files import loads

PAGE = (Path(__file__).parents[2] / "docs" / "limits.md").read_text(encoding="utf-8")
HUGE = "9" * 19_000


def claim(problem, *blocks, **more):
    return document("proved", problem, ">=", proof=proof("0", *blocks, **more))


def wide(order, weight="1", copies=1):
    """Blocks with one row of ones on this many characters of Z_2^13."""
    support = [
        [[i, 1] for i in range(13) if k >> i & 1]
        for k in sorted(range(2**13), key=int.bit_count)[:order]
    ]
    block = squares(support, [weight], matrix(" ".join("1" * order)))
    return claim(function("1", **{f"x{i}": "signs" for i in range(13)}), *[block] * copies)


def nested(depth):
    return ["neg", nested(depth - 1)] if depth else "1"


PAST = {
    "NESTING": claim(function(nested(150))),
    "DIGITS": claim(function(["pow", "3", 10**9])),
    "JSON_DIGITS": claim(function(["pow", "1", 10**4100])),
    "EXPONENT": claim(function("1", z=10**101)),
    "DEGREE": claim(function(["pow", X, 20_000], x="circle")),
    "VARIABLES": claim(formula(10**12)),
    "CONDUCTOR": claim(function(["sqrt", str(2**89 - 1)])),
    "FIELD_BITS": claim(function(roots(65521, (65000, HUGE)))),
    "INVERSION": claim(function(["pow", roots(8191, (0, 2), (1, 1)), -1])),
    "EXPANSION": claim(function(["eq", "x", "y"], x=10**9, y=10**9)),
    "TABLE": claim(table([10**9], [])),
    "TRANSFORM": claim(table([4096], ["1"] * 4096)),
    "POINTS": claim(function("1", z=10**9), remainder=pointwise(U)),
    "GENERATORS": claim(
        function("1", z=100), remainder=pointwise(*([[0, k]] for k in range(1, 66)))
    ),
    "CLAUSE_WIDTH": claim(formula(40, ["1", list(range(1, 41))]), width=40),
    "SET": oversized.tree(oversized.function("0", "set", members=list(map(str, range(1025))))),
    "NAMES": oversized.tree(
        oversized.function(["add", *(["root", str(k)] for k in range(257))], "signs"),
        oversized.LEAF,
    ),
    "ROOT_DEGREE": oversized.at_root([-2, *[0] * 512, 1], "1", "2"),
    "GRAM_ORDER": wide(5000),
    "QUOTIENTS": wide(2000, copies=5),
    "MATRIX_CELLS": claim(
        function("1"), squares([], [], matrix(*[""] * 4000, columns=4000, p1=[], p2=[]))
    ),
    "MATRIX_DIGITS": claim(function("1"), squares([], [], matrix(*[HUGE] * 9, columns=4000))),
    "MATRIX_BYTES": wide(400, HUGE),
    "WORK": claim(
        formula(12, ["1", list(range(1, 13))], *[[HUGE, list(range(1, 13))]] * 9), width=12
    ),
}


def test_the_manual_states_every_limit_with_its_figure():
    def figure(text):
        base, _, power = text.replace(",", "").partition("^")
        return int(base) ** int(power or 1)

    stated = {name: figure(text) for name, text in re.findall(r"\| `(\w+)` \| (\S+) \|", PAGE)}
    assert stated == {k: v.most for k, v in vars(limits).items() if isinstance(v, limits.Limit)}


@pytest.mark.parametrize("name", PAST)
def test_a_file_past_a_limit_is_refused_and_not_judged(name):
    with pytest.raises(LimitError, match=re.escape(getattr(limits, name).what)):
        verdict_of(PAST[name])


@pytest.mark.parametrize(
    ("name", "sample"),
    [("WORK", "squares"), ("MATRIX_WORK", "squares"), ("JSON_VALUES", "squares")],
)
def test_running_totals_are_enforced(name, sample, monkeypatch):
    monkeypatch.setattr(limits, name, limits.Limit("the total", 1))
    with pytest.raises(LimitError, match="the total"):
        verdict_of(VALID[sample])


@pytest.mark.parametrize(
    ("build", "count"),
    [
        (oversized.dominated_leaves, 100),
        (oversized.many_fields, 100),
        (oversized.many_inverses, 500),
    ],
)
def test_work_that_is_cheap_once_counts_each_time(build, count, monkeypatch):
    monkeypatch.setattr(limits, "WORK", limits.Limit("the total", 2**18))
    verdict_of(build(count // 10))
    with pytest.raises(LimitError, match="the total"):
        verdict_of(build(count))


@pytest.mark.parametrize("keys", [{"soft": ["1" + " 0" * 9]}, {"derived": [";" * 9]}])
def test_a_long_row_or_derived_clause_is_refused(keys, monkeypatch):
    monkeypatch.setattr(limits, "ROW", limits.Limit("the words", 8))
    empty = {"atoms": [], "soft": [], "hard": [], "derived": [], "unit": "1"}
    step = oversized.step("propagation", **empty | keys)
    with pytest.raises(LimitError, match="the words"):
        verdict_of(oversized.tree(oversized.function("0", "signs"), step))


def test_the_characters_of_a_pattern_s_uses_are_counted_with_repeats_if_too_many_to_list():
    counts = (verdict_of(oversized.wide_pattern(12, n)).findings.sparsity for n in (3, 1100))
    assert tuple(counts) == (2**12, 11 * 1100 * 2**12)


def test_a_sign_past_the_precision_is_not_guessed(monkeypatch):
    monkeypatch.setattr(limits, "PRECISION", limits.Limit("the precision", 256))
    with pytest.raises(LimitError, match="the precision"):
        ((Cyclotomic.sqrt(2) - 1) ** 999).sign()


def test_decompression_stops_at_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", limits.Limit("the size", 10_000))
    with pytest.raises(LimitError, match="the size is 10,001"):
        loads(gzip.compress(b" " * 10**6))


def test_deeply_nested_json_is_refused():
    with pytest.raises(LimitError, match="nesting"):
        loads(b"[" * 10**5)


def test_nested_meters_share_one_budget_and_the_next_starts_afresh():
    with limits.metered():
        limits.spend(limits.WORK.most)
        with pytest.raises(LimitError), limits.metered():
            limits.spend(1)
    with limits.metered():
        limits.spend(limits.WORK.most)


def test_a_full_quartic_in_eight_interval_variables_fits():
    names = [f"x{i}" for i in range(8)]
    monomials = combinations_with_replacement(["1", *(["var", name] for name in names)], 4)
    quartic = ["add", *(["mul", f"1/{k}", *m] for k, m in enumerate(monomials, 1))]
    problem = function(quartic, **dict.fromkeys(names, ("-1/10", "63504/10000")))
    at_zero = {"coordinates": ["0"] * 8, "value": "-1"}
    assert verdict_of(document("refuted", problem, ">=", "2", point=at_zero))


def test_a_pointwise_proof_with_1024_terms_and_1023_zeros_fits():
    spike = function(["add", *(["pow", Z, k] for k in range(1024))], z=1024)
    assert verdict_of(claim(spike, remainder=pointwise(U))).findings.sparsity == 1024


def test_the_transform_of_a_table_on_z_1021_fits():
    values = table([1021], [str(2 + k * k % 97) for k in range(1021)])
    assert verdict_of(claim(values, squares([[]], ["1"], matrix("1")), remainder=pointwise(U)))


def test_a_formula_with_100000_clauses_fits():
    clauses = [["1", [1 + k % 10, -11 - k % 7, 21 + k % 3]] for k in range(10**5)]
    support = [
        [],
        *([[a, 1]] for a in range(20)),
        *([[a, 1], [b, 1]] for a in range(20) for b in (20, 21, 22)),
    ]
    evidence = proof(
        "-100000", squares(support, [], matrix(columns=len(support))), width=3, remainder=DOMINATED
    )
    assert verdict_of(document("bounded", formula(23, *clauses), proof=evidence))
