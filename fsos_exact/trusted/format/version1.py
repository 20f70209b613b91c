"""Version 1: what it can hold, and the tree that its one identity migrates to."""

from __future__ import annotations

from dataclasses import replace

from flint import fmpq

from ..algebra.algebraic import Root
from ..algebra.cyclotomic import Cyclotomic
from ..errors import InputError, LimitError
from ..evaluation import Angle, Unit
from ..evidence import Contents, Proof, Tree
from ..language import expression as syntax
from ..language.domains import Kind
from ..language.expansion import expand
from ..opening import Relaxation
from ..rules import Enumeration, Identity, Pointwise
from ..statement import Function, Statement, Table

KINDS = (Kind.ROOTS, Kind.SIGNS, Kind.BITS, Kind.CIRCLE, Kind.ANGLES, Kind.INTERVAL)
OPERATORS = tuple(o for o in syntax.Operator if o not in ("abs", "root"))
_LATER_NODES = (syntax.Extremum, syntax.Exponential, syntax.Agree, syntax.Congruent)


def holds(contents: Contents) -> bool:
    """Whether version 1 can hold the statement, the proof and the point."""
    point = contents.point
    parts = () if point is None else (point.value, *point.coordinates)
    later = (point is not None and not point.exact) or any(
        isinstance(part, Root | Unit | Angle) for part in parts
    )
    return not later and not isinstance(contents.proof, Tree) and can_state(contents.statement)


def can_state(statement: Statement) -> bool:
    problem, expressions = statement.problem, [claim.right for claim in statement.claims]
    variables = problem.variables if isinstance(problem, Function) else ()
    if isinstance(problem, Function):
        expressions.append(problem.expression)
        if problem.constraints or any(v.domain.kind not in KINDS for v in variables):
            return False
    named = {variable.name: variable for variable in variables}
    for node in syntax.nodes(*expressions):
        match node:
            case syntax.Unary(operator) if operator not in OPERATORS:
                return False
            case syntax.Wave(_, multiples):
                bits = any(n in named and named[n].domain.kind is Kind.BITS for n, _ in multiples)
                if bits or any(fmpq(multiple).q != 1 for _, multiple in multiples):
                    return False
            case syntax.Power(base, exponent) if exponent < 0 and not isinstance(
                base, syntax.Number
            ):
                try:
                    expand(syntax.Power(base, -1), variables)
                except LimitError:
                    raise
                except InputError:
                    return False
            case _ if isinstance(node, _LATER_NODES):
                return False
    return not (statement.chain or statement.maximize)


def dense_table_proof(table: Table, bound: Cyclotomic) -> Proof:
    """The pointwise proof on a table's whole group."""
    generators = tuple(((axis, 1),) for axis, order in enumerate(table.orders) if order > 1)
    return Proof(bound, remainder=Pointwise(generators))


def as_tree(statement: Statement, proof: Proof | Tree) -> Tree:
    if isinstance(proof, Tree):
        return proof
    problem = statement.problem
    if isinstance(problem, Table) and proof == dense_table_proof(problem, proof.bound):
        # The values are at hand, so there is no need to transform them and back.
        return Tree(proof.bound, Enumeration())
    used = {p.constraint for p in (*proof.blocks, *proof.multipliers) if p.constraint is not None}
    relaxation, equations = problem.from_version_1(
        Relaxation(proof.width, colors=proof.colors), used
    )
    # A constraint's inequality follows its equation. If it has none, the identity is rejected.
    blocks = tuple(
        replace(
            b, constraint=None, times=() if b.constraint is None else (equations[b.constraint] + 1,)
        )
        for b in proof.blocks
    )
    multipliers = tuple(replace(m, constraint=equations[m.constraint]) for m in proof.multipliers)
    identity = Identity(blocks, multipliers, remainder=proof.remainder)
    return Tree(proof.bound, identity, relaxation=relaxation)
