from pathlib import Path

import pytest

from fsos_exact import theory
from fsos_exact.readers import read_source, read_statement
from fsos_exact.trusted.checker import check
from fsos_exact.trusted.errors import InputError, LimitError
from fsos_exact.trusted.files import dumps, loads

FORMS = [theory.pigeonhole_certificate, theory.pigeonhole_coloring_certificate]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("holes", [1, 2, 3, 4, 7, 20])
def test_the_closed_form_has_one_character_fewer_than_the_holes_squared(form, holes):
    verdict = check(loads(dumps(form(holes))))
    assert verdict.status == "proved" and verdict.findings.sparsity == holes**2 - 1


def test_the_closed_form_proves_the_example_claim():
    path = Path(__file__).parents[2] / "examples/claims/paper/pigeonhole-4.fsos"
    assert check(theory.pigeonhole_certificate(4), read_statement(read_source(path), goal="prove"))


@pytest.mark.parametrize("form", FORMS)
def test_the_number_of_holes_is_positive_and_within_the_limits(form):
    with pytest.raises(InputError, match="positive"):
        form(0)
    with pytest.raises(LimitError):
        form(10**6)
