"""What one base's driver decides. It stops the base by itself, whatever the world says."""

import math
import uuid
from dataclasses import dataclass

from fence_patrol.hardware.driving import clearance
from fence_patrol.hardware.driving.steering import Steering
from fence_patrol.hardware.safety.margins import lidar_notices
from fence_patrol.hardware.safety.motion_check import MotionCheck
from fence_patrol.hardware.safety.release import Release
from fence_patrol.hardware.sensing.battery_monitor import BatteryMonitor
from fence_patrol.hardware.sensing.lidar import Lidar
from fence_patrol.hardware.sensing.pose_stream import STALE
from fence_patrol.hardware.sensing.samples import BatteryReading, Late, Sample, Scan, Sensed
from fence_patrol.hardware.sensing.tracking import Tracker
from fence_patrol.model.fence import Fence
from fence_patrol.model.hardware import Hardware
from fence_patrol.model.robot import Robot
from fence_patrol.model.shape.pose import moved

_SILENCE = Late('the world went silent: it ended, is cut off, or its computer is overloaded')


@dataclass(frozen=True)
class BaseStatus:
    """What a driver reports to the world. `position` is NaN until there is a pose.

    The rooms are the metres to what the lidar sees in the way. `skew` is how far the base's clock
    is ahead, and `fixed` whether a localiser has placed it since the driver started. It is `late`
    if it has no problem but messages that did not come in time. `notices` forbid nothing.
    """

    instance: str
    position: float
    velocity: float
    bumps: int
    problems: tuple[str, ...]
    left_room: float = math.inf
    right_room: float = math.inf
    offset: float = 0.0
    skew: float = 0.0
    fixed: bool = False
    late: bool = False
    notices: tuple[str, ...] = ()
    charge: float = math.nan
    low: bool = False  # whether that has stayed below release_below
    released: bool = False  # whether the base has had its last zero


class Driver:
    """Any problem while armed trips the driver, until the world has halted and armed it anew."""

    def __init__(
        self, fence: Fence, robot: Robot, base: Hardware, simulated: bool = False
    ) -> None:
        self.tracker = Tracker(fence, robot, base, simulated)
        self.wiring: list[str] = []  # what the node found wrong with the topics
        self._fence, self._robot, self.base = fence, robot, base
        self.release = Release()
        self._battery_monitor = BatteryMonitor(base.release_below)
        self._lidar = Lidar(base) if base.scan else None
        self._limits = -math.inf, math.inf
        self._instance = uuid.uuid4().hex
        self._velocity = self._turning = self._commanded_at = 0.0
        self._armed = False
        self._heard = -math.inf
        self._tripped = ['its driver has not heard the world']
        self._pressed = False
        self._bumps = 0
        self._motion = MotionCheck(base)
        self._steering = Steering(base, fence.route, robot.walk_speed)

    @property
    def skew(self) -> float:
        """Seconds to add to a command's stamp, so that the base finds it new by its own clock."""
        return self.tracker.stream.skew if self.base.odom else 0.0

    def on_drive(self, velocity: float, armed: bool, now: float, released: bool = False) -> None:
        """Take the world's along-fence velocity. A release lasts even if the world goes silent."""
        if released:
            self.release.begin()
        else:
            self.release.end()
        armed = armed and not released
        self._problems(now)  # A silence that has only just ended still trips.
        top = self._robot.walk_speed
        self._velocity = min(max(velocity, -top), top) if math.isfinite(velocity) else 0.0
        self._armed, self._heard = armed, now
        self.tracker.way = (self._velocity or self.tracker.way) if armed else 0.0
        if not armed:
            self._tripped = []

    def see(self, key: str, reading: Sensed, now: float) -> None:
        """Take in what came on the base's topic of this key."""
        if isinstance(reading, Sample):
            self.tracker.see(key, reading, now)
        elif isinstance(reading, BatteryReading):
            self._battery_monitor.see(reading, now)
        elif not isinstance(reading, Scan):
            self._bumps += reading and not self._pressed
            self._pressed = reading
        elif self._lidar and self._lidar.see(reading, now):
            pose, place = self.tracker.pose_at(reading.stamp, reading.ahead), self.tracker.place
            if pose and place:
                points, route = moved(self._lidar.points, pose), self._fence.route
                position = place.distance
                # The way is judged from where the base is, which may be beside the line.
                on_line = route.line.xy(route.to_line(position))
                points += on_line - (self.tracker.pose or pose)[:2]
                self._limits = clearance.limits(route, self._robot, self.base, position, points)

    def command(self, now: float) -> tuple[float, float]:
        """The forward and the turning speed to send now."""
        tracker, command = self.tracker, (0.0, 0.0)
        tracker.stream.turned += abs(self._turning) * (now - self._commanded_at)
        if (pose := tracker.pose) and (place := tracker.place):
            velocity = self._velocity if self._rooms()[self._velocity > 0] > 0 else 0.0
            if self._armed and not self._problems(now):
                command = self._steering.command(pose, place, velocity, tracker.rolling)
            seen = pose, tracker.travel, abs(tracker.velocity)
            if problem := self._motion.problem(*seen, command, now):
                self._tripped, command = [problem], (0.0, 0.0)
        self._turning, self._commanded_at = command[1], now
        return command

    def status(self, now: float) -> BaseStatus:
        """What to tell the world."""
        tracker, place = self.tracker, self.tracker.place
        problems, notices = self._problems(now), tracker.notices()
        if lidar := self._lidar:
            notices += lidar.notices() + lidar_notices(self._robot, self.base, lidar)
        return BaseStatus(
            self._instance,
            place.distance if place else math.nan,
            tracker.velocity,
            self._bumps,
            tuple(problems),
            *self._rooms(),
            place.offset if place else 0.0,
            self.skew,
            bool(tracker.localiser and tracker.localiser.fresh),
            bool(problems) and all(isinstance(each, Late) for each in problems + self._tripped),
            tuple(notices),
            charge=self._battery_monitor.charge(now),
            low=self._battery_monitor.is_low(now),
            released=self.release.done,
        )

    def _rooms(self) -> tuple[float, float]:
        position = self.tracker.place.distance if self.tracker.place else 0.0
        rooms = position - self._limits[0], self._limits[1] - position
        if not self._fence.closed:
            return rooms
        left, right = (math.remainder(r, self._fence.length) if r < math.inf else r for r in rooms)
        return left, right

    def _problems(self, now: float) -> list[str]:
        found = self.wiring + self.tracker.problems(now)
        found += self._lidar.problems(now) if self._lidar else []
        if self._armed and not self._tripped:
            self._tripped = found + ([_SILENCE] if now - self._heard > STALE else [])
        return found or self._tripped
