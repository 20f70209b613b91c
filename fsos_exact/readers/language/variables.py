"""What follows `for`: the variables in their order, each with its domain.

Whether a range is a real variable's or an angle's shows only in how the variable is used. Until
then it is an arc just if an end holds pi.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cmp_to_key
from itertools import groupby, pairwise, product
from math import prod

from ...trusted import limits
from ...trusted.algebra.cyclotomic import Cyclotomic
from ...trusted.errors import InputError, quoted
from ...trusted.language.domains import (
    ANGLES,
    BITS,
    SIGNS,
    UNIT_CIRCLE,
    Domain,
    End,
    Kind,
    Variable,
)
from ..limits import NAME_LENGTH
from . import hints
from .clauses import is_name
from .constants import Constants
from .linear import indexed_name
from .syntax import (
    Binding,
    Call,
    Chain,
    DomainSyntax,
    Element,
    Interval,
    Members,
    Negation,
    Range,
    Syntax,
    Word,
    walk,
)

_NUMBERED = re.compile(r"(.*?)([0-9]+)")
_RESIDUES = re.compile(r"[Zℤ]_?([0-9]*)")
_REALS = Domain.line()
_NAMED = {
    "circle": UNIT_CIRCLE,
    "angles": ANGLES,
    **dict.fromkeys(("reals", "Reals", "real", "R", "RR", "ℝ"), _REALS),
}
_FLIPPED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


def span(low: End | None, high: End | None) -> Domain:
    """The range between two ends, of which an infinite one is None."""
    holds_pi = any(end.pi != 0 for end in (low, high) if end)
    return Domain.arc(low, high) if holds_pi else Domain.line(low, high)


def finite_set(members: Sequence[Cyclotomic]) -> Domain:
    limits.SET.enforce(len(members))
    if not members:
        raise InputError("the set is empty")
    if not all(member.is_real() for member in members):
        raise InputError("the members of a set must be real: roots of unity are roots(N)")
    ordered = sorted(members, key=cmp_to_key(_order))
    rising = [member for member, _ in groupby(ordered)]
    return SIGNS if rising == [-1, 1] else BITS if rising == [0, 1] else Domain.finite_set(rising)


def _order(first: Cyclotomic, second: Cyclotomic) -> int:
    return (first - second).sign()


class Binder:
    """Collects the variables of one input in `domains`, starting from those that are given.

    `places` says where each domain was written. `links` holds the relations after `for` that bound
    no single variable, and so are constraints. `implied` holds the names that only these bind.
    """

    def __init__(self, constants: Constants, given: Sequence[Variable] = ()) -> None:
        self.domains = {variable.name: variable.domain for variable in given}
        self.places: dict[str, str] = {}
        self.links: list[Chain] = []
        self.implied: dict[str, str] = {}
        self._constants = constants
        self._evaluator = constants.evaluator
        self._at = constants.evaluator.places.at
        self._count = limits.Budget(limits.VARIABLES)

    def bind(self, bindings: Iterable[Binding | Chain]) -> None:
        for binding in bindings:
            if isinstance(binding, Chain):
                self._bind_by_relations(binding)
                continue
            runs = [(node, self.names(node)) for node in binding.names]
            domain = self.domain(binding.domain)
            for node, names in runs:
                with self._at(node.place):
                    for name in names:
                        if name in self.domains and not self.implied.pop(name, None):
                            raise InputError(f"the variable {quoted(name)} is bound twice")
                        self.domains[name] = Variable(name, domain).domain
                        self.places[name] = binding.domain.place

    def names(self, node: Syntax) -> list[str]:
        """The names that a word, an indexed name or a run stands for."""
        self._constants.sizes.admit([node])
        with self._at(node.place):
            match node:
                case Word(name):
                    NAME_LENGTH.enforce(len(name))
                    self._count.spend(1)
                    return [name]
                case Element(stem, indices):
                    axes = [self._axis(index) for index in indices]
                    self._count.spend(prod(axis.stop - axis.start for axis in axes))
                    return [indexed_name(stem, point) for point in product(*axes)]
                case Range(Word() | Element() as first, Word() | Element() as last):
                    return self._run(self._evaluator.name(first), self._evaluator.name(last))
            raise InputError(hints.RUN if isinstance(node, Range) else hints.NAME)

    def domain(self, node: DomainSyntax) -> Domain:
        with self._at(node.place):
            match node:
                case Interval(low, high, low_open, high_open):
                    return span(self._end(low, low_open, -1), self._end(high, high_open, 1))
                case Members(members):
                    return finite_set(self._members(members))
                case Word(name) if name in _NAMED:
                    return _NAMED[name]
                case Word(name) if (match := _RESIDUES.fullmatch(name)) and match[1]:
                    NAME_LENGTH.enforce(len(name))
                    return Domain.residues(int(match[1]))
                case Call("roots", (order,)):
                    return Domain.roots(self._order(order, "roots"))
                case Call(name, (order,)) if (match := _RESIDUES.fullmatch(name)) and not match[1]:
                    return Domain.residues(self._order(order, "Z"))
            name = node.text if isinstance(node, Word) else node.name
            raise InputError(f"{quoted(name)} is not a domain: {hints.DOMAINS}")

    def _order(self, node: Syntax, name: str) -> int:
        self._constants.sizes.admit([node])
        return self._evaluator.integer(node, f"{name}(N) needs a positive integer N")

    def _axis(self, node: Syntax) -> range:
        low, high = (node.low, node.high) if isinstance(node, Range) else (node, node)
        first, last = self._evaluator.index(low), self._evaluator.index(high)
        if first > last:
            raise InputError("the run is reversed: its lower number must come first")
        return range(first, last + 1)

    def _run(self, first: str, last: str) -> list[str]:
        NAME_LENGTH.enforce(max(len(first), len(last)))
        start, end = _NUMBERED.fullmatch(first), _NUMBERED.fullmatch(last)
        if not start or not end or start[1] != end[1]:
            raise InputError("a run needs one name with two numbers, as in x1..x10")
        if int(start[2]) > int(end[2]):
            raise InputError("the run is reversed: its lower number must come first")
        self._count.spend(int(end[2]) - int(start[2]) + 1)
        numbers = range(int(start[2]), int(end[2]) + 1)
        stem, width = start[1], len(start[2])
        if stem + str(numbers[-1]).zfill(width) != last:
            raise InputError("the two ends of the run are padded with zeros differently")
        return [stem + str(number).zfill(width) for number in numbers]

    def _members(self, members: Sequence[Syntax]) -> list[Cyclotomic]:
        values: list[Cyclotomic] = []
        for member in members:
            if isinstance(member, Range):
                self._constants.sizes.admit([member])
                cause = "the ends of a range must be integers"
                low, high = (self._evaluator.integer(end, cause) for end in member[:2])
                limits.SET.enforce(len(values) + high - low + 1)
                values += map(Cyclotomic.of, range(low, high + 1))
            else:
                limits.SET.enforce(len(values) + 1)
                values.append(self._constants.value(member))
        return values

    def _end(self, node: Syntax, is_open: bool, side: int) -> End | None:
        """The lower end for the side -1, and the upper for 1."""
        if not (sign := self._infinity(node)):
            return replace(self._constants.end(node), open=is_open)
        if sign != side:
            raise InputError("the interval is reversed: its lower end must come first")
        if not is_open:
            raise InputError("an infinite end is open: write [0, oo), (-oo, 0] or x < oo")
        return None

    def _infinity(self, node: Syntax) -> int:
        if isinstance(node, Negation):
            return -self._infinity(node.operand)
        return int(isinstance(node, Word) and node.text in hints.INFINITIES)

    def _bind_by_relations(self, chain: Chain) -> None:
        """`0 < x <= y` binds x and y, narrows the range of x, and leaves the constraint x <= y."""
        binds = "=" not in chain.relations
        sides = [(side, self._subjects(side, binds)) for side in chain.sides]
        for (left, right), relation, place in zip(pairwise(sides), chain.relations, chain.places):
            with self._at(place):
                if min(len(left[1]), len(right[1])) > 1:
                    raise InputError("compare two runs after 'where': x[i] <= y[i] for i in 1..9")
                lefts = self._narrowed(*left, relation, right[0], place)
                rights = self._narrowed(*right, _FLIPPED.get(relation, relation), left[0], place)
                self.links += [
                    Chain(pair, (relation,), (place,)) for pair in product(lefts, rights)
                ]

    def _subjects(self, side: Syntax, binds: bool) -> list[str]:
        """The variables that the side names. Unless they are bound, they become real ones."""
        if not is_name(side) or (self._infinity(side) and side[0] not in self.domains):
            return []
        names = self.names(side)
        with self._at(side.place):
            for name in names:
                if binds and name not in self.domains:
                    self.domains[name] = Variable(name, _REALS).domain
                    self.places[name] = side.place
                    if isinstance(side, Word):
                        self.implied[name] = side.place
        return names

    def _narrowed(
        self, side: Syntax, names: list[str], relation: str, bound: Syntax, place: str
    ) -> list[Syntax]:
        """Make a constant bound an end of the names' ranges. Gives what is still to be compared."""
        if not names:
            return [side]
        if relation not in _FLIPPED or not self._is_constant(bound):
            return [Word(name, side.place) for name in names]
        rest: list[Syntax] = []
        before = after = None
        for name in names:
            domain = self.domains[name]
            if name not in self.places or domain.kind not in (Kind.LINE, Kind.INTERVAL, Kind.ARC):
                rest.append(Word(name, side.place))
                continue
            if after is None or domain is not before:
                before, after = domain, self._cut(name, domain, relation, bound)
            self.domains[name], self.places[name] = after, place
            # A lone name that others spell may be their product, as ab is in `a, b > 0, ab >= 1`.
            if name in self.implied and not hints.factors_of(name, self.domains):
                del self.implied[name]
        return rest

    def _cut(self, name: str, domain: Domain, relation: str, bound: Syntax) -> Domain:
        side = 1 if "<" in relation else -1
        ends = dict(zip((-1, 1), domain.bounds))
        end, before = self._end(bound, "=" not in relation, side), ends[side]
        if end and (not before or (side * before.sign_against(end) or end.open) > 0):
            ends[side] = end
        low, high = ends[-1], ends[1]
        if low and high and high.sign_against(low) < (low.open or high.open):
            raise InputError(f"these bounds leave no value for {quoted(name)}")
        return span(low, high)

    def _is_constant(self, node: Syntax) -> bool:
        return not any(
            isinstance(part, Element) or (isinstance(part, Word) and part.text in self.domains)
            for part in walk(node)
        )
