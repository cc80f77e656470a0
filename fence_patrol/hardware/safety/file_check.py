"""The part of the check before a start that needs only the fleet file."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from fence_patrol.hardware.onboard.onboard_controller import OnboardController
from fence_patrol.hardware.safety.narrow_places import narrow_places
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Hardware, Robot

REACTION_TIME = 0.1  # seconds allowed from a pose to the base's first braking


class Findings(NamedTuple):
    """`problems` forbid a start, and `notices` do not. Each says how to mend it."""

    problems: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, list[str]]:
        """The JSON keys of `analyze` and `plan`."""
        return {'hardware_problems': list(self.problems), 'hardware_notices': list(self.notices)}


def check_file(fleet: Fleet) -> Findings:
    """What is wrong with the bases or with their fence, wherever they stand."""
    bases = [(robot, robot.hardware) for robot in fleet.robots if robot.hardware]
    if not all(base.odom or base.pose for _, base in bases):
        return _on_board(fleet)
    problems = [text for robot, base in bases for text in _small_margin(robot, base)]
    drifting = ', '.join(robot.name for robot, base in bases if base.odom and not base.pose)
    drift = (
        f'{drifting}: nothing corrects the drift of odometry, which takes a base off the line '
        'unnoticed; for more than a few minutes, add a localiser as pose'
    )
    return Findings((*problems, *narrow_places(fleet)), (drift,) * bool(drifting))


def _on_board(fleet: Fleet) -> Findings:
    """Bases that nothing locates can only follow a wall. The file lacks their lidars' rates."""
    problems = (
        f'{robot.name}: {text}, or more if its lidar is slow'
        for robot in fleet.robots
        if robot.hardware and robot.hardware.wall
        for text in OnboardController(fleet, robot.name, eager=False, now=0.0).small_margin(0.0)
    )
    return Findings(tuple(problems))


def _small_margin(robot: Robot, base: Hardware) -> Iterator[str]:
    """A body needs the base's size, and on each side the distance in which it stops."""
    speed = robot.walk_speed
    needed = base.size + 2 * (speed * REACTION_TIME + speed**2 / (2 * base.acceleration))
    if robot.body_length < needed - 1e-9:
        yield (
            f'{robot.name}: its margin is too small for its braking distance; raise '
            f'body_length from {robot.body_length:g} to {math.ceil(needed * 100) / 100:g}'
        )
