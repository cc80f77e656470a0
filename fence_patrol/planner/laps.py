"""The plan and the schedules for circling: get into formation, and then repeat one lap."""

from dataclasses import replace

from fence_patrol.core.directions import DIRECTIONS
from fence_patrol.core.visits import RESOLUTION
from fence_patrol.model.circling import best_circling, formation
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.ring import unrolled
from fence_patrol.model.state import State
from fence_patrol.planner.losses import as_planned, lost_in_a_lap, time_lost
from fence_patrol.planner.planning import Plan, planned_circling, with_ratios
from fence_patrol.planner.schedule import Schedule, round_up
from fence_patrol.planner.transitions.regrouping import regroup


def lap_plan(fleet: Fleet, found: Plan) -> Plan:
    """The plan for circling, from that for the partition."""
    length, planned = fleet.fence.length, as_planned(fleet, noisy=False)
    best, lost = best_circling(planned, length), lost_in_a_lap(fleet.fence, planned)
    speed = best.speed / (1 + lost * best.speed / length)
    patrollers, way = set(best.patrollers), DIRECTIONS[best.direction]
    robots = tuple(
        replace(
            part,
            stretch=(0.0, length),
            stroke=length * (part.name in patrollers),
            patrolling_range=speed * (part.name in patrollers),
            phase=-way * place % length / speed,
            period=length / speed,
        )
        for part, place in zip(found.robots, formation(planned, length, best))
    )
    circling = replace(
        found,
        optimal_idleness=planned_circling(fleet).idleness,
        robots=robots,
        unused=tuple(part.name for part in robots if not part.stroke),
        period=length / speed,
        in_the_way=(),
        idleness_without=None,
    )
    return with_ratios(fleet, circling)


def lap_schedules(fleet: Fleet, state: State, tick: float) -> dict[int, Schedule]:
    """Return a schedule for each working robot, by index.

    The direct way is to go forward to their places and arrive together, so that none can reach
    another. Robots that are under way may `regroup` in a better one.
    """
    fence, length, planned = fleet.fence, fleet.fence.length, as_planned(fleet)
    working = fleet.working(state.duties).tolist()
    members = [planned[index] for index in working]
    if not members:
        return {}
    best = best_circling(members, length)
    way, positions = DIRECTIONS[best.direction], unrolled(state.positions, state.duties, length)
    heres = [positions[index] for index in working]
    trips = [way * (place - here) for place, here in zip(formation(members, length, best), heres)]
    shortest = min(trips)
    trips = [trip - shortest for trip in trips]
    # A base turns as it sets off. Any other robot stands for that, once it has been under way.
    pause = max(0.0 if robot.hardware or not state.time else robot.turnaround for robot in members)
    lap_time = round_up(length / best.speed + lost_in_a_lap(fence, members), tick)

    def direct(*legs: tuple[list[float], list[float]]) -> dict[int, Schedule]:
        """Each leg has the robots' speeds, and how far each has come by its end."""
        done = [0.0] * len(members)
        knots = [(0.0, done), (round_up(pause, tick), done)] if pause else [(0.0, done)]
        for speeds, goals in legs:
            time, done = knots[-1]
            if max(b - a for a, b in zip(done, goals)) > RESOLUTION * length / 1000:
                travel = max(
                    (b - a) / speed + time_lost(fence, robot, x + way * a, x + way * b)
                    for robot, speed, x, a, b in zip(members, speeds, heres, done, goals)
                )
                knots.append((time + round_up(travel, tick), goals))
        times, schedules = (*(time for time, _ in knots), knots[-1][0] + lap_time), {}
        for k, (index, here) in enumerate(zip(working, heres)):
            path = [here + way * metres[k] for _, metres in knots]
            lap = (*path, path[-1] + way * length)
            schedules[index] = Schedule(state.time, times, lap, len(times) - 2)
        return schedules

    walk = [robot.walk_speed for robot in members]
    if not state.courses:
        return direct((walk, trips))
    if state.unsettled:
        return regroup(fleet, state, (), tick)
    names = set(best.patrollers)
    patrol = [r.patrol_speed if r.name in names else r.walk_speed for r in members]
    ways = [direct((walk, trips)), direct((patrol, trips))]
    if missed := max(course.speed * course.stood for course in state.courses.values()):
        # The last metres are those that some did not patrol while they stood.
        ways.append(direct((walk, [max(trip - missed, 0.0) for trip in trips]), (patrol, trips)))
    return regroup(fleet, state, ways, tick)
