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
from fence_patrol.tracks.noise import lengths, noise
from fence_patrol.tracks.reach import Reach
from fence_patrol.tracks.track import MAX_FIXES, Frame, Track

_CHUNK = 32_768  # fixes that are projected at once
_SAMPLES = 100_000
# A track along the fence with fewer fixes or speeds is a schedule, and has no noise.
_NOISY_FIXES, _NOISY_SPEEDS = 100, 10
_LONG_WAY = (
    'has steps of over half a lap, which are taken the long way, as written; if they pass the '
    'first point, let its positions run on past the length'
)
_SEVERAL = 'keeps jumping between places; if these are several guards, give them a column "guard"'


class Fixes(NamedTuple):
    """A track's fixes that can be true, in metres, and the legs that are `known` and `possible`.

    `noise` is a coordinate's standard deviation at each fix. The others were `repeated` or `wild`.
    A `doubt` is the end of a sentence about a track that could be read in another way.
    """

    times: Floats
    places: Floats
    known: Mask
    possible: Mask
    noise: Floats
    repeated: int
    wild: int = 0
    doubt: str = ''


class OnMap:
    """A point is watched while a guard is within `reach` of it."""

    def __init__(self, fence: Fence, reach: float, max_gap: float) -> None:
        self._fence, self._metres, self._max_gap = fence, reach, max_gap
        self._reach = Reach(fence.geometry, reach)

    def fixes(self, track: Track, times: Floats) -> Fixes:
        """Clean a track."""
        new = np.diff(times, prepend=-np.inf) > 0
        times, places = times[new], self.in_metres(track.places[new], track.frame)
        deviations = noise(times, places)
        speeds = cleaning.least_speeds(times, places, deviations, self._max_gap)
        if (wild := cleaning.wild_fixes(times, places, speeds)).any():
            times, places, deviations = times[~wild], places[~wild], deviations[~wild]
            speeds = cleaning.least_speeds(times, places, deviations, self._max_gap)
        known, possible = ~np.isnan(speeds), ~cleaning.jumps(times, speeds)
        dropped, doubt = (int((~new).sum()), int(wild.sum())), _SEVERAL * self._alternates(places)
        return Fixes(times, places, known, possible, deviations, *dropped, doubt)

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
        tree, headings, _ = self._samples
        angles = headings[tree.query((places[1:] + places[:-1]) / 2, eps=0.01)[1]]
        return np.column_stack([np.cos(angles), np.sin(angles)])

    def distance(self, places: Floats, share: float = 0.0) -> float:
        """About how near this share of the places comes to the fence."""
        distances = self._samples[0].query(places[:: 1 + len(places) // 5000], eps=1e-3)[0]
        return float(np.quantile(distances, share))

    def positions(self, places: Floats) -> Floats:
        """About where along the fence each place is nearest, or NaN if that is out of reach."""
        tree, _, along = self._samples
        found = tree.query(places, distance_upper_bound=np.hypot(self._metres, along[0]))[1]
        return np.asarray(np.append(along, np.nan)[found])

    def _alternates(self, places: Floats) -> bool:
        """Whether most fixes are far from the next, but near one that comes soon after."""
        index = np.arange(0, len(places) - 6, len(places) // 2000 * 2 + 1)
        step, *later = (lengths(places[index + ahead] - places[index]) for ahead in range(1, 7))
        far = step > 2 * self._metres + 3 * np.min(later, axis=0)
        return bool(far.sum() > max(20, len(index) / 2))

    @cached_property
    def _samples(self) -> tuple[Any, Floats, Floats]:
        from scipy.spatial import KDTree

        geometry = self._fence.geometry
        count = int(np.clip(2 * geometry.length, 1000, _SAMPLES))
        along = (np.arange(count) + 0.5) * geometry.length / count
        sides = np.searchsorted(geometry.distances[1:-1], along)
        return KDTree(geometry.xy(along)), geometry.headings[sides], along


class OnFence:
    """A point is watched while a guard is on it. A leg is known, however long it takes."""

    def __init__(self, fence: Fence) -> None:
        self._length, self._ring = fence.length, fence.closed

    def fixes(self, track: Track, times: Floats) -> Fixes:
        """Keep all but true repeats: two places at one time are a jump, which watches nothing."""
        places, doubt = track.places, ''
        if self._ring and track.patrols is None:
            places, doubt = self._unwrapped(times, places)
        new = (np.diff(times, prepend=-np.inf) > 0) | (np.diff(places[:, 0], prepend=np.inf) != 0)
        patrols = (
            np.ones(len(times), bool) if track.patrols is None else np.append(False, track.patrols)
        )
        known = np.ones(len(times) + 1, bool)  # It is not, if a record between has no fix.
        known[np.searchsorted(track.times, np.setdiff1d(track.lost, track.times))] = False
        times, places, known, patrols = (
            times[new],
            places[new],
            known[:-1][new][1:],
            patrols[new][1:],
        )
        if self._ring and abs(np.diff(places[:, 0]))[patrols].sum() > MAX_FIXES * self._length:
            raise InputError(f'{track.name} goes round over {MAX_FIXES:,} times; is it in metres?')
        deviations = self._noise(times, places)
        return Fixes(times, places, known, patrols, deviations, int((~new).sum()), doubt=doubt)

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

    def _noise(self, times: Floats, places: Floats) -> Floats:
        spans, steps = np.diff(times), abs(np.diff(places[:, 0]))
        speeds = np.unique((steps[spans > 0] / spans[spans > 0]).round(4))
        if len(times) >= _NOISY_FIXES and len(speeds) >= _NOISY_SPEEDS:
            found = noise(times, places)
            if np.median(found) < 0.01 * self._length:
                return found
        return np.zeros(len(times))

    def _unwrapped(self, times: Floats, places: Floats) -> tuple[Floats, str]:
        """Positions begin again in each lap if that makes its long steps like the others."""
        length, steps = self._length, abs(np.diff(places[:, 0]))[np.diff(times) > 0]
        long, short = steps[steps > length / 2], steps[(steps > 0) & (steps <= length / 2)]
        if not 0 < len(long) <= len(short) or np.ptp(places) > 1.01 * length:
            return places, ''
        if np.median(length - long) <= min(1.5 * short.max(), length / 4):
            return np.unwrap(places, period=length, axis=0), ''
        return places, _LONG_WAY


Space = OnMap | OnFence
