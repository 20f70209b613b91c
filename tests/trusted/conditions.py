"""Forgeries of version 2 for the side conditions that trees.py leaves, rule by rule.

Each comes with a part of the reason for which it must be rejected.
"""

from dataclasses import replace

from flint import fmpq
from trusted import documents
from trusted.documents import edited, formula
from trusted.trees import (
    ALL_SIGNS,
    CIRCLE,
    HALF,
    NOTHING,
    PAIRS,
    SIGNS,
    SINE,
    TRIANGLE,
    VALID,
    A,
    B,
    arc,
    facts,
    identity,
    integrality,
    proved,
    refuted,
    square,
    terms,
    triangle,
)

from fsos_exact.trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic, I
from fsos_exact.trusted.rules import (
    Cases,
    Cosine,
    Denominator,
    Dominated,
    Enumeration,
    Identity,
    Integrality,
    Lemma,
    Local,
    Naming,
    Pointwise,
    Positive,
    Products,
    Propagation,
    Scaling,
    Split,
    Sums,
    Tangent,
    Weakening,
)

UNIT = identity(square("1"))
STRICT_SINE = Identity(positive=Positive(ONE * HALF, (0,)))
X = ["var", "x"]
IMAGINARY = ["mul", ["zeta", 4], X]


def restated(claim, **changes):
    """An enumeration of a true claim, with parts of the problem that no reader would give."""
    paths = {f"problem.{path.replace('_', '.')}": value for path, value in changes.items()}
    return edited(proved(claim, Enumeration()), paths)


def about(problem, right, step, bound="0", **relaxation):
    evidence = {"bound": bound, "relaxation": relaxation, "step": [{"children": 0, **step}]}
    return documents.document("proved", problem, ">=", right, proof=evidence) | {"version": 2}


# The clauses a and not a cost 1 together, and literal 0 says that a is true.
OPPOSITES = Propagation(((0, 1),), ((1, 0), (1, 1)), (), (";0 1",), fmpq(1))


def clauses(claim="a + (1 - a) >= 1 for a in {0, 1}", **changes):
    return proved(claim, replace(OPPOSITES, **changes))


def hard(claim, atoms, rows, derived):
    return clauses(claim, atoms=atoms, soft=(), hard=rows, derived=(derived,))


TWO = "a + (1 - a) >= 2 for a in {0, 1}"

IDENTITY = {
    "a positive term of complex weight": (
        "weight",
        proved("0*x > 0 for x in reals", Identity(positive=Positive(I))),
    ),
    "a positive term of an equation": (
        "wrong sign",
        proved("x > 0 for x in reals where x = 0", identity(positive=[0])),
    ),
    "a strict goal closed by a dominated remainder": (
        "positive term",
        proved(f"a + 1 > 0 for {SIGNS}", identity(square("1"), remainder=Dominated())),
    ),
    # With modulus 1 for x, the remainder 1 - x^2 would pass.
    "a square of a real variable under a dominated remainder": (
        "cannot be dominated",
        proved("0*x >= -1 for x in reals", identity(square("x"), remainder=Dominated())),
    ),
    "a quotient of two monomials that are no characters": (
        "no quotient",
        proved(
            "re(u) >= -1 for u in circle, x in reals where 0*x >= 0",
            identity(square("x + u*x", 0, on="u in circle, x in reals"), remainder=Dominated()),
        ),
    ),
    "a heavy remainder on signs": (
        "outweighs",
        proved(f"a + b >= -1 for {SIGNS}", identity(square("1"), remainder=Dominated())),
    ),
    "a multiplier on a hypothesis that is only not 0": (
        "wrong sign",
        proved("x >= 0 for x in reals where x != 0", identity(zero=[(0, "1")])),
    ),
    "a long square that does not fit its support": (
        "does not fit",
        proved(
            f"0*re(u) >= 0 for {CIRCLE}",
            identity(replace(square("1"), support=tuple(((0, k),) for k in range(1, 70)))),
        ),
    ),
    "a product with a negative exponent": (
        "negative",
        proved("x >= 0 for x >= 0", Identity(summands=(Products((0,), ((1, -1),)),))),
    ),
    "a product with too many exponents": (
        "does not fit",
        proved(
            "x*y >= 0 for x >= 0, y in reals", Identity(summands=(Products((0,), ((1, 1, 1),)),))
        ),
    ),
}

VALUES = {
    "a pattern on a circle": ("not positive", proved(TRIANGLE, triangle(orders=(2, 2, 0)))),
    "a pattern that is not real": ("not real", proved(TRIANGLE, triangle(pattern="2 + I*a"))),
    "a use that is too short": ("does not fit", proved(TRIANGLE, triangle((1, 1, 2)))),
    "a use of character 0": ("names no character", proved(TRIANGLE, triangle((1, 1, 2, 0)))),
    "a local summand that is not real": (
        "not real",
        proved(TRIANGLE, Identity(summands=(Local(terms("2 + I*a", SIGNS), ALL_SIGNS),))),
    ),
    "a given hypothesis on other characters": (
        "outside the subgroup",
        proved(f"a >= 0 for {SIGNS} where a + b >= 0", Identity(remainder=Pointwise((A,), (0,)))),
    ),
    "a sum of cube roots": (
        "no sign",
        proved(
            "4*re(z)^2 <= 4 for z in roots(3)",
            Sums((terms("2*re(z)", "z in roots(3)"),), terms("4 - x^2")),
        ),
    ),
    "a sum with an irrational weight": (
        "irrational",
        proved(f"sqrt(2)*a >= -2 for {SIGNS}", Sums((terms("sqrt(2)*a", SIGNS),), terms("x + 2"))),
    ),
    "another hypothesis in the sums": (
        "stated polynomial",
        proved(
            f"a >= 0 for {SIGNS} where b >= 0", Sums((terms("x"),), terms("x"), ((0, terms("x")),))
        ),
    ),
    "a strict goal with a zero among the sums": (
        "fails at a value",
        proved(f"(a + b)^2 > 0 for {SIGNS}", Sums((terms("a + b", SIGNS),), terms("x^2"))),
    ),
    "an enumeration with a side goal": (
        "whole proof",
        proved(TRIANGLE, Enumeration(), NOTHING),
    ),
    "an enumeration of a formula": (
        "can be enumerated",
        about(formula(1, ["1", [1]]), "0", {"rule": "enumeration"}),
    ),
    "an enumeration of a constraint that is undefined": (
        "denominator is 0",
        proved("x >= 0 for x in {0, 1} where 1/x >= 0, x > 0", Enumeration()),
    ),
}

PROPAGATION = {
    "a clause that is overdrawn": ("too little", clauses(TWO, derived=(";0 1;0 1",))),
    "a conflict under an assumption": ("does not end", clauses(derived=(";?0 1",))),
    "a clause that uses itself": ("unknown clause", clauses(TWO, derived=(";2",))),
    "a clause that is not unit": (
        "not unit",
        clauses(
            "(1 - a)*(1 - b) >= 1 for a, b in {0, 1}",
            atoms=((0, 1), (1, 1)),
            soft=((1, 0, 2),),
            derived=(";0 0",),
        ),
    ),
    "an unknown word after a trace's end": ("unknown clause", clauses(derived=(";0 1 01",))),
    "a trace with a tab": ("misspelt", clauses(derived=(";0\t1",))),
    "a last clause that is not empty": ("not empty", clauses(derived=("0;0",))),
    "clauses heavier than the target": ("not the target", clauses(TWO, soft=((2, 0), (1, 1)))),
    "a clause of negative weight": ("not positive", clauses(soft=((1, 0), (1, 1), (-1,)))),
    "a negative unit": ("not positive", clauses(unit=fmpq(-1))),
    "a literal without an atom": ("no such literal", clauses(soft=((1, 0), (1, 2)))),
    "an atom of a real variable": ("finite variable", clauses("0*x >= 0 for x in reals")),
    "a soft atom of three values": ("no sign", clauses("0*x >= 0 for x in {0, 1, 2}")),
    "a variable that lacks a value": (
        "does not follow",
        hard("0*x > 0 for x in {0, 1}", ((0, 0),), ((-1, 0), (-1, 1)), ";0 1"),
    ),
    "a hard clause from a hypothesis that may hold": (
        "does not follow",
        hard(f"0*a > 0 for {SIGNS} where a >= 1", (), ((0,),), ";0"),
    ),
    "a hard clause from a real variable": (
        "without lines",
        hard("0*x > 0 for x in reals where x >= 2", (), ((0,),), ";0"),
    ),
}

BRANCHES = {
    "a negative step in integrality": (
        "not allowed",
        proved(TRIANGLE, integrality(0, -4, 0, PAIRS)),
    ),
    "a complex offset in integrality": (
        "not allowed",
        proved(TRIANGLE, integrality(I, 4, I, PAIRS)),
    ),
    "an irrational bound in integrality": (
        "irrational",
        proved(TRIANGLE, Integrality(ZERO, fmpq(4), -Cyclotomic.sqrt(2)).then(PAIRS)),
    ),
    "a strict goal rounded up to its bound": (
        "round up",
        proved(f"a*b + b*c + a*c > -1 for {SIGNS}", integrality(0, 4, -HALF, PAIRS)),
    ),
    "a lattice that only a product of three leaves": (
        "off the stated lattice",
        proved("a*b*c/2 <= 0 for a, b, c in {0, 1}", integrality(0, 1, -HALF, NOTHING)),
    ),
    "a weakening to a complex bound": (
        "not real",
        proved("0*x >= 0 for x in reals", Weakening(I).then(NOTHING)),
    ),
    "a lemma that outlives its branch": (
        "no hypothesis",
        proved(
            "x >= 0 for x in reals",
            Split(terms("x")).then(Lemma(terms("x")).then(facts(0), facts(1)), facts(1)),
        ),
    ),
    "a split whose second case has the first's sign": (
        "identity fails",
        proved("x >= 0 for x in reals", Split(terms("x")).then(facts(0), facts(0))),
    ),
    "a weak case taken as strict": (
        "wrong sign",
        proved("x^2 > 0 for x in reals", Split(terms("x")).then(*[identity(positive=[0, 0])] * 2)),
    ),
    "a split on a complex function": (
        "not real",
        proved("x^2 <= 0 for x in reals", Split(terms("I*x")).then(facts(0, 0), facts(0, 0))),
    ),
    "a case that keeps the other's hypothesis": (
        "identity fails",
        proved(
            "x >= 0 for a in {-1, 1}, x in reals where a*x >= 0", Cases(A, 0).then(*[facts(0)] * 2)
        ),
    ),
    "cases solved for a factor that is too small": (
        "solved",
        proved(
            "0*re(z) >= 0*a for a in {-1, 1}, z in roots(4)", Cases(A + B, 0).then(*[NOTHING] * 4)
        ),
    ),
    "cases solved for another factor": (
        "solved",
        proved(f"b >= -1 for {SIGNS}", Cases(A, 1).then(NOTHING, NOTHING)),
    ),
}

REALS = {
    "a denominator that is 0": (
        "wrong sign",
        proved(
            "y >= 0 for x, y in reals where x = 0", Denominator(0).then(identity(zero=[(0, "y")]))
        ),
    ),
    # (w + x)(x - w) = 0 for w = |x|, but w + x may vanish.
    "both sides squared": (
        "wrong sign",
        proved(
            "abs(x) <= x for x in reals where abs(x) + x >= 0",
            Denominator(2).then(identity(zero=[(0, "-1")])),
        ),
    ),
    "a quotient that cancels at an isolated point": (
        "wrong sign",
        proved(
            "x/x >= 1 for x in reals where x^2*(x - 1) >= 0",
            identity(zero=[(1, "1")]),
            identity(positive=[0]),
        ),
    ),
    "a root times 0 without its side goal": (
        "side goals",
        proved("0*sqrt(x) >= 0 for x in reals", NOTHING),
    ),
    "a strict relation of a chain closed weakly": (
        "positive term",
        proved("-1 <= 0 < x^2 for x in reals", UNIT, identity(square("x"))),
    ),
    "a name in its own operand": (
        "outside the group",
        proved("0*x >= 0 for x in reals", Naming(terms("y^2 + 1"), True).then(NOTHING, NOTHING)),
    ),
    "a name taken for a variable": (
        "identity fails",
        proved("y >= 0 for x, y in reals", Naming(terms("1"), True).then(UNIT, facts(1))),
    ),
    "a name for a complex function": (
        "not real",
        proved("0*x >= 0 for x in reals", Naming(terms("I"), False).then(NOTHING, NOTHING)),
    ),
    "an inverse taken as nonnegative": (
        "no hypothesis",
        proved(
            "0*x >= 0 for x in reals",
            Naming(terms("-1"), False).then(identity(positive=[]), facts(1)),
        ),
    ),
    "a face that uses a hypothesis that was not kept": (
        "no hypothesis",
        proved("-x^2 >= 0 for x in reals where 1 - 4*x^2 >= 0", Scaling((0,)).then(facts(0))),
    ),
    "an odd inequality negated": (
        "leaves 1 goals",
        proved("x^2 <= 0 for x <= 0", Scaling((0,), (0,)).then()),
    ),
    "a form of degree 0 without the origin": (
        "leaves 1 goals",
        proved("0*x >= 1 for x in reals where x = 0", Scaling((0,), (0,)).then()),
    ),
    "a form above a bound that is not 0": (
        "no form",
        proved("x^2 > 0 for x in reals", Scaling((0,)).then(NOTHING), bound=ONE, strict=False),
    ),
    "an axis scaled twice": (
        "repeated",
        proved("x^2 >= 0 for x in reals", Scaling((0, 0)).then(UNIT, UNIT)),
    ),
    "a cosine between two values that are only excluded": (
        "wrong sign",
        proved(
            "x >= 0 for x in reals where x != 0, 1 - x != 0", Cosine(((0, 0, 1),)).then(NOTHING)
        ),
    ),
    "a cosine on another variable's ends": (
        "not that end",
        proved("y >= 0 for x in [0, 1], y in reals", Cosine(((1, 0, 1),)).then(NOTHING)),
    ),
    "a cosine on a sign": (
        "only a real variable",
        proved(f"a >= -1 for {SIGNS} where a >= -1, a <= 1", Cosine(((0, 0, 1),)).then(NOTHING)),
    ),
}

ARCS = {
    "an arc after its tangent": (
        "no arc",
        proved("sin(t) >= 0 for t in [0, pi]", Tangent(0).then(arc(0, 1, SINE), NOTHING)),
    ),
    "an arc that ends too early": (
        "do not span",
        proved("sin(t) >= 0 for t in [0, 2*pi]", arc(0, 1, SINE)),
    ),
    "a slope that adds to a whole turn": (
        "more than a turn",
        proved("0*sin(t) >= 0 for t in [0, 2*pi]", arc(0, 2, NOTHING, (0, fmpq(1, 10**30)))),
    ),
    "a whole turn that is open at one end": (
        "no hypothesis",
        proved("cos(t) < 1 for t in (0, 2*pi]", arc(0, 2, identity(positive=[1]))),
    ),
    "the chord of a whole turn taken as strict": (
        "wrong sign",
        proved("0*cos(t) > 0 for t in (0, 2*pi)", arc(0, 2, identity(positive=[0]))),
    ),
    "a closed end taken as missed": (
        "no hypothesis",
        proved("cos(t) < 1 for t in [0, pi]", arc(0, 1, identity(positive=[1]))),
    ),
    "an implied arc that is closed taken as open": (
        "wrong sign",
        proved(
            "sin(a) > 0 for a, b in [0, oo) where a + b = pi, cos(b) <= 1",
            arc(0, 1, Identity(positive=Positive(ONE * HALF, (3,)))),
        ),
    ),
    "a side goal that uses a later arc": (
        "no arc",
        proved(
            "0*cos(b) >= 0 for a, b in [0, oo) where sqrt(sin(a)) >= 0, a + b = pi",
            NOTHING,
            arc(0, 1, SINE),
        ),
    ),
    "a cover that is taken for the angle": (
        "identity fails",
        proved("sin(t) > 0 for t in (0, 2*pi)", arc(0, 1, STRICT_SINE), cover=2),
    ),
    "a cover of 0": ("cover", proved("cos(t) >= 1 for t in angles", NOTHING, cover=0)),
}

SET = "x^2 >= 0 for x in {0, 1, 2}"
RESIDUES = "eq(j, k) >= 0 for j, k in Z(3)"
EQUATION = VALID["angles with an equation"]
STATEMENTS = {
    "a root of a complex function": ("real", restated(SET, expression=["root", IMAGINARY])),
    "a maximum of complex functions": ("real", restated(SET, expression=["max", IMAGINARY, "0"])),
    "a maximum of nothing": ("one or more", restated(SET, expression=["max"])),
    "a division by 0": ("division by zero", restated(SET, expression=["pow", ["add"], -1])),
    "an inequality between complex functions": (
        "not real",
        restated(SET, where=[{"left": IMAGINARY, "relation": ">=", "right": "0"}]),
    ),
    "an indicator of a real variable": (
        "finite variables",
        edited(VALID["identity"], {"problem.expression": ["agree", X, "0"]}),
    ),
    "a residue without its period": (
        "period",
        restated(RESIDUES, expression=["cos", [["k", "1/3"]], "0"]),
    ),
    "a residue as a number": ("residue", restated(RESIDUES, expression=["var", "k"])),
    "a congruence of two moduli": (
        "one modulus",
        restated(RESIDUES, expression=["congruent", [["j", 1], ["k", 1]], 0], variables_1_order=4),
    ),
    "an equation with one angle twice": (
        "distinct angles",
        edited(EQUATION, {"problem.where.0.angles.1.0": "a"}),
    ),
    "an equation with the multiple 0": (
        "nonzero",
        edited(EQUATION, {"problem.where.0.angles.1.1": 0}),
    ),
    "a complex point of a line": (
        "outside",
        refuted("x^2 >= 0 for x in reals", "-1", I),
    ),
    "a point that meets a claim's every relation": (
        "too weak",
        refuted("0 <= x <= 1 for x in [0, 2]", "1", fmpq(1)),
    ),
    "a dual under a constraint": (
        "without constraints",
        edited(
            documents.VALID["dual"],
            {"version": 2, "problem.where": [{"left": "0", "relation": "=", "right": "0"}]},
        ),
    ),
    "a dual of a chain": (
        "needs a claim",
        documents.VALID["dual"] | {"version": 2, "chain": [{"relation": ">=", "right": "0"}]},
    ),
    "a soft clause that is used and not assumed": (
        "no hypothesis",
        about(
            formula(0, ["1", []]),
            "9",
            {"rule": "identity", "multipliers": documents.constants("-1")},
            bound="1",
        ),
    ),
    "an assumed clause that is not paid for": (
        "too weak",
        about(
            formula(0, ["1", []]),
            "9",
            {"rule": "identity", "multipliers": documents.constants("-8")},
            bound="9",
            width=0,
            assumed=[0],
        ),
    ),
}

FORGERIES = IDENTITY | VALUES | PROPAGATION | BRANCHES | REALS | ARCS | STATEMENTS
