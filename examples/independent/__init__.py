"""The parts of second_checker.py. Each follows a section of docs/format.md.

answers                               the two ways to fail
cyclotomic, balls, algebraic, angles  exact numbers and their signs
shapes, form                          which files are readable
series, matrices, remainders          the algebra of an identity
expressions, goals, functions         from a statement to a goal
leaves, propagation, rules            the steps of a proof
points, optima, version1, version2    what the evidence shows
"""
