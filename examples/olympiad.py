"""Prove Nesbitt's inequality, and write the theorem for Coq and for Lean.

Usage: python olympiad.py [FOLDER]. Then run `coqc Nesbitt.v` or `lean Nesbitt.lean` there.
"""

import sys
from pathlib import Path

from fsos_exact import check, prove

CLAIM = "a/(b + c) + b/(c + a) + c/(a + b) >= 3/2 for a, b, c > 0"


def main(folder):
    result = prove(CLAIM)
    print(result.show())
    result.certificate.save(folder / "nesbitt.cert.json")
    print("valid:", check(folder / "nesbitt.cert.json", problem=CLAIM, expect="proved").valid)
    (folder / "Nesbitt.v").write_text(result.show("coq"), encoding="utf-8")
    (folder / "Nesbitt.lean").write_text(result.show("lean"), encoding="utf-8")
    # The constant cannot be improved.
    print("with >:", prove(CLAIM.replace(">=", ">")).point)


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "."))
