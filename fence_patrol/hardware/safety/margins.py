"""The margin and the turnaround that a base needs to meet its neighbours safely."""

import math

from fence_patrol.hardware.sensing.lidar import Lidar
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.hardware import Hardware
from fence_patrol.model.robot import Robot

_REACTION_TIME = 0.1  # seconds allowed in a lab from a pose to the base's first braking
_LAG = 0.05  # seconds on board from a scan to a command
_RANGE_NOISE = 0.01
_THIN = 0.2  # metres across a thing that a lidar should not miss


def lab_margin_problems(robot: Robot, base: Hardware) -> list[str]:
    """A body needs the base's size, and on each side the distance in which it stops."""
    gap = 2 * _stopping_distance(robot, base, _REACTION_TIME)
    return _margin_problems(robot, base, gap, 'for its braking distance')


def lidar_notices(robot: Robot, base: Hardware, lidar: Lidar) -> list[str]:
    """Say so if a thing in the way may show in its scans too late to stop before it."""
    delay = _REACTION_TIME + (lidar.period or 0.0)
    needed = base.size / 2 + _stopping_distance(robot, base, delay)
    seen = min(lidar.range_max, _THIN / lidar.step if lidar.step else math.inf)
    return [
        f'its lidar may miss a thing of {_THIN} m in the way beyond {seen:.1f} m, and it needs '
        f'{needed:.1f} m to stop; lower walk_speed'
    ] * (seen < needed)


class OnboardMargins:
    """For a base that sees its neighbours only by a lidar, with `period` seconds between scans."""

    def __init__(self, fleet: Fleet, robot: Robot, base: Hardware) -> None:
        self._robot, self._base = robot, base
        self._peers = [r for r in fleet.robots if r.hardware and r.hardware.wall and r != robot]

    def stopping_gap(self, period: float) -> float:
        """How far a gap may close before both robots of a meeting stand, one a scan late."""
        robot, braking = self._robot, 2 * self._base.acceleration
        meetings = [(robot.walk_speed, 0.0)] + [
            (robot.speed_towards(way), peer.speed_towards(-way))
            for peer in self._peers
            for way in (-1, 1)
        ]
        return max(a * _LAG + b * (period + _LAG) + (a * a + b * b) / braking for a, b in meetings)

    def problems(self, period: float) -> list[str]:
        """Say so if it could not stop before a neighbour that its lidar shows late."""
        gap = self.stopping_gap(period)
        return _margin_problems(self._robot, self._base, gap, 'to stop before a neighbour')

    def notices(self, period: float | None) -> list[str]:
        """Say so if the other robot of a meeting may not see this one before it leaves."""
        if not (period and self._peers):
            return []
        robot, slowest = self._robot, min(peer.patrol_speed for peer in self._peers)
        earlier = 2 * max(robot.margin - min(peer.margin for peer in self._peers), 0.0)
        needed = round(period + 2 * _LAG + (earlier + _RANGE_NOISE) / slowest, 1)
        if robot.turnaround >= needed:
            return []
        return [
            f'its turnaround of {robot.turnaround:g} s is too short for {1 / period:.0f} scans a '
            f'second: a neighbour may miss the meeting; raise it to {needed:g} s'
        ]


def _stopping_distance(robot: Robot, base: Hardware, delay: float) -> float:
    return robot.walk_speed * delay + robot.walk_speed**2 / (2 * base.acceleration)


def _margin_problems(robot: Robot, base: Hardware, gap: float, purpose: str) -> list[str]:
    """Say so if the margins on its two sides come to less than this gap."""
    if 2 * robot.margin >= gap - 1e-9:
        return []
    return [
        f'its margin is too small {purpose}; raise body_length from '
        f'{robot.body_length:g} to {math.ceil((base.size + gap) * 100) / 100:g}'
    ]
