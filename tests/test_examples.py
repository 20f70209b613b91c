"""The programs and claims under examples/."""

import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from fsos_exact import bound, prove

EXAMPLES = Path(__file__).parents[1] / "examples"


def benchmark(name, *arguments):
    command = [sys.executable, EXAMPLES / "benchmarks" / name, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.fixture
def generators(monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES / "benchmarks")
    return __import__("generators")


def test_the_motzkin_walk_through(capsys):
    names = runpy.run_path(str(EXAMPLES / "motzkin.py"))
    printed = capsys.readouterr().out
    assert "difference: 0\n" in printed and "valid: True\n" in printed
    assert names["result"].sparsity <= 7 and names["strict"].status == "refuted"


def test_the_filter_s_ripple_agrees_with_a_fine_grid(capsys):
    taps = np.array(runpy.run_path(str(EXAMPLES / "fir_filter.py"))["TAPS"]) / 4096
    printed = capsys.readouterr().out
    for name, low, high, ideal in (("passband", 0, 1 / 3, 1), ("stopband", 1 / 2, 1, 0)):
        phases = np.outer(np.pi * np.linspace(low, high, 5000), np.arange(len(taps)))
        ripple = np.abs(2 * np.cos(phases) @ taps - taps[0] - ideal).max()
        limit = np.ceil(ripple * 1000)
        assert f"{name}: the ripple is at most {limit / 1000:g}: proved" in printed
        assert f"{name}: at most {(limit - 1) / 1000:g}: refuted" in printed


def test_the_olympiad_inequality_goes_through_to_both_provers(tmp_path, capsys):
    runpy.run_path(str(EXAMPLES / "olympiad.py"))["main"](tmp_path)
    assert "valid: True\n" in capsys.readouterr().out
    assert "Theorem claim" in (tmp_path / "Nesbitt.v").read_text(encoding="utf-8")
    assert "theorem claim" in (tmp_path / "Nesbitt.lean").read_text(encoding="utf-8")


def test_the_karate_club_s_cut_is_certified_and_is_what_networkx_counts(capsys):
    names = runpy.run_path(str(EXAMPLES / "karate_cut.py"))
    result, printed = names["result"], capsys.readouterr().out
    assert result.optimal and f"which cuts {result.upper}\n" in printed and "valid: True" in printed


@pytest.mark.parametrize(("table", "terms"), [(1, 24), (2, 12)])
def test_a_generated_function_has_its_minimum_between_0_and_1(generators, table, terms):
    instance = generators.experiment(table, 1000, 0)
    assert (
        instance == generators.experiment(table, 1000, 0) != generators.experiment(table, 1000, 1)
    )
    points = np.exp(2j * np.pi * np.arange(1000) / 1000)
    waves = sum(value * points**k for (k,), value in instance.terms.items())
    assert len(instance.terms) == terms and 0 < (instance.constant + 2 * waves.real).min() < 10_000


def test_the_third_experiment_hides_ten_characters(generators):
    result = prove(generators.experiment(3, 700, 0).claim())
    assert (result.status, result.sparsity, result.sparsest) == ("proved", 10, True)


def test_a_generated_quadratic_is_tight(generators):
    result = bound(generators.tight_quadratic(5, 0))
    assert (result.lower, result.upper) == (0, 0)


def test_the_baseline_needs_as_many_characters_as_the_paper_s_method(generators):
    ours = prove(generators.experiment(1, 10_000, 0).claim(), method="paper").sparsity
    assert benchmark("baseline.py", 1, 10_000, 0).stdout == (
        f'{{"status": "proved", "sparsity": {ours}}}\n'
    )


@pytest.mark.parametrize(("listed", "code"), [(12, 0), (13, 1)])
def test_the_benchmark_of_optima_notices_a_contradiction(tmp_path, listed, code):
    (tmp_path / "graph.txt").write_bytes((EXAMPLES / "inputs" / "petersen.txt").read_bytes())
    (tmp_path / "optima.tsv").write_text(
        f"file\toptimum\tstanding\ngraph.txt\t{listed}\tpublished\n"
    )
    done = benchmark("optima.py", tmp_path)
    assert done.returncode == code and f"| graph.txt | {listed} | **12** |" in done.stdout
