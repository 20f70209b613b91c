"""A second checker for fsos certificates, written from docs/format.md alone.

    python examples/second_checker.py CERT...

A CERT is a file, or a folder that is searched for *.cert.json and *.cert.json.gz. Each file gets
one line. The exit status is 2 if any is unreadable, else 1 if any is invalid, else 0.

It needs only the folder `independent` beside it and the standard library, and shares no code with
the package. It computes with integers and fractions throughout. It has few resource limits, so a
hostile file can keep it busy.
"""

from __future__ import annotations

import sys
from collections.abc import Sequence
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent))  # `python -I` leaves this folder out.

from independent import version1, version2
from independent.answers import Json, Rejected, Unreadable
from independent.form import read
from independent.optima import Bounds


def check(document: Json) -> Bounds:
    """Check a document that `read` gave. Its status holds unless this raises Rejected."""
    return version1.check(document) if document["version"] == 1 else version2.check(document)


def judge(path: Path) -> tuple[int, str]:
    """The exit status for a file, and what to say about it."""
    try:
        document = read(path.read_bytes())
        bounds = check(document)
    except Rejected as error:
        return 1, f"invalid: {error}"
    except (Unreadable, OSError) as error:
        return 2, f"unreadable: {error}"
    except (MemoryError, OverflowError, RecursionError):
        return 2, "unreadable: too large"
    has_target = document["problem"]["kind"] in ("function", "table")
    subject = "least value of the target" if has_target else "optimum"
    if "sense" in document:
        subject = "largest value"
    words = [document["status"], "infeasible"] if bounds.infeasible else [document["status"]]
    for relation, bound in ((">=", bounds.lower), ("<=", bounds.upper)):
        if bound is not None:
            words.append(f"{subject} {relation} {bound}")
    return 0, "valid: " + ", ".join(words)


def main(arguments: Sequence[str]) -> int:
    if not arguments or arguments[0] in ("-h", "--help"):
        print(__doc__, file=sys.stdout if arguments else sys.stderr)
        return 0 if arguments else 2
    sys.set_int_max_str_digits(0)
    sys.setrecursionlimit(20_000)  # A hypothesis is computed through each step above its use.
    gravest = 0
    for argument in map(Path, arguments):
        found = sorted([*argument.rglob("*.cert.json"), *argument.rglob("*.cert.json.gz")])
        # A folder with no certificate is reported as unreadable, and so is not a success.
        for path in found or [argument]:
            code, message = judge(path)
            print(f"{path}: {message}", flush=True)
            gravest = max(gravest, code)
    return gravest


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
