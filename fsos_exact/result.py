"""The answer to `prove` or `bound`. Its status and numbers are read off the verdict."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from typing import TYPE_CHECKING, Any

from .choices import choose
from .report import answers
from .report.values import outward, point_text, shortened
from .solutions import solution_text
from .trusted.certificate import Certificate, Status
from .trusted.checker import Findings, Verdict, check
from .trusted.errors import InputError
from .trusted.statement import Statement

if TYPE_CHECKING:
    from sympy import Expr

    from .readers.inputs import Input
    from .readers.kinds import InputKind
    from .report.symbolic import SymbolicSquare
    from .report.values import Exact
    from .search.outcome import Outcome
    from .trusted.algebra.algebraic import Root

# So much of a statement is shown in a repr.
_SUBJECT = 120


@dataclass(frozen=True, repr=False)
class Result:
    """What `prove` or `bound` found. It is true only when proved or bounded.

    The status and the numbers are the checker's. Exact numbers come as SymPy numbers, and what
    does not apply is None. `certificate.save(path)` keeps the evidence, and `show()` explains it.
    """

    statement: Statement
    outcome: Outcome
    seconds: float = 0.0
    symbols: Mapping[str, Any] = field(default_factory=dict)
    given: Input | None = None

    @staticmethod
    def from_certificate(certificate: Certificate) -> Result:
        """Check a certificate and return what it shows. One that is wrong raises InputError."""
        from .search.outcome import Outcome

        if not isinstance(certificate, Certificate):
            raise TypeError(f"a Certificate is needed, not {type(certificate).__name__}")
        verdict = check(certificate)
        if not verdict:
            raise InputError(f"the certificate is not valid: {verdict.reason}")
        return Result(certificate.statement, Outcome(certificate, verdict))

    @property
    def status(self) -> Status:
        """Equal to "proved", "bounded", "refuted", "unknown" or "support-too-small"."""
        return self.outcome.status

    @property
    def read_as(self) -> InputKind | None:
        """The kind that the input was read as, in the words of `kind`."""
        return None if self.given is None else self.given.kind

    @property
    def verdict(self) -> Verdict | None:
        """The checker's verdict on the certificate."""
        return self.outcome.verdict

    @property
    def certificate(self) -> Certificate | None:
        """None when the status is unknown."""
        return self.outcome.certificate if self.verdict else None

    @property
    def sparsity(self) -> int | None:
        """The number of distinct characters in all the squares."""
        return self.verdict.findings.sparsity if self.verdict and self else None

    @property
    def cases(self) -> int | None:
        """The number of leaves in the proof: 1 for one identity."""
        return (self.verdict.findings.cases or None) if self.verdict else None

    @property
    def route(self) -> str | None:
        """The name of the method that found the answer; `fsos routes` lists them."""
        return self.outcome.route

    @property
    def least_sparsity(self) -> int | None:
        """The counting bound: no sum of squares for the claim has fewer characters."""
        return self.outcome.least_sparsity

    @property
    def sparsest(self) -> bool:
        """Whether `sparsity` meets the counting bound."""
        return self.sparsity is not None and self.sparsity == self.least_sparsity

    @property
    def lower(self) -> Expr | None:
        """A certified lower bound on the optimum, or on the larger side minus the smaller."""
        return _number(self._known.lower)

    @property
    def upper(self) -> Expr | None:
        """The other end of the enclosure that `lower` begins."""
        return _number(self._known.upper)

    @property
    def lower_decimal(self) -> str | None:
        """`lower` as a decimal, rounded down."""
        return None if self._known.lower is None else outward(self._known.lower, False)

    @property
    def upper_decimal(self) -> str | None:
        """`upper` as a decimal, rounded up."""
        return None if self._known.upper is None else outward(self._known.upper, True)

    @property
    def may_be_vacuous(self) -> bool:
        """Whether the claim is proved, and no point is known that meets its constraints."""
        certificate, verdict = self.certificate, self.verdict
        return bool(
            certificate and verdict and answers.may_be_vacuous(certificate, verdict.findings)
        )

    @property
    def optimal(self) -> bool:
        """Whether `lower` and `upper` meet."""
        return self.verdict is not None and self.verdict.findings.optimal

    @property
    def infeasible(self) -> bool:
        """Whether the hard clauses or the constraints were shown to contradict each other."""
        return self.verdict is not None and self.verdict.findings.infeasible

    @property
    def point(self) -> dict[str, Expr] | None:
        """The counterexample or the best point found: each variable's name with its value."""
        from .report.symbolic import point_values

        point = self.certificate and self.certificate.point
        return point_values(self.statement.problem, point) if point else None

    @property
    def assignment(self) -> dict[Hashable, Expr] | None:
        """The same point, by the input's own labels: a graph's nodes, or a model's variables."""
        labels: Mapping[str, Hashable] = {
            **self.symbols,
            **(self.given.labels if self.given else {}),
        }
        point = self.point
        return None if point is None else {labels.get(name, name): x for name, x in point.items()}

    @property
    def value(self) -> Expr | None:
        """At `point`: the larger side minus the smaller, the function, the cost or the cut."""
        point = self.certificate and self.certificate.point
        return _number(point.value) if point else None

    @property
    def value_is_estimate(self) -> bool:
        """Whether `value` is only a close bound, because the exact value costs too much."""
        point = self.certificate and self.certificate.point
        return bool(point and not point.exact)

    @property
    def reason(self) -> str | None:
        """Why the status is unknown, or why the search stopped short."""
        if self.infeasible:
            return answers.contradiction(self.statement.problem)
        return self.outcome.reason

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C stopped the search."""
        return self.outcome.interrupted

    @property
    def stages(self) -> Mapping[str, float]:
        """The seconds spent in each stage of the search."""
        return self.outcome.stages

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints, without the input and the certificate's path."""
        record = answers.record(self.statement, self.outcome)
        read_as = {} if self.read_as is None else {"read_as": self.read_as.value}
        return record | read_as | {"seconds": round(self.seconds, 3)}

    def solution(self) -> str | None:
        """What `--solution` writes: the point whole, for a formula as a `v` line."""
        problem, point = self.statement.problem, self.certificate and self.certificate.point
        return solution_text(problem, point_text(problem, point)) if point else None

    def squares(self) -> list[SymbolicSquare]:
        """The proof's terms weight * factor * |root|^2, in the user's own variables."""
        from .report.symbolic import symbolic_squares

        return symbolic_squares(self._checked()[0], self.symbols)

    def to_sympy(self) -> Expr:
        """The proof as one expression, equal on the domain to the larger side minus the smaller."""
        from .report.symbolic import symbolic_sum

        return symbolic_sum(self._checked()[0], self.symbols)

    def show(self, format: str = "text", *, full: bool = False) -> str:
        """What `fsos show` prints: "text", "latex", "squares", "coq" or "lean"."""
        from .report.formats import Format, render

        return "".join(render(*self._checked(), choose(Format, format, "the format"), full))

    def plot(self, path: str | PathLike[str]) -> None:
        """Draw the function, the characters and the Gram matrix. It needs matplotlib."""
        from .report.formats import plot

        plot(*self._checked(), path)

    @property
    def _known(self) -> Findings | Outcome:
        """What holds the certified bounds."""
        return self.verdict.findings if self.verdict else self.outcome

    def _checked(self) -> tuple[Certificate, Verdict]:
        if self.certificate is None or self.verdict is None:
            raise InputError(f"there is no certificate: {self.reason}")
        return self.certificate, self.verdict

    def __bool__(self) -> bool:
        return self.status in (Status.PROVED, Status.BOUNDED)

    def __repr__(self) -> str:
        subject = shortened(self.statement.text(), _SUBJECT)
        lines = [subject, *answers.details(self.statement, self.outcome)]
        return f"<Result {self.status}: {'; '.join(lines)}>"

    def _repr_latex_(self) -> str | None:
        from .report.formats import notebook

        return notebook(*self._checked()) if self.certificate else None


def _number(value: Exact | Root | None) -> Expr | None:
    from .report.symbolic import number

    return None if value is None else number(value)
