"""What a user asks for, from the command or from Python: how to read an input, how to search.

Both parts are plain data, so a batch can send them to another machine.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from numbers import Integral, Real
from os import PathLike
from time import perf_counter
from typing import TYPE_CHECKING, Any, TypeAlias

from .choices import choose
from .result import Result
from .trusted.certificate import Certificate
from .trusted.errors import InputError, quoted
from .trusted.statement import Statement, Table

if TYPE_CHECKING:
    from .readers.claims import Purpose
    from .search.options import Options

Progress: TypeAlias = Callable[[str], None]

_NUMBERS: dict[str, tuple[type, str]] = {
    **dict.fromkeys(("degree", "seed", "effort"), (Integral, "an integer")),
    **dict.fromkeys(("time_limit", "memory"), (Real, "a number")),
}


@dataclass(frozen=True)
class Reading:
    """What an input does not say about itself."""

    kind: str | None = None
    group: str | Sequence[int] | None = None
    at_least: object = None
    at_most: object = None
    colors: int | None = None

    def statement(
        self, problem: object, purpose: Purpose, domains: Mapping[Any, Any] | None = None
    ) -> Statement:
        """Read text, a path, a source or a Python object."""
        from . import readers

        claim: dict[str, Any] = {"at_least": self.at_least, "at_most": self.at_most}
        if isinstance(problem, PathLike) or (isinstance(problem, str) and domains is None):
            problem = readers.read_source(problem)
        if isinstance(problem, readers.Source):
            if domains is not None:
                raise InputError("a file states its own domains")
            kind = None if self.kind is None else choose(readers.InputKind, self.kind, "the kind")
            return readers.read_statement(
                problem, goal=purpose, kind=kind, group=self.group, colors=self.colors, **claim
            )
        if self.kind is not None or self.colors is not None:
            raise InputError("kind and colors are for files")
        return readers.statement_from_python(
            problem, domains, goal=purpose, group=self.group, **claim
        )

    def statement_for(
        self, certificate: Certificate, problem: object, domains: Mapping[Any, Any] | None = None
    ) -> Statement:
        """The statement to hold a certificate to. A table takes its group, unless one is given."""
        certified = certificate.statement.problem
        if self.group is None and isinstance(certified, Table):
            try:
                return replace(self, group=certified.orders).statement(problem, "match", domains)
            except InputError:
                pass  # Either it is another problem or it is unreadable, and the next line tells.
        return self.statement(problem, "match", domains)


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

    def options(self, statement: Statement | None = None) -> Options:
        """Without a statement the support cannot be read, and only the rest is validated."""
        from .readers import read_support
        from .search.options import Method, Options

        values = ((field.name, getattr(self, field.name)) for field in fields(self))
        given = {name: value for name, value in values if value is not None}
        for name, (kind, what) in _NUMBERS.items():
            if name in given:
                if not isinstance(given[name], kind):
                    raise InputError(f"{name} must be {what}, not {quoted(given[name])}")
                given[name] = int(given[name]) if kind is Integral else float(given[name])
        if self.method is not None:
            given["method"] = choose(Method, self.method, "the method")
        if self.support is not None:
            given["support"] = () if statement is None else read_support(self.support, statement)
        return Options(**given)

    def run(self, statement: Statement, progress: Progress | None = None) -> Result:
        start = perf_counter()
        from .search import solve

        outcome = solve(statement, self.options(statement), progress)
        return Result(statement, outcome, perf_counter() - start)
