"""Which files are readable, in either version."""

from __future__ import annotations

import itertools
import json
import zlib
from functools import partial
from math import prod

from .angles import Angle
from .answers import Json, Unreadable
from .cyclotomic import number
from .shapes import Shape, array, either, exactly, integer, record, text

WHOLE = "(0|-?[1-9][0-9]*)"
LETTERS = "_A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u017f\u0391-\u03a1\u03a3-\u03f5\u0400-\u045f"
RESERVED = "I|pi|for|in|zeta|sqrt|conj|re|im|abs|cos|sin|eq"
NAME = text(rf"(?!({RESERVED})\Z)[{LETTERS}][{LETTERS}0-9]*")
STRING = text(".*")
INTEGER = integer()
RATIONAL = text(f"{WHOLE}(/[1-9][0-9]*)?")
NUMBER = either(RATIONAL, record(order=integer(1), terms=array(exactly(INTEGER, RATIONAL))))
CHARACTER = array(exactly(INTEGER, INTEGER))
SUPPORT = array(CHARACTER)
TERMS = array(exactly(CHARACTER, NUMBER))
ROWS = array(text(f"({WHOLE}( {WHOLE})*)?"))
DENOMINATOR = text("[1-9][0-9]*")
INDEX = integer(0)
INDICES = array(INDEX)
MULTIPLES = array(exactly(STRING, either(INTEGER, RATIONAL)))
MATRIX_KEYS = record(
    shape=exactly(integer(0), integer(0)),
    order=integer(1),
    denominator=DENOMINATOR,
    parts=array(record(power=INTEGER, rows=ROWS)),
)


def is_matrix(data: Json) -> bool:
    return MATRIX_KEYS(data) and all(
        len(part["rows"]) == data["shape"][0]
        and all(len(row.split()) <= data["shape"][1] for row in part["rows"])
        for part in data["parts"]
    )


def is_real_number(data: Json) -> bool:
    return NUMBER(data) and number(data).is_real()


def is_expression(version: int, data: Json) -> bool:
    operand = partial(is_expression, version)
    integer_multiples = array(exactly(STRING, INTEGER))
    match data:
        case ["add" | "mul", *operands]:
            return all(map(operand, operands))
        case ["neg" | "conj" | "re" | "im" | "abs2", e]:
            return operand(e)
        case ["pow", base, exponent]:
            return operand(base) and INTEGER(exponent)
        case ["cos" | "sin", angles, phase] if version == 1:
            return integer_multiples(angles) and RATIONAL(phase)
        case ["var", name]:
            return STRING(name)
        case ["eq", first, second]:
            return STRING(first) and STRING(second)
        case ["zeta", n]:
            return integer(1)(n)
        case ["sqrt", q]:
            return RATIONAL(q)
        case _ if version == 1:
            pass
        case ["abs" | "root", _] | ["agree", _, _] | ["min" | "max", *_]:
            return all(map(operand, data[1:]))
        case ["exp" | "cos" | "sin", multiples, phase]:
            return MULTIPLES(multiples) and RATIONAL(phase)
        case ["congruent", multiples, shift]:
            return integer_multiples(multiples) and INTEGER(shift)
    return NUMBER(data)


EXPRESSION_1, EXPRESSION_2 = partial(is_expression, 1), partial(is_expression, 2)
END = either(
    record({"pi": RATIONAL}, closed=is_real_number), record({"pi": RATIONAL}, open=is_real_number)
)
VARIABLE_1 = either(
    record(name=NAME, domain=text("roots"), order=integer(1)),
    record(name=NAME, domain=text("signs|bits|circle|angles")),
    record(name=NAME, domain=text("interval"), low=is_real_number, high=is_real_number),
)
VARIABLE_2 = either(
    VARIABLE_1,
    record(name=NAME, domain=text("residues"), order=integer(1)),
    record(name=NAME, domain=text("set"), members=array(is_real_number)),
    record({"low": END, "high": END}, name=NAME, domain=text("line|arc")),
)
CONSTRAINT = either(
    record(left=EXPRESSION_2, relation=text("[<>]=?|!?="), right=EXPRESSION_2),
    record(angles=MULTIPLES, pi=RATIONAL),
)
FUNCTION_1 = record(kind=text("function"), variables=array(VARIABLE_1), expression=EXPRESSION_1)
FUNCTION_2 = record(
    {"where": array(CONSTRAINT)},
    kind=text("function"),
    variables=array(VARIABLE_2),
    expression=EXPRESSION_2,
)
WEIGHT = text("hard|(0|[1-9][0-9]*)(/[1-9][0-9]*)?")
OTHER_PROBLEM = either(
    record(kind=text("table"), orders=array(integer(1)), values=array(is_real_number)),
    record(kind=text("formula"), size=integer(0), clauses=array(exactly(WEIGHT, array(INTEGER)))),
    record(kind=text("cut"), size=integer(0), edges=array(exactly(INTEGER, INTEGER, RATIONAL))),
    record(kind=text("coloring"), size=integer(0), edges=array(exactly(INTEGER, INTEGER))),
)


def has_ordered_domain(variable: Json) -> bool:
    match variable:
        case {"domain": "interval", "low": low, "high": high}:
            return number(low) <= number(high)
        case {"members": members}:
            values = list(map(number, members))
            return bool(values) and all(a < b for a, b in itertools.pairwise(values))
    ends = [variable[side] for side in ("low", "high") if side in variable]
    closed = sum("closed" in end for end in ends)
    if variable["domain"] == "line" and (closed == 2 or any(Angle.of_end(e).pi for e in ends)):
        return False
    if len(ends) < 2:
        return True
    return (Angle.of_end(ends[1]) - Angle.of_end(ends[0])).sign() >= (0 if closed == 2 else 1)


def is_problem(function: Shape, data: Json) -> bool:
    if not (function(data) or OTHER_PROBLEM(data)):
        return False
    match data:
        case {"variables": variables}:
            return len({v["name"] for v in variables}) == len(variables) and all(
                map(has_ordered_domain, variables)
            )
        case {"orders": orders, "values": values}:
            return 1 <= len(orders) <= 64 and len(values) == prod(orders)
        case {"clauses": clauses, "size": size}:
            return all(1 <= abs(x) <= size for _, literals in clauses for x in literals)
    return all(
        min(a, b) >= 1 and max(a, b) <= data["size"] and (a != b or data["kind"] == "cut")
        for a, b, *_ in data["edges"]
    )


def blocks(**optional: Shape) -> Shape:
    squares = record(
        optional, kind=text("squares"), support=SUPPORT, weights=array(NUMBER), rows=is_matrix
    )
    gram = record(
        optional | {"basis": is_matrix},
        kind=text("gram"),
        support=SUPPORT,
        gram=is_matrix,
        witness=is_matrix,
    )
    return array(either(squares, gram))


def remainder(**optional: Shape) -> Shape:
    pointwise = record(optional, rule=text("pointwise"), generators=SUPPORT)
    return either(record(rule=text("dominated")), pointwise)


MULTIPLIERS = array(record(constraint=INDEX, terms=TERMS))
PROOF_1 = record(
    {"multipliers": MULTIPLIERS, "remainder": remainder(), "width": INDEX, "colors": INDEX},
    bound=NUMBER,
    blocks=blocks(constraint=INDEX),
)
SUMMAND = either(
    record(
        {"denominator": DENOMINATOR},
        kind=text("values"),
        orders=INDICES,
        pattern=TERMS,
        support=SUPPORT,
        uses=ROWS,
    ),
    record(kind=text("local"), terms=TERMS, check=record({"given": INDICES}, generators=SUPPORT)),
    record({"denominator": DENOMINATOR}, kind=text("products"), factors=INDICES, terms=ROWS),
)
RELATION = {"relation": text(">=?")}
BEARING = record({"slope": RATIONAL}, pi=RATIONAL)


def step(name: str, optional: dict[str, Shape] | None = None, /, **required: Shape) -> Shape:
    return record(optional, rule=text(name), children=INDEX, **required)


STEP = either(
    step(
        "identity",
        {
            "blocks": blocks(times=INDICES),
            "multipliers": MULTIPLIERS,
            "summands": array(SUMMAND),
            "positive": record({"times": INDICES}, weight=NUMBER),
            "remainder": remainder(given=INDICES),
        },
    ),
    step("sums", {"given": array(exactly(INDEX, TERMS))}, sums=array(TERMS), outer=TERMS),
    step("enumeration|contradiction"),
    step("integrality", RELATION, offset=NUMBER, step=RATIONAL, bound=NUMBER),
    step("weakening", RELATION, bound=NUMBER),
    step("lemma|split", RELATION, terms=TERMS),
    step("cases", character=CHARACTER, axis=INDEX),
    step("denominator", hypothesis=INDEX),
    step("scaling", {"keep": INDICES}, axes=INDICES),
    step("cosine", intervals=array(exactly(INDEX, INDEX, INDEX))),
    step("tangent", axis=INDEX),
    step("name", terms=TERMS, of=text("root|inverse")),
    step("propagation", atoms=ROWS, soft=ROWS, hard=ROWS, unit=RATIONAL, derived=array(STRING)),
    step("arc", arc=INDEX, start=BEARING, end=BEARING),
)


def is_tree(data: Json) -> bool:
    if not array(STEP)(data):
        return False
    owed = list(itertools.accumulate((item["children"] - 1 for item in data), initial=1))
    return all(owed[:-1]) and owed[-1] == 0


RELAXATION = record(
    {
        "width": INDEX,
        "assumed": INDICES,
        "colors": INDEX,
        "intervals": text("lines|circles"),
        "cover": INDEX,
    }
)
TURN = record(turn=RATIONAL)
ROOT = record(root=array(text(WHOLE)), low=RATIONAL, high=RATIONAL)
VALUE = either(NUMBER, ROOT)
UNIT = either(NUMBER, record(re=VALUE, im=VALUE))
COORDINATES = array(
    either(INTEGER, TURN, ROOT, UNIT, record(pi=RATIONAL, times=INTEGER, unit=UNIT))
)
CLAIM_2 = record(relation=text("[<>]=?"), right=EXPRESSION_2)
KEYS_1: dict[str, Shape] = {
    "format": text("fsos-certificate"),
    "version": lambda data: INTEGER(data) and data in (1, 2),
    "status": text("proved|refuted|bounded|support-too-small"),
    "problem": partial(is_problem, FUNCTION_1),
    "claim": record(relation=text("[<>]=?"), right=EXPRESSION_1),
    "proof": PROOF_1,
    "point": record(coordinates=array(either(INTEGER, TURN, NUMBER)), value=NUMBER),
    "dual": record(support=SUPPORT, moments=TERMS, witness=is_matrix),
}
KEYS_2: dict[str, Shape] = KEYS_1 | {
    "problem": partial(is_problem, FUNCTION_2),
    "claim": CLAIM_2,
    "chain": array(CLAIM_2),
    "sense": text("max"),
    "proof": record(
        RELATION | {"relaxation": RELAXATION, "sides": array(is_tree)}, bound=NUMBER, step=is_tree
    ),
    "point": either(
        record(coordinates=COORDINATES, value=VALUE),
        record(coordinates=COORDINATES, estimate=VALUE),
    ),
}


def read(content: bytes) -> Json:
    """The document in a file, if it meets every rule of Form."""

    def without_repeats(pairs: list[tuple[str, Json]]) -> Json:
        if len(dict(pairs)) != len(pairs):
            raise Unreadable("an object has a key twice")
        return dict(pairs)

    def forbid(token: str) -> None:
        raise Unreadable(f"{token} is not an integer")

    try:
        if content.startswith(b"\x1f\x8b"):
            member = zlib.decompressobj(16 + zlib.MAX_WBITS)
            content = member.decompress(content)
            if not member.eof or member.unused_data:
                raise Unreadable("not exactly one gzip member")
        document = json.loads(
            content.decode(json.detect_encoding(content)),
            object_pairs_hook=without_repeats,
            parse_float=forbid,
            parse_constant=forbid,
        )
    except (ValueError, zlib.error) as error:
        raise Unreadable(str(error)) from error
    if not isinstance(document, dict):
        raise Unreadable("not a JSON object")
    keys = KEYS_2 if document.get("version") == 2 else KEYS_1
    for key in ("format", "version", "status", "problem", *document):
        if key not in document or key not in keys or not keys[key](document[key]):
            raise Unreadable(f"the key {key!a} is missing, unknown or malformed")
    kind, has_claim = document["problem"]["kind"], "claim" in document
    if document.get("chain") and not (kind == "function" and has_claim):
        raise Unreadable("a chain needs a claim about a function")
    if "sense" in document and (has_claim or kind not in ("function", "table")):
        raise Unreadable("a sense needs a function or table without a claim")
    return document
