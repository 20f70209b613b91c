"""A tree of steps as a refutation for the checker of theories/Rules.v.

A goal is proved by refuting its hypotheses together with its negation, bound - target > 0, or
>= 0 if the goal is strict. Each step turns the negation of its goal into those of its children's.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from flint import fmpq

from ...trusted import rules
from ...trusted.algebra.composition import composed
from ...trusted.algebra.cyclotomic import Cyclotomic, Scalar
from ...trusted.algebra.group import CIRCLE, LINE, Group
from ...trusted.algebra.series import Series
from ...trusted.algebra.subgroup import Subgroup
from ...trusted.goal import Goal, Sign
from ...trusted.problems.weights import granularity
from ...trusted.step import Step, Terms
from ..coverage import Uncovered
from .data import Data, listed, table
from .library import Library
from .traces import derived_rows, fixed_axes, literals, needed_weight

NEGATION = 1


@dataclass(frozen=True)
class Scope:
    """The checker's variable for each axis of a goal, and its fact for each hypothesis."""

    indices: tuple[int, ...]
    facts: tuple[int, ...]

    def assuming(self, *facts: int) -> Scope:
        return replace(self, facts=self.facts + facts)

    def moved(self, axis: int, index: int) -> Scope:
        return replace(self, indices=(*self.indices[:axis], index, *self.indices[axis + 1 :]))


def added(derivations: Iterable[str]) -> str:
    return f"(added {listed(derivations)})"


def known(fact: int) -> str:
    return f"(known {fact})"


class Steps:
    """Writes refutations. The facts below `first` and `variables` variables are taken.

    With None for `variables`, there can be no more. `spare` has the order of each further
    variable, and `used` the facts that have been cited.
    """

    def __init__(self, library: Library, variables: int | None, first: int) -> None:
        self.library, self.data = library, Data(library)
        self.variables, self._next = variables, first
        self.spare: list[int] = []
        self._circles: dict[int, int] = {}
        self.used: set[int] = set()
        self._pending: list[tuple[str, Step, Goal, Scope]] = []

    def facts(self, count: int = 1) -> int:
        """The first of so many new numbers for facts."""
        self._next += count
        return self._next - count

    def variable(self, order: int) -> int:
        if self.variables is None:
            raise Uncovered("a step that adds a variable to a formula or a graph")
        self.spare.append(order)
        return self.variables + len(self.spare)

    def weight(self, value: Scalar) -> str:
        return f"(weight {self.data.number(value)})"

    def times(self, value: Scalar, derivation: str) -> str:
        return derivation if value == 1 else f"(product {self.weight(value)} {derivation})"

    def multiple(self, factor: Series, scope: Scope, equation: str) -> str:
        return f"(multiple {self.data.series(factor, scope.indices)} {equation})"

    def cited(self, scope: Scope, hypothesis: int) -> str:
        self.used.add(scope.facts[hypothesis])
        return known(scope.facts[hypothesis])

    def refutation(self, step: Step, goal: Goal, scope: Scope) -> str:
        """The name of a refutation of the goal's negation."""
        root, definitions = self._child(step, goal, scope), []
        while self._pending:
            name, step, goal, scope = self._pending.pop()
            definitions.append(f"Definition {name} :=\n  {self._step(step, goal, scope)}.")
        self.library.definitions += reversed(definitions)
        return root

    def _child(self, step: Step, goal: Goal, scope: Scope) -> str:
        self._pending.append((name := self.library.name("step"), step, goal, scope))
        return name

    def _children(self, step: Step, goal: Goal, scopes: Sequence[Scope]) -> list[str]:
        return list(map(self._child, step.children, step.subgoals(goal), scopes))

    def _series(self, terms: Terms, goal: Goal, scope: Scope, sign: int = 1) -> str:
        return self.data.series(Series.of(goal.group, terms) * sign, scope.indices)

    def _step(self, step: Step, goal: Goal, scope: Scope) -> str:
        match step:
            case rules.Identity():
                return self._identity(step, goal, scope)
            case rules.Weakening(bound):
                negation = added([known(NEGATION), self.weight(bound - goal.bound)])
            case rules.Contradiction():
                negation = added([])
            case rules.Denominator(hypothesis):
                negation = f"(product {known(NEGATION)} {self._positive(goal, scope, hypothesis)})"
            case rules.Integrality():
                negation = self._integrality(step, goal)
            case rules.Lemma(terms, strict):
                return self._lemma(
                    step, goal, scope, self._series(terms, goal, scope, 1 - 2 * strict)
                )
            case rules.Split():
                return self._split(step, goal, scope)
            case rules.Cases():
                return self._cases(step, goal, scope)
            case rules.Naming():
                return self._naming(step, goal, scope)
            case rules.Cosine():
                return self._cosine(step, goal, scope)
            case rules.Scaling():
                return self._scaling(step, goal, scope)
            case rules.Tangent(axis):
                self.library.need("Tangent")
                line = self.variable(LINE)
                children = self._children(step, goal, [scope.moved(axis, line), scope])
                return f"tangent {scope.indices[axis]} {line} {' '.join(children)}"
            case rules.Propagation():
                return self._propagation(step, goal, scope)
            case rules.Sums():
                return self._sums(step, goal, scope)
            case _:
                return self.special(step, goal, scope)
        return f"have {NEGATION} {negation} {self._children(step, goal, [scope])[0]}"

    def special(self, step: Step, goal: Goal, scope: Scope) -> str:
        """A step that only one kind of problem has, which a subclass knows."""
        raise Uncovered(f"the step '{step.rule}'")

    def _positive(self, goal: Goal, scope: Scope, hypothesis: int) -> str:
        fact = self.cited(scope, hypothesis)
        return f"(squared {fact})" if goal.hypotheses[hypothesis].sign is Sign.NONZERO else fact

    def _identity(self, step: rules.Identity, goal: Goal, scope: Scope) -> str:
        """The negation plus the terms is minus the remainder."""
        parts = [known(NEGATION)]
        if step.positive is not None:
            parts.append(self.weight(step.positive.weight))
            for hypothesis in step.positive.times:
                parts[-1] = f"(product {parts[-1]} {self._positive(goal, scope, hypothesis)})"
        for block in step.blocks:
            parts.append(self._block(block, scope))
            for hypothesis in block.times:
                parts[-1] = f"(product {self.cited(scope, hypothesis)} {parts[-1]})"
        for multiplier in step.multipliers:
            factor = Series.of(goal.group, multiplier.terms)
            parts.append(self.multiple(factor, scope, self.cited(scope, multiplier.constraint)))
        parts += [self._summand(summand, goal, scope) for summand in step.summands]
        if isinstance(step.remainder, rules.Pointwise):
            return self._pointwise(step.remainder, goal, scope, -step.rest(goal)[0], added(parts))
        return f"absurd {added(parts)}"

    def _block(self, block: rules.Block, scope: Scope) -> str:
        """Its matrices are integers, and the denominators are taken out at the end."""
        self.library.need("Gram")
        data, support = self.data, self.data.monomials(block.support, scope.indices)
        if isinstance(block, rules.Squares):
            weights, denominator = data.numerators(block.weights)
            form = f"(squares {support} {weights} {data.matrix(block.rows)})"
            return self.times(fmpq(1, denominator * block.rows.denominator**2), form)
        gram, witness, denominator = block.gram, block.witness, block.gram.denominator
        if block.basis is not None:
            support = f"(map (combination {support}) {data.matrix(block.basis)})"
            denominator *= block.basis.denominator**2
        ratio = fmpq(witness.denominator**2, gram.denominator)
        scales = f"{data.number(ratio.p)} {data.number(ratio.q)}"
        form = f"(gram {support} {data.matrix(gram, upper=True)} {scales} {data.matrix(witness)})"
        return self.times(fmpq(1, denominator), form)

    def _summand(self, summand: object, goal: Goal, scope: Scope) -> str:
        match summand:
            case rules.Products(factors, terms, denominator):
                rows = table([(*exponents, weight) for weight, *exponents in terms])
                cited = listed(self.cited(scope, factor) for factor in factors)
                return self.times(fmpq(1, denominator), f"(horner {cited} (rows {rows}))")
            case rules.Local(terms, check):
                series, fact = Series.of(goal.group, terms), self.facts()
                refutation = self._pointwise(check, goal, scope, -series, known(fact))
                return f"(shown {fact} {self.data.series(series, scope.indices)} ({refutation}))"
            case rules.ByValues(orders, pattern, support, uses, denominator):
                self._need_values(orders)
                local = self.data.series(
                    Series.of(Group(orders), pattern), range(1, 1 + len(orders))
                )
                arguments = f"{self.data.monomials(support, scope.indices)} {table(uses)}"
                form = f"(by_values {listed(orders)} {local} {arguments})"
                return self.times(fmpq(1, denominator), form)
        raise Uncovered(f"the summand '{type(summand).__name__}' of a step 'identity'")

    def _need_values(self, orders: Iterable[int]) -> None:
        self.library.need("Values")
        self.library.need_roots(orders)

    def _pointwise(
        self, check: rules.Pointwise, goal: Goal, scope: Scope, series: Series, derivation: str
    ) -> str:
        """A refutation of the derived fact about `series`, and the hypotheses given."""
        subgroup = Subgroup(goal.group, check.generators)
        self._need_values(orders := subgroup.factors.orders)
        facts = [(goal.hypotheses[j].series, self.cited(scope, j)) for j in check.given]
        places = range(1, 1 + len(orders))
        pairs = (
            f"({self.data.series(subgroup.restricted(function), places)}, {fact})"
            for function, fact in [*facts, (series, derivation)]
        )
        generators = self.data.monomials(check.generators, scope.indices)
        return f"pointwise {listed(orders)} {generators} {listed(pairs)}"

    def _integrality(self, step: rules.Integrality, goal: Goal) -> str:
        """The negation says that the count of steps is less than c, so it is at most c - 1."""
        axes = {axis for character in goal.target.terms for axis, _ in character}
        self._need_values(goal.group.orders[axis] for axis in axes)
        self.library.need("Integers")
        height = ((step.bound - step.offset) / step.step).rational()
        reached = step.offset + step.step * (height.floor() + 1 if step.strict else height.ceil())
        below = self.times(
            1 / step.step, added([known(NEGATION), self.weight(reached - goal.bound)])
        )
        rounded = self.times(step.step, f"(rounded {len(axes) + 1} {below})")
        return added([rounded, self.weight(step.bound - reached + step.step)])

    def _lemma(self, step: rules.Lemma, goal: Goal, scope: Scope, series: str) -> str:
        fact = self.facts()
        first, second = self._children(step, goal, [scope, scope.assuming(fact)])
        return self._either(fact, series, step.strict, first, second)

    def _either(self, fact: int, series: str, strict: bool, proof: str, rest: str) -> str:
        """`rest` under series >= 0, or under -series > 0 if `strict`, which `proof` shows."""
        proof = f"(have {NEGATION} {known(fact)} {proof})"
        return f"either {fact} {series} {f'{proof} {rest}' if strict else f'{rest} {proof}'}"

    def _split(self, step: rules.Split, goal: Goal, scope: Scope) -> str:
        fact, series = self.facts(2), self._series(step.terms, goal, scope)
        children = self._children(step, goal, [scope.assuming(fact)] * 3)
        if not step.strict:
            return f"either {fact} {series} {' '.join(children)}"
        positive, negative, zero = children
        zero = f"(have {fact} (squeezed {known(fact + 1)} {known(fact)}) {zero})"
        inner = f"(have {fact + 1} {known(fact)} (either {fact} (opp g) {zero} {positive}))"
        return f"let g := {series} in either {fact} g {inner} {negative}"

    def _cases(self, step: rules.Cases, goal: Goal, scope: Scope) -> str:
        """With g = u h, the equation g = c times conj(h) gives the value of u."""
        group, fact = goal.group, self.facts()
        self._need_values([order := group.orders[step.axis]])
        rest = group.inverse(tuple(pair for pair in step.character if pair[0] != step.axis))
        solved = self.multiple(Series.of(group, [(rest, 1)]), scope, known(fact))
        children = listed(self._children(step, goal, [scope] * order))
        branches = f"(map (substitute {scope.indices[step.axis]} {solved}) {children})"
        character = self._series(((step.character, Cyclotomic.of(1)),), goal, scope)
        return f"cases {fact} {character} {order} {branches}"

    def _naming(self, step: rules.Naming, goal: Goal, scope: Scope) -> str:
        self.library.need("Fresh")
        fact, line, operand = self.facts(3), self.variable(LINE), Series.of(goal.group, step.terms)
        stated = range(fact + 1, fact + 2 + step.root)
        wider = Scope((*scope.indices, line), scope.facts).assuming(*stated)
        exists, rest = self._children(step, goal, [scope, wider])
        series = self.data.series(operand, scope.indices)
        if step.root:
            rest = f"(with_root {line} {fact + 1} {known(fact)} {rest})"
            return self._either(fact, series, False, exists, rest)
        rest = f"(with_inverse {line} {fact + 1} {series} {known(fact)} {rest})"
        square = self.data.series(-operand * operand, scope.indices)
        return self._either(fact, square, True, exists, rest)

    def _cosine(self, step: rules.Cosine, goal: Goal, scope: Scope) -> str:
        ends, wrappers = step.ends(goal), []
        for axis, *pair in step.intervals:
            slopes = (goal.hypotheses[j].series[((axis, 1),)] for j in pair)
            low, high = (
                self.times(slope.inverse() * slope.sign(), self.cited(scope, j))
                for j, slope in zip(pair, slopes)
            )
            wrapper, circle = self.on_circle(scope.indices[axis], *ends[axis], low, high)
            wrappers += wrapper
            scope = scope.moved(axis, circle)
        return wrapped(wrappers, self._children(step, goal, [scope])[0])

    def on_circle(
        self, line: int, low: Cyclotomic, high: Cyclotomic, above: str, below: str
    ) -> tuple[list[str], int]:
        """Rules that put a new circle's cosine for a line, given x - low >= 0 and high - x >= 0."""
        if line not in self._circles:
            self._circles[line] = self.variable(CIRCLE)
        circle, half = self._circles[line], (high - low) / 2
        if not half:
            return [f"substitute {line} (squeezed {above} {below})"], circle
        if half.sign() < 0:
            return [f"(fun _ => absurd {added([above, below])})"], circle
        self.library.need("Fresh")
        fact, group = self.facts(), Group((LINE,))
        centred = Series.of(group, [(((0, 1),), 1), ((), -low - half)]) * half.inverse()
        within = self.times((half * half).inverse(), f"(product {above} {below})")
        equation = f"(multiple (constant {self.data.number(half)}) {known(fact)})"
        return [
            f"with_cosine {circle} {fact} {self.data.series(centred, [line])} {within}",
            f"substitute {line} {equation}",
        ], circle

    def _scaling(self, step: rules.Scaling, goal: Goal, scope: Scope) -> str:
        """A face that the step leaves out has an absurd fact, and so has the origin then."""
        self.library.need("Scaling")
        count = 2 * len(step.axes) - 2
        first = self.facts(count)
        on_face = Scope(scope.indices, tuple(scope.facts[j] for j in step.keep))
        on_face, found = on_face.assuming(*range(first, first + count)), {}
        for child, (values, face) in zip(step.children, step.faces(goal)):
            key = next(iter(values.items())) if any(values.values()) else None
            found[key] = self._child(child, face, on_face if key else scope)
        odd = (h.sign for h in map(goal.hypothesis, step.keep) if step.degree(h.series) % 2)
        even = step.degree(goal.gap) % 2 == 0 and set(odd) <= {Sign.ZERO, Sign.NONZERO}
        faces = (
            "({}, ({}, {}))".format(
                scope.indices[axis], *(found.get((axis, v), "contradictory") for v in (1, -1))
            )
            for axis in step.axes
        )
        self.used.update(scope.facts)
        origin = found.get(None, "contradictory")
        return f"scaling {str(even).lower()} {first} {listed(faces)} {origin}"

    def _sums(self, step: rules.Sums, goal: Goal, scope: Scope) -> str:
        """Each sum is written as its constant plus a rational times a sum with integer weights."""
        self.library.need("Sums")
        sums, lines = [Series.of(goal.group, s) for s in step.sums], Group((LINE,) * len(step.sums))
        signs = list(dict.fromkeys(c for series in sums for c in series.terms if c))
        units = [granularity(series[c].rational() for c in signs) for series in sums]
        images = {
            j: Series.of(lines, [(((j, 1),), unit), ((), series[()])])
            for j, (series, unit) in enumerate(zip(sums, units))
        }
        facts = [(Series.of(lines, terms), self.cited(scope, j)) for j, terms in step.given]
        facts.append((-Series.of(lines, step.outer) + goal.bound, known(NEGATION)))
        pairs = (
            f"({self.data.series(composed(outer, lines, images), range(1, 1 + len(sums)))}, {fact})"
            for outer, fact in facts
        )
        weights = [[(s[c].rational() / unit).p for s, unit in zip(sums, units)] for c in signs]
        support = self.data.monomials(signs, scope.indices)
        return f"sums {len(sums)} {support} {table(weights)} {listed(pairs)}"

    def _propagation(self, step: rules.Propagation, goal: Goal, scope: Scope) -> str:
        """The series of the atom u = c is (1 - re(conj(c) u))/2."""
        group, atoms = goal.group, []
        self._need_values(group.orders[axis] for axis, _ in step.atoms)
        self.library.need("Propagation")
        for axis, k in step.atoms:
            value = Cyclotomic.zeta(group.orders[axis], -k)
            unit = Series.of(group, [(group.character([(axis, 1)]), value)])
            atoms.append(self.data.series((-unit + 1) * fmpq(1, 2), scope.indices))
        needed, margin = needed_weight(step, goal)
        hard = []
        for number, (hypothesis, *clause) in enumerate(step.hard, 1 + len(step.soft)):
            fact = NEGATION if hypothesis < 0 else scope.facts[hypothesis]
            self.used.add(fact)
            variables = [
                scope.indices[axis] for axis in fixed_axes(step, group, hypothesis, clause)
            ]
            hard.append([number, fact, len(variables), *variables, *literals(clause)])
        soft = [[j, weight, *literals(clause)] for j, (weight, *clause) in enumerate(step.soft, 1)]
        short = self.times(1 / step.unit, added([known(NEGATION), self.weight(margin)]))
        derived = table(derived_rows(step, needed))
        return (
            f"propagation {listed(atoms)} {table(soft)} {table(hard)} ({needed}) {short} {derived}"
        )


def wrapped(outer: Sequence[str], last: str) -> str:
    """Rules that each take the rest of the refutation as their last argument."""
    return "".join(f"({rule}\n  " for rule in outer) + last + ")" * len(outer)
