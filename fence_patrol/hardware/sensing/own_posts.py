"""Tell the base's own posts, which are in every scan, from things that are very near it."""

import math
from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats, Mask
from fence_patrol.model.hardware import Hardware

SKIN = 0.01  # metres round the base that count as its own
_NOISE_MARGIN = 0.1  # metres outside the base at which noise may still show a post
_DEEPEST = 0.02  # metres inside it; a deeper return weighs no more
_MEMORY = 0.95  # share of what it knows of a bearing that is left after a scan
_LEARNING, _FORGETTING = 4, 15  # scans
_BEARINGS = 360
_WIDEST = 20  # bearings that a post and its blurred edges cover
_PATH = math.cos(math.radians(15))  # of the angle off its heading at which the base meets a thing


def to_rim(base: Hardware, angles: Floats, beyond: float = 0.0) -> Floats:
    """How far the lidar's rays go until they are so many metres outside the base."""
    x, y, yaw = base.scan_pose
    along = x * np.cos(angles + yaw) + y * np.sin(angles + yaw)
    square = along**2 + (base.size / 2 + beyond) ** 2 - x * x - y * y
    return np.asarray(np.maximum(np.sqrt(np.maximum(square, 0.0)) - along, 0.0))


class OwnPosts:
    """Remembers, for each degree round the lidar, what has been near there.

    A post with a range lies within the base on average, though one noisy return may not. A post
    that is too near to measure is narrow, and has been there since the first scans.
    """

    def __init__(self, base: Hardware) -> None:
        self.crowded = False  # Something too near to measure, and no post, was there at the start.
        self._base = base
        self._scans = 0
        self._has_near = False
        self._excess = np.zeros(_BEARINGS)  # a fading sum of the metres outside the skin
        self._missed = np.full(_BEARINGS, math.inf)  # scans since a post could last be seen there

    @property
    def learning(self) -> bool:
        """Whether the first scan showed something very near, and too few have followed it."""
        return self._has_near and self._scans < _LEARNING

    def sort(self, angles: Floats, outside: Floats, too_near: Mask, range_min: float) -> Mask:
        """Take in a scan, and return which of its returns are the base itself.

        `outside` is how far each is outside the base, and counts only where not `too_near`.
        """
        bearings = np.floor(angles * _BEARINGS / math.tau + 0.5).astype(int) % _BEARINGS
        near = ~too_near & (outside < _NOISE_MARGIN)
        self._has_near |= not self._scans and bool((near | too_near).any())
        self._scans += 1
        inside = near & (outside <= SKIN)
        lasting = self._lasting(_blurred(_tally(bearings[inside | too_near])) > 0)
        unmeasured = too_near & _narrow(lasting)[bearings]
        if unmeasured.any():
            unmeasured &= ~self._may_be_in_path(angles, range_min)
        counted = near | unmeasured  # A post just at range_min is measured only when noise adds.
        excess = np.where(too_near, -_DEEPEST, np.maximum(outside, -_DEEPEST)) - SKIN
        self._excess = _MEMORY * self._excess + _tally(bearings[counted], excess[counted])
        within = np.minimum(self._excess, _blurred(self._excess)) <= 0
        own: Mask = inside | unmeasured | (near & within[bearings])
        self.crowded = bool((too_near & ~own & lasting[bearings]).any())
        return own

    def _lasting(self, seen: Mask) -> Mask:
        """The bearings at which the base or a thing too near has been since the first scans."""
        known = self._missed < _FORGETTING
        self._missed = np.where(seen & (known | (self._scans <= _LEARNING)), 0, self._missed + 1)
        return self._missed < _FORGETTING

    def _may_be_in_path(self, angles: Floats, range_min: float) -> Mask:
        """Where a thing too near to measure could be a chair's leg that the base would hit."""
        ahead = np.cos(angles + self._base.scan_pose[2])
        in_path = (np.abs(ahead) if self._base.reverses else ahead) > _PATH
        return in_path & (range_min > to_rim(self._base, angles, SKIN))


def _tally(bearings: Any, amounts: Floats | None = None) -> Floats:
    return np.asarray(np.bincount(bearings, amounts, _BEARINGS), float)


def _blurred(sums: Floats) -> Floats:
    """The sum of each bearing and the two beside it."""
    return sums + np.roll(sums, 1) + np.roll(sums, -1)


def _narrow(marked: Mask) -> Mask:
    """The marked bearings, less those that lie in a wide run. A coarse scan's gaps are bridged."""
    runs = np.cumsum(~(marked | np.roll(marked, 1) | np.roll(marked, 2)))
    runs[runs == runs[-1]] = 0  # The last run goes on in the first.
    return marked & (np.bincount(runs)[runs] <= _WIDEST + 3)
