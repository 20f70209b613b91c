"""The text of a theorem about an expression, and the names that its proof starts from."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Sequence
from itertools import groupby
from typing import TypeAlias

from ...trusted.language.domains import Kind
from ..names import Names
from ..terms import Formula, Term
from ..theorem import Theorem
from .syntax import APPLICATION, ATOM, RESERVED, Text

WIDTH = 100
TYPES = {Kind.ROOTS: "C", Kind.CIRCLE: "C", Kind.RESIDUES: "Z"}
# A space at which no line is broken.
_TIE = "\0"

# Each theorem's name, its conclusions, and its tactics after `intros`.
Proofs: TypeAlias = list[tuple[str, Sequence[Formula], list[str]]]


def conjoined(tactics: Sequence[str]) -> list[str]:
    """Prove a conjunction by one tactic for each part."""
    return [*(f"split; [{tactic} |]." for tactic in tactics[:-1]), f"{tactics[-1]}."]


def theorem_text(name: str, statement: str, tactics: Sequence[str]) -> str:
    """A line of the statement ends after an arrow or a conjunction, if it can."""
    clauses = re.split(r"(?<=->) |(?<=/\\) |(?<=: \w,) ", f"Theorem {name} : {statement}.")
    head = filled(" ".join(c.replace(" ", _TIE) if len(c) < WIDTH - 4 else c for c in clauses), "")
    return "\n".join([head, "Proof.", *(filled(tactic, "  ") for tactic in tactics), "Qed.\n"])


def filled(line: str, indent: str) -> str:
    if len(indent + line) <= WIDTH:
        return indent + line.replace(_TIE, " ")
    more = indent + " " * (len(line) - len(line.lstrip()) + 4)
    return textwrap.fill(
        re.sub(r" ([*/^]) (?=\w)", rf"{_TIE}\1{_TIE}", line),
        WIDTH,
        initial_indent=indent,
        subsequent_indent=more,
        break_long_words=False,
        break_on_hyphens=False,
    ).replace(_TIE, " ")


class Wording:
    """`hypotheses` names each assumption's formulas, and `domains` the first of each variable."""

    def __init__(self, theorem: Theorem) -> None:
        self.theorem = theorem
        self.names = Names([variable.name for variable in theorem.variables], RESERVED)
        self.text = Text(list(self.names.variables), theorem.axes(Kind.RESIDUES))
        self.is_complex = any(part.is_complex for part in theorem.parts())
        self.embedding = "RtoC" if self.is_complex else "Checker.RtoC"
        self.hypotheses = [
            [self.names.fresh("H") for _ in (a.formulas[:1] if a.alternatives else a.formulas)]
            for a in theorem.assumptions
        ]
        named = list(zip(theorem.assumptions, self.hypotheses))
        self.domains = {a.axis: names[0] for a, names in named if a.axis is not None}
        self._proofs = {
            formula: name
            for a, names in named
            if not a.alternatives
            for formula, name in zip(a.formulas, names)
        }

    def proof_of(self, formula: Formula) -> str:
        return self._proofs[formula]

    def complex(self, term: Term) -> str:
        if term.is_complex:
            return self.text.term(term, APPLICATION)
        return f"{self.embedding} {self.text.term(term, ATOM)}"

    def named(self, root: bool, operand: str) -> str:
        """The value of a root or an inverse, as a complex number."""
        return f"{self.embedding} ({'sqrt' if root else '/'} {operand})"

    def _bound(self, quantifier: str) -> str:
        types = (TYPES.get(variable.domain.kind, "R") for variable in self.theorem.variables)
        runs = groupby(zip(self.names.variables, types), key=lambda pair: pair[1])
        groups = [f"{' '.join(name for name, _ in run)} : {kind}" for kind, run in runs]
        binders = groups[0] if len(groups) == 1 else " ".join(f"({group})" for group in groups)
        return f"{quantifier} {binders}, " if groups else ""

    def universal(self, conclusions: Sequence[Formula]) -> str:
        assumptions = "".join(f"{self.text.assumption(a)} -> " for a in self.theorem.assumptions)
        return (
            self._bound("forall") + assumptions + " /\\ ".join(map(self.text.formula, conclusions))
        )

    def existential(self, formula: Formula) -> str:
        assumed = ((self.text.assumption(a), a.alternatives) for a in self.theorem.assumptions)
        parts = [f"({text})" if loose else text for text, loose in assumed]
        return self._bound("exists") + " /\\ ".join([*parts, self.text.formula(formula)])

    def intros(self) -> list[str]:
        patterns = (
            names[0] if len(names) == 1 else f"[{' '.join(names)}]" for names in self.hypotheses
        )
        names = [*self.names.variables, *patterns]
        return [f"intros {' '.join(names)}."] if names else []
