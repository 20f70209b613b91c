import ast
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

from trusted.documents import VALID, edited

import fsos_exact.trusted

FOLDER = Path(fsos_exact.trusted.__file__).parent
NODES = [
    (path.relative_to(FOLDER), node)
    for path in sorted(FOLDER.rglob("*.py"))
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
]


def test_only_the_standard_library_and_flint_are_imported():
    imported = set()
    for name, node in NODES:
        if isinstance(node, ast.Import):
            imported |= {alias.name.partition(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level <= len(name.parts), name
            imported |= set() if node.level else {node.module.partition(".")[0]}
    assert imported - sys.stdlib_module_names == {"flint"}


def test_there_is_no_float_no_assert_and_no_eval():
    for name, node in NODES:
        assert not isinstance(node, ast.Assert), name
        if isinstance(node, ast.Constant):
            assert not isinstance(node.value, float | complex), name
        if isinstance(node, ast.Name):
            assert node.id not in {"float", "complex", "eval", "exec", "__import__", "math"}, name
        if isinstance(node, ast.ImportFrom) and node.module == "math":
            assert {alias.name for alias in node.names} <= {
                "comb",
                "gcd",
                "isqrt",
                "lcm",
                "prod",
            }, name


def test_the_folder_checks_on_its_own_under_python_o(tmp_path):
    shutil.copytree(FOLDER, tmp_path / "alone", ignore=shutil.ignore_patterns("__pycache__"))
    script = (
        "import sys\n"
        "from alone.checker import check\n"
        "from alone.files import loads\n"
        "print(*(check(loads(line)).valid for line in sys.stdin.buffer))\n"
        "print(*{'fsos_exact', 'numpy', 'sympy', 'mpmath'} & set(sys.modules))\n"
    )
    documents = [VALID["gram"], edited(VALID["gram"], {"claim.right": "1"})]
    run = subprocess.run(
        [sys.executable, "-O", "-c", script],
        input="\n".join(map(json.dumps, documents)),
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=True,
    )
    assert run.stdout.split() == ["True", "False"]


def test_the_page_on_trust_lists_every_file_once_with_about_its_lines():
    page = (Path(__file__).parents[2] / "docs" / "trust.md").read_text(encoding="utf-8")
    rows = re.findall(r"\| (`[\w/]+`[^|]*) \| ([\d,]+) \|", page)
    listed = []
    for names, stated in rows:
        paths = [FOLDER / f"{name}.py" for name in re.findall(r"[\w/]+", names)]
        lines = sum(len(path.read_text(encoding="utf-8").splitlines()) for path in paths)
        assert abs(lines - int(stated.replace(",", ""))) <= 10 + lines // 10, names
        listed += paths
    assert sorted(listed) == sorted(set(FOLDER.rglob("*.py")) - set(FOLDER.rglob("__init__.py")))
