"""All that release 1's manual named. Entries may be added here, and none may be taken away."""

import inspect
import json
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from commandline import fsos

import fsos_exact

Z6 = "1 - re(z) >= 0 for z in roots(6)"
SEARCH = "method solver support degree time_limit seed effort memory progress"
CLAIM = "at_least at_most"

NAMES = {
    "": "prove bound check load Result Certificate Verdict Status InputError LimitError",
    ".readers": """InputKind Source list_inputs parse_number parse_statement read_source
        read_statement read_support statement_from_python""",
    ".strategies": """finite_groups tori grids cyclotomic_numbers characters fourier_series
        real_series certificates liftable_certificates""",
    ".theory": """LiftingCondition LiftingFailure arrowhead_certificate boolean_degree_bound
        cyclic_sparsity_bound dense_certificate dense_gram fourier_series l1_certificate l1_norm
        lift lift_certificate lifting_failures perturbation_bound perturbation_certificate
        pigeonhole_certificate pigeonhole_coloring_certificate rank_one_gram restrict
        restrict_statement sparsity_perturbation_bound square_root_coefficients
        tabulated_sparsity_bound""",
    ".trusted.checker": "check Verdict Findings",
    ".trusted.errors": "InputError LimitError",
    ".trusted.files": "load loads dumps",
    ".trusted.statement": "Statement",
    ".trusted.cyclotomic": "Cyclotomic",
    ".trusted.group": "Group",
    ".trusted.series": "Series",
    ".trusted.notation": "statement_text",
}
MOVED = """blocks cursor cyclotomic domains duals expansion expression group
    matrix notation rootsum series"""

# The arguments that go by position or by name, and then those that go by name.
ARGUMENTS = {
    "prove": ("claim domains", f"kind group colors {CLAIM} {SEARCH}"),
    "bound": ("problem domains", f"kind group {SEARCH}"),
    "check": ("certificate problem domains", f"expect kind group colors {CLAIM}"),
    "load": ("path", ""),
    "Result.show": ("self format", "full"),
    "Result.plot": ("self path", ""),
    "Result.from_certificate": ("certificate", ""),
    "readers.read_source": ("source", ""),
    "readers.list_inputs": ("folder", ""),
    "readers.read_statement": ("source", f"goal kind group colors {CLAIM}"),
    "readers.statement_from_python": ("obj domains", f"goal group {CLAIM}"),
    "readers.read_support": ("support statement", ""),
    "theory.lift": ("series onto", ""),
    "theory.restrict": ("series grid", ""),
    "theory.restrict_statement": ("statement grid", ""),
    "theory.lift_certificate": ("certificate statement", ""),
    "theory.perturbation_bound": ("statement support", ""),
    "theory.cyclic_sparsity_bound": ("order degree", ""),
    "strategies.tori": ("", "mixed"),
    "strategies.fourier_series": ("group", "max_degree"),
}

SEARCH_FLAGS = """-o --json --as --group --method --solver --support --degree --effort --time-limit
    --memory --seed --jobs --scheduler --gzip --force"""
FLAGS = {
    "prove": f"{SEARCH_FLAGS} --at-least --at-most --colors",
    "bound": SEARCH_FLAGS,
    "check": "--problem --expect --json --as --group --at-least --at-most --colors --jobs "
    "--scheduler",
    "show": "--format --full --plot",
}

PROOF = "sparsity least_sparsity sparsest"
ENCLOSURE = "lower upper optimal"
RUNS = [
    (["prove", Z6], 0, "proved", f"stages {PROOF}"),
    (["prove", "b >= 1/2 for b in {0, 1}"], 1, "refuted", "point value"),
    (["prove", Z6, "--support", "1, z^2"], 3, "support-too-small", "stages"),
    (["prove", "1 +"], 2, "error", "reason"),
    (["bound", "x^2 - x for x in [-1, 1]"], 0, "bounded", f"point value {ENCLOSURE} {PROOF}"),
    (["prove", "hard.wcnf"], 0, "proved", f"infeasible reason {ENCLOSURE}"),
    (["prove", "triangle.col", "--colors", 2], 0, "proved", f"{ENCLOSURE} {PROOF}"),
    (["prove", "triangle.col", "--as", "maxcut", "--at-most", 1], 1, "refuted", "point value"),
    (["prove", "t.csv", "--group", "2x2", "--at-least", -2], 0, "proved", PROOF),
]


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("hard.wcnf").write_text("h 1 0\nh -1 0\n3 2 0\n")
    Path("triangle.col").write_text("p edge 3 3\ne 1 2\ne 2 3\ne 3 1\n")
    Path("t.csv").write_text("1\n-2\n3\n4\n")


@pytest.mark.parametrize("module", NAMES)
def test_the_names_are_where_they_were(module):
    home = import_module(f"fsos_exact{module}")
    assert [name for name in NAMES[module].split() if not hasattr(home, name)] == []


@pytest.mark.parametrize("name", MOVED.split())
def test_a_former_module_name_gives_the_module_itself_and_no_copy(name):
    module = import_module(f"fsos_exact.trusted.{name}")
    assert module is sys.modules[module.__name__]
    assert Path(module.__file__).stem == name


@pytest.mark.parametrize("name", ARGUMENTS)
def test_the_arguments_keep_their_names_and_places(name):
    first, *rest = name.split(".")
    function = getattr(fsos_exact, first, None) or import_module(f"fsos_exact.{first}")
    for part in rest:
        function = getattr(function, part)
    placed, named = (names.split() for names in ARGUMENTS[name])
    signature = inspect.signature(function)
    assert list(signature.parameters)[: len(placed)] == placed
    signature.bind(*placed, **dict.fromkeys(named))


def test_results_and_verdicts_keep_their_attributes():
    result = fsos_exact.bound("b for b in {0, 1}")
    attributes = {
        "status certificate verdict point value infeasible reason interrupted seconds": result,
        f"stages squares to_sympy show plot to_dict _repr_latex_ {PROOF} {ENCLOSURE}": result,
        "valid reason status statement findings": result.verdict,
        f"sparsity infeasible {ENCLOSURE}": result.verdict.findings,
    }
    for names, holder in attributes.items():
        assert [name for name in names.split() if not hasattr(holder, name)] == []
    statuses = {"proved", "bounded", "refuted", "unknown", "support-too-small"}
    assert set(fsos_exact.Status) >= statuses
    kinds = import_module("fsos_exact.readers").InputKind
    assert set(kinds) >= {"claim", "maxsat", "maxcut", "coloring", "table"}
    assert issubclass(fsos_exact.LimitError, fsos_exact.InputError)


@pytest.mark.parametrize("command", FLAGS)
def test_the_commands_keep_their_flags(command):
    offered = re.findall(r"(?<![\w-])--?[a-z][a-z-]*", fsos(command, "--help").out)
    assert set(FLAGS[command].split()) <= set(offered)


@pytest.mark.parametrize(("arguments", "code", "status", "keys"), RUNS)
def test_each_status_keeps_its_exit_code_and_its_keys(arguments, code, status, keys):
    run = fsos(*arguments, "--json")
    assert (run.code, run.record["status"]) == (code, status)
    assert run.record.keys() >= {"input", "seconds", "certificate", *keys.split()}


def test_check_and_a_rerun_keep_their_exit_codes_and_their_keys():
    command = ["prove", "hard.wcnf", "-o", "proofs/", "--json"]
    assert fsos(*command).record["certificate"] == "proofs/hard.cert.json"
    assert fsos(*command).record["skipped"] is True
    run = fsos("check", "proofs", "--problem", "hard.wcnf", "--json")
    assert run.code == 0
    assert run.record.keys() >= {"file", "valid", "status", "statement", "reason", "sparsity"}
    assert fsos("check", "proofs", "--expect", "refuted").code == 1
    assert fsos("check", "proofs", "--problem", Z6).code == 1
    assert fsos("check", "t.csv").code == 2


def test_the_squares_format_keeps_its_keys():
    fsos("bound", "triangle.col", "--as", "maxcut", "-o", "cut.cert.json")
    squares = json.loads(fsos("show", "cut.cert.json", "--format", "squares").out)
    keys = """variables constant squares orders target bound constraints multipliers
        constrained_squares integrality"""
    assert squares.keys() >= set(keys.split())


def test_a_client_of_release_1_runs_unchanged():
    client = Path(__file__).parent / "frozen" / "client_1.py"
    done = subprocess.run([sys.executable, client], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("done\n", "")
