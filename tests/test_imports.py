import ast
from graphlib import TopologicalSorter
from pathlib import Path

import fsos_exact

ROOT = Path(fsos_exact.__file__).parent


def module_of(path):
    parts = path.relative_to(ROOT).with_suffix("").parts
    return parts[:-1] if parts[-1] == "__init__" else parts


def imports(path, modules):
    """The package's modules that a file imports, at its top or inside a function."""
    folder = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = (
                *folder[: len(folder) - node.level + 1],
                *filter(None, (node.module or "").split(".")),
            )
            yield from ((*base, a.name) if (*base, a.name) in modules else base for a in node.names)


def test_the_checker_and_the_readers_have_no_circle_of_imports():
    paths = {module_of(path): path for path in ROOT.rglob("*.py")}
    kept = {m for m in paths if m[:1] in [("trusted",), ("readers",), ("request",), ("result",)]}
    graph = {module: set(imports(paths[module], paths)) & kept for module in kept}
    assert set(TopologicalSorter(graph).static_order()) == kept
