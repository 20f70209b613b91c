"""Which certificates are about which inputs.

The statements alone decide, so a file may be renamed or moved. A name only says which input to
try first, and tells a stale certificate from an orphan. No evidence is checked here.
"""

from __future__ import annotations

import os
import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache

from ..archives import given_bytes, parse_certificate
from ..readers.inputs import Input
from ..readers.kinds import POLYNOMIALS
from ..readers.sources import read_source
from ..request import Reading
from ..trusted.certificate import Status
from ..trusted.comparison import require_same
from ..trusted.errors import InputError, Rejection
from ..trusted.statement import Function, Statement, Table
from .paths import BOUNDS, possible_stems

_ENDINGS = re.compile(
    rf"({re.escape(BOUNDS)})?(\.cert)?(\.json)?(\.gz|\.xz|\.bz2)?$", re.IGNORECASE
)


@dataclass
class Pairing:
    """By certificate: the inputs that it answers, or else how it stands to one input.

    `bounding` holds bounds on the left side of a claim, which belong to it and do not answer it.
    `stale` holds those that bear an input's name and are about something else.
    """

    unreadable: dict[str, InputError] = field(default_factory=dict)
    answers: dict[str, list[str]] = field(default_factory=dict)
    bounding: dict[str, str] = field(default_factory=dict)
    stale: dict[str, str] = field(default_factory=dict)


def pair(
    certificates: Sequence[str], inputs: Sequence[str], reading: Reading, expect: Status | None
) -> Pairing:
    pairing, statements, given = Pairing(), dict[str, Statement](), dict[str, Input]()
    namesakes: dict[str, list[str]] = defaultdict(list)
    for name in inputs:
        for stem in possible_stems(name):
            namesakes[stem].append(name)
        try:
            with warnings.catch_warnings(action="ignore"):
                given[name] = reading.read(read_source(name), "match")
        except InputError as error:
            pairing.unreadable[name] = error
    for path in certificates:
        with suppress(InputError):
            statements[path] = parse_certificate(path, given_bytes(path)).statement

    named = {p: namesakes[_ENDINGS.sub("", os.path.basename(p), count=1)] for p in statements}
    print_for = cache(lambda path: _fingerprint(statements[path]))

    @cache
    def print_of(name: str, bounded: bool) -> Hashable:
        statement = given[name].statement
        return _fingerprint(Statement(statement.problem) if bounded else statement)

    def first(path: str, names: Iterable[str], expect: Status | None) -> str | None:
        certified = statements[path]
        for name in (name for name in names if name in given):
            # Only a certificate says what is claimed of a QUBO or the like.
            likely = name in named[path] or given[name].kind in POLYNOMIALS
            alike = likely or print_for(path) == print_of(name, certified.claim is None)
            if alike and _same(certified, given[name], reading, expect):
                return name
        return None

    for path in statements:
        order = [*named[path], *inputs]
        if (found := first(path, order, expect)) is not None:
            pairing.answers[path] = [found]
        elif (found := first(path, order, Status.BOUNDED)) is not None:
            pairing.bounding[path] = found
        elif named[path]:
            pairing.stale[path] = named[path][0]
    # One certificate serves every input that states its problem.
    answered = {name for names in pairing.answers.values() for name in names}
    for name in (name for name in given if name not in answered):
        for path, names in pairing.answers.items():
            if first(path, [name], expect):
                names.append(name)
    return pairing


def _fingerprint(statement: Statement) -> Hashable:
    """Equal for two spellings of one statement. It spares comparing every pair in full."""
    problem = statement.problem
    if isinstance(problem, Table):
        return problem.values
    if not isinstance(problem, Function):
        return problem.size
    try:
        target = replace(statement, maximize=False).open().goal.target
    except (Rejection, InputError):
        return None
    return frozenset(Counter(target.terms.values()).items())


def _same(certified: Statement, given: Input, reading: Reading, expect: Status | None) -> bool:
    try:
        require_same(certified, reading.held_to(certified, given), expect)
    except (Rejection, InputError):
        return False
    return True
