"""Zones as bands across a diagram, and the style of their names in plots."""

from fence_patrol.model.fleet import Fleet
from fence_patrol.views.palette import ZONE
from fence_patrol.views.plots.figure import Axes, literal
from fence_patrol.views.zones import zone_marks

LABEL = {
    'color': ZONE,
    'fontsize': 'small',
    'bbox': {'facecolor': 'white', 'edgecolor': 'none', 'alpha': 0.85, 'pad': 1},
}
_APART = 0.06  # share of the diagram's height that a name needs


def draw_zone_bands(axes: Axes, fleet: Fleet, named: bool = True) -> None:
    """Shade the zones in a diagram of position against time, once its limits are set."""
    if not (marks := zone_marks(fleet.targets)):
        return
    (start, end), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    from matplotlib.collections import PolyCollection

    held = (stretch for mark in marks for stretch in mark.stretches)
    bands = [[(start, low), (end, low), (end, high), (start, high)] for low, high in held]
    axes.add_collection(PolyCollection(bands, color=ZONE, alpha=0.15, lw=0.5, zorder=0), False)
    taken: list[float] = []
    for _, at, words in marks if named else ():
        height = min(max((at - bottom) / (top - bottom), 0.03), 0.97)
        if words and bottom <= at <= top and all(abs(height - y) > _APART for y in taken):
            taken.append(height)
            place = 0.995, bottom + height * (top - bottom)
            style = {'ha': 'right', 'va': 'center', 'annotation_clip': True, **LABEL}
            axes.annotate(literal(words), place, xycoords=axes.get_yaxis_transform(), **style)
