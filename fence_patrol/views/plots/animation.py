"""A run as an animated GIF: the fence from above, over its space-time diagram."""

import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.files.picture_size import PictureSize
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.times import time_text
from fence_patrol.monitor.meter import Meter
from fence_patrol.monitor.remeasuring import Remeasuring
from fence_patrol.monitor.target_text import verdict
from fence_patrol.monitor.traces.creep_detector import CreepDetector
from fence_patrol.monitor.traces.history import History
from fence_patrol.views.finished_run import FinishedRun
from fence_patrol.views.palette import age_colour
from fence_patrol.views.plots.fence_map import Ages, FenceMap, RobotDots
from fence_patrol.views.plots.figure import (
    MOST_NAMES,
    Axes,
    Figure,
    legend_above,
    mark_times,
    set_title,
    sized_figure,
)
from fence_patrol.views.plots.fonts import make_legible
from fence_patrol.views.plots.space_time import draw_cuts, draw_paths
from fence_patrol.views.plots.zones import draw_zone_bands
from fence_patrol.views.text.results import failure_text, too_early
from fence_patrol.views.zones import age_shares, tint

_MOST_PERIODS = 30  # from the start of the run
_FRAMES_A_PERIOD = 10
_HURRIED_FRAMES = 30
_FRAME_MS = 70
_CELLS = 400
# Pillow's constants, whose names differ between its releases.
_MAX_COVERAGE: Any = 1
_NO_DITHER: Any = 0


def animate(run: FinishedRun, path: Path, size: PictureSize, hurry: Callable[[], bool]) -> None:
    """Write the first thirty optimal periods of a run, in few frames once `hurry()`."""
    from PIL import Image

    fleet, history, start = run.fleet, run.history, run.history.start
    moves, period = history.moves()[0], history.mode.period(fleet)
    end = max(min(start + _MOST_PERIODS * period, moves[-1, 0]), start + period / 100)
    times = np.linspace(start, end, max(round((end - start) / period * _FRAMES_A_PERIOD), 20))
    with sized_figure(size, 8, 6.4 if run.needs_map else 4.6) as figure:
        overlay = _draw(figure, run, moves, end)
        palette = Image.fromarray(overlay.colours()).quantize(128, _MAX_COVERAGE)
        first, *rest = (
            Image.fromarray(overlay.draw(*each)).quantize(palette=palette, dither=_NO_DITHER)
            for each in _replay(fleet, history, moves, _thinned(times, hurry))
        )
    durations = [_FRAME_MS] * len(rest) + [2000]
    first.save(
        path, save_all=True, append_images=rest, duration=durations, loop=0, optimize=not hurry()
    )


def _draw(figure: Figure, run: FinishedRun, moves: Floats, end: float) -> '_Overlay':
    """Draw what all frames share, and return what moves."""
    fleet, history, duration = run.fleet, run.history, run.summary.duration
    heights = (3, 2) if run.needs_map else (1, 3)
    top, bottom = figure.subplots(2, gridspec_kw={'height_ratios': heights})
    draw_cuts(bottom, fleet, history, 0.0, duration)
    draw_paths(bottom, fleet, history.mode, moves, history.start, end)
    draw_zone_bands(bottom, fleet)
    part = f', the start of a run of {time_text(duration)}' if end < 0.99 * duration else ''
    bottom.set_ylabel('position (m)')
    mark_times(bottom.xaxis, 'time', part)
    legend_above(bottom)
    judged = verdict(run.summary)
    set_title(figure, failure_text(run.summary), judged and f'Over the whole run: {judged}')
    fence = FenceMap(top, fleet, run.site) if run.needs_map else _Strip(top, fleet)
    return _Overlay(figure, top, bottom, fence)


def _thinned(times: Floats, hurry: Callable[[], bool]) -> Iterator[float]:
    stride = math.ceil(len(times) / _HURRIED_FRAMES)
    for index, time in enumerate(times.tolist()):
        if (len(times) - 1 - index) % stride == 0 or not hurry():
            yield time


def _replay(
    fleet: Fleet, history: History, moves: Floats, times: Iterator[float]
) -> Iterator[tuple[float, Meter, Floats, Any]]:
    """At each time, a meter of the run so far, where the robots are, and whether each creeps."""
    again = Remeasuring(history, history.rosters, moves)
    creep_detector = CreepDetector(fleet, history.mode)
    for time in times:
        creep_detector.feed(again.advance_to(time))
        yield time, again.meter, again.meter.coverage.advance_to(time), creep_detector.creeping


class _Strip:
    """A straight fence as a strip, coloured by age, with the robots above it."""

    def __init__(self, axes: Axes, fleet: Fleet) -> None:
        length, count = fleet.fence.length, len(fleet.robots)
        self._cells = (np.arange(_CELLS) + 0.5) * length / _CELLS
        self._targets = fleet.targets
        blank = np.zeros((1, _CELLS, 3))
        self._strip = axes.imshow(blank, extent=(0, length, 0, 0.3), aspect='auto')
        axes.set(xlim=(-0.02 * length, 1.02 * length), ylim=(0, 1.35), yticks=[])
        key = 'the fence (m): green when just patrolled, red when overdue. Filled robots patrol.'
        axes.set_xlabel(key, fontsize='small')
        axes.spines[['left', 'right', 'top']].set_visible(False)
        self._dots = RobotDots(axes, fleet, count, min(130, 3000 / count))
        every = math.ceil(count / MOST_NAMES)
        self._names = {
            index: axes.text(0, 0.75 + 0.3 * (turn % 2), name, ha='center', fontsize='small')
            for turn, (index, name) in enumerate(list(enumerate(fleet.names))[::every])
        }
        self.artists = [self._strip, *self._dots.artists, *self._names.values()]

    def show(self, ages: Ages, period: float, moves: Floats, creeping: Any) -> None:
        shares = age_shares(self._targets, self._cells, ages(self._cells), period).tolist()
        self._strip.set_data(np.array([[tint(share) for share in shares]]))
        self._dots.show(np.column_stack([moves[:, 2], np.full(len(moves), 0.5)]), moves, creeping)
        places = {int(robot): x for _, robot, x, _ in moves.tolist()}
        for index, label in self._names.items():
            label.set(visible=index in places, x=places.get(index, 0.0))


class _Overlay:
    """The parts of the picture that move, drawn over a copy of those that do not."""

    def __init__(self, figure: Figure, top: Axes, bottom: Axes, fence: _Strip | FenceMap) -> None:
        self._figure, self._bottom, self._fence = figure, bottom, fence
        self._future_mask = bottom.fill([0] * 4, [0] * 4, color='white', alpha=0.85, zorder=5)[0]
        self._title = top.set_title(' ', loc='left', fontsize='medium')
        self._artists = [*self._fence.artists, self._future_mask, self._title]
        for artist in self._artists:
            artist.set(animated=True, visible=artist is self._title)
        make_legible(figure)
        figure.canvas.draw()
        for artist in self._artists:
            artist.set_visible(True)
        self._background = figure.canvas.copy_from_bbox(figure.bbox)

    def colours(self) -> Any:
        """A picture with every colour that a frame may have."""
        still = np.array(self._figure.canvas.buffer_rgba())[..., :3]
        ages = [age_colour(age) for age in np.linspace(0, 1.5, still.shape[1]).tolist()]
        ramp = np.broadcast_to(255 * np.array(ages), (40, *still.shape[1:]))
        return np.vstack([still, 0.15 * still + 0.85 * 255, ramp]).astype(np.uint8)

    def draw(self, time: float, meter: Meter, rows: Floats, creeping: Any) -> Any:
        last_patrols = meter.coverage.last_patrols
        self._fence.show(lambda places: time - last_patrols(places), meter.optimum, rows, creeping)
        (_, right), (low, high) = self._bottom.get_xlim(), self._bottom.get_ylim()
        self._future_mask.set_xy([(time, low), (right, low), (right, high), (time, high)])
        recent = meter.read(time).recent or 0.0
        early = too_early(recent, meter.optimum, time, meter.changed)
        ratio = f' = {recent / meter.optimum:.2f} x {meter.reference}' * (not early)
        when, idleness = time_text(time, '.0f'), time_text(recent, '.2f')
        self._title.set_text(f't = {when}     recent idleness {idleness}{ratio}')
        self._figure.canvas.restore_region(self._background)
        for artist in self._artists:
            self._figure.draw_artist(artist)
        return np.array(self._figure.canvas.buffer_rgba())[..., :3].copy()
