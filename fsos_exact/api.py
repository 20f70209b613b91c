"""`prove`, `bound` and `check`. Their keywords mirror the command's options."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any

from .choices import choose
from .request import Progress, Reading, Search
from .result import Result
from .trusted import checker
from .trusted.certificate import Certificate, Status
from .trusted.checker import Verdict
from .trusted.errors import InputError
from .trusted.files import load

if TYPE_CHECKING:
    from .readers.claims import Purpose


def prove(
    claim: object,
    domains: Mapping[Any, Any] | None = None,
    *,
    kind: str | None = None,
    group: str | Sequence[int] | None = None,
    at_least: object = None,
    at_most: object = None,
    colors: int | None = None,
    method: str | None = None,
    solver: str | None = None,
    support: str | Sequence[str | Sequence[int]] | None = None,
    degree: int | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
    effort: int | None = None,
    memory: float | None = None,
    progress: Progress | None = None,
) -> Result:
    """Prove or refute a claim. Input that cannot be read raises InputError.

    The claim is text, a path, a SymPy relation or expression with a mapping of `domains`, sparse
    Fourier coefficients with their `group`, or an array of exact values.

    >>> prove("x - x^2 >= 0 for x in [0, 1]").status
    'proved'
    """
    reading = Reading(kind, group, at_least, at_most, colors)
    search = Search(method, solver, support, degree, time_limit, seed, effort, memory)
    return _answer("prove", claim, domains, reading, search, progress)


def bound(
    problem: object,
    domains: Mapping[Any, Any] | None = None,
    *,
    kind: str | None = None,
    group: str | Sequence[int] | None = None,
    method: str | None = None,
    solver: str | None = None,
    support: str | Sequence[str | Sequence[int]] | None = None,
    degree: int | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
    effort: int | None = None,
    memory: float | None = None,
    progress: Progress | None = None,
) -> Result:
    """Enclose a least value, a least falsified weight, a largest cut or a chromatic number.

    It takes what `prove` takes. Of a whole claim it bounds the left side.

    >>> result = bound("z + conj(z) for z in roots(3)")
    >>> result.lower, result.optimal
    (-1, True)
    """
    search = Search(method, solver, support, degree, time_limit, seed, effort, memory)
    return _answer("bound", problem, domains, Reading(kind, group), search, progress)


def check(
    certificate: Certificate | str | PathLike[str],
    problem: object = None,
    domains: Mapping[Any, Any] | None = None,
    *,
    expect: Status | str | None = None,
    kind: str | None = None,
    group: str | Sequence[int] | None = None,
    at_least: object = None,
    at_most: object = None,
    colors: int | None = None,
) -> Verdict:
    """The checker's verdict on a certificate or its file. The verdict is true when valid.

    A valid certificate may be a refutation: read the verdict's `status`, or require one with
    `expect`. With `problem`, anything that `prove` takes, it must also be about that input.
    """
    if isinstance(certificate, str | PathLike):
        certificate = load(certificate)
    if not isinstance(certificate, Certificate):
        raise InputError(f"check needs a certificate or its path, not {type(certificate).__name__}")
    status = None if expect is None else choose(Status, expect, "the expected status")
    reading = Reading(kind, group, at_least, at_most, colors)
    if problem is None:
        if reading != Reading() or domains is not None:
            raise InputError("a kind, a group, domains or a claim were given without a problem")
        return checker.check(certificate, None, status)
    return checker.check(certificate, reading.statement_for(certificate, problem, domains), status)


def _answer(
    purpose: Purpose,
    problem: object,
    domains: Mapping[Any, Any] | None,
    reading: Reading,
    search: Search,
    progress: Progress | None,
) -> Result:
    result = search.run(reading.statement(problem, purpose, domains), progress)
    # SymPy tells x from a real x, so answers are given in the very symbols that came in.
    symbols = [*(domains or ()), *getattr(problem, "free_symbols", ())]
    symbols = [one for key in symbols for one in (key if isinstance(key, tuple) else [key])]
    return replace(result, symbols={str(s): s for s in symbols if not isinstance(s, str)})
