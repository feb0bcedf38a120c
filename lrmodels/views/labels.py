"""Names beside points, placed so that they hide neither one another nor the points."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Annotation, Text

from lrmodels.problems.values import Floats

_DIRECTIONS = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_CLEARANCES = np.array([0, 9, 20, 34, 52, 75])  # points beyond the marker
_MARGIN = 1.5  # points around a label
_MARKER = 6  # half the side of the largest one, in points
_HIDDEN_LABEL, _HIDDEN_POINT = 1000, 25  # each as bad as a label that is this many points further away


class Labels(Artist):
    """Chooses the places when the picture is drawn, since only then are the sizes on the page known."""

    zorder = 0

    def __init__(self, axes: Axes, points: Floats) -> None:
        super().__init__()
        self._axes_drawn_on, self._points = axes, points
        self._labels: list[tuple[Annotation, float]] = []
        self.set_in_layout(False)
        axes.add_artist(self)

    def add(self, text: str, point: Floats, radius: float = _MARKER, **style: Any) -> None:
        """Earlier labels get the better places. One that ends up far away has a line to its point."""
        label = self._axes_drawn_on.annotate(
            text,
            (point[0], point[1]),
            (0, 2 * radius),
            textcoords="offset points",
            ha="center",
            va="center",
            zorder=5,
            parse_math=False,
            in_layout=False,
            arrowprops={"arrowstyle": "-", "linewidth": 0.5, "color": "0.3", "shrinkA": 0, "shrinkB": radius},
            **style,
        )
        self._labels.append((label, radius))

    def draw(self, renderer: RendererBase) -> None:
        axes, scale = self._axes_drawn_on, renderer.points_to_pixels(1.0)
        points, frame = axes.transData.transform(self._points) / scale, axes.bbox.get_points() / scale
        anchors = [axes.transData.transform(label.xy) / scale for label, _ in self._labels]
        taken = [
            (anchor, np.full(2, radius)) for anchor, (_, radius) in zip(anchors, self._labels, strict=True)
        ]
        clearances = np.repeat(_CLEARANCES, len(_DIRECTIONS))
        directions = np.tile(_DIRECTIONS, (len(_CLEARANCES), 1))
        for anchor, (label, radius) in zip(anchors, self._labels, strict=True):
            half = np.array(Text.get_window_extent(label, renderer).size) / scale / 2 + _MARGIN
            centres = anchor + directions * (half + (radius + clearances + 0.1)[:, None])
            hidden = sum(_overlap(centres, half, *box) for box in taken)
            hidden = hidden + ((centres - half < frame[0]) | (centres + half > frame[1])).any(axis=1)
            covered = (np.abs(points - centres[:, None]) < half + 1).all(axis=2).sum(axis=1)
            best = np.argmin(_HIDDEN_LABEL * hidden + _HIDDEN_POINT * np.minimum(covered, 2) + clearances)
            label.xyann = tuple(centres[best] - anchor)
            if label.arrow_patch:
                label.arrow_patch.set_visible(bool(clearances[best]))
            taken.append((centres[best], half))


def _overlap(centres: Floats, half: Floats, other_centre: Floats, other_half: Floats) -> Any:
    """For boxes given by their centres and half their sides."""
    return (np.abs(centres - other_centre) < half + other_half).all(axis=1)
