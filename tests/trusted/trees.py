"""Certificates of version 2 as JSON data: one for each rule, and a forgery for each side condition.

Each forgery comes with a part of the reason for which it must be rejected.
"""

import json

from flint import fmpq

from fsos_exact.readers import parse_number, parse_statement
from fsos_exact.trusted import rules
from fsos_exact.trusted.algebra.algebraic import Root
from fsos_exact.trusted.algebra.cyclotomic import ONE, ZERO, Cyclotomic, I
from fsos_exact.trusted.algebra.matrix import Matrix
from fsos_exact.trusted.certificate import Angle, Certificate, Point, Status, Tree, Turn, Unit
from fsos_exact.trusted.files import dumps
from fsos_exact.trusted.opening import Relaxation
from fsos_exact.trusted.rules import (
    Arc,
    Bearing,
    ByValues,
    Cases,
    Contradiction,
    Cosine,
    Denominator,
    Dominated,
    Enumeration,
    Identity,
    Integrality,
    Lemma,
    Local,
    Multiplier,
    Naming,
    Pointwise,
    Positive,
    Products,
    Scaling,
    Split,
    Sums,
    Tangent,
    Weakening,
)

LINES = "x, y, w in reals"
SIGNS = "a, b, c in {-1, 1}"
CIRCLE = "u in circle"
A, B, C = (((axis, 1),) for axis in range(3))


def terms(text, bindings=LINES):
    """The names stand for the first factors of a goal, in the order of the bindings."""
    series = parse_statement(f"re({text}) for {bindings}").open().goal.target
    imag = parse_statement(f"im({text}) for {bindings}").open().goal.target
    return tuple((series + imag * I).terms.items())


def square(root, *times, weight=1, on=LINES):
    support, row = zip(*terms(root, on))
    return rules.Squares(support, (ONE * weight,), Matrix.from_rows([row]), times=times)


def identity(*blocks, zero=(), positive=None, on=LINES, **more):
    """`zero` pairs equations with multipliers, and `positive` lists strict hypotheses."""
    multipliers = tuple(Multiplier(index, terms(text, on)) for index, text in zero)
    term = None if positive is None else Positive(ONE, tuple(positive))
    return Identity(blocks, multipliers, positive=term, **more)


def facts(*indices):
    """The identity whose one term is the product of these inequalities."""
    return identity(square("1", *indices))


def proved(claim, step, *sides, bound=ZERO, strict=None, **relaxation):
    statement = parse_statement(claim)
    strict = statement.claim.relation.strict if strict is None else strict
    tree = Tree(bound, step, strict, sides, Relaxation(**relaxation))
    return json.loads(dumps(Certificate(statement, Status.PROVED, tree)))


def refuted(claim, value, *coordinates, exact=True):
    value = value if isinstance(value, Root) else parse_number(value).root_sum()
    point = Point(
        tuple(Cyclotomic.of(c) if isinstance(c, fmpq) else c for c in coordinates), value, exact
    )
    data = json.loads(dumps(Certificate(parse_statement(claim), Status.REFUTED, point=point)))
    return data | {"version": 2}


def integrality(offset, step, bound, child):
    return Integrality(ONE * offset, fmpq(step), ONE * bound).then(child)


def triangle(*uses, pattern="1 + a*b + b*c + a*c", orders=(2, 2, 2), support=(A, B, C), on=SIGNS):
    return Identity(summands=(ByValues(orders, terms(pattern, on), support, uses),))


def arc(start, end, child, slopes=(0, 0)):
    bearings = (Bearing(fmpq(pi), fmpq(slope)) for pi, slope in zip((start, end), slopes))
    return Arc(0, *bearings).then(child)


NOTHING = identity()
HALF = fmpq(1, 2)
TRIANGLE = f"a*b + b*c + a*c >= -1 for {SIGNS}"
PAIRS = identity(square("a + b + c", weight=HALF, on=SIGNS))
ALL_SIGNS = Pointwise((A, B, C))
INVERSE = Denominator(0).then(identity(square("x - 1"), zero=[(1, "1")]))
NONZERO = identity(positive=[0, 0])
CUBIC = Root((-1, -1, 0, 1), fmpq(1), fmpq(2))
ROOT_2 = Root((-2, 0, 1), fmpq(1), fmpq(2))
PYTHAGORAS = (3 + 4 * I) / 5
AM_GM = "x^2 + y^2 >= x*y for x, y in reals"
FACES = [identity(square(f"{v} - 1/2"), square("1", weight=fmpq(3, 4))) for v in "yx"]
SUM = (terms("a + b + c", SIGNS),)
COSINE = Cosine(((0, 0, 1),))
PARABOLA = identity(square("1 - u^2", weight=fmpq(1, 16), on=CIRCLE))
# The chord of the upper half circle is 2 sin(t).
SINE = identity(square("1", 0, weight=HALF))

VALID = {
    "identity": proved("x^2 + 1 >= 2*x for x in reals", identity(square("x - 1"))),
    "product of ends": proved("x >= x^2 for x in [0, 1]", facts(0, 1)),
    "equation": proved(
        "x*y <= 1/4 for x, y in reals where x + y = 1",
        identity(square("x - y", weight=fmpq(1, 4)), zero=[(0, "-(x + y + 1)/4")]),
    ),
    "strict": proved("x > x^2 for x in (0, 1)", identity(positive=[0, 1])),
    "not zero": proved("x^2 > 0 for x in reals where x != 0", identity(positive=[0])),
    "products": proved(
        "x^3 + 2*x*y >= 0 for x, y >= 0",
        Identity(summands=(Products((0, 1), ((1, 3, 0), (2, 1, 1))),)),
    ),
    "pattern": proved(TRIANGLE, triangle((1, 1, 2, 3))),
    "negated pattern": proved(f"a*c - a*b - b*c >= -1 for {SIGNS}", triangle((1, 1, -2, 3))),
    "pattern on roots": proved(
        "2*re(z*w) >= -1 for z, w in roots(3)",
        triangle((1, 1), pattern="1 + 2*re(z)", orders=(3,), support=(A + B,), on="z in roots(3)"),
    ),
    "local": proved(
        TRIANGLE, Identity(summands=(Local(terms("1 + a*b + b*c + a*c", SIGNS), ALL_SIGNS),))
    ),
    "given": proved(
        f"a + b > 0 for {SIGNS} where a + b + c > 2", Identity(remainder=Pointwise((A, B, C), (0,)))
    ),
    "sums": proved(f"(a + b + c)^2 >= 1 for {SIGNS}", Sums(SUM, terms("x^2 - 1"))),
    "enumeration": proved("abs(1 + z) <= 2 for z in roots(5)", Enumeration()),
    "finite set": proved("sqrt(x) >= x/2 for x in {0, 1, 2, 4}", Enumeration()),
    "residue": proved(
        "sin(pi*k/5)^2 + eq(k, 1) <= 2 for k in Z(5)", Identity(remainder=Pointwise((A,)))
    ),
    "integrality": proved(TRIANGLE, integrality(0, 4, -HALF, PAIRS)),
    "weakening": proved("x^2 + 1 > 0 for x in reals", Weakening(ONE).then(identity(square("x")))),
    "contradiction": proved(
        "x >= 5 for x in reals where x > 0, x <= 0",
        Contradiction().then(identity(square("1", 1), positive=[0])),
    ),
    "lemma": proved(
        "x^3 >= 0 for x >= 1",
        Lemma(terms("x")).then(identity(square("1", 0), square("1")), facts(1, 1, 1)),
    ),
    "cases": proved(
        "x*a + 1 >= 0 for a in {-1, 1}, x in [-1, 1]", Cases(A, 0).then(facts(0), facts(1))
    ),
    "merged cases": proved(
        f"a*b >= -1 for {SIGNS}", Cases(A + B, 1).then(identity(square("1", weight=2)), NOTHING)
    ),
    "split": proved("x^2 >= 0 for x in reals", Split(terms("x")).then(facts(0, 0), facts(0, 0))),
    "three-way split": proved(
        "x^2 >= 0 for x in reals",
        Split(terms("x"), True).then(facts(0, 0), facts(0, 0), identity(zero=[(0, "x")])),
    ),
    "denominator": proved("x + 1/x >= 2 for x > 0", INVERSE, NONZERO),
    "root": proved("sqrt(x) >= 0 for x >= 0", facts(2), facts(0)),
    "chain": proved(
        "0 <= x^2 < x^2 + 1 for x in reals", identity(square("x")), identity(positive=[])
    ),
    "even scaling": proved(AM_GM, Scaling((0, 1)).then(*FACES)),
    "scaling on a half-line": proved(
        "x^3 >= 0 for x >= 0", Scaling((0,), (0,)).then(identity(square("1")))
    ),
    "cosine": proved("x >= x^2 for x in [0, 1]", COSINE.then(PARABOLA)),
    "circles": proved("x >= x^2 for x in [0, 1]", PARABOLA, circles=True),
    "tangent": proved(
        "re(u) <= 1 for u in circle",
        Tangent(0).then(identity(square("x", weight=2)), identity(square("1", weight=2))),
    ),
    "name": proved(
        "x >= 0 for x >= 0",
        Naming(terms("x"), True).then(facts(0), identity(square("y"), zero=[(1, "-1")])),
    ),
    "arc": proved("sin(t) >= 0 for t in [0, pi]", arc(0, 1, SINE)),
    "open arc": proved(
        "sin(t) > 0 for t in (0, pi)", arc(0, 1, Identity(positive=Positive(ONE * HALF, (0,))))
    ),
    "widened arc": proved("sin(t) >= 0 for t in [1, 3]", arc(0, 1, SINE)),
    "half angle": proved("sin(t/2) >= 0 for t in [0, 2*pi]", arc(0, 1, SINE)),
    "implied arc": proved(
        "sin(a) >= 0 for a, b in [0, oo) where a + b = pi, cos(b) <= 1",
        arc(0, 1, identity(square("1", 3, weight=HALF))),
    ),
    "algebraic point": refuted("(x^3 - x - 1)^2 > 0 for x in [-2, 2]", "0", CUBIC),
    "algebraic value": refuted("x < 0 for x in reals where x^3 = x + 1", -CUBIC, CUBIC),
    "estimate": refuted("sqrt(x) + sqrt(x + 1) < 3 for x >= 0", "-1/10", fmpq(2), exact=False),
    "point with names": refuted("sqrt(x^2) + 1/x <= x for x in [-2, -1]", "-1", fmpq(-1)),
    "algebraic unit": refuted(
        "2*re(z)^2 > 1 for z in circle",
        "0",
        Unit(Root((-1, 0, 2), fmpq(0), fmpq(1)), Root((-1, 0, 2), fmpq(-1), fmpq(0))),
    ),
    "angle": refuted("sin(t/2) >= 0 for t in angles", "-4/5", Angle(fmpq(2), 2, PYTHAGORAS)),
    "angles with an equation": refuted(
        "cos(a) < 0 for a, b in [0, pi] where a + b = pi",
        "-3/5",
        Angle(fmpq(0), 1, PYTHAGORAS),
        Angle(fmpq(1), -1, PYTHAGORAS),
    ),
    "later relation": refuted("0 <= x < 1 for x in [0, 1]", "0", fmpq(1)),
}

FORGERIES = {
    "a strict goal closed by a weak identity": (
        "positive term",
        proved("x^2 > 0 for x in reals", identity(square("x"))),
    ),
    "a weak proof of a strict claim": (
        "too weak",
        proved("x^2 > 0 for x in reals", identity(square("x")), strict=False),
    ),
    "a positive term of a weak hypothesis": (
        "wrong sign",
        proved("x > 0 for x >= 0", identity(positive=[0])),
    ),
    "a positive term of weight 0": (
        "weight",
        proved("0*x > 0 for x in reals", Identity(positive=Positive(ZERO))),
    ),
    "a square times a hypothesis that is only not 0": (
        "wrong sign",
        proved("x >= 0 for x in reals where x != 0", facts(0)),
    ),
    "a multiplier on an inequality": (
        "wrong sign",
        proved("x <= 0 for x >= 0", identity(zero=[(0, "-1")])),
    ),
    "a hypothesis that does not exist": (
        "no hypothesis",
        proved("x >= 0 for x in reals", facts(0)),
    ),
    "a dominated real variable": (
        "dominated",
        proved("2 + x >= 0 for x in reals", identity(square("1"), remainder=Dominated())),
    ),
    "a negative power of a real variable": (
        "unreduced",
        proved("0*x >= 0 for x in reals", Lemma(((((0, -1),), ONE),)).then(NOTHING, NOTHING)),
    ),
    "a negative product": (
        "negative",
        proved("-x >= 0 for x >= 0", Identity(summands=(Products((0,), ((-1, 1),)),))),
    ),
    "a product of equations": (
        "wrong sign",
        proved(
            "x >= 0 for x in reals where x != 0", Identity(summands=(Products((0,), ((1, 1),)),))
        ),
    ),
    "a summand negative at one point": (
        "negative at a point",
        proved(f"a + b + c >= -2 for {SIGNS}", triangle((1, 1, 2, 3), pattern="2 + a + b + c")),
    ),
    "a use of negative weight": (
        "negative weight",
        proved(f"a*b + b*c + a*c <= -1 for {SIGNS}", triangle((-1, 1, 2, 3))),
    ),
    "a pattern used at a character of another order": (
        "outside its pattern",
        proved(
            "2*re(z) >= -1 for z in roots(6)",
            triangle((1, 1), pattern="1 + 2*re(z)", orders=(3,), support=(A,), on="z in roots(3)"),
        ),
    ),
    "a pattern negated on an odd order": (
        "outside its pattern",
        proved(
            "2*re(z) <= 1 for z in roots(3)",
            triangle((1, -1), pattern="1 + 2*re(z)", orders=(3,), support=(A,), on="z in roots(3)"),
        ),
    ),
    "a pattern used at a real variable": (
        "infinite order",
        proved(
            "1 + x >= 0 for x in reals",
            triangle((1, 1), pattern="1 + a", orders=(2,), support=(A,)),
        ),
    ),
    "a negative local summand": (
        "negative at a point",
        proved(f"a >= 0 for {SIGNS}", Identity(summands=(Local(terms("a", SIGNS), ALL_SIGNS),))),
    ),
    "a strict goal with a zero": (
        "not positive",
        proved(f"a + 1 > 0 for {SIGNS}", Identity(remainder=ALL_SIGNS)),
    ),
    "a given hypothesis that is too weak": (
        "negative at a point",
        proved(f"a >= 0 for {SIGNS} where a + b >= 0", Identity(remainder=Pointwise((A, B), (0,)))),
    ),
    "another polynomial of the sums": (
        "stated polynomial",
        proved(f"(a + b + c)^2 >= 2 for {SIGNS}", Sums(SUM, terms("x^2 - 1"))),
    ),
    "a bound that fails at a sum's value": (
        "fails at a value",
        proved(f"(a + b)^2 >= 1 for {SIGNS}", Sums((terms("a + b", SIGNS),), terms("x^2 - 1"))),
    ),
    "a sum of real variables": (
        "infinite order",
        proved("x^2 >= 1 for x in reals", Sums((terms("x"),), terms("x^2 - 1"))),
    ),
    "an enumeration of a false claim": (
        "below the bound",
        proved("abs(1 + z) < 2 for z in roots(5)", Enumeration()),
    ),
    "an enumeration of an undefined claim": (
        "denominator is 0",
        proved("1/x >= 0 for x in {0, 1, 2}", Enumeration()),
    ),
    "an enumeration of an interval": (
        "finite domain",
        proved("x >= 0 for x in [-1, 1]", Enumeration()),
    ),
    "an enumeration that skips a relation": (
        "later relation",
        proved("0 <= x <= 1 for x in {0, 1, 2}", Enumeration()),
    ),
    "an enumeration below the root": (
        "whole proof",
        proved(TRIANGLE, Weakening(ZERO).then(Enumeration())),
    ),
    "a wrong step in integrality": (
        "off the stated lattice",
        proved(f"a*b + b*c + a*c >= 3 for {SIGNS}", integrality(0, 8, -fmpq(9, 2), PAIRS)),
    ),
    "a wrong offset in integrality": (
        "off the stated lattice",
        proved(f"a*b + b*c + a*c >= 0 for {SIGNS}", integrality(0, 4, -fmpq(3, 2), PAIRS)),
    ),
    "a bound that does not round up enough": (
        "round up",
        proved(f"a*b + b*c + a*c >= 0 for {SIGNS}", integrality(-1, 4, -fmpq(3, 2), PAIRS)),
    ),
    "integrality on a real variable": (
        "finite variables",
        proved(
            "x^2 - x >= 0 for x in reals",
            integrality(0, 1, -fmpq(1, 4), identity(square("x - 1/2"))),
        ),
    ),
    "integrality on irrational values": (
        "irrationally",
        proved("2*re(z) >= -1 for z in roots(5)", integrality(0, 1, -1, NOTHING)),
    ),
    "a weakening that strengthens": (
        "too weak",
        proved("x^2 >= 1 for x in reals", Weakening(-ONE).then(identity(square("x")))),
    ),
    "a weakening that drops strictness": (
        "too weak",
        proved("x^2 > 0 for x in reals", Weakening(ZERO).then(identity(square("x")))),
    ),
    "a contradiction that is only 0 >= 0": (
        "positive term",
        proved("x >= 5 for x in reals", Contradiction().then(NOTHING)),
    ),
    "a lemma that uses itself": (
        "no hypothesis",
        proved("x >= 0 for x in reals", Lemma(terms("x")).then(facts(0), facts(0))),
    ),
    "a lemma that is not real": (
        "not real",
        proved("0*x >= 0 for x in reals", Lemma(terms("I*x")).then(NOTHING, NOTHING)),
    ),
    "a weak lemma used as a strict one": (
        "wrong sign",
        proved(
            "x^2 > 0 for x in reals",
            Lemma(terms("x^2")).then(identity(square("x")), identity(positive=[0])),
        ),
    ),
    "a missing case": ("leaves 2 goals", proved(f"a >= 1 for {SIGNS}", Cases(A, 0).then(NOTHING))),
    "cases on a square of a generator": (
        "solved",
        proved("re(z) >= 1 for z in roots(4)", Cases(((0, 2),), 0).then(NOTHING, NOTHING)),
    ),
    "cases on a circle": (
        "infinite order",
        proved("re(u) >= 1 for u in circle", Cases(A, 0).then(NOTHING)),
    ),
    "a split without its zero": (
        "leaves 3 goals",
        proved("x^2 > 0 for x in reals", Split(terms("x"), True).then(NONZERO, NONZERO)),
    ),
    "a denominator that may vanish": (
        "wrong sign",
        proved(
            "x >= 1 for x in reals where x^2*(x - 1) >= 0",
            Lemma(terms("x^2")).then(identity(square("x")), Denominator(1).then(facts(0))),
        ),
    ),
    "a denominator of unknown sign": (
        "identity fails",
        proved(
            "1/x >= 0 for x in reals where x != 0",
            Denominator(0).then(identity(square("1"), zero=[(1, "1")])),
            identity(positive=[0]),
        ),
    ),
    "a quotient without its side goal": (
        "side goals",
        proved("x/x >= 1 for x in reals", identity(zero=[(0, "1")])),
    ),
    "a side goal that uses its own name": (
        "no hypothesis",
        proved("sqrt(x) >= 0 for x in reals", facts(1), identity(square("y"), zero=[(0, "-1")])),
    ),
    "a side goal that uses a later constraint": (
        "no hypothesis",
        proved("x >= 0 for x in reals where sqrt(x) >= 0, x >= 0", facts(3), facts(3)),
    ),
    "a chain without its later relation": (
        "side goals",
        proved("0 <= x^2 <= 1 for x in reals", identity(square("x"))),
    ),
    "a target that is no form": (
        "no form",
        proved(
            "x^2 >= x for x in reals", Scaling((0,)).then(NOTHING, identity(square("1", weight=2)))
        ),
    ),
    "a kept hypothesis that is no form": (
        "no form",
        proved("x <= 0 for x in [0, 1/2]", Scaling((0,), (0, 1)).then()),
    ),
    "a missing face": ("leaves 2 goals", proved(AM_GM, Scaling((0, 1)).then(FACES[0]))),
    "an odd form on one face": (
        "leaves 2 goals",
        proved("x^3 >= 0 for x in reals", Scaling((0,)).then(identity(square("1")))),
    ),
    "a strict form without the origin": (
        "leaves 2 goals",
        proved("x^2 > 0 for x in reals", Scaling((0,)).then(identity(positive=[]))),
    ),
    "scaling a circle": (
        "only real",
        proved("0*re(u) >= 0 for u in circle", Scaling((0,)).then(NOTHING)),
    ),
    "a cosine with its ends swapped": (
        "not that end",
        proved("x >= x^2 for x in [0, 1]", Cosine(((0, 1, 0),)).then(PARABOLA)),
    ),
    "a cosine on a half-line": (
        "not that end",
        proved("x <= 0 for x >= 0", Cosine(((0, 0, 0),)).then(NOTHING)),
    ),
    "a cosine on a curved end": (
        "not that end",
        proved("x >= x^2 for x >= 0 where 1 - x + x^2 >= 0", COSINE.then(PARABOLA)),
    ),
    "a tangent without the half turn": (
        "leaves 2 goals",
        proved("re(u) > -1 for u in circle", Tangent(0).then(Identity(positive=Positive(ONE * 2)))),
    ),
    "a tangent on roots of unity": (
        "no circle",
        proved("re(z) <= 1 for z in roots(3)", Tangent(0).then(NOTHING, NOTHING)),
    ),
    "a root that need not exist": (
        "identity fails",
        proved(
            "x >= 0 for x in reals",
            Naming(terms("x"), True).then(NOTHING, identity(square("y"), zero=[(0, "-1")])),
        ),
    ),
    "an inverse that need not exist": (
        "positive term",
        proved(
            "x^2 > 0 for x in reals", Naming(terms("x"), False).then(identity(square("x")), NOTHING)
        ),
    ),
    "an arc that is a hair longer": (
        "do not span",
        proved("sin(t) >= 0 for t in [0, 3.1416]", arc(0, 1, SINE)),
    ),
    "an arc that starts too late": (
        "do not span",
        proved("sin(t) >= 0 for t in [0, pi]", arc(0, 1, SINE, (fmpq(1, 10**30), 0))),
    ),
    "an arc of more than a turn": (
        "more than a turn",
        proved("sin(t) >= 0 for t in [0, 3*pi]", arc(0, 3, SINE)),
    ),
    "a closed arc taken as open": (
        "wrong sign",
        proved(
            "sin(t) > 0 for t in (0, pi]", arc(0, 1, Identity(positive=Positive(ONE * HALF, (0,))))
        ),
    ),
    "an arc of a whole angle": ("no arc", proved("sin(t) >= 0 for t in angles", arc(0, 1, SINE))),
    "a half angle past its arc": (
        "do not span",
        proved("sin(t/2) >= 0 for t in [0, 3*pi]", arc(0, 1, SINE)),
    ),
    "a relaxation of another kind": (
        "has no width",
        proved("x^2 >= 0 for x in reals", identity(square("x")), width=2),
    ),
    "an interval with two roots": (
        "exactly one root",
        refuted("(x^2 - 2)^2 > 0 for x in reals", "0", Root((-2, 0, 1), fmpq(-2), fmpq(2))),
    ),
    "a root outside the domain": (
        "outside the domain",
        refuted("(x^2 - 2)^2 > 0 for x in [0, 1.414]", "0", ROOT_2),
    ),
    "a point at an open end": (
        "outside the domain",
        refuted("x > 0 for x in (0, 1)", "0", fmpq(0)),
    ),
    "a point that breaks an equation": (
        "constraint",
        refuted("x < 0 for x in reals where x^2 = 2 + 1e-40", -ROOT_2, ROOT_2),
    ),
    "a point where the claim is undefined": (
        "denominator is 0",
        refuted("x/x > 1 for x in reals", "-1", fmpq(0)),
    ),
    "a negative radicand": ("radicand", refuted("sqrt(x)^2 >= 0 for x in reals", "-1", fmpq(-1))),
    "a value that is a hair off": (
        "stated value",
        refuted("(x^2 - 2)^2 + 1e-60 > 0 for x in reals", "0", ROOT_2),
    ),
    "an estimate from the wrong side": (
        "stated value",
        refuted("x >= 0 for x in [1, 2]", "-1", fmpq(1), exact=False),
    ),
    "a unit off the circle": (
        "outside the domain",
        refuted("re(z) <= 1 for z in circle", "1 - sqrt(2)", Unit(ROOT_2, ZERO)),
    ),
    "an angle a turn away from its arc": (
        "outside the domain",
        refuted("cos(t) < 1 for t in [1, 2*pi - 1]", "0", Turn(fmpq(1))),
    ),
    "an angle that cannot be halved": (
        "no multiple",
        refuted("sin(t/2) < 0 for t in angles", "-4/5", Angle(fmpq(0), 1, PYTHAGORAS)),
    ),
    "an equation that holds only modulo a turn": (
        "constraint",
        refuted(
            "cos(a) + cos(b) + cos(c) >= 1 for a, b, c in [0, pi] where a + b + c = pi",
            "-4",
            *[Turn(HALF)] * 3,
        ),
    ),
}
