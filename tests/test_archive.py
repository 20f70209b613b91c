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
from fsos_exact.trusted.step import Step

ROOT = Path(__file__).parents[1]
ARCHIVE = ROOT / "certificates"
FROZEN = ROOT / "tests" / "frozen"
SAMPLES = {
    f"{manifest.parent.name}/{name}": expected
    for manifest in sorted(FROZEN.glob("version-*/manifest.json"))
    for name, expected in json.loads(manifest.read_text()).items()
}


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


@pytest.mark.parametrize("folder", [ARCHIVE, FROZEN / "version-1"], ids=["archive", "frozen"])
def test_every_kind_of_statement_and_evidence_is_stored(folder):
    text = b"".join(map(content, folder.glob("*.cert.json*"))).decode()
    words = "function table formula cut coloring proved refuted bounded support-too-small "
    words += "gram squares basis multipliers constraint dominated pointwise point dual"
    assert [word for word in words.split() if f'"{word}"' not in text] == []


def test_every_rule_of_version_2_is_frozen():
    text = b"".join(map(content, (FROZEN / "version-2").glob("*.cert.json*"))).decode()
    words = [rule.rule for rule in Step.__subclasses__() if ".trusted." in rule.__module__]
    words += ["values", "local", "products", "pointwise", "dominated"]
    assert len(words) >= 20 and [word for word in words if f'"{word}"' not in text] == []


def test_one_command_regenerates_the_archive(tmp_path):
    runpy.run_path(str(ROOT / "examples" / "regenerate_archive.py"))["regenerate"](tmp_path)
    assert statuses(tmp_path) == indexed(tmp_path) == indexed(ARCHIVE)


def test_the_manifest_lists_every_frozen_sample():
    stored = {path.relative_to(FROZEN).as_posix() for path in FROZEN.glob("*/*.cert.json*")}
    assert stored == SAMPLES.keys()


@pytest.mark.parametrize("name", SAMPLES)
def test_a_frozen_sample_opens_whole(name, tmp_path):
    expected = dict(SAMPLES[name])
    assert hashlib.sha256(content(FROZEN / name)).hexdigest() == expected.pop("sha256")
    certificate = load(FROZEN / name)
    found = Result.from_certificate(certificate).to_dict()
    assert {key: found[key] for key in expected} == expected
    certificate.save(copy := tmp_path / Path(name).name)
    assert json.loads(content(copy)) == json.loads(content(FROZEN / name)) and check(copy)
