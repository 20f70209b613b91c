"""`prove`, `bound`, `check` and `load`. Their keywords mirror the command's options."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from time import monotonic
from typing import TYPE_CHECKING

from .archives import certificate_bytes, parse_certificate
from .choices import choose
from .request import Domains, Progress, Reading, Search
from .result import Result
from .trusted import checker
from .trusted.certificate import Certificate, Status
from .trusted.checker import Verdict
from .trusted.errors import InputError

if TYPE_CHECKING:
    from .readers.claims import Purpose


def prove(
    claim: object,
    domains: Domains = None,
    *,
    where: object = None,
    kind: str | None = None,
    group: str | Sequence[int] | None = None,
    at_least: object = None,
    at_most: object = None,
    colors: int | None = None,
    method: str | None = None,
    solver: str | None = None,
    support: str | Sequence[str | Sequence[int]] | None = None,
    degree: int | None = None,
    plain: bool = False,
    time_limit: float | None = None,
    seed: int | None = None,
    effort: int | None = None,
    memory: float | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Prove or refute a claim. The result is true if the checker accepted a proof.

    >>> prove("x - x^2 >= 0 for x in [0, 1]").status
    'proved'
    >>> prove("b >= 1/2 for b in {0, 1}").point
    {'b': 0}

    Args:
        claim: Text, a path, a SymPy relation or expression, Fourier coefficients with their
            `group`, or an array of values. With `kind`, also a graph, clauses or a matrix.
        domains: From symbols or names to domains, as in {x: (0, 1), "z": "roots(6)"}.
        where: Constraints, as text or SymPy relations.
        kind: What the input is: "claim", "maxsat", "maxcut", "coloring", "table", "rows",
            "bits", "qubo", "ising" or "opb".
        group: The orders of a table's group, as in "6x4"; for coefficients, 0 is a circle.
        at_least: The claim about a table's values, a formula's cost, a cut or a QUBO.
        at_most: The same, from above.
        colors: The claim that so many colours are too few.
        method: "paper" asks for the published algorithm.
        solver: "builtin", or an SDP solver that cvxpy finds.
        support: Use these characters only, as in "1, z, z^2".
        degree: Use the characters of at most this degree.
        plain: Give one identity, or else "unknown".
        time_limit: In seconds; 300 by default.
        seed: For the search's random choices.
        effort: From 0, the first proof found, to 3, the sparsest.
        memory: In gigabytes; 4 by default.
        scheduler: The address of a Dask cluster, for the subtrees of a large search.
        progress: Called with a line of text as the search moves on.

    Raises:
        InputError: The input cannot be read. A claim that is not decided is no error.
    """
    reading = Reading(kind, group, at_least, at_most, colors, where=where)
    search = Search(
        method, solver, support, degree, time_limit, seed, effort, memory, plain, scheduler
    )
    return _answer("prove", claim, domains, reading, search, progress)


def bound(
    problem: object,
    domains: Domains = None,
    *,
    where: object = None,
    kind: str | None = None,
    group: str | Sequence[int] | None = None,
    maximize: bool = False,
    method: str | None = None,
    solver: str | None = None,
    support: str | Sequence[str | Sequence[int]] | None = None,
    degree: int | None = None,
    plain: bool = False,
    time_limit: float | None = None,
    seed: int | None = None,
    effort: int | None = None,
    memory: float | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Enclose a least value, a least falsified weight, a largest cut or a chromatic number.

    It takes what `prove` takes, and of a whole claim it bounds the left side. `maximize` asks for
    the largest value of an expression, a table or a QUBO. The result has `lower` and `upper`, and
    is `optimal` if they meet.

    >>> result = bound("z + conj(z) for z in roots(3)")
    >>> result.lower, result.optimal
    (-1, True)
    """
    reading = Reading(kind, group, maximize=maximize, where=where)
    search = Search(
        method, solver, support, degree, time_limit, seed, effort, memory, plain, scheduler
    )
    return _answer("bound", problem, domains, reading, search, progress)


def load(path: str | PathLike[str]) -> Certificate:
    """Read a certificate file, compressed or not. Pass it to `check` before believing it."""
    if not isinstance(path, str | bytes | PathLike):
        raise TypeError(f"load needs a path, not {type(path).__name__}")
    return parse_certificate(path, certificate_bytes(path))


def check(
    certificate: Certificate | str | PathLike[str],
    problem: object = None,
    domains: Domains = None,
    *,
    expect: Status | str | None = None,
    where: object = None,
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
        hint = ": pass its .certificate" if isinstance(certificate, Result) else ""
        given = type(certificate).__name__
        raise InputError(f"check needs a certificate or its path, not {given}{hint}")
    status = None if expect is None else choose(Status, expect, "the expected status")
    options = (kind, group, at_least, at_most, colors)
    if problem is None:
        if any(option is not None for option in (*options, domains, where)):
            raise InputError("a kind, a group, domains or a claim were given without a problem")
        return checker.check(certificate, None, status)
    held = Reading(*options, where=where).read_for(certificate.statement, problem, domains)
    return checker.check(certificate, held.statement, status)


def _answer(
    purpose: Purpose,
    problem: object,
    domains: Domains,
    reading: Reading,
    search: Search,
    progress: Progress | None,
) -> Result:
    started = monotonic()
    if progress is not None and not callable(progress):
        raise TypeError(f"progress must be a function of one line, not {type(progress).__name__}")
    result = search.run(reading.read(problem, purpose, domains), started, progress)
    # SymPy tells x from a real x, so answers are given in the very symbols that came in.
    symbols = [*(domains or ()), *getattr(problem, "free_symbols", ())]
    symbols = [one for key in symbols for one in (key if isinstance(key, tuple) else [key])]
    return replace(result, symbols={str(s): s for s in symbols if not isinstance(s, str)})
