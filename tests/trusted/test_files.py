import gzip
import json
import os
import pickle
import re
from importlib.resources import files
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from jsonschema import Draft202012Validator
from trusted.documents import REMOVE, VALID, edited, members, roots, verdict_of

from fsos_exact.trusted.checker import Verdict, check
from fsos_exact.trusted.errors import InputError
from fsos_exact.trusted.files import dumps, load, loads

SCHEMA = json.loads((files("fsos_exact.trusted") / "certificate.schema.json").read_text())
VALIDATOR = Draft202012Validator(SCHEMA)
FORMAT_PAGE = (Path(__file__).parents[2] / "docs" / "format.md").read_text(encoding="utf-8")
TEXT = json.dumps(VALID["squares"]).encode()
ROWS = "proof.blocks.0.rows"
NAME = "problem.variables.0.name"


@pytest.mark.parametrize("name", VALID)
@pytest.mark.parametrize("ending", ["json", "json.gz"])
def test_a_saved_certificate_reads_back_the_same(name, ending, tmp_path):
    certificate = loads(json.dumps(VALID[name]).encode())
    certificate.save(path := tmp_path / f"a.cert.{ending}")
    again = load(path)
    assert again.statement == certificate.statement and check(again)
    assert dumps(again) == dumps(certificate) == dumps(pickle.loads(pickle.dumps(again)))
    assert os.listdir(tmp_path) == [path.name]


def test_the_schema_accepts_what_is_read_and_what_is_written():
    Draft202012Validator.check_schema(SCHEMA)
    for data in VALID.values():
        VALIDATOR.validate(data)
        VALIDATOR.validate(json.loads(dumps(loads(json.dumps(data).encode()))))


def test_the_examples_of_the_specification_are_accepted():
    examples = [json.loads(text) for text in re.findall(r"```json\n(.*?)```", FORMAT_PAGE, re.S)]
    assert {data["version"] for data in examples} == {1, 2} and all(map(verdict_of, examples))
    assert all(VALIDATOR.is_valid(data) == (data["version"] == 1) for data in examples)


def test_gzipped_bytes_hold_no_name_and_no_time(tmp_path):
    first, second = tmp_path / "a.cert.json.gz", tmp_path / "b.cert.json.gz"
    loads(TEXT).save(first)
    loads(TEXT).save(second)
    assert first.read_bytes() == second.read_bytes()
    assert first.read_bytes()[3:8] == bytes(5)


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize("error", [OSError(28, "No space left"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(step, error, tmp_path, monkeypatch):
    def fail(*_):
        raise error

    (path := tmp_path / "a.cert.json").write_text("old")
    monkeypatch.setattr(os, step, fail)
    with pytest.raises(InputError if isinstance(error, OSError) else KeyboardInterrupt):
        loads(TEXT).save(path)
    assert path.read_text() == "old" and os.listdir(tmp_path) == [path.name]


@pytest.mark.parametrize("name", [".", "missing/a.cert.json", "a" * 300])
def test_a_bad_path_is_an_input_error(name, tmp_path):
    with pytest.raises(InputError, match="cannot be written"):
        loads(TEXT).save(tmp_path / name)
    with pytest.raises(InputError, match="cannot be read"):
        load(tmp_path / name)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_a_file_that_an_editor_recoded_still_checks(encoding):
    assert check(loads(TEXT.decode().encode(encoding)))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not JSON"),
        (TEXT[:-9], "cut short"),
        (TEXT + b"{}", "not JSON"),
        (b"\xff" + TEXT, "not text"),
        (TEXT.replace(b'"z"]', b'"\xed\xa0\x80"]'), "not text"),
        (b"[]", "expected an object"),
        (TEXT[:-1] + b', "status": "proved"}', "twice"),
        (TEXT.replace(b'"order": 6', b'"order": 6.0'), "float"),
        (TEXT.replace(b'"order": 6', b'"order": NaN'), "float"),
        (gzip.compress(TEXT, mtime=0)[:-3], "cut short"),
        (gzip.compress(TEXT, mtime=0)[:-8] + bytes(8), "damaged"),
        (gzip.compress(TEXT, mtime=0) * 2, "follows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_damaged_bytes_are_unreadable(content, cause):
    with pytest.raises(InputError, match=cause):
        loads(content)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("version", 3, "$.version: unknown format version 3"),
        ("version", True, "$.version: expected an integer"),
        ("status", "unknown", "$.status: expected one of"),
        ("label", "Fermat's last theorem", "$: unknown key 'label'"),
        ("problem", REMOVE, "$: the key 'problem' is missing"),
        ("point", None, "$.point: expected an object"),
        *(("proof.bound", text, "expected a rational") for text in ["1 2", "1/0", "01", "-0", "٣"]),
        ("proof.bound", 0, "$.proof.bound: expected an object"),
        (f"{ROWS}.denominator", "-1", "positive integer"),
        (f"{ROWS}.denominator", "2/2", "positive integer"),
        (f"{ROWS}.parts.0.rows.0", "1 -1 ", "more than 2 entries"),
        (f"{ROWS}.parts.0.rows.0", "1\t-1", "single spaces"),
        *(
            (NAME, name, "cannot be the name")
            for name in ["I", "x >= 0 #", "\x1b[2J", "\u3164", "\u05d0"]
        ),
    ],
)
def test_the_loader_and_the_schema_refuse_a_malformed_value(path, value, message):
    data = edited(VALID["squares"], {path: value})
    with pytest.raises(InputError, match=re.escape(message)):
        verdict_of(data)
    assert not VALIDATOR.is_valid(data)


@pytest.mark.parametrize(
    ("name", "path", "value", "cause"),
    [
        ("interval", "problem.variables.0.low", "2", "reversed"),
        ("equality", NAME, "y", "twice"),
        ("dense table", "problem.values.0", roots(4, (1, 1)), "not real"),
        ("dense table", "problem.orders", [4], "4 points"),
        ("model", "problem.clauses.1.0", "-1", "negative"),
        ("model", "problem.size", 1, "out of range"),
        ("cut", "problem.edges.0.0", 0, "out of range"),
        ("coloring", "problem.edges.0", [1, 1], "loop"),
    ],
)
def test_an_inconsistent_problem_is_unreadable(name, path, value, cause):
    with pytest.raises(InputError, match=cause):
        verdict_of(edited(VALID[name], {path: value}))


PIECES = {json.dumps(value): value for data in VALID.values() for _, value in members(data)}
ODD = [REMOVE, None, True, -1, 7, 2**64, -(10**200), "", "\ud800", "9" * 5000, {}, ["add"], ["mul"]]


@settings(max_examples=600)
@given(st.sampled_from(sorted(VALID)), st.randoms(use_true_random=True))
def test_an_edited_certificate_gives_a_verdict_or_an_input_error(name, random):
    data = VALID[name]
    for _ in range(random.randint(1, 2)):
        path, old = random.choice(list(members(data))[2:])
        alike = [piece for piece in PIECES.values() if type(piece) is type(old)]
        data = edited(
            data, {path: random.choice(alike if alike and random.random() < 0.7 else ODD)}
        )
    try:
        verdict = verdict_of(data)
    except InputError as error:
        assert str(error).isprintable()
    else:
        assert isinstance(verdict, Verdict) and VALIDATOR.is_valid(data)
        assert f"{verdict.statement}{verdict.reason}".isprintable()


@settings(max_examples=200)
@given(st.sampled_from([TEXT, gzip.compress(TEXT, mtime=0)]), st.data())
def test_edited_bytes_give_a_verdict_or_an_input_error(content, data):
    start = data.draw(st.integers(0, len(content)))
    damaged = content[:start] + data.draw(st.binary(max_size=3)) + content[start + 1 :]
    try:
        assert isinstance(check(loads(damaged)), Verdict)
    except InputError as error:
        assert str(error).isprintable()
