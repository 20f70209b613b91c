"""Asking both checkers about one certificate, and about random edits of it."""

import json
import re
import runpy
from collections import Counter
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

from flint import fmpq
from trusted.documents import REMOVE, edited, members, roots

from fsos_exact.trusted.algebra.rootsum import RootSum
from fsos_exact.trusted.checker import check
from fsos_exact.trusted.errors import InputError, LimitError
from fsos_exact.trusted.files import loads

ROOT = Path(__file__).parents[1]
SCRIPT = ROOT / "examples" / "second_checker.py"
second = SimpleNamespace(**runpy.run_path(str(SCRIPT)))

STATUSES = ["proved", "refuted", "bounded", "support-too-small"]
RELATIONS = [">=", ">", "<=", "<"]


def first_answer(content):
    try:
        verdict = check(loads(content))
    except LimitError:
        raise
    except InputError as error:
        return "unreadable", str(error)
    return ("valid", verdict) if verdict else ("wrong", verdict.reason)


def second_answer(content):
    try:
        data = second.read(content)
        return "valid", (data["status"], second.check(data))
    except second.Unreadable as error:
        return "unreadable", str(error)
    except second.Rejected as error:
        return "wrong", str(error)


def same_bound(ours, theirs):
    if ours is None or theirs is None:
        return ours is theirs
    terms = ((k, fmpq(c.numerator, c.denominator)) for k, c in theirs.terms.items())
    return (ours - RootSum.of(theirs.order, terms)).is_zero()


def agreed(data):
    """The answer of both checkers to bytes or JSON data."""
    content = data if isinstance(data, bytes) else json.dumps(data).encode()
    (answer, verdict), (other, detail) = first_answer(content), second_answer(content)
    assert answer == other, (verdict, detail, content[:3000])
    if answer == "valid":
        (status, bounds), found = detail, verdict.findings
        assert (verdict.status, found.infeasible) == (status, bounds.infeasible), content[:3000]
        # A point that fails a later relation of a chain gives no bound on the target.
        is_later = b'"chain"' in content and bounds.upper is None
        assert is_later or same_bound(found.upper, bounds.upper), content[:3000]
        assert found.infeasible or same_bound(found.lower, bounds.lower), content[:3000]
    return answer


ODD = [None, True, 1.5, -1, 2**64, "", "-0", "1/0", "01", "1 ", "1\n", {}, [], ["add"], ["mul"]]


def pieces_of(documents):
    return list({json.dumps(v): v for data in documents for _, v in members(data)}.values())


def nudged(value, random):
    """A value of the same form, close to this one or equal to it."""
    if isinstance(value, str) and re.fullmatch(r"-?\d+(/[1-9]\d*)?", value):
        q = Fraction(value)
        respelt = [f"{2 * q.numerator}/{2 * q.denominator}", roots(3, (1, -q), (5, -q))]
        return random.choice([*respelt, *map(str, [-q, q + 1, q - 1, q / 2, q - Fraction(1, 99)])])
    if isinstance(value, str) and re.fullmatch(r"-?\d+( -?\d+)+", value):
        entries = value.split()
        entries[random.randrange(len(entries))] = str(random.randint(-2, 2))
        return " ".join(entries[: random.choice([-1, None])])
    if type(value) is int:
        return random.choice([value + 1, value - 1, -value, 2 * value, 0])
    if isinstance(value, list) and value:
        return random.choice([value[::-1], [*value, random.choice(value)], value[:-1]])
    return random.choice(RELATIONS if value in RELATIONS else [REMOVE])


def randomly_edited(data, pieces, random):
    for _ in range(random.choice([1, 1, 2])):
        path, old = random.choice([m for m in members(data) if m[0] not in ("format", "version")])
        alike = [piece for piece in pieces if type(piece) is type(old)] or ODD
        choices = [nudged(old, random), random.choice(alike), random.choice(ODD), REMOVE]
        data = edited(data, {path: random.choices(choices, [12, 5, 2, 1])[0]})
    return data


def answers_to_edits(data, pieces, random, count):
    answers = Counter()
    for _ in range(count):
        edit = randomly_edited(data, pieces, random)
        try:
            answers[answer := agreed(edit)] += 1
            if answer == "wrong":
                answers[agreed(edit | {"status": random.choice(STATUSES)})] += 1
        except LimitError:
            continue  # Our limits are no part of the format.
    return answers
