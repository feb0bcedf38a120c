"""The public way to a picture. Matplotlib is loaded only when one is drawn."""

from typing import TYPE_CHECKING

from lrmodels.errors import InputError
from lrmodels.problems.base import Problem, Solution

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot(problem: Problem, solution: Solution | None, *, axes: "Axes | None" = None) -> "Axes":
    """Draws a solution on the given Matplotlib axes, or on new ones, and returns them."""
    from lrmodels.views.maps import draw

    if solution is None:
        raise InputError("there is no solution to draw")
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.subplots(figsize=(8, 7), layout="constrained")[1]
    return draw(problem, solution, axes)
