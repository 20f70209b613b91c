"""The closed forms and bounds of Yang, Ye and Zhi's paper, with restriction and lift.

docs/paper.md maps each result to its function. Every certificate that is returned has passed the
checker, and a hypothesis that does not hold raises InputError.
"""

from ..values import Group, Number, Series
from .a_priori import boolean_degree_bound, cyclic_sparsity_bound, tabulated_sparsity_bound
from .chordal import ChordalCover, chordal_certificate, chordal_cover
from .common import fourier_series
from .dense import dense_certificate, dense_gram
from .dominance import arrowhead_certificate, l1_certificate, l1_norm
from .grids import lift, restrict, restrict_statement
from .lifting import LiftingCondition, LiftingFailure, lift_certificate, lifting_failures
from .perturbation import perturbation_bound, perturbation_certificate, sparsity_perturbation_bound
from .pigeonhole import pigeonhole_certificate, pigeonhole_coloring_certificate
from .square_root import rank_one_gram, square_root_coefficients

__all__ = [
    "ChordalCover",
    "Group",
    "LiftingCondition",
    "LiftingFailure",
    "Number",
    "Series",
    "arrowhead_certificate",
    "boolean_degree_bound",
    "chordal_certificate",
    "chordal_cover",
    "cyclic_sparsity_bound",
    "dense_certificate",
    "dense_gram",
    "fourier_series",
    "l1_certificate",
    "l1_norm",
    "lift",
    "lift_certificate",
    "lifting_failures",
    "perturbation_bound",
    "perturbation_certificate",
    "pigeonhole_certificate",
    "pigeonhole_coloring_certificate",
    "rank_one_gram",
    "restrict",
    "restrict_statement",
    "sparsity_perturbation_bound",
    "square_root_coefficients",
    "tabulated_sparsity_bound",
]
