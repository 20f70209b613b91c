"""Polynomials in bits or signs, as expressions. QUBO, Ising and OPB inputs all end here."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from numbers import Integral

from ...trusted.algebra.cyclotomic import Cyclotomic, Scalar
from ...trusted.errors import InputError
from ...trusted.language.domains import BITS, NAME, RESERVED, SIGNS, Variable
from ...trusted.language.expression import Expression, Name, Number, Operator, Product, Sum, Unary
from ...trusted.limits import VARIABLES
from ...trusted.statement import Function
from ..limits import ENTRIES, NAME_LENGTH


def term(coefficient: Scalar, factors: Sequence[Expression]) -> Expression:
    """The product as a person writes it: a minus sign in front, and no factor 1."""
    value = Cyclotomic.of(coefficient)
    if value.sign() < 0:
        return Unary(Operator.NEGATE, term(-value, factors))
    written = factors if factors and value == 1 else [Number(value), *factors]
    return written[0] if len(written) == 1 else Product(tuple(written))


def total(terms: Sequence[Expression]) -> Expression:
    return Sum(tuple(terms)) if len(terms) > 1 else terms[0] if terms else Number.of(0)


def in_order(labels: Iterable[Hashable]) -> list[Hashable]:
    """Sorted if they can be, so that the order in which a model was built does not matter."""
    distinct = list(dict.fromkeys(labels))
    for key in (_natural, repr):
        try:
            return sorted(distinct, key=key)
        except TypeError:
            continue
    return distinct


def _natural(label: Hashable) -> tuple[int, object]:
    """x9 comes before x10."""
    if isinstance(label, frozenset):
        raise TypeError("sets are ordered only in part")
    return len(label) if isinstance(label, str) else 0, label


def names_for(labels: Sequence[Hashable], letter: str) -> list[str]:
    """Each label as a variable's name. If one of them gives none, all are numbered from 1.

    >>> names_for([3, (1, 2), "y[4]", "cost"], "x"), names_for(["a b", -1], "s")
    (['x3', 'x1_2', 'y4', 'cost'], ['s1', 's2'])
    """
    names = [_name(label, letter) for label in labels]
    usable = all(NAME.fullmatch(n) and n not in RESERVED for n in names)
    if usable and len(set(names)) == len(names) and all(len(n) <= NAME_LENGTH.most for n in names):
        return names
    return [f"{letter}{number}" for number in range(1, len(labels) + 1)]


def _name(label: Hashable, letter: str) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    text = "_".join(str(int(p)) if isinstance(p, Integral) else str(p) for p in parts)
    text = text.replace("][", "_").replace(",", "_").replace("[", "").replace("]", "")
    return letter + text if text[:1].isdigit() else text


@dataclass
class Quadratic:
    """A quadratic that is being read. The entry (a, a) is the coefficient of a, not of a^2."""

    signs: bool
    labels: dict[Hashable, None] = field(default_factory=dict)
    entries: dict[frozenset[Hashable], Cyclotomic] = field(default_factory=dict)

    def declare(self, labels: Iterable[Hashable]) -> None:
        self.labels.update(dict.fromkeys(labels))
        VARIABLES.enforce(len(self.labels))

    def add(self, labels: Sequence[Hashable], weight: Scalar) -> None:
        """Add to the constant, to a variable's coefficient or to that of a pair."""
        value, key = Cyclotomic.of(weight), frozenset(labels)
        if not value.is_real():
            raise InputError("a coefficient is not real")
        self.declare(labels)
        if value:
            self.entries[key] = self.entries[key] + value if key in self.entries else value
            ENTRIES.enforce(len(self.entries))

    def named(self) -> dict[str, Hashable]:
        """Each variable's name, with its label."""
        labels = in_order(self.labels)
        return dict(zip(names_for(labels, "s" if self.signs else "x"), labels))

    def function(self) -> Function:
        named = self.named()
        places = {label: place for place, label in enumerate(named.values())}
        names = [Name(name) for name in named]
        entries = {tuple(sorted(places[a] for a in key)): w for key, w in self.entries.items() if w}
        terms = [term(entries[key], [names[place] for place in key]) for key in sorted(entries)]
        domain = SIGNS if self.signs else BITS
        return Function(tuple(Variable(name, domain) for name in named), total(terms))
