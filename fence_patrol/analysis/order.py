"""What the order of the speeds alone says of a fleet (section 3.4 of the paper)."""

from collections.abc import Sequence
from itertools import pairwise

from fence_patrol.core.recurrence import exceeds
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Robot


def is_monotone(fleet: Fleet) -> bool:
    """Whether leftward speeds fall, and rightward speeds rise, strictly from left to right.

    For robots that patrol left, those are the patrol and the walk speeds.
    """
    pairs = pairwise(robot.speeds for robot in fleet.robots)
    return all(left[0] > right[0] and left[1] < right[1] for left, right in pairs)


def is_strongly_monotone(fleet: Fleet) -> bool:
    """Whether also (1/p_r + 1/w_(r+1)) (1/p_r + 1/w_(r-1)) > s_r^2 for every inner robot."""
    if len(fleet.robots) > 2 and len({robot.direction for robot in fleet.robots}) > 1:
        return False  # The paper's condition is for robots that all patrol one way.
    walks = [robot.walk_speed for robot in fleet.robots]
    patrols = (robot.patrol_speed for robot in fleet.robots[1:])
    return is_monotone(fleet) and all(
        exceeds(lambda p, before, w, after: ((p + after) * (p + before), (p + w) ** 2), *speeds)
        for speeds in zip(patrols, walks, walks[1:], walks[2:])
    )


def always_regular(fleet: Fleet) -> bool:
    """Whether no robot can ever catch up with another, from any start (Lemma 3.10).

    That holds when, in either direction, the robot ahead is at least as fast. A robot that
    stands to turn around is in the way whatever its speeds.
    """
    if len(fleet.robots) > 1 and any(robot.turnaround for robot in fleet.robots):
        return False
    pairs = pairwise(robot.speeds for robot in fleet.robots)
    return all(left[0] >= right[0] and left[1] <= right[1] for left, right in pairs)


def leans_right(robots: Sequence[Robot]) -> bool:
    """True for just one of a row of robots and its mirror image: mostly, if they patrol right."""
    lean = sum(robot.direction for robot in robots)
    own = [robot.speeds for robot in robots]
    return lean > 0 if lean else own > [speeds[::-1] for speeds in own[::-1]]
