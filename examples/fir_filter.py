"""Certify a linear-phase FIR filter's stop band at every frequency of the band, not on a grid.

With symmetric taps the gain is A(w) = h[0] + 2 * sum of h[k] * cos(k w), and a band is an arc.
"""

import sympy

from fsos_exact import bound, prove

# The middle tap and those after it, of a 21-tap low-pass filter with 12-bit coefficients.
TAPS = [1709, 1248, 312, -284, -242, 55, 152, 26, -80, -62, 27]
w = sympy.Symbol("w", real=True)
gain = sum((2 if k else 1) * tap * sympy.cos(k * w) for k, tap in enumerate(TAPS)) / 4096

passband = {w: sympy.Interval(0, sympy.pi / 3)}
stopband = {w: sympy.Interval(sympy.pi / 2, sympy.pi)}

for name, band, error in (("passband", passband, gain - 1), ("stopband", stopband, gain)):
    ripple = max(-bound(error, band).lower, bound(error, band, maximize=True).upper)
    limit = sympy.ceiling(ripple * 1000) / 1000
    status = prove(abs(error) <= limit, band).status
    print(f"{name}: the ripple is at most {float(limit):g}: {status}")
    tighter = limit - sympy.Rational(1, 1000)
    failure = prove(abs(error) <= tighter, band)
    print(f"{name}: at most {float(tighter):g}: {failure.status} at w = {failure.point['w']}")
