"""Pictures, for the extra [plot]. Each function draws on `ax` if given, or in a new figure."""

from ._show.comparison_plots import error_histograms, lives, ranking
from ._show.part_plots import part
from ._show.point_plots import why
from ._show.strength_plots import haigh, shear_path, sn_curves, strength_curve

__all__ = [
    "error_histograms",
    "haigh",
    "lives",
    "part",
    "ranking",
    "shear_path",
    "sn_curves",
    "strength_curve",
    "why",
]
