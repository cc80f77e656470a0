"""From a lidar's scans to points round the base."""

import math
import statistics
from collections import deque

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.hardware.sensing.own_posts import SKIN, OwnPosts, to_rim
from fence_patrol.hardware.sensing.samples import Late, Scan
from fence_patrol.model.hardware import Hardware
from fence_patrol.model.shape.pose import Pose, moved

OVERDUE = 0.42  # seconds; one lost scan of five a second is tolerated
_ALL_ROUND = 5.2  # radians
_FEW = 4  # rays that may well have one range


class Lidar:
    """`points` are the latest returns in the base's frame, in order of their `angles`.

    No return may be spelt zero, infinity, NaN, or `range_max` and more. A thing too near to
    measure is spelt -inf or `range_min`, and is taken to touch the base.
    """

    def __init__(self, base: Hardware) -> None:
        self.points: Floats = np.empty((0, 2))
        self.angles: Floats = np.empty(0)
        self.step, self.range_max = 0.0, math.inf  # of the latest scan
        self._base = base
        self._posts = OwnPosts(base)
        self._stamp = self._span = 0.0
        self._blindness = ''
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
        self.step, self.range_max = abs(scan.step), scan.range_max or math.inf
        angles, ranges = scan.first_angle + scan.step * np.arange(len(scan.ranges)), scan.ranges
        # Some drivers do measure a little below range_min. Far below it they send error codes.
        measured = (ranges > max(scan.range_min / 2, 0)) & (ranges < self.range_max)
        hits = (measured | (ranges == -math.inf)) & np.isfinite(angles)
        self._blindness = self._judge(scan, ranges[hits])
        if self._blindness:
            self.points, self.angles = np.empty((0, 2)), np.empty(0)
        else:
            self._place(angles[hits], ranges[hits], scan.range_min)
        return True

    def problems(self, now: float) -> list[str]:
        """What is wrong with the lidar now."""
        topic = self._base.scan
        if self._heard == -math.inf:
            return [f'no scan on {topic}']
        if now - self._heard > OVERDUE:
            return [Late(f'its scan on {topic} is stale')]
        if self._blindness:
            return [self._blindness]
        if self._base.reverses and self._span < _ALL_ROUND:
            return [
                'its lidar does not see all round, so it must not reverse; set reverses: false'
            ]
        return ["its lidar is still learning the base's own posts"] * self._posts.learning

    def notices(self) -> list[str]:
        """What a user should know, though it forbids nothing."""
        return [
            f'something is too near for its lidar on {self._base.scan} to measure, so it will not '
            'drive that way; if that is a part of the base, filter those rays out of the scan'
        ] * (self._posts.crowded and not self._posts.learning)

    def _place(self, angles: Floats, ranges: Floats, range_min: float) -> None:
        base, too_near = self._base, (ranges == -math.inf) | (ranges == range_min)
        if too_near.any():
            ranges = np.where(too_near, to_rim(base, angles, SKIN), ranges)
        points = ranges[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
        points = moved(points, Pose(*base.scan_pose))
        own = self._posts.sort(angles, np.hypot(*points.T) - base.size / 2, too_near, range_min)
        self.points, self.angles = points[~own], angles[~own]

    def _judge(self, scan: Scan, returns: Floats) -> str:
        """Why this scan, with these returns, shows nothing of the world, if that is so."""
        topic, ranges = self._base.scan, scan.ranges
        told = ranges[(ranges == -math.inf) | (np.isfinite(ranges) & (ranges > 0))]
        constant = len(told) > max(0.9 * len(ranges), _FEW) and bool((told == told[0]).all())
        blind = f'its lidar is blind: every ray on {topic} reads {told[0]:g} m' if constant else ''
        if len(returns) or (constant and told[0] < scan.range_min):
            return blind
        if self._base.open_space and len(ranges) and math.isfinite(scan.first_angle + scan.step):
            return ''
        nothing = blind or f'its lidar is dead: the scan on {topic} has no return at all'
        return f'{nothing} (if nothing is within its range here, set open_space: true)'
