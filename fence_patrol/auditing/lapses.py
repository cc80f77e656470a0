"""Join overdue gaps into lapses: connected pieces of place and time."""

import numpy as np

from fence_patrol.auditing.result import Lapses, Settings
from fence_patrol.core.arrays import Floats, Indices, Mask
from fence_patrol.core.idleness import IdlenessMeter
from fence_patrol.core.visits import END, END_AGE, END_PLACE, START, START_AGE, START_PLACE
from fence_patrol.files.fences.geodesy import in_degrees
from fence_patrol.model.perimeter import Perimeter
from fence_patrol.model.targets import Targets, allowed
from fence_patrol.monitor.gaps import FIRST, LAST, split
from fence_patrol.monitor.target import overdue_points

# A lapse's row has its bounds, and then its worst point. A border's row has the first two too.
_SINCE, _UNTIL, _LOW, _HIGH, _RATIO, _TIME, _AGE, _PLACE, _SECTION = range(9)
_AT, _OWNER = 2, 3
_PAIRS = (START, END), (START_AGE, END_AGE), (START_PLACE, END_PLACE)
_SAME_PLACE = 1e-8  # of the fence: some of the slivers that the meter passes over


def overdue(gaps: Floats, targets: Targets) -> tuple[Floats, Indices]:
    """The parts of these gaps that were over their targets, and the section of each."""
    ages = np.maximum(gaps[:, START_AGE], gaps[:, END_AGE])
    gaps, sections = split(gaps.compress(ages > targets.limits.min(), axis=0), targets.edges)
    limits = targets.limits[sections]
    late = np.maximum(gaps[:, START_AGE], gaps[:, END_AGE]) > allowed(limits)
    gaps, sections, limits = gaps.compress(late, axis=0), sections[late], limits[late]
    gaps[:, FIRST], gaps[:, LAST] = np.split(overdue_points(gaps, limits), 2)
    return gaps, sections


class LapseFinder:
    """Two overdue gaps join if they have a border at one place, and are overdue there together.

    Only the borders beside ground that still waits are kept from one batch to the next.
    """

    def __init__(self, site: Perimeter) -> None:
        self._site, self._near = site, _SAME_PLACE * site.fence.length
        self._open: Floats = np.empty((0, 9))
        self._borders: Floats = np.empty((0, 4))
        self._closed: list[Floats] = []

    def add(self, late: Floats, sections: Indices, meter: IdlenessMeter) -> None:
        """Take in what `overdue` made of all that the meter has closed since the last call."""
        if not len(late):
            return
        limits, owners = (
            self._site.targets.limits[sections],
            len(self._open) + np.arange(len(late)),
        )
        times, ages, places = (late.T[list(pair)] for pair in _PAIRS)
        due, end = times - ages + limits, ages[1] > ages[0] * (1 + 1e-12)
        time, age, place = (np.where(end, each[1], each[0]) for each in (times, ages, places))
        bounds = np.minimum(*due), np.maximum(*times), np.minimum(*places), np.maximum(*places)
        rows = np.array([*bounds, age / limits, time, age, place, sections]).T
        new = np.array([due, times, places, [owners, owners]]).reshape(4, -1).T
        borders = np.concatenate([self._borders, new[np.ravel(ages > allowed(limits))]])
        lapses = np.concatenate([self._open, rows])
        labels = _labels(borders, len(lapses), self._near)
        lapses, borders[:, _OWNER] = (
            _merged(lapses, labels),
            labels[borders[:, _OWNER].astype(int)],
        )
        at, pieces = borders[:, _AT], meter.last_patrols
        waiting = np.minimum(pieces(at - self._near), pieces(at + self._near))
        still = waiting + self._site.targets.limits.min() < borders[:, _UNTIL]
        self._borders = borders[still | self._at_first_point(at)]
        kept, self._borders[:, _OWNER] = np.unique(self._borders[:, _OWNER], return_inverse=True)
        self._open = lapses[kept.astype(int)]
        self._closed.append(np.delete(lapses, kept.astype(int), axis=0))

    def lapses(self, settings: Settings, duration: float) -> Lapses:
        """All of them, once the last gaps are in."""
        fence, targets = self._site.fence, self._site.targets
        rows = np.concatenate([*self._closed, self._joined_round()])
        rows = rows[np.lexsort((rows[:, _LOW], rows[:, _TIME], -rows[:, _RATIO].round(9)))]
        since, until, low, high, ratio, time, age, place, section = rows.T
        names = np.array([name or None for name in targets.names], object)
        degrees = np.full((len(rows), 2), None)
        if fence.on_earth and len(rows):
            degrees = in_degrees(fence.geometry.xy(place), fence.on_earth)
        sections, start = section.astype(int), settings.start
        worst = names[sections], targets.limits[sections], age, ratio, time + start, place
        bounds = since + start, until + start, low, high
        return Lapses([*worst, *degrees.T, *bounds, until >= duration])

    def _at_first_point(self, places: Floats) -> Mask:
        fence = self._site.fence
        return (np.minimum(places, fence.length - places) <= self._near) & fence.closed

    def _joined_round(self) -> Floats:
        """The open lapses, of which those that meet at a ring's first point become one."""
        parts, length = self._open, self._site.fence.length
        borders = self._borders[self._at_first_point(self._borders[:, _AT])]
        if not len(borders):
            return parts
        borders[:, _AT] = 0.0
        labels = _labels(borders, len(parts), self._near)
        lapses = _merged(parts, labels)
        low, high = np.full(len(lapses), length), np.zeros(len(lapses))
        np.minimum.at(low, labels, np.where(parts[:, _LOW] > self._near, parts[:, _LOW], length))
        np.maximum.at(high, labels, np.where(parts[:, _LOW] > self._near, 0.0, parts[:, _HIGH]))
        across = (high > 0) & (high < low) & (low < length)
        lapses[across, _LOW], lapses[across, _HIGH] = low[across], high[across]
        return lapses


def _labels(borders: Floats, count: int, near: float) -> Indices:
    """For each of so many owners, the number of the lapse that its borders make it part of."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    order = borders[:, _AT].argsort()
    since, until, at, owners = borders.take(order, axis=0).T
    place = np.cumsum(np.diff(at, prepend=0.0) > near)
    # numpy orders complex numbers by the real part first: here by place, and then by time.
    order = (place + 1j * since).argsort(kind='stable')
    since, until, owners = place + 1j * since[order], place + 1j * until[order], owners[order]
    joins = np.flatnonzero(since[1:] < np.maximum.accumulate(until)[:-1])
    pairs = owners[joins].astype(int), owners[joins + 1].astype(int)
    graph = coo_matrix((np.ones(len(joins), bool), pairs), (count, count))
    return np.asarray(connected_components(graph, directed=False)[1], np.intp)


def _merged(parts: Floats, labels: Indices) -> Floats:
    """One row for each label. Of equally bad points, the earliest is the worst."""
    order = labels.argsort(kind='stable')
    parts, labels = parts.take(order, axis=0), labels[order]
    firsts = np.flatnonzero(np.diff(labels, prepend=-1))
    most = np.maximum.reduceat(parts[:, _RATIO], firsts)[labels]
    times = np.where(parts[:, _RATIO] >= most * (1 - 1e-12), parts[:, _TIME], np.inf)
    worst = np.flatnonzero(times == np.minimum.reduceat(times, firsts)[labels])
    lapses = parts[worst[np.diff(labels[worst], prepend=-1) > 0]]
    for column, pick in enumerate((np.minimum, np.maximum) * 2):
        lapses[:, column] = pick.reduceat(parts[:, column], firsts)
    return np.asarray(lapses)
