"""What earlier runs left: when it already answers the question, and how none of it is lost."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from ..archives import parse_certificate
from ..report.values import variables_of
from ..request import Search
from ..result import Result
from ..trusted.census import generated
from ..trusted.certificate import Certificate, Pointwise, Status, Tree
from ..trusted.checker import check
from ..trusted.errors import InputError
from ..trusted.language.domains import group_of
from ..trusted.statement import Statement
from .merging import merged

if TYPE_CHECKING:
    from ..readers.inputs import Input


@dataclass(frozen=True)
class Placed:
    """A result and its file. `new` says that the file is yet to be written."""

    result: Result
    path: str | None = None
    new: bool = False
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Earlier:
    """The files that may be about one input, by path, and where its certificate is to go.

    `beside` is None unless the output is a folder. It takes bounds if `target` is about a claim.
    `replaced` gives, for either path, the file that writing there supersedes.
    """

    files: Mapping[str, bytes]
    target: str
    beside: str | None
    replaced: Mapping[str, str]
    force: bool

    def standing(self, given: Input, search: Search) -> Placed | None:
        """In a folder, the certificate that makes a search needless."""
        if self.beside is not None and not self.force:
            for path, content in self.files.items():
                if (result := reusable(content, given.statement, search)) is not None:
                    note = "skipped: its certificate already checks"
                    return Placed(replace(result, given=given), path, notes=(note,))
        return None

    def bounds(self, given: Input, search: Search) -> Result | None:
        """The bounds that a lone file holds, and that the search must not lose.

        They are checked before the search, so that the time limit covers that.
        """
        content, lone = self.files.get(self.target), self.beside is None
        if not (content and lone) or given.statement.claim or self.force or search.particular:
            return None
        return reusable(content, given.statement, search)

    def place(self, result: Result, bounds: Result | None) -> Placed:
        if bounds is not None:
            better, kept = merged(bounds, result)
            notes = [f"{kept} from {self.target}"] if kept else []
            changed = better.certificate is not bounds.certificate
            return Placed(better, self.target, changed, tuple(notes))
        if result.certificate is None:
            return Placed(result)
        path, notes, bounded = self.target, [], result.status is Status.BOUNDED
        old = self._at(path)
        if bounded and self.beside is not None:
            claimed = old is not None and old.statement.claim is not None
            if self.beside in self.replaced or (claimed and not self.force):
                notes += [f"{self.replaced[path]} is about a claim, and is kept"] if claimed else []
                path, old = self.beside, self._at(self.beside)
        if bounded and result.interrupted and path in self.replaced:
            return Placed(result, notes=(f"{self.replaced[path]} was left as it was",))
        if old is not None and _question(old.statement) != _question(result.statement):
            notes.append(f"it replaces {_question(old.statement)} in {self.replaced[path]}")
        return Placed(result, path, True, tuple(notes))

    def _at(self, path: str) -> Certificate | None:
        with suppress(InputError, KeyError):
            return parse_certificate(path, self.files[self.replaced[path]])
        return None


def _question(statement: Statement) -> str:
    if statement.claim is not None:
        return "the certificate of a claim"
    return "bounds on a largest value" if statement.maximize else "bounds"


def reusable(content: bytes, statement: Statement, search: Search) -> Result | None:
    from ..search.outcome import Outcome

    try:
        certificate = parse_certificate("", content)
        # The checker lets any claim match a formula, and either sense a bound. A rerun must not.
        if _question(certificate.statement) != _question(statement):
            return None
        verdict = check(certificate, statement)
    except InputError:
        return None
    if not verdict or not _respects_support(certificate, statement, search):
        return None
    return Result(certificate.statement, Outcome(certificate, verdict))


def _respects_support(certificate: Certificate, statement: Statement, search: Search) -> bool:
    """A proof must be as plain as is asked, and inside the support. An obstruction covers it."""
    options, proof = search.options(statement), certificate.proof
    if isinstance(proof, Tree):
        return not options.is_plain
    if options.support is None and options.degree is None:
        return certificate.dual is None
    colors = proof.colors if proof else None
    variables = variables_of(certificate.statement.problem, colors or 1)
    if options.support is not None and variables != variables_of(statement.problem):
        return False
    group = group_of(variables)
    if certificate.dual is not None:
        covered = set(certificate.dual.support)
        if options.support is not None:
            return covered >= set(options.support)
        steps = [group.character([(i, e)]) for i in range(len(variables)) for e in (1, -1)]
        ball = {group.character([])}
        for _ in range(min(options.degree or 0, len(covered))):
            ball |= {group.multiply(character, step) for character in ball for step in steps}
            if not ball <= covered:
                return False
        return ball <= covered
    if proof is None:
        return True
    used = {character for block in proof.blocks for character in block.support}
    if isinstance(proof.remainder, Pointwise):
        used.update(generated(group, proof.remainder.generators))
    if options.support is not None:
        return used <= set(options.support)
    # A formula's extra variables, one for each long clause, lie beyond this group.
    return all(
        group.contains(c) and sum(map(abs, group.exponents(c))) <= (options.degree or 0)
        for c in used
    )
