import pytest
from flint import fmpq
from reading import read

from fsos_exact.readers import parse_number
from fsos_exact.trusted.errors import InputError
from fsos_exact.trusted.statement import Table

VALUES = (fmpq(3, 2), -2, 3, 4, fmpq(1, 4), 6)


@pytest.mark.parametrize(
    "text",
    [
        "1.5,-2,3\n4,0.25,6\n",
        "3/2, −2, sqrt(9)\n2^2, 25e-2, 1 + 5",
        "1,5;-2;3\n4;0,25;6",
        "sep=;\n1.5;-2;3\n4;0.25;6",
        "1,5\t-2\t3\n4\t0,25\t6\t\n",
        "  1.5  -2 3\n  4  1/4 6\n",
        '"1,5","-2","3"\n"4","0,25","6"',
        "Results for 2024 (final; v2),,\n\na,b,f(x)\n1.5,-2,3\n,,\n4,0.25,6,\n,,\n",
        "# made by a script\n,1.5,-2,3\n,4,0.25,6",
        'name,"first\nvalue",b,c\nlow,1.5,-2,3\nhigh,4,0.25,6',
        "a,b,c,note\n1.5,-2,3,fine\n4,0.25,6,see above",
        ",0,1,2\n0,1.5,-2,3\n1,4,0.25,6",
        ",a,b,c\n0,1.5,-2,3\n1,4,0.25,6",
    ],
)
def test_a_grid_reads_the_same_however_it_was_saved(text):
    table = read("t.csv", text).problem
    assert (table.orders, table.values) == ((2, 3), VALUES)


@pytest.mark.parametrize(
    "text",
    ["1.5,-2,3,4,.25,6", "value\n1.5\n-2\n3\n\n4\n.25\n6", "sep=;\n1,5\n-2\n3\n4\n0,25\n6"],
)
def test_one_row_or_column_is_a_cyclic_group(text):
    table = read("t.csv", text).problem
    assert (table.orders, table.values) == ((6,), VALUES)


@pytest.mark.parametrize("group", ["3x2", "Z_3 × Z_2", (3, 2)])
def test_a_given_group_takes_the_values_in_row_major_order(group):
    table = read("t.csv", "1.5,-2,3,4,.25,6", group=group).problem
    assert (table.orders, table.values) == ((3, 2), VALUES)


def test_three_decimals_after_a_zero_are_no_thousands():
    assert read("t.csv", "0.125,-0.375").problem.values == (fmpq(1, 8), fmpq(-3, 8))


def test_a_first_row_of_expressions_is_no_header():
    cells = ["sqrt(2)", "cos(pi/7)", "I*I", "1 - 2"]
    assert read("t.csv", "\n".join(cells)).problem == Table((4,), tuple(map(parse_number, cells)))


def test_the_group_says_whether_a_counting_column_holds_values():
    text = "x,f\n0,5\n1,6\n2,7"
    with pytest.raises(InputError, match="group 3 to skip it, or 3x2"):
        read("t.csv", text)
    assert read("t.csv", text, group="3").problem.values == (5, 6, 7)
    assert read("t.csv", text, group="3x2").problem.values == (0, 5, 1, 6, 2, 7)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n", "no values"),
        ("1,2,3\n\n4,5", "line 3: the table is ragged: this row has 2 values, and line 1 has 3"),
        ("1,,3\n4,5,6", "line 1, cell 2: the cell is empty"),
        ("1,2\n3,I", "line 2, cell 2: 'I' is not real"),
        ("1,2\n3,1/0", "line 2, cell 2: .*division by zero"),
        ("1O\n2\n3", "line 1, cell 1"),
        ("NaN\n2\n3", "line 1, cell 1: 'NaN' is not a number"),
        ("sqrt(x)\n2\n3", "line 1, cell 1"),
        ("1\n#DIV/0!\n3", "line 2, cell 1"),
        ("1\n2\ntotal", "line 3, cell 1"),
        ("a,2\n3,4", "line 1, cell 1"),
        ("1.234;2\n3;4", "decimals or thousands"),
        ('"1,234",2\n3,4', "decimals or thousands"),
        ("1.234,5;2\n3;4", "thousands separators"),
        ("1 234\n5 678", "thousands separators"),
        ("1,(5)", "cell 2: .*negative"),
        ("value\nabout 1\n2", "line 2, cell 1"),
        ('value\n""\n2', "line 2: the cell is empty"),
        ("a,b,c\n1,2,\n3,4,", "cell 3: this column has a header and no values"),
        ("1 -2\n3", "ragged"),
        ("1,5 -2,5", "several numbers"),
        ("1,5;2.5", "other cells have a decimal point"),
        ("value\n1,5\n2,5", "decimal comma"),
        ("1,05\n2,5", "decimal comma"),
        ("1\n2,5", "line 2: .*decimal comma"),
        ('"1\n2\n3', "line 1: a quotation mark"),
    ],
)
def test_a_broken_or_ambiguous_table_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read("t.csv", text)


@pytest.mark.parametrize(
    ("group", "message"),
    [("2x2", "4 points, but the table has 3"), ("6y4", "not a group"), ("0x3", "positive")],
)
def test_a_table_must_fit_its_group(group, message):
    with pytest.raises(InputError, match=message):
        read("t.csv", "1,2,3", group=group)
