"""The two ways in which a guard watches a fence: from the map, or by being on it."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fence_patrol.core.arrays import Floats, Indices, Mask
from fence_patrol.errors import InputError
from fence_patrol.files.fences.geodesy import MAX_REACH, east_north_up
from fence_patrol.model.fence import Fence
from fence_patrol.monitor.gaps import expand
from fence_patrol.tracks import cleaning
from fence_patrol.tracks.reach import Reach
from fence_patrol.tracks.track import MAX_FIXES, Frame, Track

_CHUNK = 32_768  # fixes that are projected at once
_SAMPLES = 100_000
_NOISY_FIXES = 100  # A shorter track along the fence is a schedule, whose fixes are its turns.


class Fixes(NamedTuple):
    """A track's fixes that can be true, in metres, and the legs that are `known` and `possible`.

    `slack` is the distance between two fixes that noise can make. The others were `repeated` or
    `wild`.
    """

    times: Floats
    places: Floats
    known: Mask
    possible: Mask
    slack: float
    repeated: int
    wild: int = 0


class OnMap:
    """A point is watched while a guard is within `reach` of it."""

    def __init__(self, fence: Fence, reach: float, max_gap: float) -> None:
        self._fence, self._max_gap = fence, max_gap
        self._reach = Reach(fence.geometry, reach)

    def fixes(self, track: Track, times: Floats) -> Fixes:
        """Clean a track."""
        new = np.diff(times, prepend=-np.inf) > 0
        times, places = times[new], self.in_metres(track.places[new], track.frame)
        slack = cleaning.tolerance(cleaning.noise(times, places))
        wild = cleaning.wild_fixes(times, places, self._max_gap, slack)
        times, places = times[~wild], places[~wild]
        known = np.diff(times) <= self._max_gap
        possible = ~cleaning.jumps(times, places, self._max_gap, slack)
        return Fixes(times, places, known, possible, slack, int((~new).sum()), int(wild.sum()))

    def in_metres(self, places: Floats, frame: Frame) -> Floats:
        """Places in the map. Those on the Earth's far side are put far away, as they are."""
        if frame is not Frame.EARTH or not len(places):
            return places
        assert self._fence.on_earth
        parts = []
        for chunk in np.array_split(places, 1 + len(places) // _CHUNK):
            offsets = east_north_up(chunk[:, 0].clip(-90, 90), chunk[:, 1], self._fence.on_earth)
            far = offsets[:, 2] < -MAX_REACH
            offsets[far, 0] = np.hypot(offsets[far, 0], offsets[far, 2])
            parts.append(offsets[:, :2])
        return np.concatenate(parts)

    def passes(self, origins: Floats, targets: Floats, _: Floats) -> tuple[Indices, Floats]:
        """See `Reach.passes`."""
        return self._reach.passes(origins, targets)

    def rightwards(self, places: Floats) -> Floats:
        """For each leg, the unit vector of the fence where that is nearest."""
        tree, headings = self._samples
        angles = headings[tree.query((places[1:] + places[:-1]) / 2, eps=0.01)[1]]
        return np.column_stack([np.cos(angles), np.sin(angles)])

    def distance(self, places: Floats) -> float:
        """About how near these places come to the fence."""
        return float(self._samples[0].query(places[:: 1 + len(places) // 5000], eps=1e-3)[0].min())

    @cached_property
    def _samples(self) -> tuple[Any, Floats]:
        from scipy.spatial import KDTree

        geometry = self._fence.geometry
        count = int(np.clip(2 * geometry.length, 1000, _SAMPLES))
        along = (np.arange(count) + 0.5) * geometry.length / count
        sides = np.searchsorted(geometry.distances[1:-1], along)
        return KDTree(geometry.xy(along)), geometry.headings[sides]


class OnFence:
    """A point is watched while a guard is on it. Every leg is known, however long."""

    def __init__(self, fence: Fence) -> None:
        self._length, self._ring = fence.length, fence.closed

    def fixes(self, track: Track, times: Floats) -> Fixes:
        """Keep all but true repeats: two places at one time are a jump, which watches nothing."""
        places, length = track.places, self._length
        if self._ring and track.patrols is None and self._wraps(places[:, 0]):
            places = np.unwrap(places, period=length, axis=0)
        new = (np.diff(times, prepend=-np.inf) > 0) | (np.diff(places[:, 0], prepend=np.inf) != 0)
        possible = (
            np.ones(len(times), bool) if track.patrols is None else np.append(0, track.patrols)
        )
        times, places, possible = times[new], places[new], possible[new][1:].astype(bool)
        if self._ring and abs(np.diff(places[:, 0]))[possible].sum() > MAX_FIXES * length:
            raise InputError(f'{track.name} goes round over {MAX_FIXES:,} times; is it in metres?')
        noise = cleaning.noise(times, places) if len(times) >= _NOISY_FIXES else 0.0
        slack = cleaning.tolerance(noise) if noise < 0.01 * length else 0.0
        return Fixes(times, places, np.ones_like(possible), possible, slack, int((~new).sum()))

    def passes(self, origins: Floats, targets: Floats, reach: Floats) -> tuple[Indices, Floats]:
        """As `Reach.passes`. On a ring, a leg makes a pass in each lap that it touches."""
        origin, target, length = origins[:, 0], targets[:, 0], self._length
        low, high = np.minimum(origin, target) - reach, np.maximum(origin, target) + reach
        if self._ring:
            legs, laps = expand((low // length).astype(int), (high // length).astype(int) + 1)
        else:
            legs, laps = np.flatnonzero((low <= length) & (high >= 0)), np.zeros(1, int)
        origin, step, reach = origin[legs] - laps * length, (target - origin)[legs], reach[legs]
        with np.errstate(divide='ignore', invalid='ignore'):
            ends = np.where(step, ([-reach, length + reach] - origin) / step, [[0.0], [1.0]])
        shares = np.clip(np.sort(ends, axis=0), 0.0, 1.0)
        edges = [origin + share * step + side * reach for share in shares for side in (-1, 1)]
        return legs, np.array([*shares, *edges]).T

    def rightwards(self, places: Floats) -> Floats:
        """For each leg, the unit vector of the fence."""
        return np.ones_like(places[1:])

    def distance(self, places: Floats) -> float:
        """How near these places come to the fence."""
        beyond = np.maximum(-places[:, 0], places[:, 0] - self._length).min()
        return 0.0 if self._ring else max(float(beyond), 0.0)

    def _wraps(self, positions: Floats) -> bool:
        """Whether positions begin again in each lap, and are close enough to tell the way."""
        if len(positions) < 2 or np.ptp(positions) > self._length * 1.01:
            return False
        return bool((abs(np.diff(positions)) < self._length / 2).mean() > 0.5)


Space = OnMap | OnFence
