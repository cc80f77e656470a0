"""From a base's poses to its place on the fence."""

import math
from collections import deque

from fence_patrol.model.fence import Fence
from fence_patrol.model.pose import Pose, wrap
from fence_patrol.model.robot import Hardware, Robot

STALE = 0.3  # seconds without a pose, a drive command or a driver's word
OFF_LINE = 0.15  # metres
LOST_ADVICE = 'it has lost its place: put all bases back at their starts and launch again'
JUMP = 0.1  # metres beyond what the base could have driven
_TURN_JUMP = 1.0  # radians beyond what it could have turned
_DISTRUST = 0.5  # seconds for which a jump or a NaN counts as a problem
_COASTING = 0.6  # seconds after its last pose by which a base has been stopped
_SPEED_WINDOW = 0.1
_STANDING = 0.1  # share of the patrol speed below which motion is noise


class Tracker:
    """Keeps a base's pose in the fence's frame, and says when it cannot be trusted."""

    def __init__(self, fence: Fence, robot: Robot, base: Hardware) -> None:
        self.pose: Pose | None = None
        self.velocity = 0.0
        self._length = fence.length
        self._robot = robot
        self._base = base
        self._frame = None if base.odom else fence.geometry.pose(0.0)
        self._recent: deque[tuple[float, float]] = deque()
        self._stamp = 0.0
        self._heard = -math.inf
        self._glitch = ('', -math.inf)

    def see(self, stamp: float, seen: Pose, wall: float) -> None:
        """Take in a pose. Odometry begins where the base was put: at `start`, facing right."""
        if not all(map(math.isfinite, seen)):
            self._glitch = ('its pose is NaN', wall)
            return
        if stamp and stamp == self._stamp:  # A frozen source that repeats itself.
            return
        if self._frame is None:
            self._frame = Pose(-(self._robot.start or 0.0), 0.0, 0.0).placed_in(seen)
        pose = seen.seen_from(self._frame)
        if self.pose and self._jumped(self.pose, pose, wall - self._heard):
            self._recent.clear()
            if self._base.odom:  # Odometry that does not come back no longer says where it is.
                self._glitch = (f'its pose jumped; if this lasts, {LOST_ADVICE}', wall)
                return
            self._glitch = ('its pose jumped', wall)
        self.pose, self._stamp, self._heard = pose, stamp, wall
        self._measure_speed(stamp or wall, pose.x)

    def problems(self, wall: float) -> list[str]:
        """What is wrong with the pose now."""
        glitch, when = self._glitch
        found = [glitch] if wall - when < _DISTRUST else []
        topic = self._base.odom or self._base.pose
        if self.pose is None:
            return found or [f'no pose on {topic}']
        if wall - self._heard > STALE:
            found.append(f'its pose on {topic} is stale')
        if abs(self.pose.y) > OFF_LINE:
            found.append(f'it is off the line by {abs(self.pose.y):.2f} m')
        if not 0 <= self.pose.x <= self._length:
            found.append(f'it is off the line, past the end of the fence at {self.pose.x:.2f} m')
        return found

    def _jumped(self, old: Pose, new: Pose, elapsed: float) -> bool:
        elapsed = min(elapsed, _COASTING)
        moved = math.hypot(new.x - old.x, new.y - old.y) - 1.5 * self._robot.walk_speed * elapsed
        turned = abs(wrap(new.yaw - old.yaw)) - 1.5 * self._base.turn_speed * elapsed
        return moved > JUMP or turned > _TURN_JUMP

    def _measure_speed(self, time: float, position: float) -> None:
        recent = self._recent
        if recent and time <= recent[-1][0]:
            recent.clear()
        recent.append((time, position))
        while len(recent) > 2 and time - recent[1][0] >= _SPEED_WINDOW:
            recent.popleft()
        then, there = recent[0]
        velocity = (position - there) / (time - then) if time > then else 0.0
        self.velocity = velocity if abs(velocity) > _STANDING * self._robot.patrol_speed else 0.0
