"""An expression on a domain."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

from .. import limits
from ..errors import InputError, quoted
from ..language.claim import Constraint
from ..language.domains import Variable
from ..language.expression import Expression


@dataclass(frozen=True)
class Function:
    """An expression on the product of its variables' domains, where the constraints hold."""

    variables: tuple[Variable, ...]
    expression: Expression
    constraints: tuple[Constraint, ...] = ()

    def __post_init__(self) -> None:
        limits.VARIABLES.enforce(len(self.variables))
        for name, count in Counter(variable.name for variable in self.variables).items():
            if count > 1:
                raise InputError(f"the variable {quoted(name)} is bound twice")
