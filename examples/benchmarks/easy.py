"""Random easy claims, which must all be decided, and rightly.

    python examples/benchmarks/easy.py [--count 2000] [--first SEED] [--family NAME]

Each family draws a function g whose least value on its domain is 0, by construction. The claim is
scale * (g + margin) >= 0, or > 0, or either with both sides negated. So it is true if the margin
is positive, false if that is negative, and else true unless it is strict.
"""

from __future__ import annotations

import argparse
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from math import prod
from random import Random
from statistics import median

import mpmath
from measure import machine, print_table

from fsos_exact import prove

TIME_LIMIT = 10
MOST_DEGREE = 100
# The scale and the margin's size are powers of ten with these exponents.
EXPONENTS = range(-12, 7)

# A function, and its bindings.
Drawn = tuple[str, str]


def coefficient(draw: Random) -> int:
    return draw.choice((-1, 1)) * draw.randint(1, 9)


def combination(terms: Sequence[tuple[int, str]]) -> str:
    return "(" + " + ".join(f"{weight}*{term}" for weight, term in terms) + ")"


def small_group(draw: Random) -> Drawn:
    """Up to six waves on at most 729 points, less their least value, found by enumeration."""
    orders = [draw.choice((2, 2, 2, 3, 4, 5, 6, 7, 8, 9)) for _ in range(draw.randint(1, 3))]
    waves = [
        (coefficient(draw), draw.choice(("cos", "sin")), [draw.randrange(n) for n in orders])
        for _ in range(draw.randint(1, 6))
    ]

    def value(point: Sequence[int]) -> mpmath.mpf:
        turns = (sum(map(Fraction, map(prod, zip(w[2], point)), orders)) for w in waves)
        return mpmath.fsum(
            weight * getattr(mpmath, f"{name}pi")(mpmath.mpf(2 * t.numerator) / t.denominator)
            for (weight, name, _), t in zip(waves, turns)
        )

    def text(point: Sequence[object]) -> str:
        phases = (" + ".join(map("{}*{}/{}".format, w[2], point, orders)) for w in waves)
        return combination([(w[0], f"{w[1]}(2*pi*({p}))") for w, p in zip(waves, phases)])

    with mpmath.workdps(40):
        lowest = min(product(*map(range, orders)), key=value)
    names = [f"k{axis}" for axis in range(len(orders))]
    bindings = ", ".join(f"{name} in Z({order})" for name, order in zip(names, orders))
    return f"{text(names)} - {text(lowest)}", bindings


def box_side(draw: Random, name: str, kind: str) -> tuple[str, Fraction, Fraction]:
    """The variable mapped onto [-1, 1], and the ends of its interval."""
    ten = Fraction(10)
    centre, radius = {
        "unit": (Fraction(draw.randint(-1, 1)), Fraction(1)),
        "wide": (Fraction(0), ten ** draw.randint(2, 6)),
        "far": (coefficient(draw) * ten ** draw.randint(2, 6), Fraction(1)),
        "tiny": (Fraction(draw.randint(-1, 1)), ten ** -draw.randint(2, 12)),
    }[kind]
    # In half of the wide boxes, all that matters happens near the origin.
    unit = 1 if kind == "wide" and draw.random() < 0.5 else radius
    return f"(({name} - ({centre}))/({unit}))", centre - radius, centre + radius


def box_kind(draw: Random) -> str:
    return draw.choice(("unit", "wide", "far", "tiny"))


def degrees(draw: Random) -> tuple[int, int]:
    """Half the degrees of a square and a factor. Their sum is log-uniform, or else the largest."""
    half = MOST_DEGREE // 2
    total = half if draw.random() < 0.02 else int((half + 1) ** draw.random())
    first = draw.randint(1, total)
    return first, total - first


def one_real(draw: Random) -> Drawn:
    """q^2 times a factor that is positive on the domain. q changes its sign inside [-1, 1]."""
    y, low, high = box_side(draw, "x", box_kind(draw))
    first, second = degrees(draw)

    def polynomial(weights: Sequence[int]) -> str:
        return combination([(weight, f"{y}^{k}") for k, weight in enumerate(weights)])

    weights = [coefficient(draw) for _ in range(first + 1)]
    # The mean of two values is met between their points, at an algebraic number.
    points = [Fraction(draw.randint(-3, 3), 4) for _ in range(2)][: draw.randint(1, 2)]
    level = sum(w * p**k for p in points for k, w in enumerate(weights)) / len(points)
    factor = polynomial([coefficient(draw) for _ in range(max(second, 1))]) + "^2"
    domain, sign = draw.choice(
        [
            (f"[{low}, {high}]", f"(1 + {y}^2)"),
            (f"[{low}, {high}]", f"(x - ({low}))*({high} - x)"),
            (f"({low}, {high})", f"({high} - x)"),
            (f"[{low}, oo)", f"(x - ({low}))"),
            (f"(-oo, {high})", f"({high} - x)"),
            ("reals", f"{y}^2"),
        ]
    )
    positive = f"({sign}*{factor} + {draw.randint(1, 9)})" if second else "1"
    return f"({polynomial(weights)} - ({level}))^2*{positive}", f"x in {domain}"


def one_circle(draw: Random) -> Drawn:
    """The same for trigonometric polynomials. q has a zero in [0, pi/2]."""
    first, second = degrees(draw)
    domain = draw.choice(("circle", "angles", "angles", "[0, pi]", "[-pi/3, 2*pi/3]", "[-1, 2]"))
    cosine, sine = ("re(t^{})", "im(t^{})") if domain == "circle" else ("cos({}*t)", "sin({}*t)")

    def waves(degree: int) -> tuple[str, Fraction]:
        """A polynomial, and the mean of its values at 0 and at pi/2."""
        pairs = [(k, coefficient(draw), coefficient(draw)) for k in range(1, degree + 1)]
        terms = [t for k, a, b in pairs for t in ((a, cosine.format(k)), (b, sine.format(k)))]
        mean = Fraction(sum(a + (a, b, -a, -b)[k % 4] for k, a, b in pairs), 2)
        return combination(terms), mean

    root, level = waves(first)
    positive = f"({waves(second)[0]}^2 + {draw.randint(1, 9)})" if second else "1"
    return f"({root} - ({level}))^2*{positive}", f"t in {domain}"


def on_box(kind: str, is_form: bool = False) -> Callable[[Random], Drawn]:
    def drawn(draw: Random) -> Drawn:
        """q^2 (l^2 + c), with q of degree 1 or 2 and l linear. A form has |x|^2 for c."""
        names = "xyz"[: draw.choice((2, 2, 3))]
        sides = [box_side(draw, name, kind or box_kind(draw)) for name in names]
        ys, degree = [side[0] for side in sides], draw.randint(1, 2)
        monomials = [
            powers
            for powers in product(range(degree + 1), repeat=len(names))
            if (degree if is_form else 1) <= sum(powers) <= degree
        ]
        terms = [(coefficient(draw), m) for m in draw.sample(monomials, min(4, len(monomials)))]
        zero = [Fraction(0 if is_form else draw.randint(-4, 4), 4) for _ in names]
        level = sum(weight * prod(map(pow, zero, m)) for weight, m in terms)
        root = combination([(w, "*".join(map("{}^{}".format, ys, m))) for w, m in terms])
        linear = combination([(coefficient(draw), y) for y in ys])
        rest = " + ".join(f"{y}^2" for y in ys) if is_form else draw.randint(1, 9)
        bindings = (f"{name} in [{low}, {high}]" for name, (_, low, high) in zip(names, sides))
        return f"({root} - ({level}))^2*({linear}^2 + {rest})", ", ".join(bindings)

    return drawn


FAMILIES: dict[str, Callable[[Random], Drawn]] = {
    "small group": small_group,
    "one real": one_real,
    "one circle": one_circle,
    "unit box": on_box("unit"),
    "wide box": on_box("wide"),
    "far box": on_box("far"),
    "tiny box": on_box("tiny"),
    "form": on_box("", is_form=True),
}
# Seeds go round this list, so a quarter of the claims are on boxes in several variables.
TURNS = (*FAMILIES, *["small group"] * 4, *["one real"] * 5, *["one circle"] * 3)


@dataclass(frozen=True)
class Claim:
    family: str
    text: str
    expected: str


def drawn_claim(seed: int, family: str | None = None) -> Claim:
    draw, family = Random(seed), family or TURNS[seed % len(TURNS)]
    function, bindings = FAMILIES[family](draw)
    sign, strict, negated = draw.choice((-1, 0, 1)), draw.random() < 0.5, draw.random() < 0.5
    side = f"1e{draw.choice(EXPONENTS)}*({function} + {sign}e{draw.choice(EXPONENTS)})"
    relation = "><"[negated] + "=" * (not strict)
    expected = "proved" if sign >= strict else "refuted"
    return Claim(family, f"{'-' * negated}{side} {relation} 0 for {bindings}", expected)


@dataclass(frozen=True)
class Record:
    claim: Claim
    status: str
    seconds: float

    @property
    def is_wrong(self) -> bool:
        return self.status not in (self.claim.expected, "unknown")


def recorded(seed: int, family: str | None, effort: int) -> Record:
    claim, start = drawn_claim(seed, family), time.process_time()
    status = prove(claim.text, time_limit=TIME_LIMIT, effort=effort).status.value
    if status != claim.expected:
        print(f"seed {seed}: {status}, not {claim.expected}: {claim.text}", file=sys.stderr)
    return Record(claim, status, time.process_time() - start)


def row(name: str, records: list[Record]) -> list[object]:
    statuses, seconds = [r.status for r in records], [r.seconds for r in records]
    counts = [len(records), *map(statuses.count, ("proved", "refuted", "unknown"))]
    times = (f"{summary(seconds):.2f}" for summary in (median, max, sum))
    return [name, *counts, sum(record.is_wrong for record in records), *times]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--family", choices=list(FAMILIES), help="draw from this one alone")
    parser.add_argument("--effort", type=int, default=0, help="0 stops at the first proof")
    arguments = parser.parse_args()
    print(machine())
    seeds = range(arguments.first, arguments.first + arguments.count)
    records = [recorded(seed, arguments.family, arguments.effort) for seed in seeds]
    groups: dict[str, list[Record]] = defaultdict(list)
    for record in records:
        groups[record.claim.family].append(record)
    header = ["Family", "Claims", "Proved", "Refuted", "Unknown", "Wrong"]
    header += ["Median CPU s", "Longest CPU s", "Total CPU s"]
    print_table(header, (row(*group) for group in [*groups.items(), ("all", records)]))
    sys.exit(any(record.status != record.claim.expected for record in records))


if __name__ == "__main__":
    main()
