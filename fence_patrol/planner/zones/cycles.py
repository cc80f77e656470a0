"""The loop of a robot that walks over the unguarded ground in its stretch."""

from collections.abc import Iterator

from fence_patrol.core.ground import Ground, Part
from fence_patrol.core.visits import RESOLUTION
from fence_patrol.model.fence import Fence, corner_delay
from fence_patrol.model.robot import Robot
from fence_patrol.planner.cycles import Cycle, cycle_knots
from fence_patrol.planner.schedule import round_up
from fence_patrol.planner.zones.parts import guard_of


def own_cycle(fence: Fence, ground: Ground, robot: Robot, part: Part, tick: float) -> Cycle:
    """The cycle of a robot's part."""
    half = robot.body_length / 2
    begin, end = (part.low + half, part.high - half)[:: robot.direction]
    if not part.stroke:
        return Cycle([(0.0, (begin + end) / 2)])
    time, here, patrol = 0.0, begin, []
    for there, speed in patrol_legs(ground, robot, begin, end):
        seconds = abs(there - here) / speed + corner_delay(fence, robot, here, there)
        time, here = time + round_up(seconds, tick), there
        patrol.append((time, here))
    period = round_up(part.period, tick) + (3 + len(patrol)) * tick
    return Cycle(list(cycle_knots(robot, begin, patrol, period, tick)))


def patrol_legs(
    ground: Ground, robot: Robot, here: float, there: float
) -> Iterator[tuple[float, float]]:
    """Where each leg of a patrol ends, and its speed. The `ground` must have no corners.

    It patrols until its whole body is off the guarded ground, and slows down in time for the next.
    """
    way, half, (low, high) = robot.direction, robot.body_length / 2, sorted((here, there))
    lap, margin, tiny = ground.lap(low), guard_of(robot).margin, RESOLUTION * ground.length
    for k in ground.sections(low - lap, high - lap)[::way]:
        if ground.gaps[k] > margin:
            near, far = (way * (x + lap) + half for x in ground.edges[k : k + 2][::way])
            near, far = max(near, way * here), min(far - margin, way * there)
            if far - near > tiny:
                yield from [(way * near, robot.patrol_speed)] * (near - way * here > tiny)
                here = there if way * there - far <= tiny else way * far
                yield here, robot.walk_speed
    if here != there:
        yield there, robot.patrol_speed
