"""dimod's binary quadratic models, as `json.dump(model.to_serializable(), file)` saves them.

A number is the decimal that the file shows, as in every other file.
"""

from __future__ import annotations

import json
from collections.abc import Hashable, Mapping
from typing import Any

from ...trusted.errors import InputError, quoted
from ..numerals import Numerals
from ..places import at
from ..scalars import exact_number
from .polynomials import Quadratic


def read_model(text: str) -> Quadratic:
    numerals = Numerals()
    try:
        data = json.loads(text, parse_float=numerals.read, parse_int=_integer)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not JSON, or cut short ({error.msg})") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    return from_serializable(data)


def from_serializable(data: Mapping[str, Any]) -> Quadratic:
    if data.get("variable_type") not in ("SPIN", "BINARY"):
        raise InputError("the model's variable_type must be SPIN or BINARY")
    if data.get("use_bytes"):
        raise InputError("the model's biases are bytes: save it with use_bytes=False")
    quadratic = Quadratic(data["variable_type"] == "SPIN")
    labels = [_label(label) for label in _listed(data, "variable_labels")]
    if len(set(labels)) < len(labels):
        raise InputError("variable_labels: a label is repeated")
    linear, biases = _listed(data, "linear_biases", len(labels)), _listed(data, "quadratic_biases")
    with at("offset"):
        quadratic.add((), exact_number(data.get("offset", 0)))
    with at("linear_biases"):
        for label, bias in zip(labels, linear):
            quadratic.add((label,), exact_number(bias))
    heads, tails = (_listed(data, f"quadratic_{end}", len(biases)) for end in ("head", "tail"))
    for number, (head, tail, bias) in enumerate(zip(heads, tails, biases), 1):
        with at(f"interaction {number}"):
            if head == tail or not all(
                type(i) is int and 0 <= i < len(labels) for i in (head, tail)
            ):
                raise InputError("its ends must be two positions in variable_labels")
            quadratic.add((labels[head], labels[tail]), exact_number(bias))
    return quadratic


def _integer(text: str) -> int:
    return int(Numerals().read(text).p)


def _listed(data: Mapping[str, Any], key: str, length: int | None = None) -> list[Any]:
    members = data.get(key)
    if not isinstance(members, list):
        raise InputError(f"the model has no list {quoted(key)}: save it with a current dimod")
    if length not in (None, len(members)):
        raise InputError(f"{key}: there are {len(members)} entries, where {length} are needed")
    return members


def _label(label: Any) -> Hashable:
    """JSON has turned tuples into lists."""
    if isinstance(label, dict):
        raise InputError("variable_labels: an object cannot be a label")
    return tuple(map(_label, label)) if isinstance(label, list) else label
