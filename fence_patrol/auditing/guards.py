"""Which legs of a guard's track count, and the passes that all guards make, in order of time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fence_patrol.auditing.result import GuardReport, Hole, Settings
from fence_patrol.core.arrays import Floats, Indices, Mask
from fence_patrol.core.sweep import SINCE, UNTIL
from fence_patrol.tracks.motion import Motion
from fence_patrol.tracks.spaces import Fixes, Space
from fence_patrol.tracks.track import Track

_BATCH = 20_000  # passes, about, so that memory does not grow with the logs
_SIGNS = {'left': -1.0, 'right': 1.0}


class Guard(NamedTuple):
    """A track, cut to the window, in times from its start. Legs that are `known` may `count`."""

    report: GuardReport
    space: Space
    reach: float
    times: Floats
    places: Floats
    known: Mask
    counts: Mask
    doubt: str


def guard_of(track: Track, space: Space, reach: float, settings: Settings) -> Guard:
    """Clean a track and judge its legs."""
    times, duration = track.times - settings.start, duration_of(settings)
    # Unix seconds hold about a microsecond, and this brings back the decimals that were meant.
    fixes = space.fixes(track, times.round(6) if track.dated else times)
    counts = fixes.known & fixes.possible
    if len(counts) and (settings.max_speed or settings.direction in _SIGNS):
        motion = Motion(fixes.times, fixes.places, fixes.noise)
        if settings.max_speed:
            counts &= ~motion.faster_than(settings.max_speed)
        if sign := _SIGNS.get(settings.direction):
            counts &= ~motion.against(sign * space.rightwards(fixes.places))
    first = max(int(np.searchsorted(fixes.times, 0.0, 'right')) - 1, 0)
    last = min(int(np.searchsorted(fixes.times, duration)), len(fixes.times) - 1)
    times, places = (each[first : last + 1] for each in (fixes.times, fixes.places))
    times, places = times.clip(0.0, duration), places.copy()
    for index in (first, last) if last > first else ():
        if times[index - first] != fixes.times[index]:
            between = (np.interp(times[index - first], fixes.times, x) for x in fixes.places.T)
            places[index - first] = list(between)
    known, counts = fixes.known[first:last], counts[first:last]
    report = _report(track, fixes, np.column_stack([times[:-1], times[1:]])[~known], settings)
    return Guard(report, space, max(track.reach, reach), times, places, known, counts, fixes.doubt)


def duration_of(settings: Settings) -> float:
    """The window's length, in the form of a guard's times."""
    duration = settings.end - settings.start
    return float(np.round(duration, 6)) if settings.timezone else duration


def _report(track: Track, fixes: Fixes, holes: Floats, settings: Settings) -> GuardReport:
    used = (
        fixes.times[(fixes.times >= 0) & (fixes.times <= duration_of(settings))] + settings.start
    )
    dropped = {'no_fix': track.no_fix, 'repeated': fixes.repeated, 'wild': fixes.wild}
    dropped['outside_window'] = len(fixes.times) - len(used)
    spans = holes[:, 1] - holes[:, 0]
    return GuardReport(
        name=track.name,
        files=tuple(map(str, track.files)),
        fixes_used=len(used),
        fixes_dropped=sum(dropped.values()),
        dropped=dropped,
        first_fix=float(used[0]) if len(used) else None,
        last_fix=float(used[-1]) if len(used) else None,
        holes=len(holes),
        time_in_holes=float(spans.sum()),
        longest_hole=Hole(*(holes[spans.argmax()] + settings.start).tolist())
        if len(holes)
        else None,
        time_near_fence=0.0,
        time_credited=0.0,
    )


class Legs:
    """The known legs of all guards. Their fixes are kept in one table, guard after guard."""

    def __init__(self, guards: Sequence[Guard]) -> None:
        self.doubts = [f'{guard.report.name} {guard.doubt}' for guard in guards if guard.doubt]
        self._reports = [guard.report for guard in guards]
        self._spaces = [guard.space for guard in guards]
        self._reaches = np.array([guard.reach for guard in guards])
        self._firsts = np.cumsum([0, *(len(guard.times) for guard in guards)])
        self._times = np.concatenate([guard.times for guard in guards])
        self._places = np.zeros((len(self._times), 2))
        known, self._counts = np.zeros((2, len(self._times)), bool)
        for first, guard in zip(self._firsts, guards):
            self._places[first : first + len(guard.times), : guard.places.shape[1]] = guard.places
            legs = slice(first, first + len(guard.known))
            known[legs], self._counts[legs] = guard.known, guard.counts
        self._legs = np.flatnonzero(known[:-1] & (self._times[1:] > self._times[:-1]))
        self._legs = self._legs[self._times[self._legs].argsort(kind='stable')]
        self._near, self._credited = np.zeros((2, len(guards)))

    def __len__(self) -> int:
        return len(self._legs)

    def batches(self, end: float) -> Iterator[tuple[Floats, float, float]]:
        """Passes that count, the time before which no later one starts, and the share done."""
        done, size = 0, 64
        while done < len(self):
            legs, done = np.sort(self._legs[done : done + size]), done + size
            passes = self._passes(legs)
            until = self._times[self._legs[done]] if done < len(self) else end
            yield passes, float(until), min(done / len(self), 1.0)
            size = min(_BATCH, 2 * size, 1 + size * _BATCH // (len(passes) + 1))

    def reports(self) -> Iterator[GuardReport]:
        """What became of each track, once all batches are taken."""
        for index, (report, space) in enumerate(zip(self._reports, self._spaces)):
            near, credited = float(self._near[index]), float(self._credited[index])
            places = self._places[self._firsts[index] : self._firsts[index + 1]]
            distance = space.distance(places) if report.fixes_used and not near else None
            yield replace(report, time_near_fence=near, time_credited=credited, distance=distance)

    def _passes(self, legs: Indices) -> Floats:
        guards, found = np.searchsorted(self._firsts, legs, 'right') - 1, []
        for space in dict.fromkeys(self._spaces):
            own = np.flatnonzero(np.array([each is space for each in self._spaces])[guards])
            origins, targets = (self._places.take(legs[own] + end, axis=0) for end in (0, 1))
            index, table = space.passes(origins, targets, self._reaches[guards[own]])
            found.append((own[index], table))
        index, passes = map(np.concatenate, zip(*found))
        order = (index + passes[:, SINCE] / 2).argsort(kind='stable')
        index, passes = index[order], passes.take(order, axis=0)
        # What each pass adds to the share of its leg that was spent near the fence.
        since, until = index + passes[:, SINCE], index + passes[:, UNTIL]
        since[1:] = np.maximum(since[1:], np.maximum.accumulate(until)[:-1])
        start, end = self._times[legs[index]], self._times[legs[index] + 1]
        near, counts = np.maximum(until - since, 0.0) * (end - start), self._counts[legs[index]]
        self._near += np.bincount(guards[index], near, len(self._near))
        self._credited += np.bincount(guards[index], near * counts, len(self._near))
        for column in (SINCE, UNTIL):
            shares = passes[:, column]
            passes[:, column] = np.where(shares < 1, start + shares * (end - start), end)
        return np.compress(counts & (passes[:, SINCE] < passes[:, UNTIL]), passes, axis=0)
