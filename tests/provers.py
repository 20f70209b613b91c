"""Running Coq and Lean. A test skips where its prover is missing, unless CI requires it."""

import os
import shutil
import subprocess

import pytest

COMMANDS = {"coq": ("Claim.v", ["coqc", "-noglob"]), "lean": ("Claim.lean", ["lean"])}


def compiled(prover, text, folder, name=None):
    """The finished run of the prover on a file with this text."""
    default, command = COMMANDS[prover]
    name = name or default
    if shutil.which(command[0]) is None:
        reason = f"{command[0]} is not installed: see docs/formal.md"
        (pytest.fail if os.environ.get("FSOS_REQUIRE_PROVERS") else pytest.skip)(reason)
    (folder / name).write_text(text, encoding="utf-8")
    return subprocess.run([*command, name], cwd=folder, capture_output=True, text=True)
