"""Certificates with every kind of evidence, written out so that no search is involved."""

from dataclasses import replace
from fractions import Fraction as Q

from flint import fmpq

from fsos_exact.readers import parse_statement
from fsos_exact.trusted.algebra.cyclotomic import HALF, ONE, ZERO, Cyclotomic, I
from fsos_exact.trusted.algebra.matrix import Matrix
from fsos_exact.trusted.certificate import (
    Certificate,
    Dominated,
    Dual,
    Gram,
    Multiplier,
    Point,
    Pointwise,
    Proof,
    Squares,
    Status,
    Turn,
)
from fsos_exact.trusted.format.version1 import dense_table_proof
from fsos_exact.trusted.language.domains import group_of
from fsos_exact.trusted.language.expression import Number
from fsos_exact.trusted.statement import (
    Claim,
    Clause,
    Coloring,
    Cut,
    Formula,
    Relation,
    Statement,
    Table,
)

Z6 = "1 - (z + conj(z))/2 >= 0 for z in roots(6)"
MOTZKIN = "x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1 >= 0 for x, y in [-2, 2]"
number, matrix = Cyclotomic.of, Matrix.from_rows


def characters(text, *exponents):
    return tuple(map(group_of(parse_statement(text).problem.variables).from_exponents, exponents))


def squares(support, weights, rows, constraint=None):
    return Squares(support, tuple(map(number, weights)), matrix(rows), constraint)


def proved(text, *blocks, bound=0, remainder=None):
    proof = Proof(number(bound), blocks, remainder=remainder)
    return Certificate(parse_statement(text), Status.PROVED, proof)


def point(statement, *coordinates):
    value = statement.target_at(coordinates)
    return Point(coordinates, value if statement.sense > 0 else -value)


def refuted(text, *coordinates):
    statement = parse_statement(text)
    return Certificate(statement, Status.REFUTED, point=point(statement, *coordinates))


def claim(relation, value):
    return Claim(Relation(relation), Number.of(value))


def z6():
    return proved(Z6, squares(characters(Z6, [0], [1]), [Q(1, 8)], [[-2, 2]]))


def parabola():
    text = "x - x^2 >= 0 for x in [0, 1]"
    return proved(text, squares(characters(text, [0], [2]), [Q(1, 16)], [[1, -1]]))


def gram():
    text = "10 + 2*re((1 + 2*I)*z) - 2*im(z^2) > 1/2 for z in circle"
    entries = [[3, 1 + I, I], [1 - I, 3, I], [-I, -I, 3]]
    block = Gram(characters(text, [0], [1], [2]), matrix(entries), matrix([[HALF, HALF, 0]]))
    return proved(text, block, bound=HALF)


def gram_in_a_face():
    text = "3*abs(1 - z)^2 + 2*re(I*conj(1 - z)*(1 - w)) + 2*abs(1 - w)^2 >= 0 for z, w in roots(5)"
    support = characters(text, [0, 0], [1, 0], [0, 1])
    basis = matrix([[1, -1, 0], [1, 0, -1]])
    return proved(text, Gram(support, matrix([[3, I], [-I, 2]]), matrix([[1, 0]]), basis))


def dominated():
    text = "re((1 + I)*z) + s/2 + b*cos(t) <= 6 for z in roots(7), s in {-1, 1}, b in {0, 1}, "
    text += "t in angles"
    first = characters(text, [0, 0, 0, 0], [1, 0, 0, 0], [0, 0, 1, 0])
    second = characters(text, [0, 1, 0, 0], [0, 0, 0, 1])
    blocks = squares(first, [Q(1, 4)], [[1, 1, 0]]), squares(second, [0], [[1, 1]])
    return proved(text, *blocks, remainder=Dominated())


def pointwise():
    text = "re(z^2) + s*sqrt(2)/4 + 1 > 0 for z in roots(6), s in {-1, 1}"
    return proved(text, bound=Q(1, 10), remainder=Pointwise(characters(text, [2, 0], [0, 1])))


def table():
    values = Table((2, 3), tuple(map(number, [1, 2, Q(1, 2), 7, 3, 4])))
    statement = Statement(values, claim(">=", Q(1, 2)))
    return Certificate(statement, Status.PROVED, dense_table_proof(values, ZERO))


def bounded():
    text = "x^2 - x for x in [-1, 1]"
    statement = parse_statement(text)
    block = squares(characters(text, [-1], [0], [1]), [Q(1, 4)], [[1, -1, 1]])
    proof = Proof(number(Q(-1, 4)), (block,))
    return Certificate(statement, Status.BOUNDED, proof, point(statement, HALF))


def too_small():
    support = characters(Z6, [0])
    moments = tuple(zip(characters(Z6, [0], [1], [-1]), map(number, [1, 2, 2])))
    dual = Dual(support, moments, matrix([[0]]))
    return Certificate(parse_statement(Z6), Status.SUPPORT_TOO_SMALL, dual=dual)


def triangle_cut():
    statement = Statement(Cut(3, ((1, 2, fmpq(1)), (2, 3, fmpq(1)), (1, 3, fmpq(1)))))
    block = squares((((0, 1),), ((1, 1),), ((2, 1),)), [Q(1, 4)], [[1, 1, 1]])
    proof = Proof(number(Q(-9, 4)), (block,))
    return Certificate(statement, Status.BOUNDED, proof, point(statement, 0, 1, 1))


def contradiction():
    """x1 by an inequality, and not x1 by an equation."""
    formula = Formula(1, (Clause((1,), None), Clause((-1,), None)))
    block = squares(((),), [1], [[1]], constraint=0)
    proof = Proof(ONE, (block,), (Multiplier(1, (((), -ONE),)),))
    return Certificate(Statement(formula), Status.BOUNDED, proof)


def long_clause():
    """With width 1, the clause x1 or x2 gets a variable of its own."""
    formula = Formula(2, tuple(Clause(c, fmpq(1)) for c in [(1, 2), (-1,), (-2,)]))
    proof = Proof(ONE, (squares(((),), [1], [[1]], constraint=0),), width=1)
    return Certificate(Statement(formula, claim(">=", 1)), Status.PROVED, proof)


def triangle_coloring():
    statement = Statement(Coloring(3, ((1, 2), (2, 3), (1, 3))), claim(">", 2))
    block = squares((((0, 1),), ((1, 1),), ((2, 1),)), [1], [[1, 1, 1]])
    multipliers = tuple(Multiplier(edge, (((), number(-4)),)) for edge in range(3))
    return Certificate(statement, Status.PROVED, Proof(number(3), (block,), multipliers, colors=2))


def refuted_by_proof():
    cut = triangle_cut()
    statement = replace(cut.statement, claim=claim(">=", 3))
    return Certificate(statement, Status.REFUTED, cut.proof)


def counterexample():
    text = "re(z) + s + b + x + cos(t) + re(w) > 9 for z in roots(6), s in {-1, 1}, b in {0, 1}, "
    text += "x in [0, 1], t in angles, w in circle"
    return refuted(text, 2, 1, 1, number(Q(1, 3)), Turn(fmpq(1, 7)), (3 + 4 * I) / 5)


CLAIM_PROOFS = [z6, parabola, gram, gram_in_a_face, dominated, pointwise, table, bounded]
OPTIMUM_PROOFS = [triangle_cut, contradiction, long_clause, triangle_coloring, refuted_by_proof]
EVERY_KIND = [*CLAIM_PROOFS, *OPTIMUM_PROOFS, too_small, counterexample]
