"""Short proofs about real numbers, in tactics of the standard library.

`lra` multiplies polynomials out and treats each monomial as a variable. So it finishes an identity
once every square and product in it has been asserted to be nonnegative.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from ...trusted.algebra.series import Series
from ...trusted.goal import Sign
from ...trusted.language.domains import Kind
from .. import outline, terms
from ..boxes import BoxOutliner
from ..coverage import Uncovered
from ..outline import Fact, Outline, Part
from ..terms import Op, Term
from ..theorem import Assumed, Defined, Theorem
from .statements import Proofs, Wording, conjoined
from .syntax import ATOM, POWER, RATIONAL, SUM, Text, is_divisor

# Past these sizes a script is no longer pleasant to read, and reflection is faster.
LARGEST_GRAM, LONGEST = 10, 6000
# Nor may it have more digits than this in numerals of seven or more, on which `lra` is slow.
DIGITS = 700
_MODULUS = "(rewrite <- sqrt_Rsqr_abs; f_equal; unfold Rsqr; lra)"
_NAMED = {Op.SQRT, Op.ABS, Op.MAX, Op.MIN}


def scripted(theorem: Theorem) -> Proofs | None:
    """None if a short script will not do."""
    real = all(v.domain.kind in (Kind.INTERVAL, Kind.LINE) for v in theorem.variables)
    uses, parts = theorem.translation.uses, theorem.parts()
    fixed = any(
        v.domain.kind is Kind.INTERVAL and v.domain.low == v.domain.high for v in theorem.variables
    )
    if (
        not real
        or fixed
        or not all(p.op in RATIONAL or (p.op in _NAMED and p in uses) for p in parts)
    ):
        return None
    # `lra` divides only by what is constant as it is written.
    divisors = (p for p in parts if p.op is Op.INVERT and p not in uses)
    if any(not is_divisor(p) or any(q.op is Op.VARIABLE for q in p.parts()) for p in divisors):
        return None
    try:
        proofs = _Script(theorem).theorems()
    except Uncovered:
        return None
    text = "".join(proofs[-1][2])
    digits = sum(map(len, re.findall(r"\d{7,}", text)))
    return proofs if len(text) <= LONGEST and digits <= DIGITS else None


class _Script:
    def __init__(self, theorem: Theorem) -> None:
        self.theorem, self.names = theorem, Wording(theorem).names
        self.variables = [
            *self.names.variables,
            *(self.names.fresh("w") for _ in theorem.translation.names),
        ]
        self.text = Text(self.variables)

    def theorems(self) -> Proofs:
        theorem, hypotheses = self.theorem, self.theorem.opening.goal.hypotheses
        defined = [premise for premise in theorem.premises if isinstance(premise, Defined)]
        naming, equations = self._naming()
        # An assumption is cited by no name, but for `lra` to find.
        own = {j for p in defined for j in range(p.first, p.first + 1 + p.name.root)}
        facts = [
            Fact(self.names.fresh("F") if j in own else "", h.series, h.sign)
            for j, h in enumerate(hypotheses)
        ]
        outliner = BoxOutliner(lambda: self.names.fresh("F"), LARGEST_GRAM)
        sides, proofs = outline.outlines(theorem, outliner, facts)
        for premise, equation in zip(defined, equations):
            operand, w = self._unfolded(premise.name.operand), self.variables[premise.name.axis]
            if premise.side is None:
                naming.append(f"assert (0 <= {operand}) by apply pow2_ge_0.")
            elif not self._is_linear(premise):
                goal = theorem.opening.sides[premise.side].goal
                exists = outliner.fact(goal.gap, Sign.above(goal.strict))
                naming += self._have(exists, sides[premise.side])
            naming += self._stated(
                facts[premise.first :],
                premise.name.root,
                w,
                operand,
                equation,
                self._is_linear(premise),
            )
        claim = list(naming)
        for proof in proofs[:-1]:
            claim += ["split.", *_braced(self._proof(proof))]
        results: Proofs = [("claim", theorem.conclusions, claim + self._proof(proofs[-1]))]
        if conditions := tuple(formula for formula, _ in theorem.defined):
            name = self.names.fresh("F")
            tactics = [
                "lra"
                if premise.name.root or self._is_linear(premise)
                else _nonzero(self._unfolded(formula.left), name)
                for formula, premise in theorem.defined
            ]
            plain = all(
                self._is_linear(premise) and not self._has_names(formula.left)
                for formula, premise in theorem.defined
            )
            tactics = ["lra."] if plain else naming + conjoined(tactics)
            results.insert(0, ("defined", conditions, tactics))
        return results

    def _has_names(self, term: Term) -> bool:
        return any(part in self.theorem.translation.uses for part in term.parts())

    def _is_linear(self, premise: Defined) -> bool:
        """Whether `lra` alone shows that a name exists: it decides what is linear throughout."""
        theorem, count = self.theorem, len(self.theorem.variables)
        before = [p for p in theorem.premises if isinstance(p, Assumed) and p.first < premise.first]
        hypotheses = theorem.opening.goal.hypotheses
        series = [premise.name.series, *(hypotheses[p.first].series for p in before)]
        sides = (side for p in before for side in (p.formula.left, p.formula.right))
        return not any(map(self._has_names, sides)) and all(
            sum(e for _, e in character) <= 1 and all(axis < count for axis, _ in character)
            for each in series
            for character in each.terms
        )

    def _named(self, term: Term) -> Term:
        """The term once its roots and inverses have been replaced."""
        operands = tuple(map(self._named, term.operands))
        if (number := self.theorem.translation.uses.get(term)) is None:
            return replace(term, operands=operands)
        w = terms.variable(len(self.theorem.variables) + number)
        if term.op in (Op.MAX, Op.MIN):
            total = terms.total([*operands, w if term.op is Op.MAX else terms.negated(w)])
            return terms.product([total, terms.inverted(terms.integer(2))])
        return w

    def _unfolded(self, term: Term, level: int = SUM) -> str:
        return self.text.term(self._named(term), level).replace(" / ", " * / ")

    def _naming(self) -> tuple[list[str], list[str]]:
        """Tactics that put a variable for each root and inverse, and the names of its equations."""
        translation, lines, equations = self.theorem.translation, list[str](), list[str]()
        for use, number in translation.uses.items():
            name = translation.names[number]
            w, function = self.variables[name.axis], "sqrt" if name.root else "/"
            value = f"{function} {self._unfolded(name.operand, ATOM)}"
            if number == len(equations):
                equations.append(self.names.fresh("E"))
                lines.append(f"remember ({value}) as {w} eqn:{equations[number]}.")
            arguments = " ".join(self._unfolded(operand, ATOM) for operand in use.operands)
            if use.op in (Op.SQRT, Op.INVERT):
                written, tactic = f"{function} {arguments}", "f_equal; lra"
            else:
                inner = (
                    use.operands[0]
                    if use.op is Op.ABS
                    else terms.total([use.operands[0], terms.negated(use.operands[1])])
                )
                written = f"R{use.op.name.lower()} {arguments}"
                tactic = (
                    f"replace ({value}) with (Rabs {self._unfolded(inner, ATOM)}) by {_MODULUS}; "
                )
                cases = f"unfold R{use.op.name.lower()}, Rabs; destruct Rle_dec, Rcase_abs; lra"
                tactic += "reflexivity" if use.op is Op.ABS else cases
            if written != value:
                proof = f"rewrite {equations[number]}; {tactic}"
                lines.append(
                    f"replace ({written}) with {self._unfolded(use, ATOM)} in * by ({proof})."
                )
        return ["unfold Rdiv in *."] * bool(lines) + lines, equations

    def _stated(
        self,
        facts: Sequence[Fact],
        root: bool,
        w: str,
        operand: str,
        equation: str,
        linear: bool = False,
    ) -> list[str]:
        """The equation of a root or an inverse, from the fact that it exists."""
        nonzero = "lra" if linear else _nonzero(operand, facts[0].name)
        stated = [(f"{w} * ({operand}) = 1", f"Rinv_l; {nonzero}")]
        if root:
            stated = [(f"{w} * {w} = {operand}", "sqrt_sqrt; lra"), (f"0 <= {w}", "sqrt_pos")]
        return [
            f"assert ({fact.name} : {formula}) by (rewrite {equation}; apply {lemma})."
            for fact, (formula, lemma) in zip(facts, stated)
        ]

    def _polynomial(self, series: Series, level: int = SUM) -> str:
        if series.conductor > 1 or len(series.terms) > LONGEST // 4:
            raise Uncovered("a polynomial that is not short and rational")
        return self.text.term(terms.polynomial(series), level)

    def _have(self, fact: Fact, proof: Outline) -> list[str]:
        relation = "<" if fact.sign is Sign.POSITIVE else "<="
        head = f"assert ({fact.name} : 0 {relation} {self._polynomial(fact.series)})"
        lines = self._proof(proof)
        return [f"{head} by lra."] if lines == ["lra."] else [f"{head}.", *_braced(lines)]

    def _proof(self, proof: Outline) -> list[str]:
        match proof:
            case outline.Sum(parts, multiples, positive):
                lines = [line for part in parts for line in self._part(part, "<=")]
                lines += self._part(positive, "<") if positive else []
                for multiplier, fact in multiples:
                    if not multiplier.is_constant():
                        zero = self._polynomial(fact.series, POWER)
                        product = f"{self._polynomial(multiplier, POWER)} * {zero}"
                        lines.append(f"assert ({product} = 0) by (apply Rmult_eq_0_compat_l; lra).")
                return [*lines, "lra."]
            case outline.Have(fact, first, outline.Cancel(factor, _, claim)):
                return self._cancelled(factor, fact, first, claim)
            case outline.Have(fact, first, rest):
                return self._have(fact, first) + self._proof(rest)
            case outline.Split(cases):
                names, g = (
                    [fact.name for fact, _ in cases],
                    self._polynomial(cases[0][0].series, ATOM),
                )
                if len(cases) == 2:
                    lines = [f"destruct (Rle_or_lt 0 {g}) as [{names[0]} | {names[1]}]."]
                else:
                    pattern = f"[{names[0]} | [{names[2]} | {names[1]}]]"
                    lines = [f"destruct (Rtotal_order 0 {g}) as {pattern}."]
                    cases = cases[0], cases[2], cases[1]
                return lines + [line for _, case in cases for line in _braced(self._proof(case))]
            case outline.Obtain(axis, root, operand, _, stated, rest):
                self.variables[axis:] = [w := self.names.fresh("w")]
                equation, e = self.names.fresh("E"), self._polynomial(operand, ATOM)
                lines = [f"remember ({'sqrt' if root else '/'} {e}) as {w} eqn:{equation}."]
                return lines + self._stated(stated, root, w, e, equation) + self._proof(rest)
        return ["lra."]

    def _cancelled(self, factor: Fact, product: Fact, proof: Outline, claim: Series) -> list[str]:
        """Multiply the claim by this positive factor, and by each that follows it at once."""
        factors = [factor]
        while isinstance(proof, outline.Have) and isinstance(proof.rest, outline.Cancel):
            factors.append(proof.rest.factor)
            proof = proof.proof
        strict = product.sign is Sign.POSITIVE
        relation, lemma = ("<", "Rmult_lt_reg_l") if strict else ("<=", "Rmult_le_reg_l")
        return [
            f"enough (0 {relation} {self._polynomial(claim)}) by lra.",
            *(
                f"apply ({lemma} {self._factor(f)}); [{self._sign(f)} | rewrite Rmult_0_r]."
                for f in factors
            ),
            *self._proof(proof),
        ]

    def _factor(self, fact: Fact) -> str:
        text = self._polynomial(fact.series, ATOM)
        return f"({text} * {text})" if fact.sign is Sign.NONZERO else text

    def _sign(self, fact: Fact) -> str:
        return "apply Rsqr_pos_lt; lra" if fact.sign is Sign.NONZERO else "lra"

    def _part(self, part: Part, relation: str) -> list[str]:
        factors = [(self._factor(fact), self._sign(fact)) for fact in part.factors]
        if part.base is not None:
            factors.append((f"{self._polynomial(part.base, ATOM)} ^ 2", "apply pow2_ge_0"))
        if not factors:
            return []
        product, tactic = factors[0]
        lemma = "Rmult_le_pos" if relation == "<=" else "Rmult_lt_0_compat"
        for text, sign in factors[1:]:
            product = f"{product} * {text}"
            tactic = f"apply {lemma}; " + (
                "lra" if tactic == sign == "lra" else f"[{tactic} | {sign}]"
            )
        if tactic == "lra":
            return []
        return [
            f"assert (0 {relation} {product}) by {tactic if ';' not in tactic else f'({tactic})'}."
        ]


def _nonzero(term: str, name: str) -> str:
    """A tactic for term <> 0, where its square is known to be positive."""
    return f"intros {name}; generalize (f_equal (Rmult ({term})) {name}); lra"


def _braced(lines: list[str]) -> list[str]:
    inner = [f"{{ {lines[0]}", *(f"  {line}" for line in lines[1:])]
    return [*inner[:-1], f"{inner[-1]} }}"]
