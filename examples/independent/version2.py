"""Version 2: the goal of each kind of problem, and the status that the evidence shows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from .algebraic import Value, linear
from .answers import Json, must
from .cyclotomic import ONE, ZERO, Number, number, rational, real_number, stands
from .expressions import right_side
from .functions import Function
from .goals import Goal, Hypothesis
from .matrices import check_dual
from .optima import Bounds, Coloring, Cut, Formula, coordinates, cost, status_of_claim, whole
from .points import enumerate_points, outcome_at, stated_bound
from .rules import check_tree
from .series import Group, table_series

NO_CHOICE = {"assumed": [], "intervals": "lines", "cover": 1}
CHOICES = {
    "function": {"intervals", "cover"},
    "formula": {"width", "assumed"},
    "coloring": {"colors"},
}


class Proof:
    def __init__(self, data: Json, kind: str) -> None:
        self.bound, self.relation = real_number(data["bound"]), data.get("relation", ">=")
        self.sides, self.tree = data.get("sides", []), data["step"]
        relaxation = data.get("relaxation", {})
        self.choices = {key: v for key, v in relaxation.items() if v != NO_CHOICE.get(key)}
        must(self.choices.keys() <= CHOICES.get(kind, set()), "the relaxation is for another kind")

    def is_enumeration(self) -> bool:
        is_whole = self.tree == [{"rule": "enumeration", "children": 0}]
        return is_whole and not self.sides and not self.choices

    def contradicts(self, goal: Goal, sides: Sequence[Goal] = ()) -> bool:
        """Check the trees, and say whether they show the constraints to be contradictory."""
        must(len(sides) == len(self.sides), "the proof has the wrong number of sides")
        goal = replace(goal, bound=self.bound, relation=self.relation)
        for side, tree in zip([*sides, goal], [*self.sides, self.tree]):
            check_tree(side, tree)
        is_false = Hypothesis(goal.relation, goal.gap).is_false_constant()
        return is_false or self.tree[0]["rule"] == "contradiction"


def is_strict(document: Json) -> bool:
    return "=" not in document["claim"]["relation"]


def function_bounds(document: Json, proof: Proof | None) -> tuple[Bounds, bool]:
    """The bounds on the least value of the target, and whether the point refutes the claim."""
    function = Function(document)
    upper = failed = None
    if point := document.get("point"):
        value, failed = outcome_at(function, point, has_claim="claim" in document)
        upper = reported(document, value)
    if dual := document.get("dual"):
        is_plain = not (function.names or document.get("chain") or document["problem"].get("where"))
        must(is_plain, "a dual goes with no chain, constraint or name")
        goal = Function(document, "circles").goal
        check_dual(dual, goal.group, goal.target, strict=is_strict(document))
    if proof is None:
        infeasible = False
    elif proof.is_enumeration():
        infeasible = not enumerate_points(function, proof.bound, proof.relation)
    else:
        relaxed = Function(document, **proof.choices) if proof.choices else function
        infeasible = proof.contradicts(relaxed.goal, relaxed.sides)
    bounds = Bounds(proof and proof.bound, None if failed else upper)
    return Bounds(infeasible=True) if infeasible else bounds, failed is not None


def reported(document: Json, target: Value) -> Number:
    """The point's bound on the target. With `sense`, the point states the function's value."""
    if "sense" in document:
        return -stated_bound(document["point"], linear((-ONE, target)), -1)
    return stated_bound(document["point"], target, 1)


def table_bounds(document: Json, proof: Proof | None) -> tuple[Bounds, bool]:
    problem, claim = document["problem"], document.get("claim")
    group, right = Group(problem["orders"]), right_side(claim, 2) if claim else ZERO
    values = [number(value) - right for value in problem["values"]]
    if "sense" in document or (claim and "<" in claim["relation"]):
        values = [-value for value in values]
    upper, refutes = None, False
    if point := document.get("point"):
        position = 0
        for order, coordinate in zip(group.orders, coordinates(point, len(group.orders))):
            position = position * order + whole(coordinate, order)
        upper = reported(document, value := values[position])
        refutes = bool(claim) and not stands(value.sign(), claim["relation"].replace("<", ">"))
    if dual := document.get("dual"):
        check_dual(dual, group, table_series(group, values), strict=is_strict(document))
    if proof and proof.is_enumeration():
        must(stands((min(values) - proof.bound).sign(), proof.relation), "a value is too low")
    elif proof:
        proof.contradicts(Goal(group, table_series(group, values)))
    return Bounds(proof and proof.bound, upper), refutes


def cut_bounds(problem: Json, point: Json, proof: Proof | None) -> Bounds:
    cut = Cut(problem)
    lower = point and stated_bound(point, cut.value(point), -1)
    if proof is None:
        return Bounds(lower, cut.upper(None))
    proof.contradicts(Goal(*cut.target()))
    return Bounds(lower, cut.upper(proof.bound, proof.relation))


def coloring_bounds(problem: Json, point: Json, proof: Proof | None) -> Bounds:
    graph = Coloring(problem)
    upper = point and stated_bound(point, graph.value(point), 1)
    if proof is None:
        return Bounds(rational(min(graph.size, 1)), upper)
    group = graph.group(colors := proof.choices.get("colors", 0))
    edges = tuple(Hypothesis("=", partial(group.equal, a, b)) for a, b in graph.edges)
    must(proof.contradicts(Goal(group, {}, hypotheses=edges)), "the proof shows no contradiction")
    return Bounds(rational(colors + 1), upper)


def formula_bounds(problem: Json, point: Json, proof: Proof | None) -> Bounds:
    upper = point and stated_bound(point, cost(problem, point), 1)
    if proof is None:
        return Bounds(ZERO, upper)
    formula = Formula(problem, proof.choices.get("width"))
    assumed, clauses = set(proof.choices.get("assumed", [])), range(len(formula.clauses))
    must(assumed <= set(clauses), "an assumed clause does not exist")
    hypotheses = tuple(
        Hypothesis(sign, partial(series, j))
        for j in clauses
        if j in assumed or j not in formula.soft
        for sign, series in (("=", formula.vanishing), (">=", formula.inequality))
    )
    if proof.contradicts(Goal(formula.group, formula.target(), hypotheses=hypotheses)):
        return formula.bounds(assumed, None, proof.relation, upper)
    must(formula.width is not None, "the proof has no width and shows no contradiction")
    return formula.bounds(assumed, proof.bound, proof.relation, upper)


TARGETS = {"function": function_bounds, "table": table_bounds}
OPTIMA = {"cut": cut_bounds, "coloring": coloring_bounds, "formula": formula_bounds}


def status_of_target(
    document: Json, proof: Proof | None, bounds: Bounds, refutes: bool
) -> str | None:
    if "dual" in document:
        return "support-too-small"
    if "claim" not in document:
        return "bounded" if proof else None
    if proof:
        needed = ">" if is_strict(document) and proof.relation == ">=" else ">="
        if bounds.infeasible or stands(proof.bound.sign(), needed):
            return "proved"
    return "refuted" if refutes else None


def check(document: Json) -> Bounds:
    kind, claim = document["problem"]["kind"], document.get("claim")
    proof = Proof(document["proof"], kind) if "proof" in document else None
    if "dual" in document:
        must(claim and kind in TARGETS, "a dual needs a claim about a function or table")
    if kind in TARGETS:
        bounds, refutes = TARGETS[kind](document, proof)
        status = status_of_target(document, proof, bounds, refutes)
    else:
        bounds = OPTIMA[kind](document["problem"], document.get("point"), proof)
        status = (
            status_of_claim(claim["relation"], right_side(claim, 2), bounds) if claim else "bounded"
        )
    must(status == document["status"], f"the evidence shows {status or 'no status'}")
    if "sense" in document:
        lower, upper = (None if b is None else -b for b in (bounds.upper, bounds.lower))
        return replace(bounds, lower=lower, upper=upper)
    return bounds
