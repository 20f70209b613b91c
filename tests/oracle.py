"""The claim language read by SymPy, for tests that must not lean on the package's own algebra."""

import sympy

FUNCTIONS = {
    "zeta": lambda n: sympy.exp(2 * sympy.pi * sympy.I / n),
    "conj": sympy.conjugate,
    "abs": sympy.Abs,
}


def read(text, **values):
    return sympy.sympify(text, {**FUNCTIONS, **values}, rational=True)
