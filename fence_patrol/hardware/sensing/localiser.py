"""Correct drifting odometry by the fixes of a localiser."""

import math

from fence_patrol.hardware.sensing.pose_stream import PoseStream
from fence_patrol.hardware.sensing.samples import Sample
from fence_patrol.model.shape.pose import Pose, blend, frame_of, wrap

_GAIN = 0.5  # share of a fix's disagreement that is believed, to even out its noise
_JUMP, _TURN_JUMP = 0.25, 0.45  # metres and radians of disagreement that drift does not explain
_SPARE = 0.02  # metres
_LEAST_OVERDUE, _LATENCY = 0.25, 0.5  # metres, and seconds of driving, once a fix is due
_STREAMING = 0.15  # seconds between fixes
_PATIENCE = 0.3  # seconds that a fix waits for odometry that is as new


class Localiser:
    """`frame` is where the odometry's frame is in the map.

    A fix is compared with the odometry of its own stamp, so that its delay does no harm. One from
    before the odometry's memory, such as a latched one, places the base but is not `fresh`.

    AMCL tests each axis by itself, so a fix is due only beyond the diagonal of `fix_every`. Only
    what the base drives out there counts as silence: nearer by, it may go to and fro for ever.
    """

    def __init__(self, odometry: PoseStream, speed: float, fix_every: float) -> None:
        self.frame: Pose | None = None
        self.fresh = False
        self.streaming = False
        self._odometry = odometry
        self._due = math.sqrt(2) * fix_every + _SPARE
        # slam_toolbox tests the distance twice, and can so miss every other fix.
        self._allowed = max(fix_every, _LEAST_OVERDUE) + _SPARE + _LATENCY * speed
        self._waiting: tuple[Sample, float] | None = None
        self._stamp = self._heard = -math.inf
        self._at_fix = Pose(0.0, 0.0, 0.0)  # by the odometry
        self._overdue = 0.0
        self._needs_fresh = False

    @property
    def silent(self) -> bool:
        """Whether the base has driven too far without a fix. Standing needs none."""
        return self._overdue > self._allowed

    def see(self, fix: Sample, now: float) -> None:
        """Take in a fix. It counts from the next `update`."""
        if not self._waiting and not (fix.stamp and fix.stamp == self._stamp):
            self.streaming = now - self._heard < _STREAMING
            self._waiting, self._stamp, self._heard = (fix, now), fix.stamp, now

    def lose(self) -> None:
        """Forget the frame, because the odometry jumped."""
        self.frame, self.fresh, self._waiting, self._needs_fresh = None, False, None, True

    def update(self, driven: float, now: float) -> bool:
        """Follow the odometry, which went this many metres on. Return whether a fix jumped."""
        odometry = self._odometry
        if not (latest := odometry.latest):
            return False
        if self.frame and math.dist(latest.pose[:2], self._at_fix[:2]) > self._due:
            self._overdue += driven
        if not self._waiting:
            return False
        fix, came = self._waiting
        stamp = odometry.own_time(fix.stamp, fix.ahead)
        if stamp > latest.stamp and now - came < _PATIENCE:
            return False
        self._waiting, fresh = None, odometry.covers(stamp)
        if not fresh and (self.frame or self._needs_fresh):
            return False
        return self._correct(fix.pose, odometry.at(stamp), fresh)

    def _correct(self, fix: Pose, odometry: Pose, fresh: bool) -> bool:
        jumped = False
        if self.frame and self.fresh:
            believed = odometry.placed_in(self.frame)
            turned = abs(wrap(fix.yaw - believed.yaw))
            jumped = math.dist(fix[:2], believed[:2]) > _JUMP or turned > _TURN_JUMP
            fix = fix if jumped else blend(believed, fix, _GAIN)
        self.frame, self.fresh = frame_of(odometry, fix), fresh
        self._at_fix, self._overdue = odometry, 0.0
        return jumped
