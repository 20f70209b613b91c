"""QUBO, Ising and OPB inputs, against the definitions of their formats at every point."""

import json
import operator
from fractions import Fraction
from itertools import product
from math import prod
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reading import read
from scipy import sparse

from fsos_exact.readers import statement_from_python
from fsos_exact.trusted.errors import InputError
from fsos_exact.trusted.language.domains import BITS, SIGNS
from fsos_exact.trusted.language.notation import expression_text

SIZE = 4
POINTS = {"qubo": list(product((0, 1), repeat=SIZE)), "ising": list(product((1, -1), repeat=SIZE))}
RELATIONS = {">=": operator.ge, "<=": operator.le, "=": operator.eq}
INDICES = st.integers(0, SIZE - 1)
QUARTERS = st.integers(-20, 20).map(lambda k: k / 4)
TRIANGLES = st.dictionaries(st.tuples(INDICES, INDICES).map(sorted).map(tuple), QUARTERS)


def value(expression, problem, point):
    """Python's own reading of the printed expression. Quarters are exact in floats."""
    return eval(expression_text(expression), dict(zip((v.name for v in problem.variables), point)))


def lines(entries, first=0, share=1, gap=" "):
    return "".join(
        f"{a + first}{gap}{b + first}{gap}{w if a == b else w / share}\n"
        for (a, b), w in entries.items()
    )


def saved(entries, vartype):
    """The same quadratic in each format."""
    pairs = {(a, b): w for (a, b), w in entries.items() if a != b}
    linear = [entries.get((a, a), 0.0) for a in range(SIZE)]
    full = {(a, a): w for a, w in enumerate(linear)} | pairs
    model = {
        "type": "BinaryQuadraticModel",
        "variable_labels": list(range(SIZE)),
        "variable_type": vartype,
        "offset": 0.0,
        "linear_biases": linear,
        "quadratic_biases": list(pairs.values()),
        "quadratic_head": [a for a, _ in pairs],
        "quadratic_tail": [b for _, b in pairs],
    }
    sizes, market = f"{SIZE} {len(entries)}\n", "%%MatrixMarket matrix coordinate real"
    return {
        "a.qubo": f"p qubo 0 {SIZE} {len(entries) - len(pairs)} {len(pairs)}\n{lines(entries)}",
        "a.sparse": sizes + lines(entries, 1, 2),
        "orlib.txt": "1\n" + f"{SIZE} {len(full)}\n" + lines(full, 1, 2),
        "a.coo": f"# vartype={vartype}\n{lines(full)}",
        "a.csv": "row,column,weight\n" + lines(full, gap=","),
        "a.json": json.dumps(model),
        "a.mtx": f"{market} general\n{SIZE} {sizes}{lines(entries, 1)}",
        "b.mtx": f"{market} symmetric\n{SIZE} {sizes}{lines(entries, 1, 2)}",
    }


@given(TRIANGLES, st.sampled_from(["qubo", "ising"]))
def test_every_layout_gives_the_same_quadratic(entries, kind):
    vartype = "SPIN" if kind == "ising" else "BINARY"
    problems = [read(n, text, kind=kind).problem for n, text in saved(entries, vartype).items()]
    linear = [entries.get((a, a), 0) for a in range(SIZE)]
    pairs = {(a, b): w for (a, b), w in entries.items() if a != b}
    matrix = np.array([[pairs.get((a, b), 0) for b in range(SIZE)] for a in range(SIZE)], float)
    model = SimpleNamespace(
        linear=dict(enumerate(linear)),
        quadratic=pairs,
        offset=0,
        vartype=SimpleNamespace(name=vartype),
    )
    objects = [model, (linear, pairs), (dict(enumerate(linear)), matrix, 0)]
    if kind == "qubo":
        dense = (matrix + matrix.T) / 2 + np.diag(linear)
        objects += [dense, dense.tolist(), sparse.csr_array(dense), (dense, 0)]
        text = "\n".join(",".join(map(str, row)) for row in dense.tolist())
        indexed = ",0,1,2,3\n" + "\n".join(f"{k},{row}" for k, row in enumerate(text.split("\n")))
        problems += [read("q.csv", each, kind=kind).problem for each in (text, indexed)]
    problems += [statement_from_python(obj, goal="bound", kind=kind).problem for obj in objects]
    expected = [
        sum(w * prod(x[k] for k in set(key)) for key, w in entries.items()) for x in POINTS[kind]
    ]
    for problem in problems:
        assert [v.domain for v in problem.variables] == [SIGNS if kind == "ising" else BITS] * SIZE
        assert [value(problem.expression, problem, x) for x in POINTS[kind]] == expected


@pytest.mark.parametrize("name", ["a.qubo", "a.coo", "a.json"])
def test_a_file_that_names_its_format_needs_no_extension(name):
    text = saved({(0, 1): 2.5}, "BINARY")[name]
    assert read("-", text) == read(name, text) == read(name, text, kind="qubo")


def test_variables_keep_the_numbers_and_names_of_their_file():
    model = json.loads(saved({(0, 1): 0.1}, "SPIN")["a.json"])
    model |= {"variable_labels": ["up", 7, ["x", 1], "q[2][3]"], "offset": -1.5}
    problem = read("a.json", json.dumps(model)).problem
    assert {v.name for v in problem.variables} == {"up", "s7", "x_1", "q2_3"}
    assert expression_text(problem.expression) == "-3/2 + 1/10*up*s7"
    assert expression_text(read("a.sparse", "9 1\n2 9 -4").problem.expression) == "-8*x2*x9"


TERMS = st.lists(
    st.tuples(
        st.integers(-9, 9), st.lists(st.tuples(INDICES, st.booleans()), min_size=1, max_size=3)
    ),
    min_size=1,
    max_size=4,
)


@given(TERMS, st.lists(st.tuples(TERMS, st.sampled_from(list(RELATIONS)), st.integers(-5, 5))))
def test_an_opb_file_has_its_objective_and_its_feasible_points(objective, constraints):
    def written(terms):
        literals = (" ".join(f"{'~' * bar}x{k + 1}" for k, bar in each) for _, each in terms)
        return " ".join(f"{c:+} {text}" for (c, _), text in zip(terms, literals))

    def exact(terms, x):
        return sum(c * prod(x[k] ^ bar for k, bar in literals) for c, literals in terms)

    text = f"* #variable= {SIZE} #constraint= {len(constraints)}\nmin: {written(objective)} ;\n"
    text += "".join(f"{written(terms)}\n {how}{right};" for terms, how, right in constraints)
    problem = read("-", text).problem
    for x in POINTS["qubo"]:
        assert value(problem.expression, problem, x) == exact(objective, x)
        assert [
            RELATIONS[c.relation](value(c.left, problem, x), value(c.right, problem, x))
            for c in problem.constraints
        ] == [RELATIONS[how](exact(terms, x), right) for terms, how, right in constraints]


def test_proving_an_opb_file_claims_that_it_is_infeasible():
    text = "max: 3*x1 - x10 + x9;\n+1 x1 >= +2;"
    plain, bounded = read("a.opb", text, "prove"), read("a.opb", text, "bound")
    assert expression_text(plain.problem.expression) == expression_text(plain.claim.right) == "0"
    assert (plain.claim.relation, plain.problem.constraints) == (">", bounded.problem.constraints)
    assert [v.name for v in bounded.problem.variables] == ["x1", "x9", "x10"]
    assert bounded.maximize
    assert read("a.opb", text, "prove", at_most=Fraction(4)).problem == bounded.problem


@pytest.mark.parametrize(
    ("name", "kind", "text", "message"),
    [
        ("a.coo", None, "0 1 2", "no vartype: say --as qubo"),
        ("a.coo", "qubo", "# vartype=SPIN\n0 1 2", "says that it is an Ising model"),
        ("a.coo", None, "# vartype=INTEGER\n0 1 2", "SPIN or BINARY"),
        ("a.coo", "qubo", "0 1 2\n0 1", "line 2: an entry is"),
        ("a.coo", "qubo", "0 1.5 2", "line 1: a variable must be an integer"),
        ("a.qubo", None, "", "no header and no entry"),
        ("a.qubo", None, "p qubo 0 2 1 1\n0 0 1", "line 2: the file ends after 1 of the 2"),
        ("a.qubo", None, "p qubo 0 2 0 1\n0 2 1", "line 2: .* run from 0 to 1"),
        ("a.sparse", None, "2 1\n1 2 1\n1 1 1", "line 3: there are more entries"),
        ("a.sparse", None, "2 2\n1 2 1\n2 1 1", "line 3: both 1 2 and 2 1"),
        ("a.sparse", None, "2 1\n1 2 nan", "line 2: "),
        ("a.txt", "qubo", "1 2 3\n2 1 0\n3 0 5", "entries or a matrix"),
        ("a.txt", "qubo", "1 2 3 4\n2 1 0 4", "line 2: the matrix ends after 2 of its 4 rows"),
        ("a.txt", "ising", "1 2\n2 0", "line 1: the diagonal"),
        ("a.json", None, '{"variable_type": "SPIN", ', "line 1, column 27: not JSON"),
        ("a.json", None, '{"variable_type": "SPIN"}', "no list 'variable_labels'"),
        ("a.bqm", None, "DIMODBQM\2\0", "dimod's binary format"),
        ("a.opb", None, "", "no objective and no constraint"),
        ("a.opb", None, "1 x1 >= 1;\n1 x2 >= 1", "line 2: .* cut short"),
        ("a.opb", None, "* #constraint= 2\n1 x1 >= 1;", "line 2: the file ends after 1 of the 2"),
        ("a.opb", None, "1 x1 >= 1\n1 x2 >= 1;", "line 2: a constraint must end with"),
        ("a.opb", None, "min: 1 x1\n1 x2 >= 1;", "line 2: the objective must end with"),
        ("a.opb", None, "1 x1;", "line 1: a constraint needs a relation"),
        ("a.opb", None, "1 x1 ? >= 1;", "line 1: a term .* not '\\?'"),
        ("a.opb", None, "soft: 5;\n[2] 1 x1 >= 1;", "line 1: .*WBO"),
    ],
)
def test_a_broken_or_ambiguous_file_is_refused_with_its_cause(name, kind, text, message):
    with pytest.raises(InputError, match=message):
        read(name, text, kind=kind)
