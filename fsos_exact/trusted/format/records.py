"""Proofs and duals, read from JSON and written to it.

Each part of a proof is a record: a dataclass whose fields are the keys of an object. A key is
left out where its field has its default. A tree is a flat list of steps, each before its children,
so neither direction recurses on its depth.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import MISSING, fields
from functools import cache
from typing import Any

from flint import fmpz

from .. import limits, rules
from ..evidence import Proof, Tree
from ..opening import Relaxation
from ..rules.duals import Dual
from ..step import Step
from .cursor import Cursor
from .numbers import (
    read_character,
    read_denominator,
    read_matrix,
    read_number,
    read_row,
    read_support,
    read_terms,
    write_matrix,
    write_number,
    write_row,
    write_terms,
)

Codec = tuple[Callable[[Cursor], Any], Callable[[Any], object]]

_RULES = {
    kind.rule: kind
    for kind in vars(rules).values()
    if isinstance(kind, type) and issubclass(kind, Step)
}


def _same(value: Any) -> object:
    return value


def _each(codec: Codec, length: int | None = None) -> Codec:
    read, write = codec
    return lambda at: tuple(map(read, at.items(length))), lambda items: list(map(write, items))


def _flag(false: str, true: str) -> Codec:
    return lambda at: at.choice([false, true]) == true, lambda value: true if value else false


_INDEX: Codec = (lambda at: at.integer(0), int)
_RATIONAL: Codec = (Cursor.rational, str)
_NUMBER: Codec = (read_number, write_number)
_TERMS: Codec = (read_terms, write_terms)
_SUPPORT: Codec = (read_support, _same)
_ROWS = _each((read_row, write_row))
_DENOMINATOR: Codec = (read_denominator, lambda value: str(fmpz(value)))
_INDICES = _each(_INDEX)
_GIVEN: Codec = (
    lambda at: ((pair := at.items(2))[0].integer(0), read_terms(pair[1])),
    lambda pair: [pair[0], write_terms(pair[1])],
)
# The keys that are not spelled as their fields are.
_KEYS = {"strict": "relation", "root": "of", "circles": "intervals"}


class Records:
    """The codecs of one file, in version 1 or, if `later`, in version 2."""

    def __init__(self, later: bool) -> None:
        cells = limits.Budget(limits.MATRIX_CELLS)
        matrix: Codec = (lambda at: read_matrix(at, cells), write_matrix)
        strict = _flag(">=", ">")
        factor = {"times": _INDICES} if later else {"constraint": _INDEX}
        given = {"given": _INDICES} if later else {}
        blocks = _each(self._union("kind", squares=rules.Squares, gram=rules.Gram))
        remainder = self._union("rule", dominated=rules.Dominated, pointwise=rules.Pointwise)
        summand = self._union(
            "kind", values=rules.ByValues, local=rules.Local, products=rules.Products
        )
        multipliers, bearing = _each(self._record(rules.Multiplier)), self._record(rules.Bearing)
        identity = {"blocks": blocks, "multipliers": multipliers, "remainder": remainder}
        self._fields: dict[type, dict[str, Codec]] = {
            Proof: {"bound": _NUMBER, "width": _INDEX, "colors": _INDEX, **identity},
            Dual: {"support": _SUPPORT, "moments": _TERMS, "witness": matrix},
            Tree: {
                "bound": _NUMBER,
                "strict": strict,
                "relaxation": self._record(Relaxation),
                "sides": _each((self._read_steps, self._write_steps)),
                "step": (self._read_steps, self._write_steps),
            },
            Relaxation: {
                "width": _INDEX,
                "assumed": _INDICES,
                "colors": _INDEX,
                "circles": _flag("lines", "circles"),
                "cover": _INDEX,
            },
            rules.Squares: {
                "support": _SUPPORT,
                **factor,
                "weights": _each(_NUMBER),
                "rows": matrix,
            },
            rules.Gram: {
                "support": _SUPPORT,
                **factor,
                "basis": matrix,
                "gram": matrix,
                "witness": matrix,
            },
            rules.Multiplier: {"constraint": _INDEX, "terms": _TERMS},
            rules.Positive: {"weight": _NUMBER, "times": _INDICES},
            rules.Dominated: {},
            rules.Pointwise: {"generators": _SUPPORT, **given},
            rules.ByValues: {
                "orders": _INDICES,
                "pattern": _TERMS,
                "support": _SUPPORT,
                "uses": _ROWS,
                "denominator": _DENOMINATOR,
            },
            rules.Local: {"terms": _TERMS, "check": self._record(rules.Pointwise)},
            rules.Products: {"factors": _INDICES, "terms": _ROWS, "denominator": _DENOMINATOR},
            rules.Bearing: {"pi": _RATIONAL, "slope": _RATIONAL},
            rules.Identity: {
                **identity,
                "summands": _each(summand),
                "positive": self._record(rules.Positive),
            },
            rules.Sums: {"sums": _each(_TERMS), "outer": _TERMS, "given": _each(_GIVEN)},
            rules.Enumeration: {},
            rules.Propagation: {
                "atoms": _ROWS,
                "unit": _RATIONAL,
                "soft": _ROWS,
                "hard": _ROWS,
                "derived": _each((Cursor.text, _same)),
            },
            rules.Integrality: {
                "offset": _NUMBER,
                "step": _RATIONAL,
                "bound": _NUMBER,
                "strict": strict,
            },
            rules.Weakening: {"bound": _NUMBER, "strict": strict},
            rules.Contradiction: {},
            rules.Lemma: {"terms": _TERMS, "strict": strict},
            rules.Cases: {"character": (read_character, _same), "axis": _INDEX},
            rules.Split: {"terms": _TERMS, "strict": strict},
            rules.Denominator: {"hypothesis": _INDEX},
            rules.Scaling: {"axes": _INDICES, "keep": _INDICES},
            rules.Cosine: {"intervals": _each(_each(_INDEX, 3))},
            rules.Tangent: {"axis": _INDEX},
            rules.Naming: {"terms": _TERMS, "root": _flag("inverse", "root")},
            rules.Arc: {"arc": _INDEX, "start": bearing, "end": bearing},
        }

    def read(self, kind: type, at: Cursor, *others: str) -> Any:
        """`others` are further keys that the object may have."""
        codecs, defaults = self._fields[kind], _defaults(kind)
        limits.spend(24)
        keys = {_KEYS.get(name, name): name for name in codecs}
        required = (key for key, name in keys.items() if name not in defaults)
        found = at.fields(*required, optional=[*keys, *others])
        return kind(**{keys[k]: codecs[keys[k]][0](v) for k, v in found.items() if k in keys})

    def write(self, record: object) -> dict[str, object]:
        kind: type = type(record)
        defaults, data = _defaults(kind), {}
        for name, (_, write) in self._fields[type(record)].items():
            value = getattr(record, name)
            if name not in defaults or (value is not None and value != defaults[name]):
                data[_KEYS.get(name, name)] = write(value)
        return data

    def _record(self, kind: type) -> Codec:
        return lambda at: self.read(kind, at), self.write

    def _union(self, tag: str, **kinds: type) -> Codec:
        names = {kind: name for name, kind in kinds.items()}
        return (
            lambda at: self.read(kinds[at.member(tag).choice(kinds)], at, tag),
            lambda record: {tag: names[type(record)], **self.write(record)},
        )

    def _read_steps(self, at: Cursor) -> Step:
        items, finished = at.items(), list[Step]()
        at.build(limits.STEPS.enforce, len(items))
        for item in reversed(items):
            step = self.read(_RULES[item.member("rule").choice(_RULES)], item, "rule", "children")
            count = item.member("children").integer(0)
            if count > len(finished):
                item.fail("fewer steps follow than it has children")
            finished.append(step.then(*(finished.pop() for _ in range(count))) if count else step)
        if len(finished) != 1:
            at.fail("the steps do not make one tree")
        return finished[0]

    def _write_steps(self, root: Step) -> object:
        return [
            {"rule": s.rule, "children": len(s.children), **self.write(s)} for s in root.steps()
        ]


@cache
def _defaults(kind: Any) -> dict[str, object]:
    """The fields that may be left out. Version 1 always lists its blocks."""
    found = {f.name: f.default for f in fields(kind) if f.default is not MISSING}
    found |= {f.name: f.default_factory() for f in fields(kind) if f.default_factory is not MISSING}
    return {name: value for name, value in found.items() if (kind, name) != (Proof, "blocks")}
