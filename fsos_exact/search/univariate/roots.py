"""All the complex roots of a polynomial, in any precision, by Aberth's iteration.

Each approximation takes a Newton step for the polynomial divided by the factors of all the
others. They start on the circles that the Newton polygon gives, so no scale is preferred.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from math import pi

import numpy as np
from flint import acb, acb_poly, arb, arb_poly, ctx, fmpq, fmpq_poly

from ..decimals import simplest_between
from .polynomials import Polynomial

# Two approximations closer than this, for their size, are not subtracted in floats.
NEAR = 1e-8
# A root is done when its value is within this many bits of the rounding error.
SLACK_BITS = 12
# That error is a sum of positive terms, and is estimated at this precision.
SIZE_BITS = 64
# Breaks the symmetry of a real polynomial, which real approximations could not leave.
TWIST = 0.7
# Below this degree any start will do.
SHORT = 24
# Clusters are looked at once in this many rounds, and restarted if that shrinks them this much.
CLUSTER_ROUNDS = 4
SHRINKING = 16


def log_size(ball: acb | arb) -> float:
    """About log2 of the midpoint's modulus, which must not be 0."""
    mantissa, exponent = abs(ball.mid()).mid().man_exp()
    return float(exponent + mantissa.bit_length())


def newton_polygon(coefficients: Sequence[acb]) -> list[tuple[int, float]]:
    """The vertices of the least concave function above the logarithms of the coefficients."""
    hull: list[tuple[int, float]] = []
    for power, coefficient in enumerate(coefficients):
        if coefficient.mid() == 0:
            continue
        height = log_size(coefficient)
        while len(hull) > 1:
            (first, low), (middle, bend) = hull[-2:]
            if (bend - low) * (power - first) > (height - low) * (middle - first):
                break
            hull.pop()
        hull.append((power, height))
    return hull


def first_guesses(polynomial: acb_poly) -> list[acb]:
    """Those in x, or those in u = (1 + i x)/(1 - i x) if the polynomial is smaller at them."""
    plain, degree, i = _on_circles(polynomial), polynomial.degree(), acb(0, 1)
    if degree < SHORT:
        return plain
    # x = i - 2i/(u + 1), in two shifts and a reversal.
    reversal = polynomial(acb_poly([i, -2 * i])).coeffs()[::-1]
    units = _on_circles(acb_poly(reversal)(acb_poly([1, 1])))
    turned = [(i - 2 * i / (u + 1)).mid() for u in units]

    def size(guesses: list[acb]) -> float:
        values = (polynomial(x).mid() / (1 + abs(x).mid() ** 2).sqrt() ** degree for x in guesses)
        return sum(log_size(value) for value in values if value.mid() != 0)

    usable = len(turned) == degree and all(x.is_finite() for x in turned)
    return min(plain, turned, key=size) if usable else plain


def mean_root(polynomial: fmpq_poly) -> fmpq:
    """About the mean of the roots if they crowd about it, and else 0."""
    degree = polynomial.degree()
    mean = -polynomial[degree - 1] / polynomial[degree] / degree
    mean = simplest_between(mean - abs(mean) / 2**200, mean + abs(mean) / 2**200)
    return mean if abs(polynomial(mean)) * 8**degree < abs(polynomial[0]) else fmpq()


def rough_roots(polynomial: Polynomial, tick: Callable[[], None]) -> list[acb]:
    """Starts for a polynomial whose roots are related to these, but harder to find."""
    rationals = (value.rational() for value in polynomial.coefficients)
    centre = mean_root(fmpq_poly(list(rationals))) if polynomial.conductor == 1 else fmpq()
    with ctx.workprec(first_precision(polynomial.degree)):
        balls = (polynomial.shifted(centre) if centre else polynomial).balls()
        return [(root + centre).mid() for root in refined_roots(balls, first_guesses(balls), tick)]


def first_precision(degree: int) -> int:
    """Real roots alone can cost a polynomial two bits for each degree."""
    return 96 + 2 * degree


def _on_circles(polynomial: acb_poly) -> list[acb]:
    hull = newton_polygon(polynomial.coeffs())
    guesses = [acb(0)] * hull[0][0]
    for (first, low), (last, high) in pairwise(hull):
        count = last - first
        radius = arb(2) ** arb((low - high) / count)
        angles = (2 * pi * k / count + TWIST * (1 + first) for k in range(count))
        guesses += [(acb(0, angle).exp() * radius).mid() for angle in angles]
    return guesses


def refined_roots(
    polynomial: acb_poly, guesses: Sequence[acb], tick: Callable[[], None]
) -> list[acb]:
    """Points at which the polynomial is 0 to the working precision, one near each root."""
    polynomial = acb_poly([coefficient.mid() for coefficient in polynomial.coeffs()])
    derivative, noise = polynomial.derivative(), arb(2) ** (SLACK_BITS - ctx.prec)
    with ctx.workprec(SIZE_BITS):
        sizes = arb_poly([abs(coefficient) * noise for coefficient in polynomial.coeffs()])
    roots, live = list(guesses), list(range(len(guesses)))
    floats = np.array([complex(root) for root in roots])
    # A cluster of roots is approached by a constant factor in each round.
    for rounds in range(1, ctx.prec + 20 * len(roots)):
        tick()
        with np.errstate(all="ignore"):
            gaps = floats[live, None] - floats
            apart = np.abs(gaps) > NEAR * np.abs(floats[live, None]) + 1e-250
            apart &= np.abs(gaps) < 1e250
            sums = np.where(apart, 1 / gaps, 0).sum(axis=1).tolist()
        moved = {}
        for index, far, row, count in zip(live, sums, apart, apart.sum(axis=1).tolist()):
            root = roots[index]
            value = polynomial(root).mid()
            with ctx.workprec(SIZE_BITS):
                if abs(value).mid() <= sizes(abs(root).mid()).mid():
                    continue
            repulsion = acb(far)
            for other in np.flatnonzero(~row).tolist() if count < len(roots) - 1 else ():
                if root != roots[other]:
                    repulsion += 1 / (root - roots[other])
            step = value / (derivative(root).mid() - value * repulsion).mid()
            moved[index] = (root - step).mid() if step.is_finite() else (root + TWIST).mid()
        if not (live := list(moved)):
            break
        if rounds % CLUSTER_ROUNDS == 0:
            for group in {tuple(np.flatnonzero(~row).tolist()) for row in apart}:
                if len(group) > 1 and all(index in moved for index in group):
                    moved.update(zip(group, _restarted(polynomial, [moved[k] for k in group])))
        for index, root in moved.items():
            roots[index], floats[index] = root, complex(root)
    return roots


def _restarted(polynomial: acb_poly, cluster: list[acb]) -> list[acb]:
    """Better approximations of k roots that are far closer together than these are.

    Their centre is a simple root of the derivative of order k - 1, and the Taylor coefficients
    there give their distances from it.
    """
    count, taylor = len(cluster), [polynomial]
    for order in range(1, count + 1):
        taylor.append(taylor[-1].derivative() * (acb(1) / order))
    centre = (sum(cluster, acb(0)) / count).mid()
    reach = max(abs(root - centre).mid() for root in cluster) / SHRINKING
    for _ in range(ctx.prec.bit_length()):
        value, slope, top = (taylor[order](centre).mid() for order in (0, -2, -1))
        centre = (centre - (step := slope / top / count)).mid()
        # The step is then far shorter than the roots' distance from their centre.
        if abs(top * (SHRINKING**2 * step) ** count) < abs(value):
            break
    if not centre.is_finite() or not abs(centre - cluster[0]) < SHRINKING**2 * reach:
        return cluster
    value, *others = (part(centre) for part in taylor)
    # A value that is lost in the rounding errors is taken to be as large as they are.
    local = acb_poly([value.mid() + value.rad(), *(other.mid() for other in others)])
    offsets = _on_circles(local) if local.degree() == count and local[0] != 0 else []
    if not offsets or not all(abs(offset) < reach for offset in offsets):
        return cluster
    return [(centre + offset).mid() for offset in offsets]
