"""The space-time diagram: time across, the fence upward."""

import math
from bisect import bisect

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.partition import optimal_partition
from fence_patrol.model.state import Duty
from fence_patrol.modes import Mode
from fence_patrol.monitor.coverage import fastest_patrol
from fence_patrol.monitor.traces.creep_detector import CreepDetector
from fence_patrol.monitor.traces.history import History
from fence_patrol.views.palette import CREEPING, robot_colour
from fence_patrol.views.plots.figure import MOST_NAMES, Axes
from fence_patrol.views.text.results import cut_name

_MOST_PATHS = 30
_MOST_DRAWN = 125  # More paths than this would only make a blot, and slowly.


def draw_paths(
    axes: Axes,
    fleet: Fleet,
    mode: Mode,
    moves: Floats,
    start: float,
    end: float,
    around: float | None = None,
) -> None:
    """Draw every robot's path between two times, bold where it patrols, and its body around it.

    A path has a halo where the robot creeps.
    Of a large fleet, a close-up `around` a position shows only the ten stretches there.
    """
    from matplotlib.collections import LineCollection, PolyCollection
    from matplotlib.colors import to_rgba_array

    rows = np.column_stack([moves, CreepDetector(fleet, mode).feed(moves)])
    rows = rows[np.argsort(moves[:, 1], kind='stable')]
    first, second = rows[:-1], rows[1:]
    shown = (first[:, 1] == second[:, 1]) & (second[:, 0] >= start) & (first[:, 0] <= end)
    shown &= np.isfinite(first[:, 2] + second[:, 2])
    first, second = first[shown], second[shown]
    if mode.ring:
        first, second = _laps(first, second, fleet.fence.length, start, end)
    if around is not None and is_large(fleet):
        (low, high), weight = _close_up(fleet, around), 1.0
        lowest, highest = np.sort([first[:, 2], second[:, 2]], axis=0)
        shown = (highest >= low) & (lowest <= high)
        axes.set_title('close-up', loc='right', fontsize='small')
    else:
        low, high = -0.01 * fleet.fence.length, 1.01 * fleet.fence.length
        weight = min(1.0, 4 / math.sqrt(min(len(fleet.robots), _MOST_DRAWN)))
        shown = first[:, 1] % math.ceil(len(fleet.robots) / _MOST_DRAWN) == 0
    first, second = first[shown], second[shown]
    robots = first[:, 1].astype(int)
    speeds = first[:, 3] * np.array([robot.direction for robot in fleet.robots])[robots]
    limits = np.array([fastest_patrol(robot) for robot in fleet.robots])[robots]
    patrols = (speeds > 0) & (speeds <= limits)
    legs = np.stack([first[:, [0, 2]], second[:, [0, 2]]], axis=1)
    colours = to_rgba_array([robot_colour(index) for index in range(len(fleet.robots))])[robots]
    halves = np.array([robot.body_length / 2 for robot in fleet.robots])[robots]
    if halves.any():
        edge = halves[:, None, None] * [0, 1]
        bands = np.concatenate([legs - edge, (legs + edge)[:, ::-1]], axis=1)
        axes.add_collection(PolyCollection(bands, facecolors=colours, alpha=0.15, linewidth=0))
        axes.fill([], [], color='#444444', alpha=0.15, linewidth=0, label='body')
    stands = np.any((speeds == 0) & (second[:, 0] - first[:, 0] > 1e-6 * (end - start)))
    other = 'walking or standing' if stands else 'walking'
    for chosen, does, width in ((patrols, 'patrolling', 1.7), (~patrols, other, 0.5)):
        style = {'colors': colours[chosen], 'linewidth': width * weight, 'capstyle': 'round'}
        axes.add_collection(LineCollection(legs[chosen], **style))
        axes.plot([], [], color='#444444', linewidth=width, label=does)
    if (creeps := first[:, 4] > 0).any():
        style = {'color': CREEPING, 'linewidth': 5 * weight, 'zorder': 1.5}
        axes.add_collection(LineCollection(legs[creeps], capstyle='butt', **style))
        axes.plot([], [], color=CREEPING, linewidth=5, label='creeping')
    axes.set(xlim=(start, end), ylim=(low, high))


def _laps(first: Floats, second: Floats, length: float, start: float, end: float) -> list[Floats]:
    """The ends of each leg between two times, once for every lap that it touches."""
    ends = [first.copy(), first.copy()]
    for row, time in zip(ends, (np.maximum(first[:, 0], start), np.minimum(second[:, 0], end))):
        row[:, 0], row[:, 2] = time, first[:, 2] + first[:, 3] * (time - first[:, 0])
    low, high = np.sort(np.floor(np.stack(ends)[:, :, 2] / length).astype(int), axis=0)
    counts = high - low + 1
    laps = np.arange(counts.sum()) + np.repeat(low - counts.cumsum() + counts, counts)
    return [np.repeat(row, counts, axis=0) - np.outer(laps, [0, 0, length, 0, 0]) for row in ends]


def _close_up(fleet: Fleet, around: float) -> tuple[float, float]:
    cuts = optimal_partition(fleet).cuts
    middle = min(max(bisect(cuts, around), 5), len(cuts) - 6)
    margin = (cuts[middle + 5] - cuts[middle - 5]) / 50
    return cuts[middle - 5] - margin, cuts[middle + 5] + margin


def is_large(fleet: Fleet) -> bool:
    """Whether there are too many robots to tell their paths apart."""
    return len(fleet.robots) > _MOST_PATHS


def draw_cuts(axes: Axes, fleet: Fleet, history: History, start: float, end: float) -> None:
    """Draw the best cuts for the robots on duty at each time. Circling robots have none."""
    if is_large(fleet) or not history.mode.stretches(fleet):
        return
    ends = [*(roster.time for roster in history.rosters[1:]), end]
    lines = [
        (cut, roster.time, until)
        for roster, until in zip(history.rosters, ends)
        if roster.time <= end and until >= start
        for cut in history.mode.cuts(fleet, roster.duties)
    ]
    label = cut_name(history.mode.reference(fleet))
    axes.hlines(*np.reshape(lines, (-1, 3)).T, 'black', 'dashed', linewidth=0.8, label=label)


def name_robots(axes: Axes, fleet: Fleet, history: History) -> None:
    """Write the robots' names, or every so many, beside their stretches or their paths' ends."""
    duties, (bottom, top) = history.rosters[-1].duties, axes.get_ylim()
    mode, stretches = history.mode, history.mode.stretches(fleet, duties)
    if mode.ring:  # Who has which stretch depends on where they were.
        stretches = (
            [] if Duty.STALLED in duties else mode.stretches_now(fleet, history.rosters[-1])
        )
    middles = (sum(ends) / 2 % fleet.fence.length for ends in stretches)
    places = sorted(zip(middles, fleet.working(duties).tolist()))
    if not stretches:
        places = sorted((x % fleet.fence.length, int(i)) for _, i, x, _ in history.last_moves())
    places, below = [place for place in places if bottom <= place[0] <= top], -math.inf
    for place, index in places[:: math.ceil(len(places) / MOST_NAMES) or 1]:
        if place - below >= (top - bottom) / 25:  # Else it would run into the name below.
            style, below = {'color': robot_colour(index), 'va': 'center', 'weight': 'bold'}, place
            name, side = fleet.robots[index].name, axes.get_yaxis_transform()
            axes.annotate(f' {name}', (1, place), xycoords=side, annotation_clip=True, **style)
