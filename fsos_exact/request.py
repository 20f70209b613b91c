"""What a user asks for, from the command or from Python: how to read an input, how to search.

Both parts are plain data, so a batch can send them to another machine.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from math import prod
from numbers import Integral, Real
from os import PathLike
from time import monotonic
from typing import TYPE_CHECKING, Any, TypeAlias

from .choices import choose
from .result import Result
from .trusted.errors import InputError, quoted
from .trusted.statement import Claim, Function, Statement, Table

if TYPE_CHECKING:
    from .readers.claims import Purpose
    from .readers.inputs import Input
    from .search.options import Options

Progress: TypeAlias = Callable[[str], None]
Domains: TypeAlias = Mapping[Any, Any] | None

_TYPES: dict[str, tuple[type, str, Callable[[Any], object]]] = {
    **dict.fromkeys(("degree", "seed", "effort"), (Integral, "an integer", int)),
    **dict.fromkeys(("time_limit", "memory"), (Real, "a number", float)),
    **dict.fromkeys(("solver", "scheduler"), (str, "text", str)),
    "plain": (bool, "True or False", bool),
}


@dataclass(frozen=True)
class Reading:
    """What an input does not say about itself."""

    kind: str | None = None
    group: str | Sequence[int] | None = None
    at_least: object = None
    at_most: object = None
    colors: int | None = None
    maximize: bool = False
    where: object = None

    def read(
        self, problem: object, purpose: Purpose, domains: Domains = None, *, tabular: bool = False
    ) -> Input:
        """Read text, a path, a source or a Python object."""
        from .readers.claims import stated_claim
        from .readers.statements import asked_of

        if not isinstance(self.maximize, bool):
            raise InputError(f"maximize must be True or False, not {quoted(self.maximize)}")
        stated = stated_claim(self.at_least, self.at_most, self.colors)
        written = self._written(problem, domains, tabular)
        if self.where is not None:
            from .readers.bindings import constrained

            written = replace(written, statement=constrained(written.statement, self.where))
        for warning in written.warnings:
            warnings.warn(warning, stacklevel=4)
        return asked_of(written, purpose, stated, self.maximize)

    def _written(self, problem: object, domains: Domains, tabular: bool) -> Input:
        from .readers.kinds import InputKind
        from .readers.sources import Source, read_source
        from .readers.statements import read_input

        kind = None if self.kind is None else choose(InputKind, self.kind, "the kind")
        colored = self.colors is not None
        if isinstance(problem, PathLike) or (isinstance(problem, str) and domains is None):
            problem = read_source(problem)
        if isinstance(problem, Source):
            if domains is not None:
                raise InputError("a file states its own domains")
            return read_input(problem, kind, self.group, colored=colored, tabular=tabular)
        from .readers.objects import read_object

        return read_object(problem, domains, kind, self.group, colored=colored)

    def read_for(self, certified: Statement, problem: object, domains: Domains = None) -> Input:
        """The input, with the statement that a certificate of `certified` is held to."""
        given = self.read(problem, "match", domains, tabular=isinstance(certified.problem, Table))
        return replace(given, statement=self.held_to(certified, given))

    def held_to(self, certified: Statement, given: Input) -> Statement:
        """What the input leaves open is taken from the certificate, which never selects data.

        That is the arrangement of a table's values, the sense of a bound, and the claim about a
        QUBO or the like.
        """
        from .readers.claims import for_purpose
        from .readers.kinds import POLYNOMIALS, InputKind
        from .readers.statements import infeasibility

        statement, ours = given.statement, certified.problem
        theirs = statement.problem
        if isinstance(ours, Table) and isinstance(theirs, Table) and self.group is None:
            if prod(ours.orders) == len(theirs.values):
                statement = replace(statement, problem=replace(theirs, orders=ours.orders))
        elif given.kind in POLYNOMIALS and statement.claim is None and certified.claim is not None:
            if given.kind is InputKind.OPB and isinstance(theirs, Function):
                empty = infeasibility(theirs)
                if _shape(certified) == _shape(empty):
                    return empty
            if _is_constant(certified.claim):
                return Statement(theirs, certified.claim)
        if certified.claim is None and len(statement.chain) == 1:
            # Bounds on a <= e <= b are bounds on e.
            middle = for_purpose(statement, "bound", None).problem
            return Statement(middle, statement.chain[0])
        if statement.claim is None and isinstance(theirs, Function | Table):
            statement = replace(statement, maximize=certified.maximize)
        return statement


def _shape(statement: Statement) -> tuple[object, object]:
    return getattr(statement.problem, "expression", None), statement.claim


def _is_constant(claim: Claim) -> bool:
    from .trusted.language.expansion import constant_value

    try:
        constant_value(claim.right)
    except InputError:
        return False
    return True


@dataclass(frozen=True)
class Search:
    """The prover's options as the user gave them. None stands for the prover's default."""

    method: str | None = None
    solver: str | None = None
    support: str | Sequence[str | Sequence[int]] | None = None
    degree: int | None = None
    time_limit: float | None = None
    seed: int | None = None
    effort: int | None = None
    memory: float | None = None
    plain: bool = False
    scheduler: str | None = None

    @property
    def particular(self) -> bool:
        """Whether a certain kind of proof is asked for, as opposed to the best."""
        return self.plain or (self.method, self.support, self.degree) != (None, None, None)

    def options(self, statement: Statement | None = None) -> Options:
        """Without a statement the support cannot be read, and only the rest is validated."""
        from .search.options import Method, Options

        values = ((field.name, getattr(self, field.name)) for field in fields(self))
        given = {name: value for name, value in values if value is not None}
        for name, (kind, what, convert) in _TYPES.items():
            if name in given:
                if not isinstance(given[name], kind):
                    raise InputError(f"{name} must be {what}, not {quoted(given[name])}")
                given[name] = convert(given[name])
        if self.method is not None:
            given["method"] = choose(Method, self.method, "the method")
        if self.support is not None:
            from .readers.supports import read_support

            given["support"] = () if statement is None else read_support(self.support, statement)
        return Options(**given)

    def run(self, given: Input, started: float, progress: Progress | None = None) -> Result:
        """The time limit counts from `started`, a reading of the monotonic clock."""
        start = monotonic()
        from .search import solve

        options = replace(self.options(given.statement), started=started)
        try:
            outcome = solve(given.statement, options, progress)
        except InputError as error:
            from .readers.symmetry import rounding_hint

            if str(error).endswith("not real-valued") and (hint := rounding_hint(given.statement)):
                raise InputError(f"{error}: {hint}") from None
            raise
        return Result(given.statement, outcome, monotonic() - start, given=given)
