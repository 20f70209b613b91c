"""The Motzkin polynomial is no sum of squares, yet on a square it has a one-square proof.

Substituting x = u + conj(u) and y = v + conj(v) maps the torus onto [-2, 2]^2. There the
polynomial is the squared modulus of a sum of seven characters.
"""

import tempfile
from pathlib import Path

import sympy

from fsos_exact import check, load, prove

x, y = sympy.symbols("x y", real=True)
motzkin = x**4 * y**2 + x**2 * y**4 - 3 * x**2 * y**2 + 1
square = {x: (-2, 2), y: (-2, 2)}

print("1. Search for a proof.")
result = prove(motzkin >= 0, square)
print(result.show())

print("\n2. Multiply it out in SymPy, which knows nothing of this library.")
print("difference:", sympy.expand(result.to_sympy() - motzkin))

print("\n3. Save the certificate, and check the file against the claim.")
with tempfile.TemporaryDirectory() as folder:
    path = Path(folder) / "motzkin.cert.json"
    result.certificate.save(path)
    print("valid:", check(load(path), problem=motzkin >= 0, domains=square, expect="proved").valid)

print("\n4. The inequality is tight, so its strict form is false.")
strict = prove(motzkin > 0, square)
print(strict.status, "at", strict.point)
