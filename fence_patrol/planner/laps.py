"""Schedules for circling: get into formation, and then repeat one lap."""

from collections.abc import Mapping

from fence_patrol.model.circling import best_circling, formation
from fence_patrol.model.directions import DIRECTIONS
from fence_patrol.model.fence import Fence, corner_delay
from fence_patrol.model.fleet import RESOLUTION
from fence_patrol.model.ring import unrolled
from fence_patrol.model.robot import Robot
from fence_patrol.model.state import State
from fence_patrol.planner.schedule import Schedule, round_up


def lap_schedules(
    robots: Mapping[int, Robot], fence: Fence, state: State, tick: float
) -> dict[int, Schedule]:
    """Return a schedule for each of these robots, by index.

    All walk forward to their places, and arrive together, so none can reach another.
    """
    members, length = list(robots.values()), fence.length
    if not members:
        return {}
    best = best_circling(members, length)
    way, positions = DIRECTIONS[best.direction], unrolled(state.positions, state.duties, length)
    heres = [positions[index] for index in robots]
    trips = [way * (place - here) for place, here in zip(formation(members, length, best), heres)]
    shortest = min(trips)
    trips = [trip - shortest for trip in trips]
    # A base turns as it sets off. Any other robot stands for that, once it has been under way.
    pause = max(0.0 if robot.hardware or not state.time else robot.turnaround for robot in members)
    travel = max(
        trip / robot.walk_speed
        + (
            robot.turnaround + corner_delay(fence, robot, x, x + way * trip)
            if robot.hardware
            else 0
        )
        for robot, x, trip in zip(members, heres, trips)
    )
    lap_time = length / best.speed + max(
        corner_delay(fence, r, -1e-6, length - 1e-6) for r in members
    )
    approach = [(0.0, 0.0), (round_up(pause, tick), 0.0)] if pause else [(0.0, 0.0)]
    if max(trips) > RESOLUTION * length / 1000:
        approach.append((approach[-1][0] + round_up(travel, tick), 1.0))
    times = (
        *(time for time, _ in approach),
        approach[-1][0] + round_up(lap_time, tick),
    )
    schedules = {}
    for index, here, trip in zip(robots, heres, trips):
        knots = [here + way * trip * share for _, share in approach]
        lap = (*knots, knots[-1] + way * length)
        schedules[index] = Schedule(state.time, times, lap, len(times) - 2)
    return schedules
