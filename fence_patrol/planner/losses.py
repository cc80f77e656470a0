"""The time that real bases lose against ideal robots: to braking, turning and corners."""

import math
from dataclasses import replace

from fence_patrol.core.partition import best_partition
from fence_patrol.model.fence import Fence, corner_delay
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Robot

# A real base is scheduled at this share of its speeds, so that it has some left to catch up with.
BASE_HEADROOM = 0.9
_REACTION = 0.15  # seconds from a contact until a bouncing base obeys its next command


def as_planned(fleet: Fleet, noisy: bool = True) -> list[Robot]:
    """The robots with the speeds and turnarounds that they are sure to achieve in a schedule."""
    robots, share = [], 1 - fleet.disturbances.speed_noise * noisy
    for robot in fleet.robots:
        if (base := robot.hardware) and (base.odom or base.pose):
            spin = 0.0 if base.reverses else math.pi / base.turn_speed + 1.0
            robot = _slowed(robot, BASE_HEADROOM, 2 * robot.walk_speed / base.acceleration + spin)
        elif base:  # With no pose, it can only bounce on board.
            robot = as_bouncing(robot)
        elif share < 1:
            robot = _slowed(robot, share, 0.0)
        robots.append(robot)
    return robots


def as_bouncing(robot: Robot) -> Robot:
    """The robot with a turnaround that is no shorter than its base needs at full speed."""
    if not (base := robot.hardware):
        return robot
    spin = 0.0 if base.reverses else math.pi / base.turn_speed
    braking = (robot.patrol_speed + robot.walk_speed) / 2 / base.acceleration
    return _slowed(robot, 1.0, _REACTION + braking + spin)


def slowing_distance(robot: Robot) -> float:
    """At most the metres that a real base goes until it has slowed from a walk to a patrol."""
    walk = robot.walk_speed / BASE_HEADROOM
    return (
        walk * (2 * _REACTION + walk / 2 / robot.hardware.acceleration) if robot.hardware else 0.0
    )


def _slowed(robot: Robot, share: float, turnaround: float) -> Robot:
    patrol, walk = share * robot.patrol_speed, share * robot.walk_speed
    turnaround = max(turnaround, robot.turnaround)
    return replace(robot, patrol_speed=patrol, walk_speed=walk, turnaround=turnaround)


def with_corners(fence: Fence, robots: list[Robot], high: float, low: float = 0.0) -> list[Robot]:
    """The robots that share [low, high], with the corners of each stretch added to its turnaround.

    That moves the cuts, perhaps past a corner, so go on until no stretch gains one.
    """
    lost, slowed = [0.0] * len(robots), robots
    while any(robot.hardware for robot in robots):
        cuts = best_partition(slowed, high, low).cuts
        delays = (corner_delay(fence, *each) for each in zip(robots, cuts, cuts[1:]))
        found = list(map(max, lost, delays))
        if found == lost:
            break
        lost = found
        slowed = [replace(r, turnaround=r.turnaround + more) for r, more in zip(robots, lost)]
    return slowed


def time_lost(fence: Fence, robot: Robot, here: float, there: float) -> float:
    """The seconds that a real base spends turning on a trip: as it sets off, and at corners."""
    return robot.turnaround + corner_delay(fence, robot, here, there) if robot.hardware else 0.0


def lost_in_a_lap(fence: Fence, robots: list[Robot]) -> float:
    """The seconds that circling robots wait in each lap for the slowest to take the corners."""
    return max(corner_delay(fence, robot, -1e-6, fence.length - 1e-6) for robot in robots)
