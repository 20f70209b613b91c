"""The goal of a function. Every point that meets the constraints meets the hypotheses."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from math import gcd

from .angles import Angle, End, range_of
from .answers import Json, must
from .cyclotomic import ONE, rational_gcd, turn
from .expressions import ANGLES, Name, NamingScope
from .goals import Arc, Goal, Hypothesis, definition
from .series import LINE, Group, Series, constant, negative, subtract


def oriented(difference: Series, relation: str) -> tuple[Series, str]:
    """The same comparison with 0, without < or <=."""
    return negative(difference) if "<" in relation else difference, relation.replace("<", ">")


class Function:
    """A statement about a function, with one choice of `intervals` and `cover`."""

    def __init__(self, document: Json, intervals: str = "lines", cover: int = 1) -> None:
        must(cover >= 1, "the cover is 0")
        problem = document["problem"]
        self.variables, where = problem["variables"], problem.get("where", [])
        claims = [document["claim"], *document.get("chain", [])] if "claim" in document else []
        members = [problem["expression"], *(claim["right"] for claim in claims)]
        pairs = [(c["left"], c["right"]) for c in where if "left" in c]
        count = len(pairs)
        pairs += itertools.pairwise(members if claims else [*members, "0"])
        self.scope = NamingScope(self.variables, itertools.chain(*pairs), intervals)
        differences, named = [], []
        for left, right in pairs:
            differences.append(subtract(self.scope.expand(left), self.scope.expand(right)))
            named.append(len(self.scope.names))
        descend = self.leave_covers(differences, cover)
        self.names = [replace(name, series=descend(name.series)) for name in self.scope.names]
        differences = list(map(descend, differences))

        relations = [c["relation"] for c in claims] or ["<=" if "sense" in document else ">="]
        self.links = list(map(oriented, differences[count:], relations))
        must(all(self.group.is_real(f) for f, _ in self.links), "the target is not real")

        self.context = Goal(self.group, {})  # The hypotheses and arcs so far.
        self.sides: list[Goal] = []
        self.conditions: list[Hypothesis | Name] = []  # What a point must meet, in order.
        self.equations: list[tuple[dict[int, Fraction], Angle]] = []
        self.ranges = {j: range_of(self.variables[j]) for j in self.scales}
        self.introduced = 0
        self.add_domains()
        comparisons = zip(differences, named)
        for constraint in where:
            if "angles" in constraint:
                self.add_equation(constraint)
            else:
                difference, names = next(comparisons)
                self.add_names(names)
                self.add_comparison(*oriented(difference, constraint["relation"]))
        self.add_names(len(self.names))
        self.sides += itertools.starmap(self.context.asking, self.links[1:])
        self.goal = replace(self.context, target=self.links[0][0])

    def leave_covers(self, differences: list[Series], cover: int) -> Callable[[Series], Series]:
        """Settle the group and the angles' scales, and give the map of series onto that group."""
        scope = self.scope
        divisors = dict(scope.covers)
        for f in differences + [name.series for name in scope.names]:
            for j, k in itertools.chain(*f):
                if j in divisors:
                    divisors[j] = gcd(divisors[j], k)
        self.scales: dict[int, int] = {}
        residues = {}
        for j, c in scope.covers.items():
            if scope.domain(j) in ANGLES:
                self.scales[j] = cover * c // divisors[j]
            else:
                must(divisors[j] == c, "an expression is not periodic in a residue")
                residues[j] = self.variables[j]["order"]
        self.group: Group = scope.group.with_factors(residues)

        def exponent(j: int, k: int) -> int:
            return k // divisors.get(j, 1) * (cover if j in self.scales else 1)

        return lambda f: {tuple((j, exponent(j, k)) for j, k in g): c for g, c in f.items()}

    def require(self, sign: str, f: Series) -> None:
        self.conditions.append(hypothesis := Hypothesis(sign, f))
        self.context = self.context.assuming(hypothesis)

    def add_arc(self, axis: int) -> None:
        if len(ends := self.ranges[axis]) == 2:
            share = Fraction(1, self.scales[axis])
            arc = Arc(axis, ends[1] * share, ends[-1] * share)
            self.context = replace(self.context, arcs=(*self.context.arcs, arc))

    def add_domains(self) -> None:
        for j, variable in enumerate(self.variables):
            if j in self.scales:
                self.add_arc(j)
            elif self.group.orders[j] == LINE:
                if variable["domain"] == "interval":
                    variable = {key: {"closed": variable[key]} for key in ("low", "high")}
                for side, end in range_of(variable).items():
                    f = subtract(self.group.unit(j), constant(end.at.number))
                    self.require(">" if end.is_open else ">=", f if side > 0 else negative(f))

    def add_names(self, count: int) -> None:
        for name in self.names[self.introduced : count]:
            if not name.evident:
                self.sides.append(self.context.existence(name))
            self.conditions.append(name)
            self.context = self.context.assuming(*definition(self.group, name))
        self.introduced = count

    def add_comparison(self, d: Series, sign: str) -> None:
        if self.group.is_real(d):
            self.require(sign, d)
        elif sign == "=":
            self.require("=", self.group.re(d))
            self.require("=", self.group.im(d))
        else:
            must(sign == "!=", "an inequality among the constraints is not real")
            self.require(">", self.group.times(d, self.group.conj(d)))

    def add_equation(self, constraint: Json) -> None:
        multiples = {self.scope.index(name): Fraction(m) for name, m in constraint["angles"]}
        must(0 < len(multiples) == len(constraint["angles"]), "an equation needs distinct angles")
        must(multiples.keys() <= self.scales.keys(), "an equation between angles names no angle")
        must(all(multiples.values()), "an equation between angles has the multiple 0")
        phase = Angle.of_pi(constraint["pi"])
        self.equations.append((multiples, phase))
        s = rational_gcd([m * self.scales[j] for j, m in multiples.items()])
        g = self.group.character((j, int(m * self.scales[j] / s)) for j, m in multiples.items())
        z = {g: turn(phase.pi / s / 2)}
        self.context = self.context.assuming(
            Hypothesis("=", subtract(self.group.re(z), constant(ONE))),
            Hypothesis("=", self.group.im(z)),
        )
        before = dict(self.ranges)
        for j, m in sorted(multiples.items()):
            slopes = {i: -other / m for i, other in multiples.items() if i != j}
            tighter = {}
            for side in (1, -1):
                used = {i: side if slope > 0 else -side for i, slope in slopes.items()}
                if all(used[i] in before[i] for i in used):
                    terms = (before[i][used[i]] * slopes[i] for i in used)
                    end = sum(terms, End(phase * (-1 / m), is_open=False))
                    own = before[j].get(side)
                    if own is None or is_tighter(end, own, side):
                        tighter[side] = end
            if tighter:
                self.ranges[j] = before[j] | tighter
                self.add_arc(j)


def is_tighter(new: End, old: End, side: int) -> bool:
    inward = side * (new.at - old.at).sign()
    return inward > 0 or (inward == 0 and new.is_open and not old.is_open)
