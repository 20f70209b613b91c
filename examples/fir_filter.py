"""Certify the ripple of a linear-phase FIR filter at every frequency of a band, not on a grid.

With symmetric taps the gain is A(w) = h[0] + 2 * sum of h[k] * cos(k w). That is a polynomial in
x = cos(w), by Chebyshev's polynomials, and a band of frequencies is an interval of x.
"""

import sympy

from fsos_exact import bound, prove

# The middle tap and those after it, of a 21-tap low-pass filter with 12-bit coefficients.
TAPS = [1709, 1248, 312, -284, -242, 55, 152, 26, -80, -62, 27]
x = sympy.Symbol("x", real=True)
gain = sum((2 if k else 1) * tap * sympy.chebyshevt(k, x) for k, tap in enumerate(TAPS)) / 4096

# The band edges are pi/3 and pi/2.
passband = {x: (sympy.Rational(1, 2), 1)}
stopband = {x: (-1, 0)}

for name, band, error in (("passband", passband, gain - 1), ("stopband", stopband, gain)):
    ripple = max(-bound(side, band).lower for side in (error, -error))
    limit = sympy.ceiling(ripple * 1000) / 1000
    statuses = [prove(claim, band).status for claim in (error <= limit, error >= -limit)]
    print(f"{name}: the ripple is at most {float(limit):g}: {statuses[0]}, {statuses[1]}")
    tighter = limit - sympy.Rational(1, 1000)
    failure = prove(error**2 <= tighter**2, band)
    print(f"{name}: at most {float(tighter):g}: {failure.status} at cos(w) = {failure.point['x']}")
