"""The rules of proof, one to a file. docs/format.md proves each one sound."""

from .arc import Arc, Bearing
from .blocks import Block, Gram, Squares
from .cases import Cases, Split
from .cosine import Cosine
from .denominator import Denominator
from .dominance import Dominated
from .enumeration import Enumeration
from .identity import Identity, Multiplier, Positive
from .integrality import Integrality
from .lemma import Lemma
from .naming import Naming
from .products import Products
from .propagation import Propagation
from .scaling import Scaling
from .sums import Sums
from .tangent import Tangent
from .values import ByValues, Local, Pointwise
from .weakening import Contradiction, Weakening

__all__ = [
    "Arc",
    "Bearing",
    "Block",
    "ByValues",
    "Cases",
    "Contradiction",
    "Cosine",
    "Denominator",
    "Dominated",
    "Enumeration",
    "Gram",
    "Identity",
    "Integrality",
    "Lemma",
    "Local",
    "Multiplier",
    "Naming",
    "Pointwise",
    "Positive",
    "Products",
    "Propagation",
    "Scaling",
    "Split",
    "Squares",
    "Sums",
    "Tangent",
    "Weakening",
]
