"""A program written against release 1's manual. It must run unchanged, in an empty folder."""

import json
import pickle
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import sympy

from fsos_exact import InputError, Result, Status, bound, check, load, prove, theory
from fsos_exact.readers import (
    InputKind,
    parse_number,
    parse_statement,
    read_source,
    read_statement,
    read_support,
    statement_from_python,
)
from fsos_exact.trusted.checker import check as trusted_check
from fsos_exact.trusted.files import loads

Z6 = "1 - re(z) >= 0 for z in roots(6)"


def use_the_library():
    x = sympy.Symbol("x", real=True)
    result = prove(x**3 + 1 >= x, {x: (-1, 2)}, effort=0, seed=1, time_limit=60)
    assert result and result.status == Status.PROVED == "proved"
    assert sympy.expand(result.to_sympy()) == x**3 - x + 1
    assert sympy.expand(sum(w * f * r**2 for w, f, r in result.squares())) == x**3 - x + 1
    result.certificate.save("cubic.cert.json")
    assert check(load("cubic.cert.json"), x**3 + 1 >= x, {x: (-1, 2)}, expect="proved").valid
    assert not check("cubic.cert.json", problem=x**3 + 1 >= x, domains={x: (-1, 3)})
    assert trusted_check(loads(Path("cubic.cert.json").read_bytes())).status == "proved"
    assert Result.from_certificate(pickle.loads(pickle.dumps(result.certificate))).show()

    result = bound([3, Fraction(1, 3), 2, 5], group="2x2")
    assert (result.lower, result.upper, result.optimal) == (Fraction(1, 3), Fraction(1, 3), True)
    assert result.point == {"z1": 1, "z2": -1}
    assert parse_number(result.to_dict()["lower"]) == parse_number("1/3")
    result = prove("re(z) > -1 for z in roots(6)")
    assert (bool(result), result.point, result.value) == (False, {"z": -1}, 0)
    assert prove({(0,): 2, (1,): -1, (-1,): -1}, group=[6], support=["1", "z"]).sparsity == 2
    try:
        prove("x + >= 0 for x in [0, 1]")
    except InputError as error:
        assert isinstance(error, ValueError) and "column" in str(error)
    else:
        raise AssertionError("a broken claim was read")


def use_the_readers_and_the_theory():
    Path("edges").write_text("3 3\n1 2 1\n2 3 1\n1 3 1\n")
    graph = read_statement(read_source("edges"), goal="prove", kind=InputKind.MAXCUT, at_most=2)
    assert check(prove("edges", kind="maxcut", at_most=2).certificate, graph)
    assert statement_from_python([0.5, "0.1"], goal="bound").problem.values[0].rational() * 2 == 1
    circle = parse_statement("1 - re(z) >= 0 for z in circle")
    on_grid = theory.arrowhead_certificate(theory.restrict_statement(circle, 6))
    assert theory.lifting_failures(on_grid, circle) == ()
    assert check(theory.lift_certificate(on_grid, circle)).findings.sparsity == 2
    assert len(read_support("1, z", circle)) == 2


def fsos(*arguments):
    done = subprocess.run([sys.executable, "-m", "fsos_exact", *arguments], capture_output=True)
    return done.returncode, json.loads(done.stdout)


def use_the_command():
    code, record = fsos("prove", Z6, "-o", "z6.cert.json.gz", "--json")
    assert (code, record["status"], record["certificate"]) == (0, "proved", "z6.cert.json.gz")
    code, record = fsos("check", "z6.cert.json.gz", "--problem", Z6, "--expect", "proved", "--json")
    assert (code, record["valid"], record["statement"]) == (0, True, Z6)
    code, record = fsos("show", "z6.cert.json.gz", "--format", "squares")
    assert (code, record["variables"], record["constant"]) == (0, ["z"], "0")


if __name__ == "__main__":
    use_the_library()
    use_the_readers_and_the_theory()
    use_the_command()
    print("done")
