"""From a lidar's scans to points round the base."""

import math
import statistics
from collections import deque

import numpy as np

from fence_patrol.hardware.sensing.samples import Scan
from fence_patrol.model.arrays import Floats
from fence_patrol.model.pose import Pose, moved
from fence_patrol.model.robot import Hardware

OVERDUE = 0.42  # seconds; one lost scan of five a second is borne
_ALL_ROUND = 5.2  # radians


class Lidar:
    """`points` are the latest returns in the base's frame, in order of their `angles`.

    No return may be spelt zero, infinity or NaN. Returns within the base are its own posts.
    """

    def __init__(self, base: Hardware) -> None:
        self.points: Floats = np.empty((0, 2))
        self.angles: Floats = np.empty(0)
        self._base = base
        self._stamp = self._span = 0.0
        self._dead = False
        self._heard = -math.inf
        self._intervals: deque[float] = deque(maxlen=15)

    @property
    def period(self) -> float | None:
        """The seconds between two scans, once a few have come."""
        return statistics.median(self._intervals) if len(self._intervals) > 3 else None

    def see(self, scan: Scan, now: float) -> bool:
        """Take in a scan, and return whether it is a new one."""
        if scan.stamp and scan.stamp == self._stamp:
            return False
        self._intervals.append(now - self._heard)
        self._stamp, self._heard, self._span = scan.stamp, now, abs(scan.step) * len(scan.ranges)
        angles = scan.first_angle + scan.step * np.arange(len(scan.ranges))
        measured = np.isfinite(scan.ranges + angles) & (scan.ranges > 0)
        self._dead = not measured.any()
        hits = (
            measured
            & (scan.ranges >= scan.range_min)
            & (scan.ranges < (scan.range_max or math.inf))
        )
        angles, ranges = angles[hits], scan.ranges[hits, None]
        points = ranges * np.column_stack([np.cos(angles), np.sin(angles)])
        points = moved(points, Pose(*self._base.scan_pose))
        outside = np.hypot(*points.T) > self._base.size / 2 + 0.01
        self.points, self.angles = points[outside], angles[outside]
        return True

    def problems(self, now: float) -> list[str]:
        """What is wrong with the lidar now."""
        topic = self._base.scan
        if self._heard == -math.inf:
            return [f'no scan on {topic}']
        if now - self._heard > OVERDUE:
            return [f'its scan on {topic} is stale']
        if self._dead:
            return [f'its lidar is dead: the scan on {topic} has no return at all']
        if self._base.reverses and self._span < _ALL_ROUND:
            return [
                'its lidar does not see all round, so it must not reverse; set reverses: false'
            ]
        return []
