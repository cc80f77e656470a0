"""A steady stream of poses, from odometry or motion capture, and the breaks in it."""

import math
from bisect import bisect_left
from collections import deque

from fence_patrol.hardware.sensing.samples import Sample
from fence_patrol.model.hardware import Hardware
from fence_patrol.model.robot import Robot
from fence_patrol.model.shape.pose import Pose, blend, wrap

STALE = 0.3  # seconds without a pose, a drive command or a driver's status
JUMP = 0.1  # metres beyond what the base could have driven
TURN_JUMP = 0.25  # radians beyond what it could have turned
_BRAKES_BY = 0.5  # seconds after its last pose
_KEPT = 5.0  # seconds of poses
_SKEWED = 0.2  # seconds; a smaller lead or lag of the stamps may be mere delay
_OUTRUN = 3.0  # seconds by which a simulator may get ahead of a node that is kept waiting


class PoseStream:
    """Keeps the poses since the last jump, and how far the sender's clock is ahead of ours.

    A `simulated` base shares our clock, but its poses may overtake that, and it drives on while
    our node is kept waiting. So there the stamps say how much time has passed.
    """

    def __init__(self, robot: Robot, base: Hardware, simulated: bool = False) -> None:
        self._simulated = simulated
        self.heard = -math.inf
        self.turned = 0.0  # radians that the base was told to turn since the last pose
        self._speed, self._turn_speed = robot.walk_speed, base.turn_speed
        # Until it stands, it goes as far as in so many seconds at full speed.
        self._coasting = _BRAKES_BY + robot.walk_speed / (2 * base.acceleration)
        self._samples: deque[Sample] = deque()
        self._leads: deque[float] = deque(maxlen=30)

    @property
    def latest(self) -> Sample | None:
        """The newest sample. One without a stamp has the time at which it came."""
        return self._samples[-1] if self._samples else None

    @property
    def skew(self) -> float:
        """Seconds that the sender's clock is ahead. The least delayed sample shows it best."""
        lead = max(self._leads, default=0.0)
        return lead if abs(lead) > (_OUTRUN if self._simulated else _SKEWED) else 0.0

    def add(self, sample: Sample, now: float) -> bool:
        """Take in a sample, and return whether it jumped."""
        samples, jumped = self._samples, self.jumps_to(sample, now)
        if sample.stamp:
            self._leads.append(sample.ahead)
        sample = sample._replace(stamp=sample.stamp or -sample.ahead)
        if jumped or (samples and sample.stamp < samples[-1].stamp):
            samples.clear()
        samples.append(sample)
        while sample.stamp - samples[0].stamp > _KEPT:
            samples.popleft()
        self.heard, self.turned = now, 0.0
        return jumped

    def jumps_to(self, sample: Sample, now: float) -> bool:
        """Whether the base cannot have come here from its latest pose."""
        if not (last := self.latest):
            return False
        stamped = sample.stamp - last.stamp if sample.stamp else 0.0
        if self._simulated and STALE <= stamped < _OUTRUN:
            metres, radians = self._speed * stamped, self._turn_speed * stamped
            return _exceeds(last.pose, sample.pose, metres, radians)
        elapsed = max(now - self.heard, stamped if stamped < STALE else 0.0)
        return self.too_far(last.pose, sample.pose, elapsed)

    def too_far(self, old: Pose, new: Pose, elapsed: float) -> bool:
        """Whether the base cannot get from one pose to the other in this time."""
        turning = self._turn_speed * elapsed if elapsed <= STALE else self.turned + 0.05
        return _exceeds(old, new, self._speed * min(elapsed, self._coasting), turning)

    def covers(self, stamp: float) -> bool:
        """Whether the poses go back to this time."""
        return stamp >= self._samples[0].stamp

    def at(self, stamp: float) -> Pose:
        """The pose at this time, or at the nearest that is known."""
        samples = self._samples
        after = bisect_left(samples, stamp, key=lambda sample: sample.stamp)
        if not 0 < after < len(samples):
            return samples[min(after, len(samples) - 1)].pose
        old, new = samples[after - 1], samples[after]
        return blend(old.pose, new.pose, (stamp - old.stamp) / (new.stamp - old.stamp))

    def own_time(self, stamp: float, ahead: float) -> float:
        """Another sensor's stamp by this stream's clock. It may be by that clock, or by ours."""
        own_age, our_age = self.skew - ahead, -ahead
        if not stamp:
            return self._samples[-1].stamp
        return stamp + self.skew if own_age < -_SKEWED or -_SKEWED <= our_age < own_age else stamp


def _exceeds(old: Pose, new: Pose, metres: float, radians: float) -> bool:
    """Whether two poses are clearly farther apart than this."""
    driven = math.dist(old[:2], new[:2]) - 1.5 * metres
    return driven > JUMP or abs(wrap(new.yaw - old.yaw)) - 1.2 * radians > TURN_JUMP
