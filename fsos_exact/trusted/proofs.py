"""Checking a proof's identity, and the bound on the optimum that follows from it."""

from __future__ import annotations

from dataclasses import dataclass, replace

from flint import fmpq

from .algebra.cyclotomic import Cyclotomic
from .algebra.group import TRIVIAL, Character, Group
from .algebra.series import Series
from .certificate import Block, Dominated, Pointwise, Proof, Squares
from .errors import require
from .relaxation import (
    ColoringRelaxation,
    CutRelaxation,
    FormulaRelaxation,
    Relaxation,
    rounded_up,
)
from .rules.blocks import block_gram, block_series, limit_quotients, require_characters
from .rules.remainders import require_dominated, require_pointwise, require_quotients
from .statement import Coloring, Cut, Formula, Function, Statement, Table
from .targets import target_series, target_values


@dataclass(frozen=True)
class Floor:
    """A proved lower bound on a target. It is None where the constraints are contradictory."""

    value: Cyclotomic | None
    sparsity: int


def relaxation_of(statement: Statement, proof: Proof) -> Relaxation:
    problem = statement.problem
    require(proof.width is None or isinstance(problem, Formula), "only a formula has a width")
    require((proof.colors is None) != isinstance(problem, Coloring), "colors is for colourings")
    match problem:
        case Function() | Table():
            return Relaxation(target_series(problem, statement.claim))
        case Formula():
            return FormulaRelaxation(problem, proof.width)
        case Cut():
            return CutRelaxation(problem)
        case Coloring():
            return ColoringRelaxation(problem, proof.colors or 0)


def proved_floor(statement: Statement, proof: Proof) -> Floor:
    """A lower bound on the target, the cost, minus the cut, or the chromatic number."""
    problem = statement.problem
    require(proof.bound.is_real(), "the bound is not real")
    if isinstance(problem, Table) and proof == dense_table_proof(problem, proof.bound):
        # The values are at hand, so there is no need to transform them and back.
        values = target_values(problem, statement.claim)
        require(all((v - proof.bound).sign() >= 0 for v in values), "a value is below the bound")
        return Floor(proof.bound, len(values))
    relaxation = relaxation_of(statement, proof)
    sparsity = _check_identity(relaxation, proof)
    if isinstance(problem, Cut):
        return Floor(
            Cyclotomic.of(rounded_up(proof.bound, (e[2] for e in problem.edges))), sparsity
        )
    if isinstance(problem, Coloring):
        require(proof.bound.sign() > 0, "a contradiction needs a positive bound")
        return Floor(Cyclotomic.of((proof.colors or 0) + 1), sparsity)
    if isinstance(problem, Formula) and isinstance(relaxation, FormulaRelaxation):
        return Floor(_least_cost(problem, relaxation, proof), sparsity)
    return Floor(proof.bound, sparsity)


def dense_table_proof(table: Table, bound: Cyclotomic) -> Proof:
    """The pointwise proof on a table's whole group."""
    generators = tuple(((axis, 1),) for axis, order in enumerate(table.orders) if order > 1)
    return Proof(bound, remainder=Pointwise(generators))


def _least_cost(formula: Formula, relaxation: FormulaRelaxation, proof: Proof) -> Cyclotomic | None:
    """Either a soft clause that the proof leans on fails, or the identity applies."""
    used = {part.constraint for part in (*proof.blocks, *proof.multipliers)}
    weights = (relaxation.clauses[index].weight for index in used if index is not None)
    cases: list[fmpq] = [weight for weight in weights if weight is not None]
    if proof.width is None:
        require(proof.bound.sign() > 0, "a contradiction needs a positive bound")
    else:
        cases.append(rounded_up(proof.bound, (c.weight or fmpq() for c in formula.clauses)))
    return Cyclotomic.of(min(cases)) if cases else None


def remainder_of(relaxation: Relaxation, proof: Proof) -> tuple[Series, set[Character]]:
    """Target - bound - blocks - multipliers, and the characters of the unconstrained blocks."""
    group = relaxation.group
    limit_quotients(group, (block.support for block in proof.blocks))
    parts = [Series.constant(group, proof.bound)]
    quotients: set[Character] = set()
    for block in proof.blocks:
        series = block_series(group, block)
        if block.constraint is None:
            quotients.update(series.terms)
            parts.append(series)
        else:
            parts.append(series * relaxation.nonnegative(block.constraint))
    for multiplier in proof.multipliers:
        require_characters(group, [character for character, _ in multiplier.terms])
        series = Series.of(group, multiplier.terms)
        require(series.is_real(), "a multiplier is not real")
        parts.append(series * relaxation.vanishing(multiplier.constraint))
    return _subtract(group, relaxation.target, parts), quotients


def _subtract(group: Group, target: Series, parts: list[Series]) -> Series:
    """The target minus the parts, which are dropped one by one to save memory."""
    terms = dict(target.terms)
    while parts:
        for character, value in parts.pop().terms.items():
            terms[character] = terms[character] - value if character in terms else -value
    return Series(group, {character: value for character, value in terms.items() if value})


def _check_identity(relaxation: Relaxation, proof: Proof) -> int:
    """Prove target >= bound where the constraints hold, and count the characters used."""
    group = relaxation.group
    limit_quotients(group, (block.support for block in proof.blocks))
    support = {character for block in proof.blocks for character in block.support}
    if isinstance(proof.remainder, Dominated):
        # Plain blocks are by far the largest, and the rule subtracts them itself, as integers.
        grams = [(b.support, block_gram(group, b)) for b in proof.blocks if _is_plain(b)]
        others = tuple(block for block in proof.blocks if not _is_plain(block))
        series, quotients = remainder_of(relaxation, replace(proof, blocks=others))
        require_quotients(group, require_dominated(series, grams) - quotients, support)
        return len(support)
    remainder, _ = remainder_of(relaxation, proof)
    if isinstance(proof.remainder, Pointwise):
        return len(support | require_pointwise(remainder, proof.remainder.generators))
    which = "constant term" if list(remainder.terms) == [TRIVIAL] else "coefficients"
    require(not remainder.terms, f"the Fourier identity fails in its {which}")
    return len(support)


def _is_plain(block: Block) -> bool:
    """Whether the block has no constraint and all its numbers lie in Q(i)."""
    if isinstance(block, Squares):
        conductors = {block.rows.conductor, *(weight.conductor for weight in block.weights)}
    else:
        conductors = {block.gram.conductor, 1 if block.basis is None else block.basis.conductor}
    return block.constraint is None and conductors <= {1, 4}
