"""A series is real just if opposite characters have conjugate coefficients.

Filter taps that were computed in floats often miss that by a rounding error, which is worth saying.
"""

from __future__ import annotations

from ..trusted.algebra.series import Series
from ..trusted.errors import InputError
from ..trusted.language.expansion import expand
from ..trusted.language.expression import difference
from ..trusted.statement import Function, Statement

# A hundred units in the last place of a float32.
_ROUNDING = 1e-5


def rounding_hint(statement: Statement) -> str | None:
    """What to do, if the function fails to be real by no more than rounding explains."""
    problem, claim = statement.problem, statement.claim
    if not isinstance(problem, Function):
        return None
    gap = problem.expression if claim is None else difference(problem.expression, claim.right)
    try:
        series = expand(gap, problem.variables)
    except InputError:
        return None
    defect = _largest(series - series.conjugate())
    if not 0 < defect <= _ROUNDING * _largest(series):
        return None
    return (
        f"its coefficients are symmetric only up to rounding, and differ by up to {defect:.1e}. "
        "A float is taken at its exact value, so make them symmetric first, as "
        "taps = (taps + taps[::-1].conj())/2 does, or take the real part"
    )


def _largest(series: Series) -> float:
    return max((float(abs(c.root_sum().ball()).mid()) for c in series.terms.values()), default=0.0)
