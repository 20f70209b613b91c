"""A checked certificate as prose and formulas. Formulas are in the claim language."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate

from ..trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ..trusted.algebra.group import TRIVIAL
from ..trusted.certificate import Block, Certificate, Dominated, Dual, Gram, Point, Pointwise, Tree
from ..trusted.checker import Verdict
from ..trusted.language.expression import Number, Operator, Sum, Unary
from ..trusted.language.notation import expression_text, number_text
from ..trusted.statement import Coloring, Cut, Formula, Function, Statement, Table
from ..trusted.targets import target_series
from . import answers
from .boxes import box_form, has_real_roots, intervals_of
from .flat import Identity
from .items import LINE_LETTERS, Display, Equation, Item, Prose
from .listing import WRITTEN_TERMS, constraints_of, integrality
from .spelling import Spelling, product_text
from .squares import reading_order
from .trees import tree_items
from .values import counted, decimal, point_text, readable, variables_of

# Beyond this many letters, a side of an equation gets a name.
SHORT_SIDE = 60
# An estimate of a proof's terms may be this many times too large, and a term takes some letters.
LETTERS_PER_ESTIMATED_TERM = 4


def document(certificate: Certificate, verdict: Verdict, letters: int | None) -> list[Item]:
    """An identity that would take more than so many letters is described, not written out."""
    problem, status = certificate.statement.problem, certificate.status.value
    items: list[Item] = [Prose(f"{status}: {verdict.statement}")]
    if isinstance(problem, Function):
        text = verdict.statement if letters is None else elided(verdict.statement, letters)
        items = [Prose(f"{status}:"), Display(text)]
    details = answers.findings_details(certificate, verdict.findings, with_point=False)
    if details:
        items.append(Prose(_sentence("; ".join(details))))
    if certificate.point is not None:
        items += _point(certificate.statement, certificate.point, letters)
    if certificate.dual is not None:
        items += _obstruction(certificate, certificate.dual, letters)
    if isinstance(certificate.proof, Tree):
        items += tree_items(certificate.statement, certificate.proof, letters)
    elif certificate.proof is not None:
        items += _Proof(Identity(certificate), letters).items()
    return items


def elided(text: str, letters: int) -> str:
    """A long formula without its middle, cut where no bracket is open."""
    if len(text) <= letters:
        return text
    depths = accumulate((letter in "([{") - (letter in ")]}") for letter in text)
    gaps = [k for k, depth in enumerate(depths) if depth == 0 and text[k] == " "]
    head = max((k for k in gaps if k <= letters // 3), default=0)
    tail = min((k for k in gaps if k >= len(text) - letters // 4), default=len(text))
    return f"{text[:head]} ...{text[tail:]}"


def _sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."


def _point(statement: Statement, point: Point, letters: int | None) -> Iterator[Item]:
    phrase, value = f"{answers.value_name(statement)} is", number_text(point.value)
    if values := point_text(statement.problem, point).items():
        yield Prose("At the point")
        listed = ", ".join(f"{name} = {text}" for name, text in values)
        yield Display(listed if letters is None else elided(listed, letters))
    if value == readable(point.value) or not point.exact:
        yield Prose(f"{phrase} {answers.value_text(point)}.")
    elif not _fits([value], letters):
        yield Prose(f"{phrase} about {decimal(point.value)}; --full gives it exactly.")
    else:
        yield from (Prose(f"{phrase} about {decimal(point.value)}, or exactly"), Display(value))


def _fits(texts: Iterable[str], letters: int | None) -> bool:
    return letters is None or sum(len(text) + LINE_LETTERS for text in texts) <= letters


def _obstruction(certificate: Certificate, dual: Dual, letters: int | None) -> Iterator[Item]:
    problem, claim = certificate.statement.problem, certificate.statement.claim
    if not isinstance(problem, Function | Table):
        return
    spelling, moments = Spelling(variables_of(problem)), dict(dual.moments)
    terms = target_series(problem, claim).terms.items()
    value = sum((c * moments.get(character, ZERO) for character, c in terms), ZERO)
    support = spelling.characters(dual.support)
    if support and _fits([support], letters):
        yield from (Prose("The characters are"), Display(support), *_legend(spelling))
    name = spelling.fresh("L")
    yield Prose(
        f"A linear functional {name} has a PSD moment matrix on them, so it is nonnegative on "
        f"their squares. It is {readable(moments[TRIVIAL])} on 1, and {readable(value)} on the "
        "larger side minus the smaller."
    )
    ordered = sorted(moments, key=lambda character: reading_order(spelling.group, character))
    listed = [f"{name}({spelling.monomial(c)}) = {number_text(moments[c])}" for c in ordered]
    if _fits(listed, letters and letters // 4):
        yield from (Prose("Its nonzero moments are"), Display(", ".join(listed)))


def _legend(spelling: Spelling) -> list[Item]:
    definitions = spelling.definitions()
    if not definitions:
        return []
    return [Prose("where each u is a complex number of modulus 1, with"), Display(definitions)]


class _Proof:
    def __init__(self, identity: Identity, letters: int | None) -> None:
        self.identity, self.letters = identity, letters
        self.problem, self.proof = identity.statement.problem, identity.proof
        self.spelling = Spelling(identity.variables)

    def items(self) -> Iterator[Item]:
        if self.letters is None:
            WRITTEN_TERMS.enforce(self.identity.size)
        introduction, left = self._left()
        summands = None
        if self.letters is None or self.identity.size * LETTERS_PER_ESTIMATED_TERM <= self.letters:
            summands = self._fourier_summands()
        definitions = list(self._constraints()) if summands is not None else []
        texts = (item.text for item in definitions)
        boxed = self._box_summands() if summands and intervals_of(self.identity) else None
        if boxed and self.letters and len(" + ".join(boxed)) <= SHORT_SIDE:
            # One line in the claim's own variables needs no Fourier series beside it.
            yield from (Prose(introduction), Equation(left, boxed))
            return
        if summands is not None and _fits([*summands, *texts], self.letters):
            yield from (Prose(introduction), Equation(left, summands), *definitions)
            yield from _legend(self.spelling)
            introduction = "In the claim's own variables,"
        else:
            yield from self._summary()
            introduction = f"{introduction[:-1]}, in the claim's own variables,"
        if intervals_of(self.identity):
            if boxed is not None and _fits(boxed, self.letters):
                yield from (Prose(introduction), Equation(left, boxed))
            else:
                yield Prose("With --full, the proof is also given in the claim's own variables.")
        yield from self._conclusion()

    def _left(self) -> tuple[str, str]:
        """A phrase that introduces the identity, and its left side."""
        problem, claim, offset = self.problem, self.identity.statement.claim, self.identity.offset
        name, text = self.spelling.fresh("f"), None
        meaning = answers.value_name(self.identity.statement)
        if isinstance(problem, Function):
            sides = [problem.expression, *([claim.right] if claim else [])]
            larger, *smaller = sides[:: claim.relation.sign if claim else 1]
            negated = [Unary(Operator.NEGATE, side) for side in smaller if side != Number(ZERO)]
            kept = [larger] if larger != Number(ZERO) or not negated else []
            text = expression_text(Sum((*kept, *negated)))
        elif isinstance(problem, Cut):
            meaning = "minus the cut"
        elif self.proof.width is None and not isinstance(problem, Table):
            return "Whatever the variables' values,", number_text(-offset)
        introduction = "On the whole domain,"
        if text is None or len(text) > SHORT_SIDE:
            introduction, text = f"With {name} for {meaning},", name
        return introduction, text + _added(-offset)

    def _fourier_summands(self) -> tuple[str, ...]:
        spelling = self.spelling
        constant, squares = self.identity.compact()
        summands = [number_text(constant)] if constant else []
        for each in squares:
            clause = self.identity.clause_of(each)
            factors = [] if clause is None else [f"q{clause + 1}"]
            root = spelling.squared(each.terms, spelling.group.is_boolean)
            summands.append(product_text(each.weight, [*factors, root]))
        for multiplier in self.proof.multipliers:
            factor = spelling.combination(multiplier.terms)
            summands.append(f"({factor})*p{multiplier.constraint + 1}")
        return tuple(summands) or ("0",)

    def _box_summands(self) -> tuple[str, ...]:
        spelling = Spelling(self.identity.variables, own=intervals_of(self.identity))
        constant, squares = box_form(self.identity)
        summands, real = [number_text(constant)] if constant else [], has_real_roots(self.identity)
        for each in squares:
            sides = [spelling.side(*side) for side in each.sides]
            summands.append(product_text(each.weight, [*sides, spelling.squared(each.terms, real)]))
        return tuple(summands) or ("0",)

    def _constraints(self) -> Iterator[Prose | Display]:
        used, problem = constraints_of(self.identity), self.problem
        if used:
            kind = "edge k has two colours" if isinstance(problem, Coloring) else "clause k holds"
            rules = {"pk = 0" if equation else "qk >= 0" for _, equation in used}
            yield Prose(f"Here {' and '.join(sorted(rules))} wherever {kind}:")
        for index, equation in used:
            series = self.identity.constraint(index, equation)
            text = self.spelling.combination(series.terms.items())
            yield Display(f"{'p' if equation else 'q'}{index + 1} = {text}")

    def _summary(self) -> Iterator[Item]:
        proof = self.proof
        shapes = Counter(map(_shape, proof.blocks))
        parts = [f"the constant {readable(proof.bound)}"] if proof.bound else []
        parts += [text if n == 1 else f"{n:,} times {text}" for text, n in shapes.most_common(8)]
        if others := sum(n for _, n in shapes.most_common()[8:]):
            parts.append(counted(others, "further block"))
        if proof.multipliers:
            parts.append(f"multipliers on {counted(len(proof.multipliers), 'constraint')}")
        if isinstance(proof.remainder, Dominated):
            parts.append("a remainder whose constant term outweighs the rest")
        elif isinstance(proof.remainder, Pointwise):
            parts.append("a remainder that is nonnegative point by point")
        yield Prose(f"The proof is long; --full writes it out. It adds up {'; '.join(parts)}.")
        support = self.spelling.characters({c for block in proof.blocks for c in block.support})
        if support and _fits([support], self.letters and self.letters // 4):
            yield from (Prose("The characters are"), Display(support), *_legend(self.spelling))

    def _conclusion(self) -> Iterator[Prose]:
        problem, bound = self.problem, self.proof.bound
        if isinstance(problem, Coloring):
            yield Prose(
                f"A colouring with {counted(self.proof.colors or 0, 'colour')} would make a "
                "negative number a sum of squares, so there is none."
            )
        if (rule := integrality(self.identity)) is not None:
            step, rounded = rule
            sign, word = (-1, "most") if isinstance(problem, Cut) else (1, "least")
            name = answers.value_name(self.identity.statement)
            text = f"So {name} is at {word} {readable(bound * sign)}"
            if bound != rounded:
                kind = "an integer" if step == 1 else f"a multiple of {step}"
                text += f" and, being {kind}, at {word} {rounded * sign}"
            yield Prose(f"{text}.")
        if isinstance(problem, Formula):
            yield from self._formula_notes(problem, rule is None)

    def _formula_notes(self, formula: Formula, contradiction: bool) -> Iterator[Prose]:
        if contradiction:
            yield Prose("A negative number is no sum of squares, so the clauses cannot all hold.")
        if len(self.identity.variables) > formula.size:
            yield Prose(
                f"The variable rk is 1 where the kth soft clause of more than {self.proof.width} "
                "literals fails."
            )
        weights = (self.identity.clauses[i].weight for i, _ in constraints_of(self.identity))
        if soft := [weight for weight in weights if weight is not None]:
            yield Prose(f"That assumes soft clauses; breaking one costs at least {min(soft)}.")


def _added(number: Cyclotomic) -> str:
    text = number_text(number)
    return "" if not number else f" - {text[1:]}" if text.startswith("-") else f" + {text}"


def _shape(block: Block) -> str:
    if isinstance(block, Gram):
        text = f"a Gram matrix of order {block.gram.rows:,}"
    else:
        text = counted(len(block.weights), "square")
    text += f" on {counted(len(block.support), 'character')}"
    return text if block.constraint is None else f"{text} with a clause as a factor"
