"""All that a robot on board needs beside its own node: senses, steering and safety."""

import math

from fence_patrol.errors import InputError
from fence_patrol.hardware.onboard.overrun import Overrun
from fence_patrol.hardware.onboard.rule_client import RuleClient
from fence_patrol.hardware.onboard.wall_follower import WallFollower
from fence_patrol.hardware.sensing.samples import Scan
from fence_patrol.model import checks
from fence_patrol.model.fleet import Fleet

PATROLLING, BROKEN = 'patrolling', 'stopped for good: '
BY_SERVICE = 'stopped by its service'

_CALM = 1.0  # seconds without a problem before it arms itself
_LAG = 0.05  # from a scan to a command
_RANGE_NOISE = 0.01


class OnboardController:
    """Finds the contacts that a world would, and drives as its `rule_client` is answered.

    Any problem disarms it. With `eager` it arms itself whenever all is well, until `stop`
    or a missed end. After a failure of the rule, nothing arms it.
    """

    def __init__(self, fleet: Fleet, name: str, eager: bool, now: float) -> None:
        robots = {robot.name: robot for robot in fleet.robots}
        self.robot = robot = robots[checks.choice('robot', name, robots)]
        if not (robot.hardware and robot.hardware.wall):
            raise InputError(f'{name} cannot patrol on board: its hardware needs scan and wall')
        self.base = robot.hardware
        self.wiring: list[str] = []  # what the node found wrong
        self.armed = False
        self.reason = 'about to start' if eager else 'waiting for its start'
        self._wall_follower = WallFollower(robot, self.base, robot.hardware.wall, now)
        self._peers = [r for r in fleet.robots if r.hardware and r.hardware.wall and r != robot]
        self.rule_client, self._eager = RuleClient(robot, now), eager
        self._least_gap, self._stand_until = 0.0, -math.inf
        self._troubled = now
        self._overrun, self._missed = Overrun(fleet.fence), ''

    @property
    def odometer(self) -> float:
        """The metres along the wall since the start, right positive, judged by its commands."""
        return self._wall_follower.odometer

    def see(self, scan: Scan, now: float) -> None:
        """Take in a scan."""
        self._wall_follower.see(scan, now)

    def start(self, now: float) -> list[str]:
        """Arm the base, or return what is wrong."""
        if not (problems := self.problems(now)):
            self.armed, self.reason = True, ''
            self._least_gap = self._stopping_gap(self._wall_follower.lidar.period or 0.0)
            self._wall_follower.keep_side()
            if self._missed:
                self._missed = ''
                self._overrun.begin(self.odometer)
        return problems

    def stop(self) -> None:
        """Disarm the base until the next `start`."""
        self.armed, self._eager, self.reason = False, False, BY_SERVICE

    def problems(self, now: float) -> list[str]:
        """What forbids driving now."""
        if self.rule_client.failure:
            return [self.rule_client.failure]
        silent = ["its robot's node does not answer"] * self.rule_client.is_silent(now)
        found = self.wiring + self._wall_follower.problems(now) + silent
        return found if found or self.armed else self._too_near()

    def status(self, now: float) -> tuple[str, str]:
        """A level, OK, WARN or ERROR, and what it is doing or why it is not."""
        if self.rule_client.failure:
            return 'ERROR', BROKEN + self.rule_client.failure
        if problems := [self._missed] * bool(self._missed) + self.problems(now):
            return 'ERROR', 'stopped: ' + '; '.join(problems)
        words = [PATROLLING if self.armed else f'ready; {self.reason}', *self.notices()]
        return 'OK' if words == [PATROLLING] else 'WARN', '; '.join(words)

    def notices(self) -> list[str]:
        """Say so if the other robot of a meeting may not see this one before it leaves."""
        if not ((period := self._wall_follower.lidar.period) and self._peers):
            return []
        robot, slowest = self.robot, min(peer.patrol_speed for peer in self._peers)
        earlier = 2 * max(robot.margin - min(peer.margin for peer in self._peers), 0.0)
        needed = round(period + 2 * _LAG + (earlier + _RANGE_NOISE) / slowest, 1)
        if robot.turnaround >= needed:
            return []
        return [
            f'its turnaround of {robot.turnaround:g} s is too short for {1 / period:.0f} scans a '
            f'second: a neighbour may miss the meeting; raise it to {needed:g} s'
        ]

    def command(self, now: float) -> tuple[float, float]:
        """The forward and the turning speed to send now."""
        self._wall_follower.advance(now)
        if problems := self.problems(now):
            if self.armed:
                self.reason = f'it stopped because {"; ".join(problems)}'
            self.armed, self._troubled = False, now
        elif self._eager and not self.armed and now - self._troubled > _CALM:
            self.start(now)
        command = self._drive(now) if self.armed and self.rule_client.velocity else (0.0, 0.0)
        self._wall_follower.reckoning.command = command
        return command

    def _drive(self, now: float) -> tuple[float, float]:
        way, waiting = self.rule_client.way, now < self._stand_until
        if self._overrun.is_due(self.odometer):
            self._missed = self._overrun.check(self.odometer, self._wall_follower.room(way))
            if self._missed:
                self.stop()
                return 0.0, 0.0
        # Across a corner two bases are nearer than along the track, which they have to cover.
        straight, along = self._wall_follower.gaps(way)
        if not waiting and (along <= 2 * self.robot.margin or straight <= self._least_gap):
            self.rule_client.touch(self.odometer, now)
            self._stand_until = now + self.robot.turnaround
            self._overrun.begin(self.odometer)
            return 0.0, 0.0
        self.rule_client.follow_leg(self.odometer, now)
        forward, turning = self._wall_follower.steer(self.rule_client.velocity)
        return 0.0 if waiting else forward, turning

    def _too_near(self) -> list[str]:
        """Say so if it could not stop before a neighbour that its lidar shows late."""
        if not (period := self._wall_follower.lidar.period):
            return ['its scan rate is not known yet']
        return self.small_margin(period)

    def small_margin(self, period: float) -> list[str]:
        """The same, for a lidar with this many seconds between its scans."""
        robot, needed = self.robot, self._stopping_gap(period)
        if 2 * robot.margin >= needed - 1e-9:
            return []
        return [
            'its margin is too small to stop before a neighbour; raise body_length from '
            f'{robot.body_length:g} to {math.ceil((self.base.size + needed) * 100) / 100:g}'
        ]

    def _stopping_gap(self, period: float) -> float:
        """How far a gap may close before both robots of a meeting stand, one a scan late."""
        robot, braking = self.robot, 2 * self.base.acceleration
        meetings = [(robot.walk_speed, 0.0)] + [
            (robot.speed_towards(way), peer.speed_towards(-way))
            for peer in self._peers
            for way in (-1, 1)
        ]
        return max(a * _LAG + b * (period + _LAG) + (a * a + b * b) / braking for a, b in meetings)
