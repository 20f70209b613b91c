"""Well-formed certificates with one fault each, and words from the reason to reject them."""

from trusted.documents import (
    DOMINATED,
    REMOVE,
    SINE,
    SQRT2,
    VALID,
    U,
    V,
    X,
    Z,
    constants,
    document,
    edited,
    function,
    gram,
    matrix,
    point,
    pointwise,
    proof,
    roots,
    squares,
)

BLOCK = "proof.blocks.0"
SIGN = function(X, x="signs")
IMAGINARY_UNIT = roots(4, (1, 1))


def forged(name, changes):
    return edited(VALID[name], changes)


def claims_sign_is_nonnegative(block):
    return document("proved", SIGN, ">=", proof=proof("0", block))


FORGERIES = {
    "a matrix that is not Hermitian": (
        "not Hermitian",
        forged("gram", {f"{BLOCK}.gram": matrix("1 -2", "0 1", denominator=2)}),
    ),
    "a complex symmetric matrix": (
        "not Hermitian",
        forged("gram", {f"{BLOCK}.gram": matrix("1 0", "0 1", order=4, p1=["0 1", "1"])}),
    ),
    "a zero pivot with a nonzero row": (
        "PSD",
        claims_sign_is_nonnegative(gram([[], U], matrix("0 1", "1 0", denominator=2))),
    ),
    "a negative diagonal": (
        "PSD",
        claims_sign_is_nonnegative(gram([[], U], matrix("1 1", "1 -1", denominator=2))),
    ),
    "a wrong witness": ("PSD", forged("witness", {f"{BLOCK}.witness": matrix("2 1")})),
    "a narrow witness": ("does not fit", forged("witness", {f"{BLOCK}.witness": matrix("1")})),
    "an irrational matrix that is not dominant": (
        "PSD",
        forged("irrational gram", {f"{BLOCK}.gram.parts.0.rows": ["1", "0 3"]}),
    ),
    "a basis of another shape": (
        "does not fit",
        forged("basis", {f"{BLOCK}.basis": matrix("1 -1", "0 0")}),
    ),
    "a negative weight": (
        "weight is negative",
        claims_sign_is_nonnegative(squares([[], U], ["1/4", "-1/4"], matrix("1 1", "1 -1"))),
    ),
    "a complex weight": ("not real", forged("squares", {f"{BLOCK}.weights": [IMAGINARY_UNIT]})),
    "a missing weight": ("do not fit", forged("squares", {f"{BLOCK}.weights": []})),
    "a short support": ("does not fit", forged("squares", {f"{BLOCK}.support": [[]]})),
    "a repeated character": ("repeated", forged("squares", {f"{BLOCK}.support.1": []})),
    "an unreduced character": ("unreduced", forged("squares", {f"{BLOCK}.support.1": [[0, 7]]})),
    "a zero exponent": ("unreduced", forged("squares", {f"{BLOCK}.support.0": [[0, 0]]})),
    "a negative index": ("outside", forged("squares", {f"{BLOCK}.support.1": [[-1, 1]]})),
    "a foreign character": ("outside", forged("squares", {f"{BLOCK}.support.1": V})),
    "a function that is not real": (
        "not real",
        document("proved", function(Z, z=3), ">=", "-2", proof=proof("0", remainder=pointwise(U))),
    ),
    "a complex bound": ("not real", forged("pointwise", {"proof.bound": IMAGINARY_UNIT})),
    # 2 cos(4 pi / 5) is negative, and its conjugate 2 cos(2 pi / 5) is positive.
    "a sign in the wrong embedding": (
        "too weak",
        document(
            "proved",
            function(roots(5, (2, 1), (3, 1))),
            ">=",
            proof=proof(roots(5, (2, 1), (3, 1))),
        ),
    ),
    "the other Gram convention": (
        "identity fails",
        forged("complex squares", {f"{BLOCK}.rows.parts.1.rows": ["0 1"]}),
    ),
    "an exponent that overflows 64 bits": (
        "identity fails",
        forged("complex squares", {f"{BLOCK}.support.1": [[0, 2**64 + 1]]}),
    ),
    "an error of 10^-40": ("identity fails", forged("squares", {"claim.right": f"1/{10**40}"})),
    "another status": ("shows proved", forged("squares", {"status": "refuted"})),
    "a status without its dual": (
        "shows proved",
        forged("squares", {"status": "support-too-small"}),
    ),
    "a claim that is only bounded": ("shows proved", forged("squares", {"status": "bounded"})),
    "a proof of no claim": ("shows bounded", forged("optimum", {"status": "proved"})),
    "a strict claim at bound 0": ("too weak", forged("squares", {"claim.relation": ">"})),
    "the reverse relation": ("identity fails", forged("squares", {"claim.relation": "<="})),
    "no evidence": ("too weak", forged("squares", {"proof": REMOVE})),
    "an unbound name": ("not bound", forged("squares", {"problem.variables.0.name": "w"})),
    "a wider interval": ("identity fails", forged("interval", {"problem.variables.0.high": "2"})),
    "division by a variable that vanishes": (
        "division",
        forged("interval", {"problem.expression": ["pow", X, -1]}),
    ),
    "a bare angle": ("angle", forged("angles", {"problem.expression": ["re", ["var", "t"]]})),
    "a cosine of no angle": ("angles", forged("angles", {"problem.variables.0.domain": "circle"})),
    "eq across domains": ("eq takes", forged("equality", {"problem.variables.0.domain": "signs"})),
    "a remainder without a rule": ("identity", forged("dominated", {"proof.remainder": REMOVE})),
    "a heavy remainder": ("outweighs", forged("dominated", {"proof.bound": "501/1000"})),
    "a heavy imaginary remainder": (
        "outweighs",
        forged("complex dominated", {"proof.bound": "1/1000"}),
    ),
    "a heavy term that only a block has": (
        "outweighs",
        forged("dominated", {f"{BLOCK}.support.1": [[0, 2]]}),
    ),
    "an understated sparsity": ("no quotient", forged("dominated", {"proof.blocks": []})),
    "a negative point": ("negative at a point", forged("pointwise", {"claim.right": "-49/100"})),
    "too few generators": ("outside", forged("pointwise", {"proof.remainder": pointwise()})),
    "dependent generators": (
        "independent",
        forged("pointwise", {"proof.remainder": pointwise(U, [[0, 2]])}),
    ),
    "a pointwise proof on a circle": (
        "infinite order",
        document("proved", SINE, ">=", proof=proof("0", remainder=pointwise(U))),
    ),
    "a table below its bound": ("below", forged("dense table", {"problem.values.1": "-1"})),
    "a table's axes swapped": ("value", forged("table point", {"point.coordinates": [1, 0]})),
    "a wrong value": ("value", forged("strict at a zero", {"point.value": "-1"})),
    "a wrong point beside a proof": ("value", forged("squares", {"point": point("7", 0)})),
    "a zero against a weak claim": (
        "too weak",
        forged("strict at a zero", {"claim.relation": ">="}),
    ),
    "an index past the order": ("outside", forged("strict at a zero", {"point.coordinates": [6]})),
    "a turn on a finite domain": (
        "outside",
        forged("strict at a zero", {"point.coordinates": [{"turn": "0"}]}),
    ),
    "too few coordinates": ("number", forged("equality", {"point.coordinates": [0]})),
    "a point off the circle": (
        "outside",
        forged("unit", {"point": point("-2", roots(4, (1, -2)))}),
    ),
    "a point off the interval": ("outside", forged("interval point", {"point": point("-7", "3")})),
    "a complex point of an interval": (
        "outside",
        forged("interval point", {"point.coordinates": [IMAGINARY_UNIT]}),
    ),
    "moments that are not PSD": ("PSD", forged("dual", {"dual.support.1": U})),
    "moments that are not real": ("conjugate", forged("dual", {"dual.moments.1.1": "3"})),
    "a zero functional": ("not positive", forged("dual", {"dual.moments": []})),
    "a functional that is 0 on a weak claim": (
        "not negative",
        forged("dual", {"claim.right": "-1"}),
    ),
    "a dual as a refutation": ("a dual does not", forged("dual", {"status": "refuted"})),
    "a dual without a claim": ("needs a claim", forged("dual", {"claim": REMOVE})),
    "a multiplier on a function": (
        "no such constraint",
        forged("squares", {"proof.multipliers": constants("1")}),
    ),
    "a width on a function": ("width", forged("squares", {"proof.width": 2})),
    "colours on a cut": ("colors", forged("cut", {"proof.colors": 2})),
    "an inequality on a cut": ("no such constraint", forged("cut", {f"{BLOCK}.constraint": 0})),
    "rounding past the next multiple": ("too weak", forged("integrality", {"proof.bound": "0"})),
    "integrality with fractional weights": (
        "too weak",
        forged(
            "integrality",
            {"problem.clauses.0.0": "1/2", "problem.clauses.1.0": "1/2", "point": REMOVE},
        ),
    ),
    "integrality on a function": (
        "too weak",
        document("proved", function("1/2"), ">=", proof=proof("-1/2", remainder=DOMINATED)),
    ),
    "an irrational bound to round": ("rational", forged("integrality", {"proof.bound": SQRT2})),
    "a contradiction from 0 = 0": ("positive", forged("contradiction", {"proof": proof("0")})),
    "a soft clause taken for hard": (
        "too weak",
        forged("contradiction", {"problem.clauses.0.0": "99"}),
    ),
    "the heavier of two soft clauses": (
        "too weak",
        forged("soft inequalities", {"claim.right": "5"}),
    ),
    "an upper bound from a contradiction": (
        "shows refuted",
        forged("contradiction", {"claim.relation": "<="}),
    ),
    "a missing clause": (
        "no such clause",
        forged("contradiction", {"proof.multipliers.1.constraint": 2}),
    ),
    "a complex multiplier": (
        "not real",
        forged("contradiction", {"proof.multipliers.0.terms.0.1": IMAGINARY_UNIT}),
    ),
    "a long clause without its new variable": (
        "identity fails",
        forged("long clauses", {"proof.width": REMOVE, "problem.clauses.1.1": [1]}),
    ),
    "a broken hard clause": ("hard clause", forged("model", {"point.coordinates": [0, 0]})),
    "a cut below its optimum": ("shows refuted", forged("cut", {"claim.relation": "<"})),
    "one colour more": ("shows refuted", forged("coloring", {"claim.right": "3"})),
    "an identity for other colours": ("identity fails", forged("coloring", {"proof.colors": 3})),
    "no colours": ("colors", forged("coloring", {"proof.colors": REMOVE})),
    "a colouring refuted by 0 = 0": (
        "positive",
        forged("coloring", {"proof": proof("0", colors=9)}),
    ),
    "a missing edge": ("no hypothesis", forged("coloring", {"problem.edges.2": REMOVE})),
    "an improper colouring": ("one colour", forged("coloring", {"point": point("2", 0, 1, 1)})),
}
