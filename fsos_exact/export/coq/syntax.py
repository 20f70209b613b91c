"""Terms as Coq text, and as syntax trees of theories/Expressions.v that compute to it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from math import prod

from flint import fmpq

from ...trusted.algebra.cyclotomic import ZERO, Cyclotomic
from ...trusted.algebra.series import Series
from ...trusted.algebra.transform import interpolated
from ..terms import Formula, Op, Term
from ..theorem import Assumption
from .data import Data

# Coq's levels. A term is put in brackets where a lower level is required.
ATOM, APPLICATION, POWER, NEGATION, PRODUCT, SUM = 0, 10, 30, 35, 40, 50

FUNCTIONS = {
    Op.SQRT: ("sqrt", "RSqrt"),
    Op.ABS: ("Rabs", "RAbs"),
    Op.MAX: ("Rmax", "RMax"),
    Op.MIN: ("Rmin", "RMin"),
    Op.COS: ("cos", "RCos"),
    Op.SIN: ("sin", "RSin"),
    Op.RE: ("Re", "RRe"),
    Op.IM: ("Im", "RIm"),
    Op.SQUARED_MODULUS: ("Cmod2", "RMod2"),
    Op.MODULUS: ("Cmod", "RMod"),
    Op.SAME: ("same", "RSame"),
    Op.CIS: ("cis", "CCis"),
    Op.CONJUGATE: ("Cconj", "CConj"),
}
RATIONAL = {Op.INTEGER, Op.VARIABLE, Op.SUM, Op.PRODUCT, Op.NEGATE, Op.INVERT, Op.POWER}
RELATIONS = {"<=": "FLe", "<": "FLt", ">=": "FGe", ">": "FGt", "=": "FEq", "!=": "FNe"}

KEYWORDS = """
    as at by cofix else end exists exists2 fix for forall fun if in let match mod return then using
    where with IF Prop Set SProp Type Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter
    Theorem Variable Admitted admit Eval Inline land lor lxor lazymatch multimatch
"""
# Everything that a statement or a script refers to, other than by notation.
VOCABULARY = """
    R Z C PI IZR RtoC Ci zeta atan claim defined attained Checker Evidence I conj eq_refl ex_intro
    f_equal proj1 proj2 lra ring field nra pow2_ge_0 Rmult_le_pos Rmult_lt_0_compat Rle_or_lt
    Rtotal_order Rmult_le_reg_l Rmult_lt_reg_l sqrt_sqrt sqrt_pos Rinv_l Rabs_pos Rcase_abs Rle_dec
    Rmult Rmult_eq_0_compat_l Rsqr_pos_lt Rsqr Rdiv False nil cons true false sqrt_Rsqr_abs
    Rmult_0_r PI_RGT_0 Req_EM_T Cminus Cplus Copp
"""
RESERVED = frozenset([*KEYWORDS.split(), *VOCABULARY.split(), *(f for f, _ in FUNCTIONS.values())])


class Text:
    """Spells terms. `names` has a name for each axis, and those in `integers` have type Z."""

    def __init__(self, names: Sequence[str], integers: Sequence[int] = ()) -> None:
        self.names, self.integers = names, set(integers)

    def formula(self, formula: Formula) -> str:
        left, right = map(self.term, (formula.left, formula.right))
        return f"{left} {formula.relation.replace('!=', '<>')} {right}"

    def assumption(self, assumption: Assumption) -> str:
        first, *others = assumption.formulas
        if assumption.alternatives:
            return " \\/ ".join(map(self.formula, assumption.formulas))
        return self.formula(first) + "".join(f" {f.relation} {self.term(f.right)}" for f in others)

    def term(self, term: Term, level: int = SUM) -> str:
        """The term where real numbers are expected by default."""
        if term.op is Op.EMBED:
            return _within(f"RtoC {self.term(term.operands[0], ATOM)}", APPLICATION, level)
        text, own = self._spelled(term)
        return f"({text})%C" if term.is_complex and own > APPLICATION else _within(text, own, level)

    def _operand(self, term: Term, level: int) -> str:
        """The term among the operations of its own sort."""
        if term.op is Op.EMBED:
            text, own = self._spelled(term.operands[0])
            return f"({text})%R" if own > ATOM else text
        return _within(*self._spelled(term), level)

    def _spelled(self, term: Term) -> tuple[str, int]:
        operands, number = term.operands, term.number
        match term.op:
            case Op.INTEGER:
                return str(number), NEGATION if number < 0 else ATOM
            case Op.VARIABLE if number in self.integers:
                return f"IZR {self.names[int(number)]}", APPLICATION
            case Op.VARIABLE:
                return self.names[int(number)], ATOM
            case Op.PI:
                return "PI", ATOM
            case Op.IMAGINARY:
                return "Ci", ATOM
            case Op.ZETA:
                return f"zeta {number}", APPLICATION
            case Op.SUM:
                return self._chain(operands, Op.NEGATE, "+-", SUM), SUM
            case Op.PRODUCT:
                return self._chain(operands, Op.INVERT, "*/", PRODUCT), PRODUCT
            case Op.NEGATE if _is_numeral(term):
                return f"-{operands[0].number}", NEGATION
            case Op.NEGATE:
                text = self._operand(operands[0], POWER)
                # A minus sign would become part of a numeral that follows it.
                if text[0].isdigit():
                    text = f"({text})%R" if operands[0].op is Op.EMBED else f"({text})"
                return f"- {text}", NEGATION
            case Op.POWER:
                return f"{self._operand(operands[0], APPLICATION)} ^ {number}", POWER
            case Op.PI_TIMES:
                return f"PI * {self._operand(operands[0], POWER)}", PRODUCT
            case Op.ARCTAN:
                return f"2 * atan ({fmpq(number).p} / {fmpq(number).q})", PRODUCT
            case Op.ANGLE:
                return self._angle(operands)
        # A function gives its argument the scope of its type.
        arguments = " ".join(self._operand(operand, ATOM) for operand in operands)
        return f"{FUNCTIONS[term.op][0]} {arguments}", APPLICATION

    def _chain(self, operands: Sequence[Term], inverse: Op, symbols: str, level: int) -> str:
        parts = [self._operand(operands[0], level)]
        for term in operands[1:]:
            symbol, term = (
                (symbols[1], term.operands[0]) if term.op is inverse else (symbols[0], term)
            )
            text = self._operand(term, level - 1)
            parts.append(f"{symbol} ({text})" if text[0] == "-" else f"{symbol} {text}")
        return " ".join(parts)

    def _angle(self, multiples: Sequence[Term]) -> tuple[str, int]:
        text, level = "0", ATOM
        for place, multiple in enumerate(multiples):
            size, (part, own) = abs(fmpq(multiple.number)), self._spelled(multiple.operands[0])
            if size.p != 1:
                part, own = f"{size.p} * {_within(part, own, POWER)}", PRODUCT
            if size.q != 1:
                part, own = f"{_within(part, own, PRODUCT)} / {size.q}", PRODUCT
            if place:
                sign = "-" if multiple.number < 0 else "+"
                text, level = f"{text} {sign} {_within(part, own, PRODUCT)}", SUM
            elif multiple.number < 0:
                text, level = f"- ({part})" if own or part[0].isdigit() else f"- {part}", NEGATION
            else:
                text, level = part, own
        return text, level


def _within(text: str, own: int, level: int) -> str:
    return f"({text})" if own > level else text


def is_divisor(term: Term) -> bool:
    """Whether `lra` can divide by it, once numbers are put for its variables.

    It must be rational as it is written, and a minus sign must subtract or be part of a numeral.
    """
    if term.op is Op.NEGATE:
        return _is_numeral(term)
    operands = (
        operand.operands[0] if place and (term.op, operand.op) == (Op.SUM, Op.NEGATE) else operand
        for place, operand in enumerate(term.operands)
    )
    return term.op in RATIONAL and all(map(is_divisor, operands))


def _is_numeral(negation: Term) -> bool:
    """Whether Coq reads this negation as one negative numeral."""
    operand = negation.operands[0]
    return operand.op is Op.INTEGER and operand.number > 0


class Trees:
    """Writes syntax trees, in which axis a is the variable a + 1. The axes `bits` are 0 or 1."""

    def __init__(self, data: Data, bits: Sequence[int] = ()) -> None:
        self.data, self.bits = data, set(bits)

    def formula(self, formula: Formula) -> str:
        name = RELATIONS[formula.relation]
        name = {"FEq": "FSame", "FNe": "FApart"}[name] if formula.left.is_complex else name
        return f"({name} {self.term(formula.left)} {self.term(formula.right)})"

    def term(self, term: Term) -> str:
        operands, number, sort = term.operands, term.number, "C" if term.is_complex else "R"
        match term.op:
            case Op.INTEGER:
                return f"(RInt ({number}))"
            case Op.VARIABLE:
                return f"({sort}Var {number + 1})"
            case Op.IMAGINARY:
                return "CI"
            case Op.ZETA:
                self.data.library.need_roots([int(number)])
                return f"(CZeta {number})"
            case Op.EMBED:
                return f"(CReal {self.term(operands[0])})"
            case Op.SUM:
                return self._chain(operands, Op.NEGATE, f"{sort}Add", f"{sort}Sub")
            case Op.PRODUCT:
                return self._chain(operands, Op.INVERT, f"{sort}Mul", f"{sort}Div")
            case Op.NEGATE if _is_numeral(term):
                return f"(RInt ({-operands[0].number}))"
            case Op.NEGATE:
                return f"({sort}Opp {self.term(operands[0])})"
            case Op.POWER:
                return f"({sort}Pow {self.term(operands[0])} {number})"
            case Op.COS | Op.SIN | Op.CIS:
                return f"({FUNCTIONS[term.op][1]} {self._angle(operands[0], fmpq(1))})"
        arguments = [self.term(operand) for operand in operands]
        if term.op is Op.SAME:
            indicator, difference = term.hints
            indices = range(1, 1 + len(indicator.group.orders))
            hints = indicator, _cofactor(indicator, difference)
            arguments += [self.data.series(hint, indices) for hint in hints]
        return f"({FUNCTIONS[term.op][1]} {' '.join(arguments)})"

    def _chain(self, operands: Sequence[Term], inverse: Op, plain: str, inverted: str) -> str:
        heads = [f"({inverted if term.op is inverse else plain} " for term in operands[:0:-1]]
        tails = (f" {self.term(t.operands[0] if t.op is inverse else t)})" for t in operands[1:])
        return "".join([*heads, self.term(operands[0]), *tails])

    def _angle(self, term: Term, times: fmpq) -> str:
        """The checker will take the exponential of `times` times the angle."""
        match term.op:
            case Op.VARIABLE:
                return f"(AVar {term.number + 1})"
            case Op.ARCTAN:
                return f"(AArctan ({fmpq(term.number).p}) {fmpq(term.number).q})"
            case Op.PI:
                self.data.library.need_roots([int((times / 2).q)])
                return "APi"
            case Op.PI_TIMES if term.operands[0].op is Op.INTEGER:
                self.data.library.need_roots([int((times * term.operands[0].number / 2).q)])
                return f"(APiBy ({term.operands[0].number}))"
            case Op.PI_TIMES:
                if term.operands[0].number in self.bits:
                    self.data.library.need_roots([int((times / 2).q)])
                return f"(APiTimes {term.operands[0].number + 1})"
        tree = "AZero"
        for place, multiple in enumerate(term.operands):
            size, negative = abs(fmpq(multiple.number)), multiple.number < 0
            part = self._angle(multiple.operands[0], times * size)
            part = part if size.p == 1 else f"(ATimes {size.p} {part})"
            part = part if size.q == 1 else f"(AOver {part} {size.q})"
            if place:
                tree = f"({'ASub' if negative else 'AAdd'} {tree} {part})"
            else:
                tree = f"(AOpp {part})" if negative else part
        return tree


def _cofactor(indicator: Series, difference: Series) -> Series:
    """A g with indicator + g * difference = 1, where the indicator is that of difference = 0."""
    group, terms = difference.group, list(difference.terms.items())
    if len(terms) < 2:
        return Series.of(group, [(group.inverse(c), value.inverse()) for c, value in terms])
    if len(terms) == 2 and indicator.terms:
        # The difference is b (1 - f), and the indicator is the mean of f^k over k < n. Then
        # 1 - indicator = (1 - f) * the sum of (n - 1 - k)/n * f^k.
        inverse, count = (
            Series(group, {group.inverse(terms[1][0]): terms[1][1].inverse()}),
            len(indicator.terms),
        )
        ratio, power, summands = Series(group, dict(terms[:1])) * -inverse, inverse, []
        for k in range(count):
            summands.append(power * fmpq(count - 1 - k, count))
            power *= ratio
        return Series.sum(group, summands)
    axes = sorted({axis for character in difference.terms for axis, _ in character})
    values = []
    for point in product(*(range(group.orders[axis]) for axis in axes)):
        at = dict(zip(axes, point))
        value = sum(
            (
                prod((Cyclotomic.zeta(group.orders[i], e * at[i]) for i, e in c), start=v)
                for c, v in terms
            ),
            ZERO,
        )
        values.append(value.inverse() if value else value)
    return interpolated(group, axes, values)
