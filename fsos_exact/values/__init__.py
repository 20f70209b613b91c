"""Groups, series and exact numbers as Python values. docs/series.md describes them.

Each class extends one of the checker's, equals it, and adds what a user expects: operators,
iteration, floats. The checker needs none of that, so `plain` gives its own types back.
"""

from .groups import Group
from .numbers import Number
from .roots import RootNumber
from .series import Series

__all__ = ["Group", "Number", "RootNumber", "Series"]
