"""A comparison as a picture for a paper: idleness over time, and each measure with its spread."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.files.picture_size import PictureSize
from fence_patrol.files.rows import Row
from fence_patrol.model.fleet import Incident
from fence_patrol.model.times import time_text, time_unit
from fence_patrol.views.plots.figure import Axes, Figure, literal, sized_figure
from fence_patrol.views.plots.given_axes import GivenAxes, drawing_into
from fence_patrol.views.plots.series import BAND, key_above, plain, series_style
from fence_patrol.views.text.study_tables import short_labels

_NARROW = 5.0  # inches, below which the measures stand two by two
_MARKS = 7  # on each curve
_MOST_INCIDENTS = 20


class Curves(NamedTuple):
    """For each rule, each run's `ratios` at the `times`. All runs have the same `incidents`."""

    times: Floats
    ratios: dict[str, list[Floats]]
    incidents: Sequence[Incident]


def comparison_figure(rows: list[Row], setting: Row, curves: Curves, size: PictureSize) -> Figure:
    """The picture."""
    short = short_labels([row['rule'] for row in rows])
    labels = {rule: literal(label) for rule, label in short.items()}
    names = [labels[row['rule']] + _losses(row) for row in rows]
    ratio = f'idleness / {setting["reference"]}'
    since = 'recover' if curves.incidents else 'settle'
    measures = (
        ('ratio', ratio, 1),
        _in_its_unit(rows, 'settling_time', f'time to {since}'),
        _in_its_unit(rows, 'mean_age', 'mean age'),
        ('detection', f'detection (%)\nwithin {time_text(setting["dwell"], ".3g")}', 100),
    )
    if isinstance(size, GivenAxes):
        over_time, *panels = size.panels('idleness over time', *(key for key, _, _ in measures))
        if over_time:
            with drawing_into(over_time):
                _draw_curves(over_time, labels, curves, ratio)
        for axes, measure in zip(panels, measures):
            if axes:
                with drawing_into(axes, key=False):
                    _draw_measure(axes, rows, names, *measure)
        return size.figure
    columns = 2 if (size.width or _NARROW) < _NARROW else 4
    height = 0.55 + 0.17 * len(rows)
    heights = [2.3 if columns == 4 else 1.7, *[height] * (4 // columns)]
    with sized_figure(size, 1.75 * columns, sum(heights) + 0.5, font=8, dpi=200) as figure:
        top, bottom = figure.subfigures(2, height_ratios=(heights[0] + 0.3, sum(heights[1:])))
        _draw_curves(over_time := top.subplots(), labels, curves, ratio)
        key_above(over_time, columns + (columns == 4))
        panels = bottom.subplots(4 // columns, columns, sharey=True, squeeze=False).ravel()
        for axes, measure in zip(panels, measures):
            _draw_measure(axes, rows, names, *measure)
    return figure


def _in_its_unit(rows: Sequence[Row], key: str, words: str) -> tuple[str, str, float]:
    """A time's key, its label, and the factor from seconds to the unit that suits it."""
    unit, seconds = time_unit(max(row[key] or 0.0 for row in rows))
    return key, f'{words} ({unit})', 1 / seconds


def _losses(row: Row) -> str:
    shares = [f'{row[key]:.0%} {key}' for key in ('jammed', 'failed') if row[key]]
    return f' ({", ".join(shares)})' if shares else ''


def _draw_curves(axes: Axes, labels: Mapping[str, str], curves: Curves, ylabel: str) -> None:
    """Each rule's median, in a band from the 10th to the 90th percentile."""
    times, ratios, incidents = curves
    unit, seconds = time_unit(times[-1] if incidents else 10 * times[0])
    times, stride = times / seconds, len(times) // _MARKS
    for number, (rule, label) in enumerate(labels.items()):
        style = series_style(number)
        if rule not in ratios:
            axes.plot([], [], label=label, **style)
            continue
        low, median, high = np.percentile(ratios[rule], (10, 50, 90), axis=0)
        axes.fill_between(times, low, high, color=style['color'], **BAND)
        marked = (int(stride * (number + 0.5) / len(labels)), stride)  # Curves often coincide.
        axes.plot(times, median, label=label, markevery=marked, **style)
    for incident in incidents[:_MOST_INCIDENTS]:
        axes.axvline(incident.at / seconds, color='grey', linewidth=0.6, linestyle=':', zorder=0)
    axes.set(xlabel=f'time ({unit})' + ', with the incidents dotted' * bool(incidents))
    axes.set_ylabel(ylabel)
    axes.set(xscale='linear' if incidents else 'log', xlim=(times[0], times[-1]))
    if not incidents and times[-1] < 1000 * times[0]:
        axes.xaxis.get_major_locator().set_params(subs=(1, 2, 5))
    axes.xaxis.set_major_formatter('{x:,.12g}')
    axes.tick_params(which='minor', labelbottom=False)
    low, high = axes.get_ylim()
    axes.set_ylim(min(low, 0.95), max(high, 1.2))
    axes.locator_params('y', nbins=7, steps=(1, 2, 5, 10))
    plain(axes, 'y')


def _draw_measure(
    axes: Axes, rows: Sequence[Row], names: Sequence[str], key: str, label: str, scale: float
) -> None:
    """A mark at each rule's median, on a line from the 10th to the 90th percentile."""
    found = np.array([[row[key + end] for end in ('', '_p10', '_p90')] for row in rows], float)
    found *= scale
    known = found[np.isfinite(found)]
    first, last = (known.min(), known.max()) if len(known) else (0.0, 1.0)
    margin = max(0.1 * (last - first), 0.02 * last, 1e-9)  # Rounding must not look like a gap.
    axes.set_xlim(first - margin, last + margin)
    for number, (row, (median, low, high)) in enumerate(zip(rows, found)):
        style = series_style(number)
        if np.isnan(median):
            words = 'not settled' if row['mean_age'] is not None else 'no whole run'
            place = {'transform': axes.get_yaxis_transform(), 'ha': 'right', 'va': 'center'}
            axes.text(0.97, number, words, fontsize='small', style='italic', **place)
            continue
        ends = low, last + margin if np.isnan(high) else high
        axes.plot(ends, [number] * 2, color=style['color'], solid_capstyle='butt')
        axes.plot(median, number, **{**style, 'linestyle': ''})
    axes.locator_params('x', nbins=4)
    axes.xaxis.set_major_formatter('{x:,.6g}')
    axes.tick_params(axis='y', length=0)
    if not len(known):
        axes.set_xticks([])
    axes.set_yticks(range(len(rows)), names)
    axes.set(xlabel=label, ylim=(len(rows) - 0.4, -0.6))
    plain(axes, 'x')
