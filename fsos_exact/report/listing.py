"""`show --format squares`: the identity as JSON, written piece by piece because it can be huge."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from math import prod
from typing import Any

from flint import fmpq

from ..trusted import rules
from ..trusted.algebra.cyclotomic import ZERO
from ..trusted.algebra.group import Character
from ..trusted.certificate import Certificate, Tree
from ..trusted.goal import Sign
from ..trusted.language.notation import number_text
from ..trusted.limits import Limit
from ..trusted.problems.weights import granularity, rounded_up
from ..trusted.statement import Coloring, Cut, Formula, Statement
from .flat import Identity
from .naming import Naming
from .plain import one_identity
from .squares import Leaf, Square
from .values import Exact, as_root_sum, variables_of

# A pointwise proof on n points is a few bytes long, and has n^2 terms.
WRITTEN_TERMS = Limit("the number of terms in the proof when multiplied out", 10**8)


def squares_json(certificate: Certificate) -> Iterator[str]:
    certificate = one_identity(certificate)
    if isinstance(certificate.proof, Tree):
        return iter([json.dumps(_general(certificate.statement, certificate.proof)) + "\n"])
    identity = Identity(certificate)
    WRITTEN_TERMS.enforce(identity.size)
    return _Listing(identity).pieces()


def _general(statement: Statement, tree: Tree) -> dict[str, Any]:
    """An identity of version 2, whose hypotheses and named lines are listed with it."""
    opening, step = statement.open(tree.relaxation), tree.step
    goal = replace(opening.goal, bound=tree.bound)
    if not isinstance(step, rules.Identity):
        raise TypeError("the tree is more than one identity")
    leaf, naming = Leaf(goal, step), Naming.of(statement, opening)
    WRITTEN_TERMS.enforce(leaf.size)

    def listed(terms: Iterable[tuple[Character, Exact]]) -> list[Any]:
        return [(goal.group.exponents(character), number_text(value)) for character, value in terms]

    offset = ZERO if statement.claim and tree.bound.sign() >= 0 else tree.bound
    names = [v.name for v in variables_of(statement.problem)]
    names += [factor.name for factor in naming.factors[len(names) :]]
    constant = number_text(leaf.constant + tree.bound - offset)
    data: dict[str, Any] = {"variables": names, "constant": constant, "squares": []}
    data |= {"lower": number_text(offset)} if offset or statement.claim is None else {}
    data |= {"scales": opening.scales} if max(opening.scales, default=1) > 1 else {}
    places: dict[tuple[int, ...], int] = {}
    for square in leaf.squares():
        entry: dict[str, Any] = {
            "weight": number_text(square.weight),
            "terms": listed(square.terms),
        }
        if square.times:
            entry["constraint"] = places.setdefault(square.times, len(places))
        data.setdefault("constrained_squares" if square.times else "squares", []).append(entry)
    for multiplier in step.multipliers:
        place = places.setdefault((multiplier.constraint,), len(places))
        data.setdefault("multipliers", []).append(
            {"constraint": place, "terms": listed(multiplier.terms)}
        )
    for times in places:
        first, *rest = (goal.hypotheses[index] for index in times)
        series = prod((hypothesis.series for hypothesis in rest), start=first.series)
        relation = "= 0" if first.sign is Sign.ZERO else ">= 0"
        data.setdefault("constraints", []).append(
            {"relation": relation, "terms": listed(series.terms.items())}
        )
    return data


def integrality(identity: Identity) -> tuple[fmpq, fmpq] | None:
    """The step of which the target is a multiple, and the first multiple from the bound on."""
    problem = identity.statement.problem
    if isinstance(problem, Cut):
        weights = [weight for _, _, weight in problem.edges]
    elif isinstance(problem, Formula) and identity.proof.width is not None:
        weights = [clause.weight or fmpq() for clause in problem.clauses]
    else:
        return None
    return granularity(weights), rounded_up(identity.proof.bound, weights)


def constraints_of(identity: Identity) -> list[tuple[int, bool]]:
    """Each clause or edge that the proof uses, and whether as an equation or an inequality."""
    used = {(b.constraint, False) for b in identity.proof.blocks if b.constraint is not None}
    return sorted(used | {(each.constraint, True) for each in identity.proof.multipliers})


class _Listing:
    def __init__(self, identity: Identity) -> None:
        self._identity = identity
        self._exponents = cache(identity.group.exponents)
        self._irrationals: dict[object, str] = {}

    def pieces(self) -> Iterator[str]:
        identity = self._identity
        head = {"variables": [variable.name for variable in identity.variables]}
        constant = {"constant": number_text(identity.constant)}
        yield json.dumps(head | constant)[:-1] + ', "squares": ['
        separator, constrained = "\n", []
        for square in identity.squares():
            if not square.times:
                yield separator + json.dumps(self._square(square))
                separator = ",\n"
            else:
                constrained.append(square)
        yield "]"
        for key, value in self._further(constrained).items():
            yield f',\n"{key}": {json.dumps(value)}'
        yield "}\n"

    def _further(self, constrained: list[Square]) -> dict[str, Any]:
        identity = self._identity
        if identity.is_pointwise_claim:
            shifted = identity.statement.claim is None or identity.offset
            return {"lower": number_text(identity.offset)} if shifted else {}
        places = {key: place for place, key in enumerate(constraints_of(identity))}
        rule = integrality(identity)
        return {
            "orders": identity.group.orders,
            "target": self._terms(identity.goal.target.terms.items()),
            "bound": number_text(identity.offset),
            "constraints": [self._constraint(*key) for key in places],
            "multipliers": [
                {"constraint": places[each.constraint, True], "terms": self._terms(each.terms)}
                for each in identity.proof.multipliers
            ],
            "constrained_squares": [
                {"constraint": places[identity.clause_of(each) or 0, False]} | self._square(each)
                for each in constrained
            ],
            "integrality": rule and {"step": str(rule[0]), "bound": str(rule[1])},
        }

    def _constraint(self, index: int, equation: bool) -> dict[str, Any]:
        problem = self._identity.statement.problem
        keys: dict[str, Any] = {}
        if isinstance(problem, Formula):
            clause = self._identity.clauses[index]
            weight = None if clause.weight is None else str(clause.weight)
            keys = {"clause": clause.literals, "weight": weight}
        elif isinstance(problem, Coloring):
            keys = {"edge": problem.edges[index]}
        series = self._identity.constraint(index, equation)
        relation = "= 0" if equation else ">= 0"
        return keys | {"relation": relation, "terms": self._terms(series.terms.items())}

    def _square(self, square: Square) -> dict[str, Any]:
        return {"weight": number_text(square.weight), "terms": self._terms(square.terms)}

    def _terms(self, terms: Iterable[tuple[Character, Exact]]) -> list[Any]:
        return [(self._exponents(character), self._number(value)) for character, value in terms]

    def _number(self, value: Exact) -> str:
        """Indicators repeat a few roots of unity, and finding one's plainest form is slow."""
        roots = as_root_sum(value)
        if roots.order == 1:
            return str(roots.terms.get(0, 0))
        if len(roots.terms) > 1:
            return number_text(value)
        key = roots.order, *roots.terms.items()
        if key not in self._irrationals:
            self._irrationals[key] = number_text(value)
        return self._irrationals[key]
