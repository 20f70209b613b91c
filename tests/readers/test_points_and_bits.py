"""Tables that list their points, and truth tables."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reading import read

from fsos_exact.readers import Source, statement_from_python
from fsos_exact.readers.statements import read_input
from fsos_exact.trusted.errors import InputError

ROWS = "0,0,5\n0,1,6\n1,0,7\n1,1,8\n"
PARITY = "1001011001101001"


def table(name, text, **options):
    found = read(name, text, **options).problem
    return found.orders, found.values


@given(st.lists(st.integers(2, 4), min_size=2, max_size=3), st.randoms(), st.data())
def test_rows_in_any_order_and_numbering_give_the_table(orders, random, data):
    numberings = [[*range(n)] for n in orders]
    for axis, order in enumerate(orders):
        ways = [[*range(order)], [*range(1, order + 1)], *([[1, -1]] if order == 2 else [])]
        numberings[axis] = data.draw(st.sampled_from(ways))
    rows = [[*point, random.randint(-9, 9)] for point in product(*numberings)]
    expected = (tuple(orders), tuple(row[-1] for row in rows))
    random.shuffle(rows)
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    header = ",".join([*"abc"[: len(orders)], "energy"])
    indexed = "".join(f"{k},{line}\n" for k, line in enumerate(text.splitlines()))
    floats = "".join(" ".join(f"{x:.18e}" for x in row) + "\n" for row in rows)
    assert table("t.csv", f"{header}\n{text}") == table("t.csv", text, kind="rows") == expected
    assert table("t.csv", f",{header}\n{indexed}") == table("t", floats, kind="rows") == expected
    for obj in (rows, np.array(rows, float)):
        found = statement_from_python(obj, goal="bound", kind="rows").problem
        assert (found.orders, found.values) == expected


def test_a_point_may_be_a_string_of_bits_or_one_index():
    assert table("t.csv", "in,out\n11,8\n00,5\n10,7\n01,6") == ((2, 2), (5, 6, 7, 8))
    assert table("t.csv", "k;f\n2;0,5\n1;3\n3;4", kind="rows")[1][::2] == (3, 4)


@pytest.mark.parametrize("header", ["", "a,b,f\n"])
@pytest.mark.parametrize("options", [{"kind": "table"}, {"group": "4x3"}])
def test_every_cell_is_a_value_when_the_options_say_so(header, options):
    assert table("t.csv", header + ROWS, **options) == (
        (4, 3),
        (0, 0, 5, 0, 1, 6, 1, 0, 7, 1, 1, 8),
    )


def test_rows_that_miss_a_point_are_read_as_values_with_a_warning():
    found = read_input(Source("t.csv", b"a,b,f\n0,0,5\n0,1,6\n1,1,8"))
    assert (found.kind, found.statement.problem.orders) == ("table", (3, 3))
    assert "indices 1, 0" in found.warnings[0]


def test_coordinates_in_other_columns_are_read_as_values_with_a_warning():
    found = read_input(Source("t.csv", b"f,a,b\n5,0,0\n6,0,1\n7,1,0\n8,1,1"))
    assert "look like coordinates" in found.warnings[0]
    assert read_input(Source("t.csv", b"f,a,b\n5,0,0\n6,0,1\n7,1,0\n8,1,0")).warnings == ()


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("f.truth", f"# parity\n{PARITY}\n", None),
        ("f.truth", "0b1001_0110_0110_1001", None),
        ("f.csv", f'"{PARITY}"', "bits"),
        ("f", "1001 0110\n0110 1001", "bits"),
    ],
)
def test_a_string_of_bits_is_a_function_in_row_major_order(name, text, kind):
    values = tuple(1 - sum(point) % 2 for point in product((0, 1), repeat=4))
    assert table(name, text, kind=kind) == ((2, 2, 2, 2), values)


def test_a_string_of_bits_is_a_number_when_the_options_say_so():
    for options in ({"kind": "table"}, {"group": "1"}):
        assert table("f.csv", "10000000", **options) == ((1,), (10**7,))
    assert table("f.csv", "1000\n10000000") == ((2,), (1000, 10**7))


@pytest.mark.parametrize(
    ("name", "kind", "text", "message"),
    [
        ("t.csv", None, ROWS, "line 1: .* --as rows or --as table"),
        ("t.csv", "rows", ROWS + "0,1,9", "line 5: line 2 has this point already"),
        ("t.csv", "rows", ROWS[:-6], "miss the one with the indices 1, 1"),
        ("t.csv", "rows", "0.5,1\n1,2", "line 1, cell 1: the coordinate '0.5'"),
        ("t.csv", "rows", "2,1\n3,2", "an index from 0 or 1, or a sign"),
        ("t.csv", "rows", "1\n2", "coordinates, and then a value"),
        ("f.csv", None, PARITY, "--as bits or --as table"),
        ("f.txt", None, PARITY, "--as bits or --as table"),
        ("f", None, f"{PARITY}\n{PARITY}", "--as bits or --as table"),
        ("f.truth", None, "101", "3 bits"),
        ("f.truth", None, "10\n01", "line 2: .* second function"),
        ("f.truth", None, "9669", "hexadecimal"),
        ("f.truth", None, "e8", "hexadecimal"),
        ("f.txt", None, "0x96", "hexadecimal"),
        ("f.txt", None, "cafe", "hexadecimal"),
        ("f.csv", None, "0x96,0x69", "hexadecimal"),
        ("f.hex", None, "96", "hexadecimal"),
        ("f.pla", None, "11 1", "PLA"),
        ("f.txt", None, ".i 2\n.o 1\n11 1\n.e", "PLA"),
        ("f.csv", None, "```csv\n1,2\n3,4\n```", "line 1: .* Markdown code fence"),
        ("f.fsos", None, "```\n1 > 0\n```", "line 1: .* Markdown code fence"),
        ("f.cnf", None, "p cnf 1 1\n\x1b[32m1 0\x1b[0m", "line 2: .* terminal colour codes"),
        ("t.csv", None, "1,2\n3,about 9", "line 2, cell 2: 'about 9' is not a number"),
        ("t.csv", None, "1,about 8\n3,about 9", "line 1, cell 2: 'about 8' is not a number"),
        ("t.csv", None, "1\nabout 9\n3", "line 2.*: 'about 9' is not a number"),
        ("t.csv", None, "about 8\nabout 9", "line 1.* is not a number"),
    ],
)
def test_what_is_broken_ambiguous_or_of_another_format_says_so(name, kind, text, message):
    with pytest.raises(InputError, match=message):
        read(name, text, kind=kind)
