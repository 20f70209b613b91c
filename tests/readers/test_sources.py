import io
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

from fsos_exact.readers import list_inputs, parse_statement, read_source, read_statement
from fsos_exact.trusted.errors import InputError

CLAIM = "x/2 ≥ -0.5 for x in [-1, 1]"


def test_a_claim_is_the_same_typed_piped_or_saved(tmp_path, monkeypatch):
    (tmp_path / "a > b").write_text(CLAIM, encoding="utf-8")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(CLAIM.encode())))
    for source in (CLAIM, CLAIM + " " * 5000 + "# from a.fsos", "-", str(tmp_path / "a > b")):
        shipped = pickle.loads(pickle.dumps(read_source(source)))
        assert read_statement(shipped, goal="prove") == parse_statement(CLAIM)


@pytest.mark.parametrize(
    "name", ["a.fsos", "my file.txt", "g05_60.0", "no/such", "a+b.CNF.gz", Path("1 > 0")]
)
def test_a_missing_file_is_not_taken_for_a_claim(name):
    with pytest.raises(InputError, match="there is no such file"):
        read_source(name)


@pytest.mark.parametrize("text", ["1.5", "3/7", "sqrt(2)", "x for x in circle", "2x >= 1.5"])
def test_a_claim_is_not_taken_for_a_missing_file(text):
    assert read_source(text).typed


def test_a_name_holds_no_control_character():
    assert read_source("1 > 0 # \x1b[2J\u202e\udcff").name.isprintable()
    with pytest.raises(InputError) as error:
        read_source("\x1b[2J\0.fsos")
    assert str(error.value).isprintable()


def test_a_folder_lists_its_inputs_and_nothing_else(tmp_path):
    inputs = {"A.CNF.XZ": "", "b.fsos": "", "broken.csv": "1,x\n2,3", "sub/g.0": "2 1\n1 2 1"}
    others = {
        "README": "Claims for use in tests, all >= 0",
        "b.cert.json": "{}",
        "index.tsv": "file\tstatus\nb.fsos\tproved",
        "._b.fsos": "",
        ".git/c.fsos": "",
    }
    for name, text in {**others, **inputs}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    assert list_inputs(tmp_path) == [tmp_path / name for name in inputs]
    with pytest.raises(InputError, match="is a folder"):
        read_source(tmp_path)
    with pytest.raises(InputError, match="cannot be read"):
        list_inputs(tmp_path / "missing")


def test_a_folder_lists_a_problem_of_doubtful_kind_but_no_prose_or_bare_numbers(tmp_path):
    inputs = {
        "a": "x^2 >= 0 for all x in R",
        "b.txt": "a + b > 0 for a, b > 0",
        "c.txt": "x + 1/x for x in (0, oo)",
        "d.txt": "2 2\n1 1 3\n1 2 -4",
        "e.coo": "0 1 2",
        "f.json": '{"variable_type": "SPIN"}',
    }
    others = {
        "NOTES": "Made for the talk, as in (2), and plotted in R.",
        "log.json": '{"seconds": 3}',
        "times.dat": "1 2 3 4\n5 6 7 8",
    }
    for name, text in {**others, **inputs}.items():
        (tmp_path / name).write_text(text)
    assert [path.name for path in list_inputs(tmp_path)] == list(inputs)


def test_reading_a_formula_or_a_plain_table_loads_no_heavy_library():
    script = (
        "import sys; from fsos_exact.readers import Source, read_statement\n"
        "read_statement(Source('a.cnf', b'p cnf 1 1\\n1 0'), goal='prove', at_least='1')\n"
        "read_statement(Source('a.csv', b'1/2,0.5'), goal='prove')\n"
        "print(*{'lark', 'numpy', 'sympy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script]).strip() == b""
