"""Many exported theorems in a few Coq files, each of which proves the checker sound only once."""

import re
from collections import defaultdict
from unittest import mock

from provers import compiled

from fsos_exact.export.coq import render
from fsos_exact.export.coq.claims import PLAIN_IMPORTS
from fsos_exact.export.coq.library import IMPORTS, RADICANDS, THEORIES, Library, source

STATED = [source(f"{name}Definitions") for name in ("Formulas", "Cuts", "Colorings")]
STATED.append(source("Complex"))
CHECKER = re.compile(r"^Module Checker\.$.*^End Checker\.$", re.M | re.S)
# Files that share a checker must share its precision.
one_precision = mock.patch.object(Library, "precision", 320)


@one_precision
def exported(certificate):
    return render(certificate)


def conductor(text):
    """The order of the roots of unity that the file's checker has, or None without a checker."""
    if found := re.search(r"^Definition radicand := (\d+)", text, re.M):
        return next(n for n, radicand in RADICANDS.items() if radicand == int(found[1]))
    found = re.search(r"^Definition quarter := (\d+)", text, re.M)
    return 4 * int(found[1]) if found else 4 if "Module Checker" in text else None


@one_precision
def whole_checker(order):
    library = Library()
    for theory in set(THEORIES) - {"Quadratic", "Cyclotomic"}:
        library.need(theory)
    library.need_roots([order])
    return "".join([IMPORTS, *STATED, "Module Checker.\n", library.checker(True), "End Checker.\n"])


def as_module(number, text):
    """The file without what `whole_checker` has."""
    if conductor(text) is not None:
        text = CHECKER.sub("", text.removeprefix(IMPORTS)).replace("Checker.RtoC", "RtoC")
        for definitions in STATED:
            text = text.replace(definitions, "")
    return f"Module File{number}.\n{text.removeprefix(PLAIN_IMPORTS)}End File{number}.\n"


def failures(files, folder):
    """The name of each file that Coq rejects first in its batch, with Coq's message."""
    batches, found = defaultdict(dict), {}
    for name, text in files.items():
        batches[conductor(text)][name] = text
    for order, batch in batches.items():
        head = PLAIN_IMPORTS if order is None else whole_checker(order)
        text = "".join([head, *map(as_module, range(len(batch)), batch.values())])
        if (run := compiled("coq", text, folder)).returncode:
            line = int(re.findall(r"line (\d+)", run.stderr)[-1])
            number = len(re.findall(r"^Module File", "\n".join(text.splitlines()[:line]), re.M))
            found[["the checker", *batch][number]] = run.stderr[-2000:]
    return found
