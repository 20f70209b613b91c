import gzip
import lzma

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from reading import read

from fsos_exact.readers import InputKind, parse_statement, read_support
from fsos_exact.trusted.errors import InputError, LimitError
from fsos_exact.trusted.language.expansion import expand

EXCESSES = {
    "huge decimal": ("a.fsos", "1e999999999"),
    "tiny decimal": ("a.fsos", "1e-" + "9" * 5000),
    "long integer": ("a.fsos", "9" * 30_000),
    "many long numbers": ("a.fsos", "1e19000+" * 8000 + "1"),
    "long run": ("a.fsos", "1 for x1..x999999999 in circle"),
    "long name": ("a.fsos", f"1 for x1..x{'9' * 5000} in circle"),
    "parentheses": ("a.fsos", "(" * 100_000),
    "calls": ("a.fsos", "re(" * 1000),
    "deep tree": ("a.fsos", "1+2*(" * 90 + "1" + ")" * 90),
    "tower": ("a.fsos", "9^9^9^9^9"),
    "superscript": ("a.fsos", "2" + "⁹" * 5000),
    "group order": ("a.fsos", "1 for z in roots(10^999)"),
    "tokens": ("a.fsos", "1+" * 10**6),
    "wide sum": ("a.fsos", "sum(1 for i in 1..10^50)"),
    "double sum": ("a.fsos", "sum(1 for i in 1..10^6 for j in 1..10^6)"),
    "triangular sum": ("a.fsos", "sum(sum(1 for j in 1..i) for i in 1..10^5)"),
    "sum in a range": ("a.fsos", "sum(1 for i in 1..sum(0 for j in 1..10^6 for k in 1..10^6))"),
    "empty inner sums": ("a.fsos", "sum(1 for i in 1..10^6 for j in i..0)"),
    "many constraints": ("a.fsos", "1 for x in R where x > i + j for i, j in 1..10^5"),
    "long product": ("a.fsos", "2^prod(i for i in 1..10^5)"),
    "indexed variables": ("a.fsos", "1 for x[1..10^4, 1..10^4] in R"),
    "large set": ("a.fsos", "1 for x in {1..10^9}"),
    "bars": ("a.fsos", "|" * 10**4 + "1" + "|" * 10**4),
    "nested roots": ("a.fsos", "sqrt(" * 200 + "2" + ")" * 200),
    "fine root": ("a.fsos", "x^(1/2^300) for x > 0"),
    "remainders": ("a.fsos", "1" + " % 2" * 10**4),
    "variables": ("a.cnf", "p cnf 999999999 1\n1 0"),
    "clauses": ("a.cnf", "p cnf 1 999999999\n1 0"),
    "literal": ("a.wcnf", "h 999999999 0"),
    "weight": ("a.wcnf", "1e999999999 1 0"),
    "lines": ("a.cnf", "\n" * 2**22),
    "vertices": ("a.rudy", "999999999 0"),
    "cell": ("a.csv", "1,1e999999999"),
    "field": ("a.csv", "1,zeta(10^9)"),
    "values": ("a.csv", "1," * 2**21),
}
VOCABULARY = (
    "x z t x1..x3 0 1 2 -1 0.5 1e3 I pi ( ) ( ) [ ] { } , , + - * / ^ ** >= < for in roots circle "
    "where and all R Z(3) Z_4 oo | | sum prod min exp root if = != i 1..3 x[i] "
    'angles cos abs re eq sqrt zeta ² √ ½ .. # p cnf wcnf edge e h c % ; " sep= \n \n \t'
)
WORDS = st.sampled_from(VOCABULARY.split(" "))
SEEDS = [
    "abs(z - 1)^2 + cos(2*t + pi/3)*x/2 >= -sqrt(2) for z in roots(6), t in angles, x in [0, 1]",
    "-1 <= sum(x[i]|x[i % 3 + 1]| for i in 1..3) < 2t for x[1..3] in R, 0 < t <= 1 where t != x1",
    "cos(a/2) + (-1)^k*eq(k, 1) for a, b in [0, pi) and k in Z_4 where a + b = pi.",
    "p wcnf 2 2 5\n5 1 -2 0\n1 2 0\n",
    "p edge 3 2\ne 1 2\ne 2 3\n",
    "3 2\n1 2 1\n2 3 -1\n",
    "title\n;a;b\n0;1,5;sqrt(2)\n1;3;4\n",
]


@st.composite
def damaged(draw):
    text = draw(st.sampled_from(SEEDS))
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(text)))
        patch = draw(WORDS | st.text(max_size=2))
        text = text[:start] + patch + text[start + draw(st.integers(0, 3)) :]
    return text


TEXTS = damaged() | st.lists(WORDS, max_size=12).map(" ".join) | st.text()


@pytest.mark.parametrize("case", EXCESSES)
def test_input_past_a_limit_is_refused_in_a_short_message(case):
    with pytest.raises(LimitError) as error:
        read(*EXCESSES[case])
    assert len(str(error.value)) < 200


@pytest.mark.parametrize("compress", [gzip.compress, lzma.compress])
def test_a_compression_bomb_is_refused(compress):
    with pytest.raises(LimitError, match="decompressed size"):
        read("a.cnf", compress(b" " * 2**22) * 2000)


@settings(max_examples=400)
@given(TEXTS | st.binary())
def test_every_reader_gives_a_statement_or_a_printable_message(content):
    for kind in (None, *InputKind):
        try:
            assert read("input", content, "prove", kind=kind).claim is not None
        except InputError as error:
            assert str(error).isprintable()


@settings(max_examples=200)
@given(TEXTS)
def test_whatever_parses_expands_or_gives_a_printable_message(text):
    try:
        function = parse_statement(text).problem
        series = expand(function.expression, function.variables)
        assert all(map(series.group.contains, series.terms))
    except InputError as error:
        assert str(error).isprintable()
    try:
        assert read_support(text, parse_statement(SEEDS[0]))
    except InputError as error:
        assert str(error).isprintable()
