"""Formulas, graphs and tables. Their data is stated in full, and an optimum is said by its sides.

The proof gives one side, at every assignment, and the point attains the other.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

from flint import fmpq

from ...trusted import rules
from ...trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ...trusted.certificate import Certificate, Status, Tree
from ...trusted.format.version1 import as_tree
from ...trusted.goal import Goal
from ...trusted.problems.base import threshold
from ...trusted.problems.weights import granularity
from ...trusted.statement import Coloring, Cut, Formula, Table
from ..coverage import Uncovered
from ..theorem import is_contradiction
from .data import fraction, listed
from .library import Library, source
from .statements import filled, theorem_text
from .steps import NEGATION, Scope, Steps, added, known

COMPUTE = "vm_compute; reflexivity"
# Any comparison of rationals, and its negation.
DECIDE = "vm_compute; intuition discriminate"


@dataclass(frozen=True)
class Optimum:
    """How to speak of a problem: the `value` at each `point` of type `kind` that is `allowed`.

    `bound` is the proved side, or None if no point is allowed, and `proof` a term that shows it.
    `witness` is the best point, `reached` its value, and `admitted` shows that it is allowed.
    """

    definitions: str
    point: str
    kind: str
    allowed: str
    value: str
    bound: fmpq | None
    proof: str
    witness: str | None
    reached: fmpq | None
    admitted: str = COMPUTE


def optimum_theorems(certificate: Certificate, library: Library) -> tuple[str, list[str]]:
    """The statement's definitions, and the theorems."""
    statement, problem, point = (
        certificate.statement,
        certificate.statement.problem,
        certificate.point,
    )
    tree = None if certificate.proof is None else as_tree(statement, certificate.proof)
    coordinates = None if point is None else [c for c in point.coordinates if isinstance(c, int)]
    if isinstance(problem, Formula):
        optimum = _formula(problem, tree, coordinates, library)
    elif isinstance(problem, Cut):
        optimum = _cut(problem, tree, coordinates, library)
    else:
        assert isinstance(problem, Coloring)
        optimum = _coloring(problem, tree, coordinates, library)
    return optimum.definitions, _theorems(certificate, optimum)


def _theorems(certificate: Certificate, optimum: Optimum) -> list[str]:
    statement, point, allowed = certificate.statement, optimum.point, optimum.allowed
    minimum, claim = statement.sense > 0, statement.claim
    every = f"forall {point} : {optimum.kind}, " + (f"{allowed} -> " if allowed else "")
    some = f"exists {point} : {optimum.kind}, " + (f"{allowed} /\\ " if allowed else "")
    hypothesis, split = " H" * bool(allowed), f"split; [{optimum.admitted} |]; " * bool(allowed)
    proved = f"({optimum.proof} {point}{hypothesis})"

    def compared(relation: str, right: fmpq) -> str:
        return f"({optimum.value} {relation} {right.p if right.q == 1 else fraction(right)})%Q"

    def follows(strict: bool) -> str:
        """From the proved side, a comparison that is no stronger."""
        if optimum.bound is None:
            return f"destruct {proved}"
        lemma = "Qle_trans" if not strict else "Qlt_le_trans" if minimum else "Qle_lt_trans"
        parts = f"{DECIDE} | exact {proved}" if minimum else f"exact {proved} | {DECIDE}"
        return f"apply ({lemma} _ {fraction(optimum.bound)}); [{parts}]"

    if claim is None:
        theorems = []
        if optimum.reached is not None:
            tactic = f"exists {optimum.witness}; {split}{COMPUTE}."
            theorems.append(
                theorem_text("attained", some + compared("==", optimum.reached), [tactic])
            )
        if optimum.bound is None:
            stated = f"forall {point} : {optimum.kind}, ~ {allowed}"
        else:
            stated = every + compared(">=" if minimum else "<=", optimum.bound)
        return [*theorems, theorem_text("claim", stated, [f"exact {optimum.proof}."])]
    comparison = compared(claim.relation.value, _rational(threshold(claim)))
    universal, strict = (claim.relation.sign > 0) == minimum, claim.relation.strict
    stated = (every if universal else some) + comparison
    if certificate.status is Status.PROVED:
        if universal and optimum.bound is None:
            tactics = [f"intros {point} H; destruct {proved}."]
        elif universal:
            tactics = [f"intros {point}{hypothesis}.", f"{follows(strict)}."]
        else:
            tactics = [f"exists {optimum.witness}; {split}{DECIDE}."]
        return [theorem_text("claim", stated, tactics)]
    if universal:
        admitted = f" ltac:({optimum.admitted})" * bool(allowed)
        tactics = [f"intros H; generalize (H {optimum.witness}{admitted}); {DECIDE}."]
    else:
        pattern = f"({point} & H & L)" if allowed else f"[{point} L]"
        lemma = "Qlt_not_le" if strict else "Qle_not_lt"
        tactics = [f"intros {pattern}; apply ({lemma} _ _ L).", f"{follows(not strict)}."]
    return [theorem_text("claim", f"~ ({stated})", tactics)]


def _rational(value: Cyclotomic) -> fmpq:
    if (value := value.simplified()).conductor > 1:
        raise Uncovered("an irrational number in a table, or as the bound of a formula or graph")
    return value.rational()


def _weight(value: fmpq) -> str:
    return f"{value.p}%Q" if value.q == 1 and value >= 0 else f"{fraction(value)}%Q"


def _defined(name: str, kind: str, body: str) -> str:
    return filled(f"Definition {name} : {kind} := {body}.", "") + "\n"


def _truths(bits: Sequence[int] | None) -> str | None:
    if bits is None:
        return None
    return f"(Checker.item {listed('true' if bit else 'false' for bit in bits)} false)"


def _refutation(
    steps: Steps, goal: Goal, scope: Scope, tree: Tree, bound: fmpq, weights: Sequence[fmpq]
) -> str:
    """A refutation of target < bound, where the target is a sum of the weights."""
    proved = replace(goal, bound=tree.bound, strict=tree.strict)
    if is_contradiction(goal, tree):
        negation = steps.weight(-proved.gap[()]) if proved.gap.is_constant() else added([])
        return f"(have {NEGATION} {negation} {steps.refutation(tree.step, proved, scope)})"
    step: rules.Weakening | rules.Integrality = rules.Weakening(tree.bound, tree.strict)
    if (tree.bound - bound).sign() < 0:
        step = rules.Integrality(ZERO, granularity(weights), tree.bound, tree.strict)
    return steps.refutation(step.then(tree.step), replace(goal, bound=Cyclotomic.of(bound)), scope)


def _formula(
    problem: Formula, tree: Tree | None, bits: Sequence[int] | None, library: Library
) -> Optimum:
    library.need("Formulas")
    hard = [c for c in problem.clauses if c.weight is None]
    soft = [(c.weight, c.literals) for c in problem.clauses if c.weight is not None]
    definitions = (
        source("FormulasDefinitions")
        + _defined("hard", "list (list Z)", f"{listed(listed(c.literals) for c in hard)}%Z")
        + _defined(
            "soft",
            "list (Q * list Z)",
            f"{listed(f'({_weight(w)}, {listed(c)})' for w, c in soft)}%Z",
        )
    )
    bound, proof = _least_cost(problem, tree, library)
    reached = None if bits is None else _cost(problem, bits)
    return Optimum(
        definitions,
        "a",
        "assignment",
        "feasible hard a",
        "cost soft a",
        bound,
        proof,
        _truths(bits),
        reached,
    )


def _cost(problem: Formula, bits: Sequence[int]) -> fmpq:
    failed = (
        c for c in problem.clauses if not any(bits[abs(x) - 1] == (x > 0) for x in c.literals)
    )
    return sum((clause.weight or fmpq() for clause in failed), fmpq())


def _least_cost(problem: Formula, tree: Tree | None, library: Library) -> tuple[fmpq | None, str]:
    bound: fmpq | None = fmpq()
    if tree is not None:
        goal = problem.open((), 1, tree.relaxation).goal
        absurd = is_contradiction(goal, tree)
        least = problem.proved_bound(None if absurd else tree.bound, tree.strict, tree.relaxation)
        bound = None if least is None else least.rational()
    if tree is None or (bound is not None and bound <= 0):
        signs = library.check("forallb (fun s => Qle_bool 0 (fst s)) soft")
        return fmpq(), f"(fun a _ => proj1 (Checker.cost_paid soft a {signs}))"
    width, counts, sources, relaxed = tree.relaxation.width, [0, 0], [], []
    for clause in problem.clauses:
        is_soft = clause.weight is not None
        counts[is_soft] += 1
        long = is_soft and width is not None and len(set(clause.literals)) > width
        sources.append(
            f"({'Relaxed' if long else 'Assumed' if is_soft else 'Hard'} {counts[is_soft]})"
        )
        relaxed += [2 * counts[True] + 1] * long
    numbers = list(problem.constraints(tree.relaxation))
    first = NEGATION + 1
    scope = Scope(
        (*range(2, 2 * problem.size + 1, 2), *relaxed),
        tuple(range(first, first + 2 * len(numbers))),
    )
    steps = Steps(library, None, first + 2 * len(numbers))
    weights = [clause.weight or fmpq() for clause in problem.clauses]
    refutation = _refutation(steps, goal, scope, tree, bound or fmpq(), weights)
    uses = (
        f"{use} {fact} {sources[number]}"
        for fact, (number, use) in enumerate(product(numbers, ("Vanishing", "Surplus")), first)
        if fact in steps.used
    )
    name = library.define("uses", listed(uses), "list use")
    arguments = f"{0 if width is None else width + 1} {name} {refutation}"
    if bound is None:
        checked = library.check(f"check_formula hard (weightless soft) 1 {arguments}")
        return None, f"(Checker.never_feasible _ _ _ _ _ {checked})"
    checked = library.check(f"check_formula hard soft {fraction(bound)} {arguments}")
    return bound, f"(Checker.cost_at_least _ _ _ _ _ _ {checked})"


def _cut(problem: Cut, tree: Tree | None, bits: Sequence[int] | None, library: Library) -> Optimum:
    library.need("Cuts")
    edges = listed(f"({a}, {b}, {_weight(weight)})" for a, b, weight in problem.edges)
    definitions = source("CutsDefinitions") + _defined(
        "edges", "list (positive * positive * Q)", f"{edges}%positive"
    )
    least, refutation = problem.evident_bound().rational(), f"(absurd {known(NEGATION)})"
    proved = (
        None if tree is None else problem.proved_bound(tree.bound, tree.strict, tree.relaxation)
    )
    if tree is not None and proved is not None and proved.rational() > least:
        least, goal = proved.rational(), problem.open((), -1, tree.relaxation).goal
        scope, weights = Scope(tuple(range(1, problem.size + 1)), ()), [e[2] for e in problem.edges]
        refutation = _refutation(
            Steps(library, None, NEGATION + 1), goal, scope, tree, least, weights
        )
    checked = library.check(f"check_cut edges {fraction(-least)} {refutation}")
    reached = None
    if bits is not None:
        reached = sum((w for a, b, w in problem.edges if bits[a - 1] != bits[b - 1]), fmpq())
    proof = f"(Checker.cut_at_most _ _ _ {checked})"
    return Optimum(
        definitions,
        "side",
        "positive -> bool",
        "",
        "cut edges side",
        -least,
        proof,
        _truths(bits),
        reached,
    )


def _coloring(
    problem: Coloring, tree: Tree | None, colors: Sequence[int] | None, library: Library
) -> Optimum:
    if problem.size == 0:
        raise Uncovered("a graph without vertices")
    library.need("Colorings")
    edges = listed(f"({a}, {b})" for a, b in problem.edges)
    definitions = source("ColoringsDefinitions") + _defined(
        "edges", "list (positive * positive)", f"{edges}%positive"
    )
    least, proof = 1, "(Checker.some_color edges)"
    if tree is not None:
        count, first = tree.relaxation.colors or 0, NEGATION + 1
        goal = problem.open((), 1, tree.relaxation).goal
        scope = Scope(
            tuple(range(1, problem.size + 1)), tuple(range(first, first + len(problem.edges)))
        )
        refutation = _refutation(
            Steps(library, None, first + len(problem.edges)), goal, scope, tree, fmpq(), []
        )
        checked = library.check(f"check_coloring edges {count} {refutation}")
        least, proof = count + 1, f"(Checker.colors_exceed _ _ _ {checked})"
    proof = f"(fun k H => Checker.as_rationals {least} k ({proof} k H))"
    witness, reached, admitted = None, None, COMPUTE
    if colors is not None:
        numbers = {color: number for number, color in enumerate(dict.fromkeys(colors))}
        witness, reached = f"{len(numbers)}%Z", fmpq(len(numbers))
        admitted = f"apply (Checker.colored _ _ {listed(numbers[c] for c in colors)}%Z); {COMPUTE}"
    return Optimum(
        definitions,
        "k",
        "Z",
        "colorable edges k",
        "inject_Z k",
        fmpq(least),
        proof,
        witness,
        reached,
        admitted,
    )


def table_theorems(certificate: Certificate) -> tuple[str, list[str]]:
    """A table needs no certificate: each value is compared."""
    statement, problem = certificate.statement, certificate.statement.problem
    assert isinstance(problem, Table)
    values = [_rational(value) for value in problem.values]
    definitions = "(* The values, with the last index running fastest. *)\n" + _defined(
        "table", "list Q", f"{listed(map(_weight, values))}%Q"
    )
    theorems, claim = [], statement.claim
    if claim is None:
        assert certificate.proof is not None
        tree = as_tree(statement, certificate.proof)
        relation = ("<" if statement.maximize else ">") + ("" if tree.strict else "=")
        right = _rational(tree.bound * statement.sense)
    else:
        relation, right = claim.relation.value, _rational(threshold(claim))
    comparison = f"(v {relation} {fraction(right)})%Q"
    stated = f"forall v : Q, In v table -> {comparison}"
    if certificate.point is not None:
        place = 0
        for index, order in zip(certificate.point.coordinates, problem.orders):
            place = place * order + (index if isinstance(index, int) else 0)
        member = f"apply (nth_error_In _ (N.to_nat {place})); {COMPUTE}"
        if claim is None:
            theorems.append(
                theorem_text("attained", f"In {_weight(values[place])} table", [f"{member}."])
            )
    if certificate.status is Status.REFUTED:
        tactic = f"intros H; generalize (H {_weight(values[place])} ltac:({member})); {DECIDE}."
        return definitions, [theorem_text("claim", f"~ ({stated})", [tactic])]
    pair = f"{fraction(right)} v" if ">" in relation else f"v {fraction(right)}"
    strict = "=" not in relation
    cases = "Lt => true | _ => false" if strict else "Gt => false | _ => true"
    test = f"match Qcompare {pair} with {cases} end"
    tactics = [
        f"intros v H; apply (proj1 (forallb_forall (fun v => {test}) table)) in H; [| {COMPUTE}].",
        f"apply {'Qlt_alt' if strict else 'Qle_alt'}; now destruct (Qcompare {pair}).",
    ]
    return definitions, [*theorems, theorem_text("claim", stated, tactics)]
