"""Running Coq and Lean. A test skips where its prover is missing, unless CI requires it."""

import os
import shutil
import subprocess

import pytest

COMMANDS = {"coq": ("Claim.v", ["coqc", "-noglob"]), "lean": ("Claim.lean", ["lean"])}


def missing(what):
    reason = f"{what} is not installed: see docs/formal.md"
    (pytest.fail if os.environ.get("FSOS_REQUIRE_PROVERS") else pytest.skip)(reason)


def compiled(prover, text, folder, name=None):
    """The finished run of the prover on a file with this text."""
    default, command = COMMANDS[prover]
    name = name or default
    if shutil.which(command[0]) is None:
        missing(command[0])
    (folder / name).write_text(text, encoding="utf-8")
    run = subprocess.run([*command, name], cwd=folder, capture_output=True, text=True)
    if "physical path" in run.stderr and "Bignums" in run.stderr:
        missing("Coq's library Bignums")
    return run
