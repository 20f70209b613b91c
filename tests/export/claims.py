"""Statements as users type them, by the part of the export that they reach."""

SCRIPTS = [
    "x*y <= 1/4 for x, y in [0, 1] where x + y = 1",
    "a/(b + c) + b/(c + a) + c/(a + b) >= 3/2 for a, b, c > 0",
    "sqrt(a*b) <= (a + b)/2 for a, b >= 0",
    "sqrt(1 + sqrt(x)) >= 1 for x >= 0",
    "x^-2 + x^2 >= 2 for x in reals where x != 0",
    "max(x^2, 1/4) >= x/2 for x in reals",
    "0 <= x^2 <= x <= sqrt(x) for x in [0, 1]",
    "0 > 0 for x, y in reals where x^2 + y^2 <= 1, x*y >= 1",
    "-x^2 <= -2^2 + 4 for x in reals",
    "x^2/(-(1 + 1) + 3) >= 0 for x in reals",
]
CASES = [
    "abs(abs(x) - abs(y)) <= abs(x - y) for x, y in reals",
    "x <= 2 for x in reals where abs(x - 1) <= min(1, 3 - x)",
    "x*n >= 0 for x >= 0, n in {0, 1/2, 7}",
    "eq(x, y) <= 1 - (x - y)^2/4 for x, y in {0, 1, 2}",
    "1/x <= 1 for x in {0, 1, 2} where x != 0",
    "1/(-x + 3) <= 1 for x in {0, 1, 2}",
    "1/abs(x) <= 1 for x in {-2, 1}",
]
GROUPS = [
    "sum(s[i]*s[i % 21 + 1] for i in 1..21) >= -19 for s[1..21] in {-1, 1}",
    "sum(eq(x[i], x[i % 9 + 1]) for i in 1..9) >= 1 for x[1..9] in {0, 1}",
    "1 + re(z) > 0 for z in roots(999)",
    "cos(2*pi*k/9) + cos(6*pi*k/9) >= -3/2 for k in Z(9)",
    "z + 1/z <= 1 for z in roots(6) where z != 1",
    "eq(a + b, 1) <= 1 - eq(a + b, 2) for a, b in Z(5)",
    "x^2 - x*n + 1 >= 0 for x in reals, n in {0, 1, 2}",
]
ANGLES = [
    "abs(1 + z) <= 2 for z in circle",
    "abs(z) + re(1/z) >= 0 for z in circle",
    "1/(2 + cos(t)) <= 1 for t in angles",
    "cos(t) >= 1/2 for t in [-1, 1]",
    "cos(t) > 0 for t in (-pi/2, pi/2)",
    "cos(t/2) + cos(t) >= 0 for t in [-2*pi/3, 2*pi/3]",
    "cos(t) > 0 for t in [0, sqrt(3) - 1]",
    "cos(a) + cos(b) + cos(c) <= 3/2 for a, b, c in [0, pi] where a + b + c = pi",
]
FALSE = [
    "x*(1 - x) > 0 for x in (0, 1]",
    "1/(-x + 3) >= 1 for x in [0, 1]",
    "0 < x^2 + 1 < 2 for x in [-1, 1]",
    "-1 <= sqrt(x) < sqrt(x + 1) - 1/2 <= 5 for x in [0, 3]",
    "(x^2 - 3)^2 > 0 for x in reals",
    "re(z) > -1 for z in roots(6)",
    "cos(2*pi*k/5) >= -0.8 for k in Z(5)",
    "cos(t) >= 0.6 for t in [-1, 1]",
    "cos(a) + cos(b) + cos(c) <= 1 for a, b, c in (0, pi) where a + b + c = pi",
]
BOUNDS = [
    "x^2 - x for x in [-1, 1]",
    "1/x for x >= 1",
    "x for x in reals where x^2 < 0",
    "cos(t) + cos(2*t) for t in angles",
    "re(z + z^2) for z in roots(5)",
    "x*y + y*z + x*z for x, y, z in {-1, 1}",
]
