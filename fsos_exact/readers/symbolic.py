"""SymPy expressions and relations as syntax, node by node. No text is printed or evaluated."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise, permutations
from typing import Any

import sympy
from flint import fmpq

from ..trusted import limits
from ..trusted.algebra.cyclotomic import Cyclotomic
from ..trusted.errors import InputError, quoted
from ..trusted.language.domains import Domain, End, Kind, Variable
from ..trusted.statement import Statement
from .language import hints
from .language.constants import Constants
from .language.meaning import statement_of
from .language.syntax import (
    Addition,
    Call,
    Chain,
    Condition,
    Element,
    Fold,
    Literal,
    Loop,
    Multiplication,
    Negation,
    Raising,
    Range,
    Sentence,
    Syntax,
    Word,
)
from .limits import TOKENS
from .numerals import Numerals, binary_value

_FUNCTIONS = {
    sympy.conjugate: "conj",
    sympy.Abs: "abs",
    sympy.Min: "min",
    sympy.Max: "max",
    sympy.Mod: "%",
    **{getattr(sympy, name): name for name in ("re", "im", *hints.TRIGONOMETRIC)},
}
# Every order of this many inequalities is tried, to find the chain that they make.
_LONGEST_CHAIN = 5


@limits.metered()
def sympy_statement(obj: Any, variables: Sequence[Variable]) -> Statement:
    return statement_of(Sentence(Converter(variables).claim(obj)), variables, Numerals().budget)


@limits.metered()
def sympy_number(obj: Any) -> Cyclotomic:
    return Constants(Numerals().budget).value(Converter(None).syntax(obj))


@limits.metered()
def sympy_end(obj: Any) -> End:
    return Constants(Numerals().budget).end(Converter(None).syntax(obj))


class Converter:
    """Converts expressions in the given variables, or constants if there are none."""

    def __init__(self, variables: Sequence[Variable] | None) -> None:
        self._domains = {variable.name: variable.domain for variable in variables or ()}
        self._constant = variables is None
        self._symbols: dict[str, Any] = {}
        self._stems: set[Any] = set()
        self._counters: dict[Any, str] = {}
        self._nodes = limits.Budget(TOKENS)

    def claim(self, obj: Any) -> Chain:
        if isinstance(obj, sympy.And):
            return self._chain(obj.args)
        if obj is sympy.true or obj is sympy.false or getattr(obj, "is_Relational", False):
            return self._relation(obj)
        return Chain((self.syntax(obj),))

    def conditions(self, obj: Any) -> list[Condition]:
        """SymPy drops a relation that it finds true, and so does this."""
        relations = obj.args if isinstance(obj, sympy.And) else [obj]
        return [Condition(self._relation(part)) for part in relations if part is not sympy.true]

    def _relation(self, obj: Any) -> Chain:
        if obj is sympy.true or obj is sympy.false:
            raise InputError(
                f"SymPy has already evaluated this relation to {obj}: "
                "build it with evaluate=False, as in Ge(left, right, evaluate=False)"
            )
        if not getattr(obj, "is_Relational", False):
            raise InputError(
                f"SymPy's {quoted(type(obj).__name__)} is not a relation such as x >= 0"
            )
        relation = "=" if obj.rel_op == "==" else obj.rel_op
        return Chain((self.syntax(obj.lhs), self.syntax(obj.rhs)), (relation,), ("",))

    def _chain(self, links: Sequence[Any]) -> Chain:
        """And(-2 <= e, e <= 2) as -2 <= e <= 2."""
        if len(links) <= _LONGEST_CHAIN and all(hasattr(link, "lts") for link in links):
            for order in permutations(links):
                if all(a.gts == b.lts for a, b in pairwise(order)):
                    sides = map(self.syntax, [order[0].lts, *(link.gts for link in order)])
                    relations = tuple(link.rel_op.replace(">", "<") for link in order)
                    return Chain(tuple(sides), relations, ("",) * len(order))
        raise InputError("a claim made with And must be a chain, as in And(-1 <= e, e <= 1)")

    def syntax(self, node: Any, depth: int = 1) -> Syntax:
        limits.NESTING.enforce(depth)
        self._nodes.spend(1)

        def convert(child: Any) -> Syntax:
            return self.syntax(child, depth + 1)

        if isinstance(node, sympy.Poly):
            return convert(node.as_expr())
        if isinstance(node, sympy.Rational):
            limits.enforce_bits(max(node.p.bit_length(), node.q.bit_length()))
            return Literal(fmpq(int(node.p), int(node.q)))
        if isinstance(node, sympy.Float):
            return Literal(binary_value(node._mpf_))
        if isinstance(node, sympy.Symbol | sympy.Idx):
            return Word(self._counters.get(node) or self._name(node))
        if isinstance(node, sympy.Indexed):
            return Element(self._stem(node), tuple(map(convert, node.indices)))
        if node is sympy.I or node is sympy.pi:
            return Word(str(node))
        if node is sympy.GoldenRatio:
            return convert((1 + sympy.sqrt(5)) / 2)
        if isinstance(node, sympy.Add):
            return Addition(tuple(map(convert, _in_reading_order(node))))
        if isinstance(node, sympy.Mul):
            if node.args[0] is sympy.S.NegativeOne:
                return Negation(Multiplication(tuple(map(convert, node.args[1:]))))
            return Multiplication(tuple(map(convert, node.args)))
        if isinstance(node, sympy.exp):
            return self._exponential(node, convert(node.args[0]))
        if isinstance(node, sympy.Pow):
            base, exponent = map(convert, node.args)
            if node.base == -1 and not node.exp.is_integer:
                # SymPy's power is the principal one.
                return Call("exp", (Multiplication((Word("I"), Word("pi"), exponent)),))
            return Raising(base, exponent)
        if type(node) in _FUNCTIONS:
            return Call(_FUNCTIONS[type(node)], tuple(map(convert, node.args)))
        if isinstance(node, sympy.KroneckerDelta):
            return Call("eq", tuple(map(convert, node.args[:2])))
        if isinstance(node, sympy.Sum | sympy.Product):
            return self._fold(node, depth)
        if node is sympy.E:
            raise InputError(hints.real_exponential())
        if node in (sympy.oo, -sympy.oo, sympy.zoo, sympy.nan):
            raise InputError(f"SymPy's {node} is not a finite number")
        raise InputError(f"SymPy's {quoted(type(node).__name__)} {hints.TRANSCENDENTAL}")

    def _exponential(self, node: Any, exponent: Syntax) -> Syntax:
        """Of variables in `angles` it is written with cos and sin, as version 1 can hold those."""
        domains = [self._domains.get(str(symbol)) for symbol in node.free_symbols]
        angles = bool(domains) and all(d is not None and d.kind is Kind.ANGLES for d in domains)
        if not angles or sympy.expand_mul(node.args[0] * sympy.I).has(sympy.I):
            return Call("exp", (exponent,))
        angle = (Negation(Multiplication((Word("I"), exponent))),)
        return Addition((Call("cos", angle), Multiplication((Word("I"), Call("sin", angle)))))

    def _fold(self, node: Any, depth: int) -> Syntax:
        outer, loops = dict(self._counters), []
        # SymPy lists the innermost limits first.
        for counter, low, high in reversed(node.limits):
            values = Range(self.syntax(low, depth + 1), self.syntax(high, depth + 1))
            # The primes keep it apart from every variable, and from an outer index of its name.
            name = f"{counter}'"
            while name in self._counters.values() or name in outer.values():
                name += "'"
            self._counters[counter] = name
            loops.append(Loop(Word(name), values, oriented=True))
        body = self.syntax(node.function, depth + 1)
        self._counters = outer
        return Fold("sum" if isinstance(node, sympy.Sum) else "prod", body, tuple(loops))

    def _name(self, symbol: Any) -> str:
        name = str(symbol.name)
        if name not in self._domains:
            if self._constant:
                raise InputError(f"a constant is needed here, and {quoted(name)} is not one")
            raise InputError(f"the variable {quoted(name)} is not bound: give it a domain")
        if name not in self._symbols:
            _require_assumptions(symbol, name, self._domains[name])
        if self._symbols.setdefault(name, symbol) != symbol:
            raise InputError(f"two different symbols are both named {quoted(name)}")
        return name

    def _stem(self, element: Any) -> str:
        stem = str(element.base.name)
        if element.base not in self._stems:
            self._stems.add(element.base)
            pattern = re.compile(re.escape(stem) + "_".join(["[0-9]+"] * len(element.indices)))
            for name in filter(pattern.fullmatch, self._domains):
                _require_assumptions(element, name, self._domains[name])
        return stem


def _in_reading_order(node: Any) -> list[Any]:
    """SymPy stores the constant term first. Its printing order costs far more to compute."""
    return sorted(node.args, key=lambda term: bool(term.is_Number))


def _require_assumptions(symbol: Any, name: str, domain: Domain) -> None:
    """Refuse a symbol that SymPy took to be real, whole or of one sign, where its domain is not."""
    signs, parities = _signs(domain), _parities(domain)
    excluded = {-1: symbol.is_nonnegative, 0: symbol.is_nonzero, 1: symbol.is_nonpositive}
    if (
        symbol.is_imaginary
        or (symbol.is_real if signs is None else any(excluded[sign] for sign in signs))
        or (symbol.is_integer and parities is None)
        or any((symbol.is_odd, symbol.is_even)[parity] for parity in parities or ())
    ):
        raise InputError(
            f"the symbol {quoted(name)} has an assumption that fails on its domain, "
            "and SymPy may have used it: make the symbol without that assumption"
        )


def _values(domain: Domain) -> Sequence[Cyclotomic] | None:
    """Members of a finite domain of real numbers, with each sign and parity that it has."""
    if domain.kind in (Kind.RESIDUES, Kind.BITS):
        return [Cyclotomic.of(k) for k in range(min(domain.order, 3))]
    if domain.kind is Kind.SET:
        return domain.members
    return [Cyclotomic.of(k) for k in (1, -1)[: domain.order]] if domain.order in (1, 2) else None


def _signs(domain: Domain) -> set[int] | None:
    """None if the domain is not real."""
    if (values := _values(domain)) is not None:
        return {value.sign() for value in values}
    if domain.kind in (Kind.ROOTS, Kind.CIRCLE):
        return None
    zero = End(Cyclotomic.of(0))
    low, high = (
        side if end is None else end.sign_against(zero) or -side * end.open
        for side, end in zip((-1, 1), domain.bounds)
    )
    return set(range(low, high + 1))


def _parities(domain: Domain) -> set[int] | None:
    """None unless the domain consists of integers."""
    values = _values(domain)
    if values is None or any(v.conductor != 1 or v.rational().q != 1 for v in values):
        return None
    return {int(value.rational().p % 2) for value in values}
