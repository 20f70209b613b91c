"""The archive, and the frozen samples that every later release must accept."""

import gzip
import hashlib
import json
import re
import runpy
from pathlib import Path

import pytest
from commandline import fsos

from fsos_exact import Result, check, load

ROOT = Path(__file__).parents[1]
ARCHIVE = ROOT / "certificates"
FROZEN = ROOT / "tests" / "frozen" / "version-1"
SAMPLES = json.loads((FROZEN / "manifest.json").read_text())


def indexed(folder):
    index = (folder / "README.md").read_text()
    return dict(re.findall(r"^\| \[.*?\]\((.*?)\) \| (\S+) \|", index, re.M))


def statuses(folder):
    run = fsos("check", folder, "--json")
    assert run.code == 0
    return {Path(record["file"]).name: record["status"] for record in run.records}


def content(path):
    data = path.read_bytes()
    return gzip.decompress(data) if path.suffix == ".gz" else data


def test_the_archive_checks_and_its_index_says_so():
    assert statuses(ARCHIVE) == indexed(ARCHIVE)


def test_the_archive_is_small():
    sizes = [path.stat().st_size for path in ARCHIVE.glob("*.cert.json")]
    assert len(sizes) >= 15 and sum(sizes) < 2_000_000


@pytest.mark.parametrize("folder", [ARCHIVE, FROZEN], ids=["archive", "frozen"])
def test_every_kind_of_statement_and_evidence_is_stored(folder):
    text = b"".join(map(content, folder.glob("*.cert.json*"))).decode()
    words = "function table formula cut coloring proved refuted bounded support-too-small "
    words += "gram squares basis multipliers constraint dominated pointwise point dual"
    assert [word for word in words.split() if f'"{word}"' not in text] == []


def test_one_command_regenerates_the_archive(tmp_path):
    runpy.run_path(str(ROOT / "examples" / "regenerate_archive.py"))["regenerate"](tmp_path)
    assert statuses(tmp_path) == indexed(tmp_path) == indexed(ARCHIVE)


def test_the_manifest_lists_every_frozen_sample():
    assert {path.name for path in FROZEN.glob("*.cert.json*")} == SAMPLES.keys()


@pytest.mark.parametrize("name", SAMPLES)
def test_a_frozen_sample_opens_whole(name, tmp_path):
    expected = dict(SAMPLES[name])
    assert hashlib.sha256(content(FROZEN / name)).hexdigest() == expected.pop("sha256")
    certificate = load(FROZEN / name)
    found = Result.from_certificate(certificate).to_dict()
    assert {key: found[key] for key in expected} == expected
    certificate.save(copy := tmp_path / name)
    assert json.loads(content(copy)) == json.loads(content(FROZEN / name)) and check(copy)
