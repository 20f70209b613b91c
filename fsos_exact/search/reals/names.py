"""The named variables of a system, as roots and inverses of polynomials in earlier variables."""

from __future__ import annotations

from dataclasses import dataclass

from .polynomials import Poly, coefficients_in, variables
from .proofs import Unproved
from .system import System


@dataclass(frozen=True)
class Name:
    """The variable is the square root of the operand, or else its inverse."""

    variable: int
    root: bool
    operand: Poly


def definitions(system: System) -> list[Name]:
    """In the order of definition. The system is as it was translated."""
    found: dict[int, Name] = {}
    for equation in system.equations:
        index = max(system.named.intersection(variables(equation.poly)), default=None)
        if index is not None and index not in found:
            parts = coefficients_in(equation.poly, index)
            if set(parts) == {0, 2} and parts[2].is_constant():
                found[index] = Name(index, True, -parts[0] / parts[2])
            elif set(parts) == {0, 1} and parts[0].is_constant():
                found[index] = Name(index, False, -parts[1] / parts[0])
    if not system.named.intersection(system.variables) <= found.keys():
        raise Unproved
    return [found[index] for index in sorted(found)]


def by_roots(poly: Poly, names: list[Name]) -> dict[frozenset[int], Poly]:
    """The polynomial's terms, sorted by the roots in which they are odd."""
    parities: dict[int, frozenset[int]] = {}

    def sorted_terms(poly: Poly) -> dict[frozenset[int], Poly]:
        groups: dict[frozenset[int], Poly] = {}
        for monomial, value in zip(poly.monoms(), poly.coeffs()):
            odd = frozenset[int]()
            for index, own in parities.items():
                odd ^= own if monomial[index] % 2 else frozenset()
            groups[odd] = poly.context().term(value, monomial) + groups.get(odd, 0)
        return groups

    for name in names:
        inner = list(sorted_terms(name.operand))
        if len(inner) > 1 or (name.root and any(inner)):
            raise Unproved
        parities[name.variable] = frozenset([name.variable]) if name.root else inner[0]
    return sorted_terms(poly)


def as_fraction(poly: Poly, names: list[Name]) -> tuple[Poly, Poly]:
    """The numerator and the denominator of a polynomial that is even in every root."""
    ring = poly.context()
    pair = [poly, ring.constant(1)]
    for name in reversed(names):
        top = max(int(side.degrees()[name.variable]) for side in pair)
        pair = [
            sum(
                (
                    part * name.operand ** (power // 2 if name.root else top - power)
                    for power, part in coefficients_in(side, name.variable).items()
                ),
                ring.constant(0),
            )
            for side in pair
        ]
        common = pair[0].gcd(pair[1])
        pair = [side / common for side in pair]
    return pair[0], pair[1]
