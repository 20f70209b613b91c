"""Running `fsos` in the test's own process."""

import json
import sys
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from io import StringIO
from unittest.mock import patch

import pytest

from fsos_exact.cli import main

FSOS = [sys.executable, "-m", "fsos_exact"]


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]

    @property
    def record(self):
        (only,) = self.records
        return only


def fsos(*arguments):
    out, err = StringIO(), StringIO()
    with (
        # The trap belongs to a process that ends through main, which pytest's does not.
        patch("fsos_exact.cli.runs.trap_library_exits"),
        redirect_stdout(out),
        redirect_stderr(err),
        pytest.raises(SystemExit) as end,
    ):
        main([str(argument) for argument in arguments])
    return Run(end.value.code, out.getvalue(), err.getvalue())
