"""A whole certificate as JSON data. Reading judges its form, and the checker its content."""

from __future__ import annotations

from typing import Any

from .. import limits
from ..algebra.cyclotomic import Cyclotomic
from ..evaluation import Angle, Coordinate, Turn, Unit
from ..evidence import Contents, Point, Proof, Status, Tree
from ..rules.duals import Dual
from ..statement import Statement
from . import version1
from .cursor import Cursor
from .numbers import read_number, read_root, read_root_sum, write_number
from .records import Records
from .statements import StatementReader, write_claim, write_problem

FORMAT = "fsos-certificate"
VERSIONS = (1, 2)


@limits.metered()
def decode(data: object) -> Contents:
    root = Cursor(data)
    root.member("format").choice([FORMAT])
    if (version := root.member("version").integer()) not in VERSIONS:
        root.member("version").fail(f"unknown format version {version}; this reads 1 and 2")
    later = version > 1
    optional = ["claim", "proof", "point", "dual", *["chain", "sense"] * later]
    found = root.fields("format", "version", "status", "problem", optional=optional)
    status = Status(found["status"].choice(s for s in Status if s is not Status.UNKNOWN))
    reader, records = StatementReader(later), Records(later)
    statement = root.build(
        Statement,
        reader.problem(found["problem"]),
        reader.claim(found["claim"]) if "claim" in found else None,
        found["chain"].each(reader.claim) if "chain" in found else (),
        "sense" in found and found["sense"].choice(["max"]) == "max",
    )
    return Contents(
        statement,
        status,
        records.read(Tree if later else Proof, found["proof"]) if "proof" in found else None,
        _read_point(found["point"], later) if "point" in found else None,
        records.read(Dual, found["dual"]) if "dual" in found else None,
        version,
    )


def encode(contents: Contents) -> dict[str, Any]:
    """In version 1 if that can hold it, so that outside checkers keep working."""
    statement, later = contents.statement, not version1.holds(contents)
    data: dict[str, Any] = {"format": FORMAT, "version": 1 + later, "status": contents.status}
    data["problem"] = write_problem(statement.problem)
    if statement.claim is not None:
        data["claim"] = write_claim(statement.claim)
    if statement.chain:
        data["chain"] = list(map(write_claim, statement.chain))
    if statement.maximize:
        data["sense"] = "max"
    if (point := contents.point) is not None:
        coordinates = list(map(_write_coordinate, point.coordinates))
        key = "value" if point.exact else "estimate"
        data["point"] = {"coordinates": coordinates, key: write_number(point.value)}
    if (proof := contents.proof) is not None:
        data["proof"] = Records(later).write(version1.as_tree(statement, proof) if later else proof)
    if contents.dual is not None:
        data["dual"] = Records(later).write(contents.dual)
    return data


def _read_point(at: Cursor, later: bool) -> Point:
    key = "estimate" if later and at.has("estimate") else "value"
    found = at.fields("coordinates", key)
    value = found[key]
    return Point(
        tuple(_read_coordinate(item, later) for item in found["coordinates"].items()),
        read_root(value) if later and value.has("root") else read_root_sum(value),
        key == "value",
    )


def _read_coordinate(at: Cursor, later: bool) -> Coordinate:
    if isinstance(at.value, int):
        return at.integer()
    if at.has("turn"):
        return Turn(at.fields("turn")["turn"].rational())
    if later and at.has("times"):
        found = at.fields("pi", "times", "unit")
        return Angle(found["pi"].rational(), found["times"].integer(), _read_unit(found["unit"]))
    if not later:
        return read_number(at)
    return read_root(at) if at.has("root") else _read_unit(at)


def _read_unit(at: Cursor) -> Cyclotomic | Unit:
    if not at.has("re"):
        return read_number(at)
    parts = at.fields("re", "im").values()
    return Unit(*(read_root(part) if part.has("root") else read_number(part) for part in parts))


def _write_coordinate(coordinate: Coordinate) -> object:
    match coordinate:
        case int():
            return coordinate
        case Turn(fraction):
            return {"turn": str(fraction)}
        case Unit(real, imag):
            return {"re": write_number(real), "im": write_number(imag)}
        case Angle(pi, times, unit):
            return {"pi": str(pi), "times": times, "unit": _write_coordinate(unit)}
    return write_number(coordinate)
