"""What triples or z3 makes of a claim on intervals. They need the packages triples and z3-solver.

Usage: python inequality_rivals.py triples|z3 SECONDS CLAIM.fsos

triples is given the benefit of the doubt: it has only to prove >= where the claim says >, and
neither rival has to show that the claim is defined.
"""

from __future__ import annotations

import operator
import re
import sys
from functools import reduce
from pathlib import Path
from typing import Any

import sympy

# An expression, and how it compares with 0.
Relation = tuple[Any, str]
COMPARISONS = {">=": operator.ge, ">": operator.gt, "=": operator.eq, "!=": operator.ne}


def relation(text: str) -> Relation:
    left, sign, right = re.split(r"(<=|>=|!=|<|>|=)", text)
    names = {name: sympy.Symbol(name) for name in re.findall(r"[A-Za-z]\w*\b(?!\()", text)}
    difference = sympy.sympify(f"({left}) - ({right})", names, rational=True)
    return -difference if "<" in sign else difference, sign.replace("<", ">")


def read(text: str) -> tuple[Relation, list[Relation]]:
    claim, rest = text.strip().split(" for ")
    bindings, _, where = rest.partition(" where ")
    constraints = []
    pattern = r"([\w, ]+?) in (?:reals|([\[(])([^,]+), ([^\])]+)([\])]))(?:, |$)"
    for names, opening, low, high, closing in re.findall(pattern, bindings):
        for name in names.split(", ") if opening else ():
            ends = (">" + "=" * (opening == "["), low), ("<" + "=" * (closing == "]"), high)
            constraints += [relation(f"{name} {s} {end}") for s, end in ends if "oo" not in end]
    return relation(claim), constraints + [relation(part) for part in where.split(", ") if part]


def by_triples(claim: Relation, constraints: list[Relation], seconds: float) -> str:
    from triples import sum_of_squares

    above = [expression for expression, sign in constraints if ">" in sign]
    equal = [expression for expression, sign in constraints if sign == "="]
    target = claim[0]
    if target == 0 and claim[1] == ">":
        target = -above.pop() if above else sympy.Integer(-1)
    found = sum_of_squares(target, above, equal, time_limit=seconds)
    return "unknown" if found is None else "proved"


def by_z3(claim: Relation, constraints: list[Relation], seconds: float) -> str:
    import z3

    solver = z3.SolverFor("QF_NRA")
    solver.set(timeout=int(1000 * seconds))

    def term(node: Any) -> Any:
        if node.is_Symbol or node.is_Rational:
            return z3.Real(str(node)) if node.is_Symbol else z3.RealVal(str(node))
        first = term(node.args[0])
        if node.is_Add or node.is_Mul:
            combine = operator.add if node.is_Add else operator.mul
            return reduce(combine, map(term, node.args[1:]), first)
        if isinstance(node, sympy.Abs):
            return z3.If(first >= 0, first, -first)
        if node.exp.q == 2:
            root = z3.Real(f"sqrt({node.base})")
            solver.add(root >= 0, root * root == first)
            first = root
        if node.exp < 0:
            solver.add(first != 0)
        power = reduce(operator.mul, [first] * abs(node.exp.p))
        return power if node.exp > 0 else 1 / power

    holds = [COMPARISONS[sign](term(expression), 0) for expression, sign in (claim, *constraints)]
    solver.add(z3.Not(holds[0]), *holds[1:])
    return {"unsat": "proved", "sat": "refuted"}.get(str(solver.check()), "unknown")


if __name__ == "__main__":
    name, limit, path = sys.argv[1:]
    prover = {"triples": by_triples, "z3": by_z3}[name]
    print(prover(*read(Path(path).read_text()), float(limit)))
