"""Draws into a file, with no need for a screen."""

import warnings
from collections.abc import Callable
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from lrmodels.errors import InputError, unknown
from lrmodels.formats.writing import replacing, require_writable


def require_picture_path(path: Path) -> None:
    """Fails before the search if the picture could not be saved."""
    endings = FigureCanvasBase.get_supported_filetypes()
    if path.suffix[1:].lower() not in endings:
        raise InputError(f"{path}: {unknown('picture ending', path.suffix[1:], endings)}")
    require_writable(path)


def save(draw: Callable[[Axes], object], inches: tuple[float, float], path: Path) -> None:
    figure = Figure(figsize=inches, layout="constrained")
    draw(figure.subplots())
    with replacing(path) as draft, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a box stands for it, which says as much
        figure.savefig(draft, dpi=130)
