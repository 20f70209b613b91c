"""Certificates as JSON data, each worked out from an identity and not by the prover."""

import copy
import json

from fsos_exact.trusted.checker import check
from fsos_exact.trusted.files import loads

U, V, W = ([[index, 1]] for index in range(3))
X, Y, Z = (["var", name] for name in "xyz")
DOMINATED = {"rule": "dominated"}
REMOVE = object()


def roots(order, *terms):
    return {"order": order, "terms": [[power, str(c)] for power, c in terms]}


SQRT2 = roots(8, (1, 1), (7, 1))


def matrix(*rows, columns=None, denominator=1, order=1, **powers):
    """The rows of the rational part, and p1=[...] for the part of power 1."""
    parts = {0: list(rows)} | {int(key[1:]): lines for key, lines in powers.items()}
    return {
        "shape": [len(rows), len(rows[0].split()) if columns is None else columns],
        "order": order,
        "denominator": str(denominator),
        "parts": [{"power": power, "rows": lines} for power, lines in parts.items()],
    }


def squares(support, weights, rows, **more):
    return {"kind": "squares", "support": support, "weights": weights, "rows": rows, **more}


def gram(support, entries, witness=None, **more):
    witness = witness or matrix(columns=entries["shape"][0])
    return {"kind": "gram", "support": support, "gram": entries, "witness": witness, **more}


def function(expression, **domains):
    def variable(name, domain):
        if isinstance(domain, int):
            return {"name": name, "domain": "roots", "order": domain}
        if isinstance(domain, str):
            return {"name": name, "domain": domain}
        return {"name": name, "domain": "interval", "low": domain[0], "high": domain[1]}

    variables = [variable(*item) for item in domains.items()]
    return {"kind": "function", "variables": variables, "expression": expression}


def table(orders, values):
    return {"kind": "table", "orders": orders, "values": values}


def formula(size, *clauses):
    return {"kind": "formula", "size": size, "clauses": list(clauses)}


def proof(bound, *blocks, **more):
    return {"bound": bound, "blocks": list(blocks), **more}


def pointwise(*generators):
    return {"rule": "pointwise", "generators": list(generators)}


def point(value, *coordinates):
    return {"coordinates": list(coordinates), "value": value}


def constants(*values):
    """A constant multiplier for each constraint in turn."""
    return [{"constraint": k, "terms": [[[], value]]} for k, value in enumerate(values)]


def document(status, problem, relation=None, right="0", **evidence):
    data = {"format": "fsos-certificate", "version": 1, "status": status, "problem": problem}
    if relation:
        data["claim"] = {"relation": relation, "right": right}
    return data | evidence


def verdict_of(data, **options):
    return check(loads(json.dumps(data).encode()), **options)


def edited(data, changes):
    """A copy with new values at dotted paths."""
    data = json.loads(json.dumps(data))
    for path, value in changes.items():
        *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
        node = data
        for step in steps:
            node = node[step]
        if value is REMOVE:
            del node[last]
        else:
            node[last] = copy.deepcopy(value)
    return data


def members(node, prefix=""):
    """Every dotted path in JSON data, with its value."""
    if isinstance(node, dict | list):
        for key, value in node.items() if isinstance(node, dict) else enumerate(node):
            yield f"{prefix}{key}", value
            yield from members(value, f"{prefix}{key}.")


COSINE = function(["add", "1", ["neg", ["re", Z]]], z=6)
SINE = function(["add", "1", ["im", Z]], z="circle")
HALF_SQUARE = squares([[], U], ["1/2"], matrix("1 -1"))
TRIANGLE = [[1, 2], [2, 3], [1, 3]]
SUM_OF_THREE = matrix("1 1 1")

VALID = {
    # 1 - re(z) = |1 - z|^2 / 2
    "squares": document("proved", COSINE, ">=", proof=proof("0", HALF_SQUARE)),
    # 1 + im(z) = |1 - i z|^2 / 2
    "complex squares": document(
        "proved",
        SINE,
        ">=",
        proof=proof("0", squares([[], U], ["1/2"], matrix("1 0", order=4, p1=["0 -1"]))),
    ),
    # 2 - re(z) = 3/4 |1 - z|^2 + 1/4 |1 + z|^2
    "unequal weights": document(
        "proved",
        COSINE,
        ">=",
        "-1",
        proof=proof("0", squares([[], U], ["3/4", "1/4"], matrix("1 -1", "1 1"))),
    ),
    "gram": document(
        "proved",
        COSINE,
        ">=",
        proof=proof("0", gram([[], U], matrix("1 -1", "-1 1", denominator=2))),
    ),
    "witness": document(
        "proved",
        function(["pow", ["add", "1", ["mul", "2", X]], 2], x="signs"),
        ">=",
        proof=proof("0", gram([[], U], matrix("1 2", "2 4"), matrix("1 2"))),
    ),
    "basis": document(
        "proved",
        COSINE,
        ">=",
        proof=proof("0", gram([[], U], matrix("1", denominator=2), basis=matrix("1 -1"))),
    ),
    # The diagonal is 2, and the other entries are sqrt(2) = zeta(8) - zeta(8)^3.
    "irrational gram": document(
        "proved",
        function(["add", "4", ["mul", ["sqrt", "8"], X]], x="signs"),
        ">=",
        proof=proof(
            "0", gram([[], U], matrix("2 0", "0 2", order=8, p1=["0 1", "1"], p7=["0 1", "1"]))
        ),
    ),
    # x (1 - x) = |1 - u^2|^2 / 16
    "interval": document(
        "proved",
        function(["pow", X, 2], x=("0", "1")),
        "<=",
        X,
        proof=proof("0", squares([[], [[0, 2]]], ["1/16"], matrix("1 -1"))),
    ),
    "angles": document(
        "proved",
        function(["cos", [["t", 1]], "0"], t="angles"),
        "<",
        "2",
        proof=proof("1", HALF_SQUARE),
    ),
    "dominated": document(
        "proved",
        COSINE,
        ">",
        "-1/2",
        proof=proof("1/2", squares([[], U], ["1/4"], matrix("1 -1")), remainder=DOMINATED),
    ),
    "complex dominated": document(
        "proved",
        SINE,
        ">=",
        proof=proof(
            "0", squares([[], U], ["1/4"], matrix("1 0", order=4, p1=["0 -1"])), remainder=DOMINATED
        ),
    ),
    "pointwise": document(
        "proved",
        function(["re", Z], z=3),
        ">=",
        "-1/2",
        proof=proof("0", remainder=pointwise(U)),
    ),
    "optimum": document("bounded", COSINE, proof=proof("0", HALF_SQUARE), point=point("0", 0)),
    "strict at a zero": document("refuted", COSINE, ">", point=point("0", 0)),
    "turn": document("refuted", SINE, ">=", "1", point=point("-1", {"turn": "3/4"})),
    "unit": document(
        "refuted", SINE, ">=", "1", point=point("-4/5", roots(4, (0, "3/5"), (1, "-4/5")))
    ),
    "interval point": document(
        "refuted", function(["pow", X, 2], x=("0", "2")), "<", "2", point=point("0", SQRT2)
    ),
    "equality": document(
        "refuted", function(["eq", "x", "y"], x="bits", y="bits"), ">", point=point("0", 0, 1)
    ),
    "dual": document(
        "support-too-small",
        COSINE,
        ">=",
        dual={
            "support": [[], [[0, 2]]],
            "moments": [[[], "1"], [U, "2"], [[[0, 5]], "2"]],
            "witness": matrix(columns=2),
        },
    ),
    "dense table": document(
        "proved", table([3], ["0", "1", SQRT2]), ">=", proof=proof("0", remainder=pointwise(U))
    ),
    "table squares": document(
        "bounded", table([4], ["0", "1", "2", "1"]), proof=proof("0", HALF_SQUARE)
    ),
    "table point": document(
        "refuted", table([2, 2], ["0", "-1", "2", "1"]), ">=", point=point("-1", 0, 1)
    ),
    # The cost is 2 at both points, so a bound of 1/2 rounds up to it.
    "integrality": document(
        "proved",
        formula(1, ["2", [1]], ["2", [-1]]),
        ">=",
        "2",
        proof=proof("1/2", width=1, remainder=DOMINATED),
        point=point("2", 1),
    ),
    # 0 = 1 - (1 - b) - b
    "contradiction": document(
        "proved",
        formula(1, ["hard", [1]], ["hard", [-1]]),
        ">=",
        "100",
        proof=proof("1", multipliers=constants("-1", "-1")),
    ),
    # 0 = 1 + (b - 1) + (-b), where each clause costs at least 3 if it fails.
    "soft inequalities": document(
        "proved",
        formula(1, ["3", [1]], ["5", [-1]]),
        ">=",
        "3",
        proof=proof("1", *(squares([[]], ["1"], matrix("1"), constraint=k) for k in (0, 1))),
    ),
    # r + s = 1 + (b + r - 1) + (s - b)
    "long clauses": document(
        "bounded",
        formula(1, ["1", [1]], ["1", [-1]]),
        proof=proof(
            "1", *(squares([[]], ["1"], matrix("1"), constraint=k) for k in (0, 1)), width=0
        ),
    ),
    "model": document(
        "refuted", formula(2, ["hard", [1]], ["1", [-1, 2]]), ">=", "1", point=point("0", 1, 1)
    ),
    # -cut = -9/4 + (u + v + w)^2 / 4
    "cut": document(
        "proved",
        {"kind": "cut", "size": 3, "edges": [[a, b, "1"] for a, b in TRIANGLE]},
        "<=",
        "2",
        proof=proof("-9/4", squares([U, V, W], ["1/4"], SUM_OF_THREE)),
        point=point("2", 0, 0, 1),
    ),
    # 0 = 3 + (u + v + w)^2 - 4 * (the sum of eq over the edges)
    "coloring": document(
        "proved",
        {"kind": "coloring", "size": 3, "edges": TRIANGLE},
        ">",
        "2",
        proof=proof(
            "3",
            squares([U, V, W], ["1"], SUM_OF_THREE),
            colors=2,
            multipliers=constants("-4", "-4", "-4"),
        ),
        point=point("3", 0, 1, 2),
    ),
}
