import bz2
import gzip
import lzma
from fractions import Fraction

import pytest
from reading import read

from fsos_exact.readers import InputKind
from fsos_exact.trusted.errors import InputError
from fsos_exact.trusted.language.notation import statement_text

SAMPLES = {
    "a.fsos": "# Muñoz\nc + 1 >= 0\nfor c in [-1, 1]\n",
    "a.cnf": "c Muñoz, for x in [0, 1]\np cnf 2 2\n1 -2 0\n2 0\n",
    "a.wcnf": "c Muñoz\n3 1 0\nh -1 2 0\n",
    "a.rudy": "# Muñoz\n3 2\n1 2 1\n2 3 -1\n",
    "a.col": "c Muñoz\np edge 3 2\ne 1 2\ne 2 3\n",
    "a.csv": "# Muñoz\n1, 2\n3, 4\n",
}
ENCODINGS = ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1", "mac-roman"]


@pytest.mark.parametrize("name", SAMPLES)
def test_a_file_reads_the_same_however_it_was_saved(name):
    text = SAMPLES[name]
    clean, data = read(name, text), text.encode()
    variants = [text.encode(encoding) for encoding in ENCODINGS]
    variants += [text.replace("\n", end) for end in ("\r\n", "\r", " \n\n")]
    variants += [text.replace(" ", "\t"), text.replace("-", "−"), text.rstrip(), text + "\x1a"]
    for compress in (gzip.compress, lzma.compress, bz2.compress):
        variants += [compress(text.encode("utf-16")), compress(data[:20]) + compress(data[20:])]
    for variant in variants:
        assert read(name, variant) == read(name.upper() + ".GZ", variant) == clean
        assert read("-", variant) == clean


def test_a_latin_1_comment_does_not_spoil_a_utf_8_claim():
    assert read("a.fsos", b"# \xf1\x85 x\n" + "2 ≥ 1".encode()) == read("a.fsos", "2 >= 1")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(b"1 > 0")[:-3], "cut short"),
        (lzma.compress(b"1 > 0")[:-3], "cut short"),
        (lzma.compress(b"1 > 0") + b"garbage in a second stream", "cannot be read"),
        ("1 > 0".encode("utf-16")[:-1], "UTF-16 text is damaged"),
        (b"PK\x03\x04", "save it as CSV"),
        (b"\x7fELF\x02\x01\x01\x00\x00", "not a text file"),
        (b'{"format": 1}', "fsos check"),
        (b"3 2\n1 2\n2 3\n", "say which with --as"),
        (b"3 1 0\n2 -1 0\n", "say which with --as"),
    ],
    ids=range(9),
)
def test_what_cannot_be_read_or_told_apart_says_why(content, cause):
    with pytest.raises(InputError, match=cause):
        read("input", content)


def test_a_given_kind_overrides_the_name_and_the_content():
    assert read("a.cnf", "3 2\n1 2\n2 3\n", kind=InputKind.TABLE).problem.orders == (3, 2)


@pytest.mark.parametrize(
    ("name", "goal", "options", "ending"),
    [
        ("a.fsos", "bound", {}, "c + 1 for c in [-1, 1]"),
        ("a.fsos", "match", {}, ">= 0 for c in [-1, 1]"),
        ("a.cnf", "prove", {}, "clauses >= 1"),
        ("a.cnf", "match", {}, "clauses"),
        ("a.cnf", "match", {"at_least": 0}, "clauses >= 0"),
        ("a.csv", "prove", {}, ">= 0"),
        ("a.csv", "prove", {"at_most": "3*sqrt(2)"}, "<= 3*sqrt(2)"),
        ("a.rudy", "prove", {"at_most": Fraction(3, 2)}, "<= 3/2"),
        ("a.col", "prove", {"colors": 3}, "edges > 3"),
        ("a.col", "bound", {"colors": 3}, "edges"),
    ],
)
def test_the_goal_and_the_options_make_the_claim(name, goal, options, ending):
    assert statement_text(read(name, SAMPLES[name], goal, **options)).endswith(ending)


def test_unsatisfiable_means_a_positive_cost_where_a_weight_is_below_one():
    assert statement_text(read("a.wcnf", "0.5 1 0\n2 -1 0", "prove")).endswith(" > 0")


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("a.rudy", {}, "no claim to prove: give --at-most"),
        ("a.col", {}, "no claim to prove: give --colors"),
        ("a.col", {"colors": 0}, "positive integer"),
        ("a.cnf", {"colors": 3}, "--colors is for"),
        ("a.cnf", {"group": "4"}, "--group is for"),
        ("a.cnf", {"at_least": 1, "at_most": 2}, "only one"),
        ("a.cnf", {"at_least": "I"}, "--at-least: .*not real"),
        ("a.cnf", {"at_most": "x"}, "--at-most: .*constant"),
        ("a.cnf", {"kind": "sat"}, "not a kind"),
        ("a.fsos", {"at_least": 1}, "its own relation"),
    ],
)
def test_options_that_do_not_fit_the_input_are_refused(name, options, cause):
    with pytest.raises(InputError, match=cause):
        read(name, SAMPLES[name], "prove", **options)
