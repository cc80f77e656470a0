"""Stamps, schedules and qualities of service, as they go over the wire."""

import math
from itertools import pairwise
from typing import Any

from builtin_interfaces.msg import Duration, Time
from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import Header
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from fence_patrol.planner.schedule import Schedule

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def stamp(nanos: int, kind: Any = Time) -> Any:
    """A Time, or a Duration, of this many nanoseconds."""
    return kind(sec=nanos // 10**9, nanosec=nanos % 10**9)


def nanoseconds(time: Time) -> int:
    """A Time or a Duration in nanoseconds."""
    return int(time.sec * 10**9 + time.nanosec)


def seconds(time: Time) -> float:
    """A Time or a Duration in seconds."""
    return nanoseconds(time) / 1e9


def roster_of(header: Header) -> int:
    """The roster number in a header's `frame_id`, or 0."""
    return int(header.frame_id) if header.frame_id.isdecimal() else 0


def write_schedule(header: Header, name: str, schedule: Schedule | None) -> JointTrajectory:
    """One point a knot, with the velocity of the leg that begins there; none if off the fence.

    The header is the roster's, and times count from its stamp. The first legs lead into the plan.
    At the start all robots leave and arrive together, or with zones each goes by itself.

    The last point repeats the position and the velocity of an earlier one, and the legs between
    the two repeat for ever. In circling, the last point is one lap further on, only the last leg
    repeats, and a cue's position is counted within that leg.

    With zones, a leg in the patrol direction may be faster than a patrol. On a ring with zones,
    positions may lie in any lap, and a cue's is counted in the lap of its leg. There, and in
    circling, the roster's positions include whole laps, so that they rise from robot to robot.

    For a tenth of a period after a robot stalls or is lifted, only `fence/state` tells of it. No
    roster does, and its neighbours get no cues.
    """
    message = JointTrajectory(header=header, joint_names=[name])
    if schedule:
        knots = list(zip(schedule.times, schedule.positions))
        velocities = [(x1 - x0) / (t1 - t0) for (t0, x0), (t1, x1) in pairwise(knots)]
        velocities.append(0.0 if schedule.loop is None else velocities[schedule.loop])
        message.points = [
            JointTrajectoryPoint(
                positions=[x], velocities=[v], time_from_start=stamp(round(t * 1e9), Duration)
            )
            for (t, x), v in zip(knots, velocities)
        ]
    return message


def read_schedule(message: JointTrajectory) -> Schedule | None:
    """The schedule in a message, or None if it holds no usable one."""
    points = message.points
    times = tuple(seconds(point.time_from_start) for point in points)
    marks = [(*point.positions, *point.velocities) for point in points]
    usable = all(len(mark) == 2 and math.isfinite(sum(mark)) for mark in marks)
    if not (points and usable and all(early < late for early, late in pairwise(times))):
        return None
    repeats = [index for index, mark in enumerate(marks[:-1]) if mark == marks[-1] and mark[1]]
    positions = tuple(position for position, _ in marks)
    lap = len(marks) - 2 if len(marks) > 1 and marks[-1][1] else None
    return Schedule(seconds(message.header.stamp), times, positions, max(repeats, default=lap))
