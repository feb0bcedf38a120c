"""Solvers' tolerances are absolute, so costs are scaled for them: by a power of two, which is exact."""

import math

import numpy as np
from numpy.typing import ArrayLike


def typical_size(costs: ArrayLike) -> float:
    """The lower quartile of those that are not 0, which huge stand-ins for "no link" do not move."""
    sizes = np.abs(costs)[np.not_equal(costs, 0)]
    return float(np.quantile(sizes, 0.25)) if len(sizes) else 1.0


def scale_near_100(typical: float) -> float:
    """The factor that brings a typical cost to where the tolerances do no harm."""
    return 2.0 ** round(math.log2(100 / typical)) if typical > 0 else 1.0


def model_scale(costs: ArrayLike) -> float:
    """The same for a model, except that ordinary costs stay as its reader sees them."""
    typical = typical_size(costs)
    return 1.0 if 0.5 <= typical <= 1e6 else scale_near_100(typical)
