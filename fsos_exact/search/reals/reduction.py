"""The order in which a system is simplified, until only a method for polynomials is left to try."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from ...sdp.clock import Clock
from . import equations, factors, radicals
from .equations import Solved
from .evident import evident, evident_contradiction, evident_fact, termwise
from .moduli import Modulus, without_cases
from .polynomials import Poly, coefficients_in, degree, is_even, quotient, variables
from .proofs import (
    Absurd,
    Fact,
    Multiple,
    Proof,
    Refuted,
    Sign,
    Unproved,
    clash,
    three_ways,
    times,
    total,
    two_ways,
)
from .subdivision import FEW_CELLS, Subdivision
from .system import Method, System

# A fact with more terms than this is factored only once.
MANY_TERMS = 30
# A root is not eliminated from a polynomial with more terms than this, which it would square.
MOST_TERMS_UNDER_ROOTS = 6000


@dataclass(frozen=True)
class Reduction:
    """Simplifies a system, and gives what is left to `finish`.

    Unless it is `thorough`, roots and other nonlinear equations stay, and so does the degree.
    """

    clock: Clock
    finish: Method
    thorough: bool = True
    nested: bool = False
    _irreducible: set[Fact] = field(default_factory=set, init=False)

    def __call__(self, system: System) -> Proof:
        self.clock.tick()
        if proof := evident(system) or evident_contradiction(system):
            return proof
        system = _tidied(system)
        steps = (
            self._hidden_equation,
            self._factored_facts,
            self._modulus,
            self._inverse,
            self._renamed_root,
            self._named_root,
            self._linear,
            self._factored_equation,
            self._factored_target,
            self._vanishing_variable,
            self._normalised,
            self._solvable,
            self._quadratic,
        )
        for step in steps:
            if proof := step(system):
                return proof
        return self._conclusion(system) if system.is_contradiction else self.finish(system)

    # Signs

    def _known_sign(self, system: System, poly: Poly, strict: bool = False) -> Fact | None:
        """The fact that poly or -poly is nonnegative, or positive, if it is quickly proved."""
        if fact := factors.evident_sign(system, poly, strict):
            return fact
        if self.nested:
            return None
        plain = [f for f in system.facts if not system.named.intersection(variables(f.poly))]
        simple = system.keeping([*plain, *(f for f in system.signs.values() if f not in plain)])
        for side in (poly, -poly):
            quick = Reduction(self.clock, Subdivision(self.clock, FEW_CELLS // 2), nested=True)
            try:
                return Fact(side, Sign.above(strict), quick(simple.about(side, strict)))
            except Unproved:
                continue
        return None

    def _signed(self, system: System, poly: Poly, go_on: Callable[[System, Fact], Proof]) -> Proof:
        if fact := self._known_sign(system, poly):
            return go_on(system, fact)
        return two_ways(poly, lambda case: go_on(system.given(case), case))

    def _solved(
        self,
        system: System,
        equation: Fact,
        variable: int,
        go_on: Callable[[System, Solved], Proof],
    ) -> Proof:
        """Find the sign of each factor of the leading coefficient, by cases if need be."""
        parts = coefficients_in(equation.poly, variable)
        listed = factors.factors_of(parts[max(parts)])

        def signs(known: System, index: int, found: tuple[Fact, ...]) -> Proof:
            if index == len(listed):
                return go_on(known, Solved.of(equation, variable, found))
            factor, power = listed[index]

            def positive(fact: Fact) -> Proof:
                return signs(known.given(fact), index + 1, found + (fact,) * power)

            weak = factors.evident_sign(known, factor, False)
            fact = factors.evident_sign(known, factor, True)
            if fact := fact or (None if weak else self._known_sign(known, factor, True)):
                # A sign that rests on the equation would be lost with it.
                kept = known if variable in system.named else known.given(fact)
                return signs(kept, index + 1, found + (fact,) * power)
            weak = weak or self._known_sign(known, factor)

            def zero(case: Fact) -> Proof:
                lower = equation.poly - parts[max(parts)] * known.ring.gen(variable) ** max(parts)
                cofactor = (lower - equation.poly) / case.poly
                reason = total(Multiple(known.ring.constant(1), equation), Multiple(cofactor, case))
                return self(known.without(equation).given(Fact(lower, Sign.ZERO, reason), case))

            def nonzero(case: Fact) -> Proof:
                if weak is not None and case.poly != weak.poly:
                    return Absurd(total(times(case), times(weak)))
                return positive(case)

            return three_ways(factor, nonzero, zero)

        return signs(system, 0, ())

    # Equations

    def _hidden_equation(self, system: System) -> Proof | None:
        for fact in system.inequalities:
            if not fact.strict:
                signs = tuple(sign for sign in system.signs.values() if sign is not fact)
                squares = evident(System(-fact.poly, False, signs))
                if squares and (proof := equations.forced_zero(system, fact, squares, self)):
                    return proof
        return equations.opposite_pair(system, self)

    def _vanishing_variable(self, system: System) -> Proof | None:
        """A sum of nonnegative monomials is 0 only if a variable of each is."""
        signs = system.keeping(system.signs.values())
        sums = [-fact.poly for fact in system.inequalities if not fact.strict]
        for poly in [system.target] * system.strict + sums:
            if poly and termwise(signs, poly, False):
                supports = ([i for i, power in enumerate(m) if power] for m in poly.monoms())
                weak = ([i for i in own if not signs.is_nonzero(i)] for own in supports)
                if indices := min(weak, key=len):
                    go_on = partial(self._given, system)
                    return three_ways(system.ring.gen(indices[0]), go_on, go_on)
        return None

    def _given(self, system: System, case: Fact) -> Proof:
        return self(system.given(case))

    def _eliminate(self, system: System, equation: Fact, variable: int) -> Proof:
        return self._solved(system, equation, variable, partial(equations.eliminate, solve=self))

    def _inverse(self, system: System) -> Proof | None:
        """Clear the first named variable that is given by an equation of degree 1 in it."""
        for equation in system.equations:
            name = max(system.named.intersection(variables(equation.poly)), default=None)
            if name is None or equation.poly.degrees()[name] != 1:
                continue
            if any(root.variable == name for root in _roots(system)):
                continue
            for root in _roots(system) if self.thorough else ():
                plain = coefficients_in(root.equation.poly, root.variable)[root.power].is_constant()
                if plain and (better := equations.rationalised(system, equation, root.solved)):
                    return self._rationalised(system, equation, better, root, name)
            return self._eliminate(system, equation, name)
        return None

    def _rationalised(
        self, system: System, equation: Fact, better: Fact, root: _Root, name: int
    ) -> Proof:
        """A root in a denominator is positive, and moves to the numerator."""
        weak = system.signs[root.variable]
        if weak.strict:
            power = Fact(weak.poly**2, Sign.POSITIVE, total(times(weak, weak)))
            known = system.without(equation).given(better, root.solved.rewritten(power))
            return self._eliminate(known, better, name)

        def nonzero(case: Fact) -> Proof:
            if case.poly != weak.poly:
                return Absurd(total(times(case), times(weak)))
            return self._rationalised(system.given(case), equation, better, root, name)

        def zero(case: Fact) -> Proof:
            constant = coefficients_in(equation.poly, root.variable)[0]
            scale = 1 / constant.coefficient(0)
            cofactor = (equation.poly - constant) / case.poly * scale
            minus = system.ring.constant(-scale)
            return Absurd(total(times(), Multiple(minus, equation), Multiple(cofactor, case)))

        return three_ways(weak.poly, nonzero, zero)

    def _linear(self, system: System) -> Proof | None:
        """Solve for a variable whose coefficient is constant, where that adds the least degree."""
        rooted = {root.equation for root in _roots(system) if root.variable in system.named}
        choices = [
            (degree(equation.poly), _weight(system, index), -index, at)
            for at, equation in enumerate(system.equations)
            for index in variables(equation.poly)
            if equation not in rooted and equation.poly.derivative(index).is_constant()
        ]
        if not choices or (min(choices)[0] > 1 and min(choices)[1] > 2 and not self.thorough):
            return None
        *_, index, at = min(choices)
        return self._eliminate(system, system.equations[at], -index)

    def _factored_equation(self, system: System) -> Proof | None:
        for equation in system.equations:
            for fact in system.inequalities:
                if fact.strict and quotient(equation.poly, fact.poly) is not None:
                    return equations.cancelled(system, equation, fact, self)
            if proof := equations.factored(system, equation, self):
                return proof
        return None

    def _normalised(self, system: System) -> Proof | None:
        """Under the constraint form = constant, write 1 as a root of that form."""
        if not self.thorough or equations.normalising_equation(system) is None:
            return None
        forms, last = equations.homogeneous(system), system.ring.nvars() - 1
        solved = Solved.of(forms.equations[0], last)
        if not _is_binomial(forms, solved):
            return None
        return self._without_root(forms, solved)

    def _solvable(self, system: System) -> Proof | None:
        """Solve an equation of degree 1 in some variable, whatever its coefficient."""
        choices = [
            (len(equation.poly.derivative(index)), _weight(system, index), -index, at)
            for at, equation in enumerate(system.equations)
            for index in variables(equation.poly)
            if equation.poly.degrees()[index] == 1
        ]
        if not choices or not self.thorough:
            return None
        *_, index, at = min(choices)
        return self._eliminate(system, system.equations[at], -index)

    # Roots

    def _modulus(self, system: System) -> Proof | None:
        moduli = []
        for root in _roots(system):
            parts = coefficients_in(root.equation.poly, root.variable)
            if root.power == 2 and parts[2].is_constant():
                inside, sign = _square_root(root.solved.value), system.signs[root.variable]
                if inside is not None and sign.poly.coefficient(0) > 0:
                    moduli.append(Modulus(root.variable, inside, sign, root.equation))
        if not moduli:
            return None
        if simpler := without_cases(system, moduli):
            return self(simpler)
        return moduli[0].by_cases(system, self._signed, self)

    def _renamed_root(self, system: System) -> Proof | None:
        """The root of a variable takes its place, as does the only root of a positive product."""
        for root in _roots(system):
            poly = root.equation.poly
            others = [index for index in variables(poly) if index != root.variable]
            if len(poly) == 2 and len(others) == 1 and poly.derivative(others[0]).is_constant():
                return self._eliminate(system, root.equation, others[0])
            if len(poly) == 2 and root.variable in system.named and len(_roots(system)) == 1:
                rest = system.without(root.equation, *system.signs.values())
                plain = [index for index in others if poly.degrees()[index] == 1]
                if plain and not rest.facts and all(map(system.is_nonzero, others)):
                    return self._eliminate(system, root.equation, plain[-1])
        return None

    def _named_root(self, system: System) -> Proof | None:
        named = [root for root in _roots(system) if root.variable in system.named]
        return self._some_root(system, named) if self.thorough else None

    def _some_root(self, system: System, roots: list[_Root]) -> Proof | None:
        for root in reversed(roots):
            others = (e for e in system.equations if e is not root.equation)
            if root.power == 2 and all(is_even(e.poly, root.variable) for e in others):
                return self._solved(system, root.equation, root.variable, self._without_root)
        return None

    def _quadratic(self, system: System) -> Proof | None:
        """A variable that one equation gives up to its sign is a root, on either side of 0."""
        if not self.thorough:
            return None
        if proof := self._some_root(system, _roots(system)):
            return proof
        for equation in system.equations:
            for index in reversed(variables(equation.poly)):
                powers = set(coefficients_in(equation.poly, index))
                alone = all(is_even(e.poly, index) for e in system.equations)
                if powers == {0, 2} and alone and index not in system.signs:
                    return two_ways(system.ring.gen(index), partial(self._given, system))
        return None

    def _without_root(self, system: System, solved: Solved) -> Proof:
        def reduced(known: System) -> Proof:
            if any(len(poly) > MOST_TERMS_UNDER_ROOTS for poly in known.polys):
                raise Unproved
            return radicals.without_root(known, solved, self._signed, self)

        return equations.eliminate(system, solved, reduced)

    # Factors

    def _factored_facts(self, system: System) -> Proof | None:
        facts = []
        for fact in system.facts:
            if fact.is_inequality and fact not in self._irreducible:
                reduced = factors.reduced_fact(system, fact)
                self._irreducible.update(reduced if len(fact.poly) > MANY_TERMS else ())
                facts += reduced
            else:
                facts.append(fact)
        return self(system.keeping(facts)) if facts != list(system.facts) else None

    def _factored_target(self, system: System) -> Proof | None:
        try:
            if proof := factors.factored_target(system, self):
                return proof
        except Refuted:
            pass
        return factors.split_on_factor(system, self) if self.thorough else None

    def _conclusion(self, system: System) -> Proof:
        """Make a contradiction into a claim: that its last or largest inequality fails."""
        if not system.inequalities:
            return self.finish(system)
        fact = max(reversed(system.inequalities), key=lambda f: (degree(f.poly), f.strict))
        return clash(fact, self(system.without(fact).about(-fact.poly, not fact.strict)))


@dataclass(frozen=True)
class _Root:
    """An equation q * v^power = p, for a variable of known sign."""

    equation: Fact
    variable: int
    power: int

    @property
    def solved(self) -> Solved:
        """Only for a constant q."""
        return Solved.of(self.equation, self.variable)


def _roots(system: System) -> list[_Root]:
    roots = []
    for equation in system.equations:
        used = variables(equation.poly)
        for index in sorted(system.named.intersection(used))[-1:] or reversed(used):
            powers = set(coefficients_in(equation.poly, index)) - {0}
            if index in system.signs and len(powers) == 1 and (power := powers.pop()) > 1:
                roots.append(_Root(equation, index, power))
                break
    return sorted(roots, key=lambda root: (root.variable, -len(root.equation.poly)))


def _is_binomial(system: System, solved: Solved) -> bool:
    polys = [system.target, *(fact.poly for fact in system.inequalities)]
    residues = [{j % solved.power for j in coefficients_in(p, solved.variable)} for p in polys]
    return all(len(own - {0}) < 2 for own in residues)


def _square_root(poly: Poly) -> Poly | None:
    scale, listed = poly.factor_squarefree()
    if not poly or scale < 0 or any(power % 2 for _, power in listed):
        return None
    return poly.sqrt() if scale.p.is_square() and scale.q.is_square() else None


def _weight(system: System, index: int) -> int:
    return max(int(poly.degrees()[index]) for poly in system.polys)


def _tidied(system: System) -> System:
    """Drop repeated and evident facts, and the definitions of names that nothing else uses."""
    facts = factors.distinct(list(system.facts))
    signs = system.keeping(system.keeping(facts).signs.values())
    facts = [
        fact
        for fact in facts
        if fact in signs.facts
        or not fact.is_inequality
        or evident_fact(signs, fact.poly, fact.strict) is None
    ]
    for name in sorted(system.named, reverse=True):
        users = [fact for fact in facts if fact.poly.degrees()[name] > 0]
        defining = [fact for fact in users if fact not in signs.facts]
        alone = len(defining) < 2 and all(fact.sign is Sign.ZERO for fact in defining)
        if alone and users and system.target.degrees()[name] < 1 and not system.is_contradiction:
            facts = [fact for fact in facts if fact not in users]
    return system.keeping(_connected(system.target, facts))


def _connected(target: Poly, facts: list[Fact]) -> list[Fact]:
    """The facts that a chain of shared variables links to the target, unless that is constant."""
    reached, left = set(variables(target)), {fact: variables(fact.poly) for fact in facts}
    while linked := [fact for fact, own in left.items() if not reached.isdisjoint(own)]:
        reached.update(index for fact in linked for index in left.pop(fact))
    return [fact for fact in facts if fact not in left or not reached]
