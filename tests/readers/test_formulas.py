import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st
from reading import read

from fsos_exact.trusted.errors import InputError


def clauses(name, text):
    return [(list(c.literals), c.weight) for c in read(name, text).problem.clauses]


def test_the_quirks_of_real_cnf_files_are_read_rightly():
    text = "c x\np  cnf\t4   6 \n 1 -2 0\n1 -2 0 3 -3 0\n\n2 2\nc inside\n-1\n0\n0\n+1 0\n%\n0\n\n"
    expected = [[1, -2], [1, -2], [3, -3], [2, 2, -1], [], [1]]
    assert clauses("a.cnf", text) == [(literals, 1) for literals in expected]
    assert read("a.cnf", text).problem.size == 4


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("p wcnf 2 3 10\n10 1 0\n11 -2 0\n9 1 2 0", [None, None, 9]),
        ("p wcnf 2 3\n10 1 0\n0 -2 0\n0.5 1 2 0", [10, 0, fmpq(1, 2)]),
        (f"c new\nh 1 0\n{2**70} -2 0\nh 1\n2 0", [None, 2**70, None]),
    ],
)
def test_every_wcnf_format_tells_hard_from_soft(text, weights):
    assert clauses("a.wcnf", text) == list(zip([[1], [-2], [1, 2]], weights))
    assert read("a.wcnf", text).problem.size == 2


@pytest.mark.parametrize("name", ["a.cnf", "a.txt"])
def test_clauses_without_a_header_have_no_weights(name):
    formula = read(name, "c by hand\n3 1 0\n-1 0\n", kind="maxsat").problem
    assert [(c.literals, c.weight) for c in formula.clauses] == [((3, 1), 1), ((-1,), 1)]
    assert formula.size == 3


def test_the_name_says_whether_a_first_number_is_a_weight():
    assert clauses("a.cnf", "3 1 0") == [([3, 1], 1)]
    assert clauses("a.wcnf", "3 1 0") == [([1], 3)]
    assert clauses("a.cnf", "3 1 0\nh 2 0") == [([1], 3), ([2], None)]


@pytest.mark.parametrize("text", ["", "c empty instance\n"])
def test_an_empty_wcnf_file_has_no_clause(text):
    assert clauses("a.wcnf", text) == []


@given(st.lists(st.lists(st.integers(-9, 9).filter(bool), max_size=4), min_size=1), st.data())
def test_line_breaks_do_not_matter_and_no_cut_goes_unnoticed(formula, data):
    gaps = st.sampled_from([" ", "\n", "\t ", "\r\n", "\nc note\n"])
    body = "".join(f"{data.draw(gaps)}{x}" for clause in formula for x in [*clause, 0])
    text = f"p cnf 9 {len(formula)}\n{body}"
    assert clauses("a.cnf", text) == [(clause, 1) for clause in formula]
    with pytest.raises(InputError, match=r"^line \d"):
        read("a.cnf", text[: len(text) - 1 - data.draw(st.integers(0, len(body)))])


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.cnf", "", "line 1: there is no header"),
        ("a.cnf", "p cnf 2 2\n1 0\nx1 2 0", "line 3: XOR lines are not read"),
        ("a.cnf", "p cnf 2", "line 1: the header must be"),
        ("a.cnf", "p cnf -2 0", "line 1: .* negative"),
        ("a.cnf", "p cnf 2 2\n1 0\n", "line 2: the file ends after 1 of the 2 clauses"),
        ("a.cnf", "p cnf 2 1\n1 0\n2 0", "line 3: there are more clauses than the 1"),
        ("a.cnf", "p cnf 2 1\n1 0\n0", "line 3: there are more clauses"),
        ("a.cnf", "p cnf 2 1\n1 2", "line 2: .* cut short"),
        ("a.cnf", "p cnf 2 1\n\n1 -3 0", "line 3: the literal -3 is out of range"),
        ("a.cnf", "p cnf 20 1\n1_0 0", "line 2: a literal must be an integer"),
        ("a.cnf", "p cnf 2 1\np cnf 2 1\n1 0", "line 2: a header may stand only once"),
        ("a.cnf", "p cnf 2 1\n1 0\n%\n2 0", "line 4: only 0"),
        ("a.wcnf", "h 1 0\n-1 2 0", "line 2: the weight '-1' is negative"),
        ("a.wcnf", "h 1\nh 2 0", "line 2: a literal must be"),
        ("a.wcnf", "p wcnf 1 1 0\n1 1 0", "line 1: the top weight"),
    ],
)
def test_a_broken_formula_is_refused_with_its_line(name, text, message):
    with pytest.raises(InputError, match=f"^{message}"):
        read(name, text)
