"""Put a fleet's robots in order, and refuse those that do not go together."""

from collections.abc import Sequence
from itertools import pairwise

from fence_patrol.core.bouncing import start_order
from fence_patrol.errors import FleetError
from fence_patrol.model.robot import MAX_ROBOTS, Robot


def check_total(total: int) -> None:
    """Refuse too many robots, before any are made."""
    if total > MAX_ROBOTS:
        message = f'count adds up to {total:,} robots, past the limit of {MAX_ROBOTS:,}; lower it'
        raise FleetError(message, 'count')


def line_up(entries: Sequence[Robot], length: float) -> tuple[Robot, ...]:
    """One robot for each that the entries count, left to right on a fence of this length."""
    check_total(sum(each.count or 1 for each in entries))
    robots = [robot for each in entries for robot in each.numbered()]
    _check_names(robots)
    _check_kinds(robots)
    ordered = _left_to_right(robots)
    _check_room(ordered, length)
    _check_topics(ordered)
    return ordered


def _check_kinds(robots: Sequence[Robot]) -> None:
    firsts: dict[str, Robot] = {}
    for robot in robots:
        first = firsts.setdefault(robot.kind_name, robot)
        for key in ('endurance', 'recharge', 'spares'):
            if getattr(robot, key) != getattr(first, key):
                raise FleetError(
                    f'{key} differs from that of {first.name}, though both are of the kind '
                    f'{robot.kind_name}; make them agree, or give one another kind',
                    key,
                    robot.name,
                )


def _check_names(robots: Sequence[Robot]) -> None:
    seen: dict[str, str] = {}
    for robot in robots:
        if other := seen.get(ros_name := robot.ros_name):
            problem = f'names {other!r} and {robot.name!r} are both {ros_name!r} in ROS'
            problem = f'name {other!r} is used twice' if other == robot.name else problem
            raise FleetError(f'{problem}; give each robot its own', 'name', robot.name)
        seen[ros_name] = robot.name


def _left_to_right(robots: Sequence[Robot]) -> tuple[Robot, ...]:
    unplaced = [robot for robot in robots if robot.start is None]
    if len(unplaced) == len(robots):
        return tuple(robots[i] for i in start_order([robot.patrol_speed for robot in robots]))
    if unplaced:
        message = 'start is missing; give it for all robots or for none'
        raise FleetError(message, 'start', unplaced[0].name)
    return tuple(sorted(robots, key=lambda robot: robot.start or 0.0))


def _check_room(robots: Sequence[Robot], length: float) -> None:
    slack = 1e-12 * length
    total = sum(robot.body_length for robot in robots)
    if total >= length - slack:
        longest = max(robots, key=lambda robot: robot.body_length)
        raise FleetError(
            f'body_length is {longest.body_length:g}, and the bodies add up to {total:g} m, which '
            f'does not fit a fence of {length:g} m; shorten them or lengthen the fence',
            'body_length',
            longest.name,
        )
    placed = [(robot, robot.start) for robot in robots if robot.start is not None]
    for robot, start in placed:
        half = robot.body_length / 2
        if not half - slack <= start <= length - half + slack:
            raise FleetError(
                f'start is {start:g}; to fit on the fence it must be from {half:g} to '
                f'{length - half:g}',
                'start',
                robot.name,
            )
    for (left, left_start), (right, right_start) in pairwise(placed):
        apart = (left.body_length + right.body_length) / 2
        if right_start - left_start < apart - slack:
            raise FleetError(
                f'start is {right_start:g}, where its body overlaps that of {left.name}; '
                f'put their centres at least {apart:g} m apart',
                'start',
                right.name,
            )


def _check_topics(robots: Sequence[Robot]) -> None:
    users: dict[str, str] = {}
    for robot in robots:
        for key, topic in (robot.hardware.topics if robot.hardware else {}).items():
            if topic in users:
                message = f'{key} is {topic}, which {users[topic]} already uses; give it its own'
                raise FleetError(message, key, robot.name)
            users[topic] = robot.name
