"""Every example in the manual runs. A page's examples run in order, in one scratch folder."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from fsos_exact.readers import parse_statement

ROOT = Path(__file__).parents[1]
PAGES = ["README.md", *sorted(p.relative_to(ROOT).as_posix() for p in ROOT.glob("docs/**/*.md"))]
# JSON blocks are certificates, which test_second_checker.py checks. Text is not an example.
# Coq and Lean blocks are compiled by the tests in export/.
OTHER_LANGUAGES = {"coq", "json", "lean", "sh", "text"}


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", text_of(page), re.M | re.S)


def run_console(block, _):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for example in re.split(r"^\$ ", block, flags=re.M)[1:]:
        command, expected = example.split("\n", 1)
        done = subprocess.run(
            ["sh", "-c", command],
            env=os.environ | {"PATH": path},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        matches = doctest.OutputChecker().check_output(expected, done.stdout, doctest.ELLIPSIS)
        assert matches and done.returncode == 0, f"$ {command}\n{done.stdout}"


def run_python(block, names):
    test = doctest.DocTestParser().get_doctest(block, names, "example", None, 0)
    failed, attempted = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS).run(
        test, clear_globs=False
    )
    names.update(test.globs)
    assert attempted and not failed


def read_claims(block, _):
    assert all(parse_statement(line).claim for line in block.splitlines())


RUNNERS = {"console": run_console, "pycon": run_python, "fsos": read_claims}


@pytest.mark.parametrize("page", [p for p in PAGES if RUNNERS.keys() & dict(blocks(p)).keys()])
def test_the_examples_print_what_the_page_says(page, tmp_path, monkeypatch):
    for folder in ("examples", "certificates"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}
    for language, block in blocks(page):
        if language in RUNNERS:
            RUNNERS[language](block, names)


@pytest.mark.parametrize("page", PAGES)
def test_no_example_escapes_by_its_language(page):
    assert dict(blocks(page)).keys() <= RUNNERS.keys() | OTHER_LANGUAGES


def anchors(path):
    headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", [*PAGES, "certificates/README.md"])
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", text_of(page), flags=re.S)
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = (ROOT / page).parent / name if name else ROOT / page
        assert target.exists() and (not anchor or anchor in anchors(target)), (name, anchor)


def test_the_readme_lists_every_page():
    listed = text_of("README.md") + text_of("docs/architecture.md").replace("](", "](docs/")
    assert [page for page in PAGES[1:] if f"]({page})" not in listed] == []
