"""Many exported theorems in one Coq file, which proves the checker sound only once."""

import re

from provers import compiled

from fsos_exact.export.coq.library import IMPORTS, THEORIES, Library, source

STATED = [source(f"{name}Definitions") for name in ("Formulas", "Cuts", "Colorings")]
STATED.append(source("Complex"))
CHECKER = re.compile(r"^Module Checker\.$.*^End Checker\.$", re.M | re.S)


def whole_checker(texts):
    """With every theory, and a field that holds all the roots of unity that the files need."""
    library = Library()
    for theory in set(THEORIES) - {"Cyclotomic"}:
        library.need(theory)
    joined = "".join(texts)
    library.need_roots(4 * int(n) for n in re.findall(r"Definition quarter := (\d+)", joined))
    library.bits = max(map(int, ["0", *re.findall(r"precision := N.to_nat (\d+)", joined)]))
    return "".join([IMPORTS, *STATED, "Module Checker.\n", library.checker(True), "End Checker.\n"])


def as_module(number, text):
    """The file without what `whole_checker` has."""
    text = re.sub(r"^From .*\n", "", CHECKER.sub("", text), flags=re.M)
    for definitions in STATED:
        text = text.replace(definitions, "")
    return f"Module File{number}.\n{text.replace('Checker.RtoC', 'RtoC')}End File{number}.\n"


def first_failure(files, folder):
    """The name of the first file that Coq rejects, with its message, or else None."""
    texts = list(files.values())
    text = "".join([whole_checker(texts), *map(as_module, range(len(texts)), texts)])
    run = compiled("coq", text, folder)
    if run.returncode == 0:
        return None
    line = int(re.findall(r"line (\d+)", run.stderr)[-1])
    number = len(re.findall(r"^Module File", "\n".join(text.splitlines()[:line]), re.M))
    return ["the checker", *files][number], run.stderr
