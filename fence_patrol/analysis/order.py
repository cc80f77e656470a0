"""What the order of the speeds alone says of a fleet (section 3.4 of the paper)."""

from itertools import pairwise

from fence_patrol.analysis.recurrence import exceeds
from fence_patrol.model.fleet import Fleet


def is_monotone(fleet: Fleet) -> bool:
    """Whether patrol speeds fall, and walk speeds rise, strictly from left to right."""
    return all(
        left.patrol_speed > right.patrol_speed and left.walk_speed < right.walk_speed
        for left, right in pairwise(fleet.robots)
    )


def is_strongly_monotone(fleet: Fleet) -> bool:
    """Whether also (1/p_r + 1/w_(r+1)) (1/p_r + 1/w_(r-1)) > s_r^2 for every inner robot."""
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
