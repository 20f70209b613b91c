"""The file around an exported theorem: the parts of the checker that it needs, and its data.

The checker's sources are in theories/. They are pasted into one module in the order of THEORIES,
and each may use those that REQUIRES lists.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from importlib.resources import files
from math import lcm

from flint import arb, ctx, fmpz

from ...trusted import limits
from .pruning import pruned

CORE = ("Field", "Gaussian", "Series", "Rules", "Data")
THEORIES = (
    *("Complex", "Field", "Gaussian", "Quadratic", "Enclosure", "Cyclotomic", "Series", "Rules"),
    *("Data", "Gram", "Fresh", "Scaling", "Values", "Integers", "Sums", "Expressions", "Arcs"),
    *("Sets", "Tangent", "Coarse", "Propagation", "Booleans", "Formulas", "Cuts", "Colorings"),
)
# These fields need only one square root, which is far cheaper than enclosing roots of unity.
RADICANDS = {8: 2, 12: 3}
REQUIRES = {
    "Cyclotomic": ("Enclosure",),
    "Integers": ("Values",),
    "Sums": ("Values",),
    "Propagation": ("Values",),
    "Sets": ("Fresh",),
    "Tangent": ("Fresh",),
    "Coarse": ("Fresh",),
    "Formulas": ("Booleans",),
    "Cuts": ("Booleans",),
}
IMPORTS = """\
From Coq Require Import Sint63.
From Bignums Require Import BigQ.
From Coq Require Import QArith Qreals Reals Lra Lia List.
Import ListNotations.
Local Open Scope bool_scope.
Local Open Scope R_scope.
"""
# Signs of irrational numbers are decided to this many bits beyond those of the data.
SPARE_BITS = 128


def source(theory: str) -> str:
    return files(__package__).joinpath("theories", f"{theory}.v").read_text(encoding="ascii")


class Library:
    """Collects what a proof needs while it is written, and then gives the checker and the data.

    `bits` is the size of the largest integer of the data, doubled in an irrational number.
    """

    def __init__(self) -> None:
        self.theories = {"Complex", *CORE}
        self.conductor = 4
        self.bits = 0
        self.definitions: list[str] = []
        self._count = 0

    def need(self, theory: str) -> None:
        self.theories.add(theory)
        for required in REQUIRES.get(theory, ()):
            self.need(required)

    def need_roots(self, orders: Iterable[int]) -> None:
        self.conductor = lcm(self.conductor, *orders)
        limits.EXPONENT.enforce(self.conductor // 4)

    def name(self, stem: str) -> str:
        self._count += 1
        return f"{stem}{self._count}"

    def define(self, stem: str, body: str, kind: str = "") -> str:
        name = self.name(stem)
        self.definitions.append(f"Definition {name}{f' : {kind}' if kind else ''} :=\n  {body}.")
        return name

    def check(self, computation: str) -> str:
        """The name of a lemma that the computation gives true."""
        # Coq's machine keeps the value of a constant, so `Qed` does not compute it again.
        run, name = self.define("run", computation), self.name("checked")
        self.definitions += [
            f"Local Strategy expand [{run}].",
            f"Lemma {name} : {computation} = true.",
            f"Proof. change ({run} = true); vm_compute; reflexivity. Qed.",
        ]
        return f"Evidence.{name}"

    @property
    def precision(self) -> int:
        return SPARE_BITS + self.bits + 4 * self.conductor.bit_length()

    def checker(self, stated: bool) -> str:
        """The theories, whole. `stated` says that the statement defines the complex numbers."""
        self.need(self._field)
        needed = self.theories - {"Complex"} if stated else self.theories
        return "\n".join(self._preamble(t) + source(t) for t in THEORIES if t in needed)

    def text(self, stated: bool, theorems: Sequence[str]) -> str:
        """The checker, as far as the theorems need it, and the data."""
        evidence = "\n".join(self.definitions)
        cited = re.findall(r"Checker\.(\w+)", "\n".join(theorems))
        checker = pruned(self.checker(stated), " ".join([evidence, *cited]))
        return (
            "(* A checker, proved sound here. Nothing in it needs to be read or trusted. *)\n"
            f"Module Checker.\n{checker}End Checker.\n\n"
            "(* The certificate, and the runs of the checker on it. *)\n"
            "Module Evidence.\nImport Checker.\n"
            f"Import {self._field}.\nLocal Open Scope positive_scope.\n{evidence}\nEnd Evidence.\n"
        )

    @property
    def _field(self) -> str:
        if self.conductor in RADICANDS:
            return "Quadratic"
        return "Cyclotomic" if self.conductor > 4 else "Gaussian"

    def _preamble(self, theory: str) -> str:
        if theory == "Series":
            return f"Import {self._field}.\n"
        if theory == "Quadratic":
            return _opaque("radicand", f"{RADICANDS[self.conductor]}%positive")
        if theory == "Enclosure":
            return _opaque("precision", f"N.to_nat {self.precision}")
        if theory == "Cyclotomic":
            primes = "; ".join(f"({p}, {p**e})" for p, e in fmpz(self.conductor).factor())
            with ctx.workprec(self.precision + 32):
                eighth = scaled_floor(arb.pi() / 4, self.precision)
            return (
                _opaque("quarter", f"{self.conductor // 4}%positive")
                + _opaque("primes", f"[{primes}]%positive")
                + _opaque("eighth_turn", f"{eighth}%bigZ")
            )
        return ""


def scaled_floor(value: arb, bits: int) -> fmpz:
    """An integer within 2 of value * 2^bits."""
    mantissa, exponent = value.mid().man_exp()
    shift = int(exponent) + bits
    return mantissa << shift if shift >= 0 else mantissa >> -shift


def _opaque(name: str, value: str) -> str:
    return f"Definition {name} := {value}.\nGlobal Opaque {name}.\n"
