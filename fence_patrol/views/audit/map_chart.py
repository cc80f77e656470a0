"""The fence from above, coloured by the longest wait of each place against its target."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from fence_patrol.auditing.result import Audit
from fence_patrol.core.arrays import Floats
from fence_patrol.model.shape.geometry import Geometry
from fence_patrol.model.targets import Stretch
from fence_patrol.views.audit import chart
from fence_patrol.views.audit.formatting import decimal, joined
from fence_patrol.views.audit.labels import Labels, clipped
from fence_patrol.views.audit.summary import WORST
from fence_patrol.views.palette import ZONE
from fence_patrol.views.plots.figure import Axes

_MOST_CORNERS = 2000
_SHADES = 20
_MARGINS = np.array([62.0, 42.0])  # points around the fence, for its labels
_TALLEST = 210.0  # points, of the fence itself
_FOOT = 24.0  # points, for the scale
_NAME_WIDTH = 110.0


def _height(audit: Audit, width: float) -> float:
    low, high = audit.site.fence.geometry.bounds
    fence = (high - low)[1] * _scale(audit.site.fence.geometry, width)
    return float(max(fence, 30) + 2 * _MARGINS[1] + _FOOT + chart.KEY_HEIGHT)


def _draw(audit: Audit, area: chart.Area) -> str:
    fence, geometry = audit.site.fence, audit.site.fence.geometry
    axes, scale = area.axes(bottom=chart.KEY_HEIGHT + _FOOT), _scale(geometry, area.width)
    middle = np.mean(geometry.bounds, axis=0)
    half = np.array([area.width, area.height - chart.KEY_HEIGHT - _FOOT]) / 2 / scale
    xlim, ylim = np.transpose([middle - half, middle + half])
    axes.set(xlim=xlim, ylim=ylim)
    axes.set_axis_off()
    _draw_fence(axes, audit, 2 / scale)
    unnamed = _label(axes, audit, area)
    _draw_scale(area, scale, north=bool(fence.on_earth))
    chart.draw_key(audit, area)
    against = ', against its target' * bool(audit.site.targets)
    words = f'The colour shows the longest that each place waited for a guard{against}.'
    words += ' Purple bands are zones.' * bool(audit.zones)
    words += ' Circles number the worst lapses.' * bool(audit.lapses)
    if not fence.points:
        shape = 'round' if fence.closed else 'straight'
        words += f' The fence was given only a length, so it is drawn {shape}.'
    return words + chart.unnamed_text(unnamed)


def _scale(geometry: Geometry, width: float) -> float:
    """Points for each metre."""
    low, high = geometry.bounds
    return float(1 / max((high - low) / (width - 2 * _MARGINS[0], _TALLEST)))


def _draw_fence(axes: Axes, audit: Audit, shortest: float) -> None:
    """Overdue pieces are wider and on top, and none is drawn under `shortest`, so all show."""
    from matplotlib.collections import LineCollection

    fence, places = audit.site.fence, audit.grid.places

    def draw(stretches: Iterable[Stretch], **style: Any) -> None:
        lines = []
        for low, high in stretches:
            high += fence.length * (high < low)
            spare = max(shortest - (high - low), 0) / 2
            lines.append(fence.geometry.stretch(low - spare, high + spare, _MOST_CORNERS))
        axes.add_collection(LineCollection(lines, joinstyle='round', **style))

    for zone in audit.site.targets.zones:
        draw(joined(zone.stretches, fence), colors=[ZONE], alpha=0.3, linewidths=17)
    draw([(0, fence.length)], colors='0.3', linewidths=5.5, capstyle='round')
    shades = np.ceil(chart.levels(audit).max(axis=1) * _SHADES) / _SHADES
    for shade in np.unique(shades):
        ends = places[np.flatnonzero(np.diff(shades == shade, prepend=False, append=False))]
        width = 7.5 if shade > 1 else 4.5
        draw(zip(ends[::2], ends[1::2]), colors=chart.colours(shade[None]), linewidths=width)


def _label(axes: Axes, audit: Audit, area: chart.Area) -> int:
    """Number the lapses, mark the metres and name the zones. Count the zones with no room."""
    geometry, length = audit.site.fence.geometry, audit.site.fence.length
    labels = Labels(axes, geometry.xy(np.linspace(0, length, 600)))
    outward = math.pi / 2 * (-1 if geometry.closed and not geometry.clockwise else 1)

    def beside(position: float, turn: float) -> tuple[Floats, float]:
        before, here, after = geometry.xy(position + np.array([-1, 0, 1]) * length / 100)
        return here, math.atan2(*(after - before)[::-1]) + turn

    for number, lapse in enumerate(audit.lapses[:WORST], 1):
        labels.number(number, *beside(lapse.position, outward))
    step = _round_number(length / (4 if geometry.closed else 3))
    for position in np.arange(0, length + step * (-0.3 if geometry.closed else 1e-6), step):
        labels.add(f'{decimal(position, 9)} m', *beside(position, -outward), '0.35')
    return sum(
        not labels.add(clipped(name, _NAME_WIDTH), *beside(middle, outward), ZONE)
        for name, middle in chart.zone_names(audit, area)
    )


def _draw_scale(area: chart.Area, scale: float, north: bool) -> None:
    axes = area.axes(top=area.height - chart.KEY_HEIGHT - _FOOT, bottom=chart.KEY_HEIGHT)
    axes.set(xlim=(0, area.width), ylim=(0, _FOOT))
    axes.set_axis_off()
    metres = _round_number(area.width / 4 / scale)
    end = 12 + metres * scale
    axes.plot([12, 12, end, end], [13, 8, 8, 13], 'k', linewidth=1)
    axes.text(end + 5, 7, f'{decimal(metres, 9)} m')
    if north:
        axes.arrow(area.width - 14, 2, 0, 12, width=1, head_width=6, head_length=8, color='k')
        axes.text(area.width - 22, 7, 'North', ha='right')


def _round_number(most: float) -> float:
    """The largest 1, 2 or 5 times a power of ten that is no more than this."""
    power = 10.0 ** math.floor(math.log10(most))
    return next((power * factor for factor in (5, 2) if power * factor <= most), power)


MAP = chart.Chart('Where the fence waited longest', _height, _draw)
