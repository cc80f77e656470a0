"""Place against time, coloured by how long each place had waited."""

import math
from datetime import datetime, timedelta, tzinfo

import numpy as np

from fence_patrol.auditing.result import Audit, Settings
from fence_patrol.core.arrays import Floats
from fence_patrol.model.times import DAY, HOUR, MINUTE, time_step
from fence_patrol.views.audit import chart
from fence_patrol.views.audit.formatting import decimal
from fence_patrol.views.audit.labels import SIZE, Labels, clipped, text_width
from fence_patrol.views.audit.summary import WORST
from fence_patrol.views.palette import ZONE
from fence_patrol.views.plots.figure import Axes, literal

_HEIGHT = 310.0  # points, as are the following
_TOP, _BELOW = 8.0, 46.0
_SPOT = 1.2  # Nothing smaller is drawn, so that the shortest lapse shows.
_TICK_ROOM = 36.0


def _draw(audit: Audit, area: chart.Area) -> str:
    grid, settings = audit.grid, audit.settings
    names = [(clipped(name, area.width / 5.5), at) for name, at in chart.zone_names(audit, area)]
    right = max([10, *(text_width(name) for name, _ in names)]) + 10
    left = 25 + text_width(f'{max(audit.site.fence.length, 1000):,.0f}')
    below = _BELOW + chart.KEY_HEIGHT
    axes = area.axes(left, _TOP, right, below)
    width, height = area.width - left - right, area.height - _TOP - below
    worst = _largest(chart.levels(audit), grid.places, round(height / _SPOT))
    worst = _largest(worst.T, grid.times, round(width / _SPOT)).T
    extent = (*grid.times[[0, -1]], *grid.places[[0, -1]])
    style = {'origin': 'lower', 'aspect': 'auto', 'interpolation': 'none'}
    axes.imshow(chart.colours(worst), extent=extent, **style)
    axes.set(xlim=extent[:2], ylim=extent[2:], autoscale_on=False)
    axes.spines[:].set_position(('outward', 1))  # so that it hides no lapse at an end
    axes.set_ylabel('metres along the fence')
    axes.yaxis.set_major_formatter(lambda value, _: decimal(value, 9))
    _mark_times(axes, settings, width)
    unnamed = _name_zones(axes, audit, names, height)
    labels = Labels(axes)
    for number, lapse in enumerate(audit.lapses[:WORST], 1):
        labels.number(number, (lapse.time, lapse.position), 0.5)
    chart.draw_key(audit, area)
    words = 'Each spot shows the longest wait at that place and time.'
    if audit.lapses:
        words += ' Red patches are lapses. Small ones are drawn larger, so that they show.'
    return words + chart.unnamed_text(unnamed)


def _largest(values: Floats, edges: Floats, count: int) -> Floats:
    """From rows between these edges to `count` equal rows, each with the largest that it meets."""
    even = np.linspace(edges[0], edges[-1], count + 1)
    firsts, lasts = (
        edges[1:-1].searchsorted(even[:-1], 'right'),
        edges[1:-1].searchsorted(even[1:]),
    )
    return np.asarray(np.maximum(np.maximum.reduceat(values, firsts), values[lasts]))


def _mark_times(axes: Axes, settings: Settings, width: float) -> None:
    start, end, zone = settings.start, settings.end, settings.timezone
    if zone is None:
        axes.locator_params('x', nbins=max(int(width / (text_width(f'{end:,.2f}') + 15)), 1))
        axes.xaxis.set_major_formatter(lambda value, _: decimal(value, 6))
        axes.set_xlabel('time (s)')
    else:
        ticks = clock_ticks(start, end, zone, (end - start) * _TICK_ROOM / width)
        axes.set_xticks(list(ticks), list(ticks.values()))
        axes.set_xlabel(literal(f'time ({zone})'))


def clock_ticks(start: float, end: float, zone: tzinfo, least: float) -> dict[float, str]:
    """Round times of the local clock, about `least` seconds apart or more, and their labels.

    A second line names each new day, and each change of summer time.
    """
    if least > 2 * DAY:
        step = 7 * DAY * math.ceil(least / (7 * DAY))
    else:  # Labels with seconds are longer.
        step = time_step(max(least * (1.5 if least <= 30 else 1), 1))
    form = '%a' if step >= DAY else '%H:%M' if step >= MINUTE else '%H:%M:%S'
    first = datetime.fromtimestamp(start, zone)
    midnight = first.replace(hour=0, minute=0, second=0, microsecond=0)
    low = (first - midnight).total_seconds() - HOUR  # by the clock, which may jump either way
    counts = range(math.floor(low / step), math.ceil((low + end - start + 3 * HOUR) / step))
    clock = [midnight + timedelta(seconds=count * step) for count in counts]
    times = {each.replace(fold=fold).timestamp() for each in clock for fold in (0, 1)}
    ticks, before = dict[float, str](), None
    for time in sorted(each for each in times if start <= each <= end):
        if time - max(ticks, default=-math.inf) > 0.6 * step:
            moment = datetime.fromtimestamp(time, zone)
            ticks[time] = f'{moment:{form}}'
            if not before or before.date() != moment.date():
                ticks[time] += f'\n{moment.day} {moment:%b}'
            elif before.utcoffset() != moment.utcoffset():
                ticks[time] += f'\n{moment:%Z}'
            before = moment
    return ticks


def _name_zones(axes: Axes, audit: Audit, names: list[tuple[str, float]], height: float) -> int:
    """Mark the zones on the right. Count those with no room for their name."""
    style = {'transform': axes.get_yaxis_transform(), 'color': ZONE, 'clip_on': False}
    stretches = [stretch for zone in audit.site.targets.zones for stretch in zone.stretches]
    axes.vlines([1.012] * len(stretches), *np.reshape(stretches, (-1, 2)).T, linewidth=3, **style)
    apart, taken = 1.1 * SIZE * audit.site.fence.length / height, list[float]()
    for name, middle in names:
        if all(abs(middle - other) > apart for other in taken):
            axes.text(1.028, middle, literal(name), va='center', **style)
            taken.append(middle)
    return len(names) - len(taken)


TIME = chart.Chart('When each place waited', lambda audit, width: _HEIGHT, _draw)
