"""All that a robot on board needs beside its own node: senses, steering and safety."""

import math

from fence_patrol.hardware.onboard import onboard_status as states
from fence_patrol.hardware.onboard.onboard_status import OnboardStatus
from fence_patrol.hardware.onboard.overrun import Overrun
from fence_patrol.hardware.onboard.rule_client import RuleClient
from fence_patrol.hardware.onboard.wall_follower import WallFollower
from fence_patrol.hardware.safety.margins import OnboardMargins
from fence_patrol.hardware.safety.release import Release
from fence_patrol.hardware.sensing.battery_monitor import BatteryMonitor, low_text
from fence_patrol.hardware.sensing.samples import BatteryReading, Scan, Sensed
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.hardware import Hardware
from fence_patrol.model.robot import Robot

_AUTOSTART_DELAY = 1.0  # seconds without a problem before it arms itself


class OnboardController:
    """Finds the contacts that a world would, and drives as its `rule_client` is answered.

    Any problem disarms it, and so does a `release`. With `autostart` it arms itself whenever all
    is well, until `stop` or a missed end. After a failure of the rule, nothing arms it.
    """

    skew = 0.0  # It runs on the base's own computer, and so by the base's clock.

    def __init__(
        self, fleet: Fleet, robot: Robot, base: Hardware, autostart: bool, now: float
    ) -> None:
        self.base, self._robot = base, robot
        self.wiring: list[str] = []  # what the node found wrong
        self.release = Release()
        self.battery_monitor = BatteryMonitor(base.release_below)
        self.rule_client = RuleClient(robot, now)
        self._wall_follower = WallFollower(robot, base, now)
        self._margins = OnboardMargins(fleet, robot, base)
        why = 'about to start' if autostart else 'waiting for its start'
        self._status = OnboardStatus(states.READY, why)  # while there is no problem
        self._autostart, self._problem_at = autostart, now
        self._least_gap, self._stand_until = 0.0, -math.inf
        self._overrun, self._missed = Overrun(fleet.fence, robot.walk_speed), ''

    @property
    def armed(self) -> bool:
        """Whether it may drive."""
        return self._status.state == states.PATROLLING

    @property
    def odometer(self) -> float:
        """The metres along the wall since the start, right positive, judged by its commands."""
        return self._wall_follower.odometer

    def see(self, key: str, reading: Sensed, now: float) -> None:
        """Take in what came on the base's topic of this key."""
        if isinstance(reading, Scan):
            self._wall_follower.see(reading, now)
        elif isinstance(reading, BatteryReading):
            self.battery_monitor.see(reading, now)

    def start(self, now: float) -> list[str]:
        """Arm a base that is not released, or return what is wrong."""
        if self.release.active:
            return ['it is released; on_duty: true takes it back']
        return self._arm(now)

    def take_back(self, now: float) -> list[str]:
        """Arm the base, also if it is released, or return what is wrong."""
        if not (problems := self._low_charge(now) or self._arm(now)):
            self.release.end()
        return problems

    def stop(self) -> None:
        """Disarm the base until the next `start`."""
        self._status, self._autostart = OnboardStatus(states.STOPPED, 'by its service'), False

    def status(self, now: float) -> OnboardStatus:
        """What it is doing, or why it is not."""
        if self.release.active:
            return OnboardStatus(states.RELEASED, self.release.why)
        if self.rule_client.failure:
            return OnboardStatus(states.FAILED, self.rule_client.failure)
        if problems := [self._missed] * bool(self._missed) + self._problems(now):
            return OnboardStatus(states.FAULT, '; '.join(problems))
        state, detail = self._status
        return OnboardStatus(state, '; '.join(filter(None, [detail, *self.notices()])))

    def notices(self) -> list[str]:
        """What a user should know, though it forbids nothing."""
        follower = self._wall_follower
        return self._margins.notices(follower.lidar.period) + follower.notices()

    def command(self, now: float) -> tuple[float, float]:
        """The forward and the turning speed. Send them only if the `release` allows."""
        for why in self._low_charge(now):
            self.release.begin(why)
        self._wall_follower.advance(now)
        if problems := ['it is released'] if self.release.active else self._problems(now):
            self._problem_at = now
            if self.armed:
                why = f'it stopped because {"; ".join(problems)}'
                self._status = OnboardStatus(states.READY, why)
        elif self._autostart and not self.armed and now - self._problem_at > _AUTOSTART_DELAY:
            self._arm(now)
        command = self._drive(now) if self.armed else (0.0, 0.0)
        self._wall_follower.reckoning.command = command
        return command

    def _drive(self, now: float) -> tuple[float, float]:
        way, waiting = self.rule_client.way, now < self._stand_until
        if not self.rule_client.velocity:
            return self._wall_follower.steer(0.0)
        if self._overrun.is_due(self.odometer):
            self._missed = self._overrun.check(self.odometer, self._wall_follower.room(way))
            if self._missed:
                self.stop()
                return 0.0, 0.0
        # Across a corner two bases are nearer than along the track, which they have to cover.
        straight, along = self._wall_follower.gaps(way)
        if not waiting and (along <= 2 * self._robot.margin or straight <= self._least_gap):
            self.rule_client.touch(self.odometer, now)
            self._stand_until = now + self._robot.turnaround
            self._overrun.begin(self.odometer)
            return self._wall_follower.steer(0.0)
        self.rule_client.follow_leg(self.odometer, now)
        forward, turning = self._wall_follower.steer(self.rule_client.velocity)
        return 0.0 if waiting else forward, turning

    def _arm(self, now: float) -> list[str]:
        if not (problems := self._problems(now)):
            self._status = OnboardStatus(states.PATROLLING)
            self._least_gap = self._margins.stopping_gap(self._wall_follower.lidar.period or 0.0)
            self._wall_follower.keeps_side = True
            if self._missed:
                self._missed = ''
                self._overrun.begin(self.odometer)
        return problems

    def _problems(self, now: float) -> list[str]:
        """What forbids driving now."""
        if self.rule_client.failure:
            return [self.rule_client.failure]
        silent = ["its robot's node does not answer"] * self.rule_client.is_silent(now)
        if (found := self.wiring + self._wall_follower.problems(now) + silent) or self.armed:
            return found
        period = self._wall_follower.lidar.period
        return self._margins.problems(period) if period else ['its scan rate is not known yet']

    def _low_charge(self, now: float) -> list[str]:
        if not self.battery_monitor.is_low(now):
            return []
        return [low_text(self.battery_monitor.charge(now), self.base.release_below)]
