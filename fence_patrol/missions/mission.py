"""One robot's mission: its waypoints, its speeds and how long a lap takes."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fence_patrol.files.fences.geodesy import in_degrees
from fence_patrol.missions.firmware import Firmware
from fence_patrol.model.fence import Point, corner_delay
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Robot
from fence_patrol.model.targets import Stretch, exceeds
from fence_patrol.planner.zones.cycles import patrol_legs
from fence_patrol.planner.zones.parts import ground_of, guard_of

_SHORTEST_LEG = 0.05  # metres. Waypoints that are nearer together give no heading.

WAYPOINT, JUMP, SPEED = 16, 177, 178  # MAV_CMD
_GLOBAL, _NO_PLACE, _ABOVE_HOME = 0, 2, 3  # MAV_FRAME
_GROUND_SPEED, _SAME_THROTTLE = 1, -1
_FIRST_WAYPOINT = 2  # its row, after home and a speed


class Item(NamedTuple):
    """A MAVLink mission item. Its last three `params` are a latitude, longitude and altitude."""

    command: int
    frame: int
    params: tuple[float, ...]


@dataclass(frozen=True)
class Mission:
    """The robot guards its `stretch` of the plan, and its centre turns at `turns`.

    Both are in metres along the fence, and run on past the length of a ring. `rows` begin with
    home, and `items` is how many of them the autopilot stores. `target_idleness` is the strictest
    in the stretch.
    """

    name: str
    stretch: Stretch
    turns: Stretch
    period: float
    target_idleness: float | None
    first_waypoint: Point
    items: int
    rows: tuple[Item, ...]

    @property
    def misses_target(self) -> bool:
        """Whether a lap takes longer than the target allows."""
        return self.target_idleness is not None and exceeds(self.period, self.target_idleness)

    @property
    def shortfall(self) -> float:
        """The metres along the fence by which it turns short of an end of its stretch."""
        return max(self.turns[0] - self.stretch[0], self.stretch[1] - self.turns[1], 0.0)

    def to_dict(self) -> dict[str, Any]:
        """Its entry in the object that `--json` prints."""
        return {key: value for key, value in vars(self).items() if key != 'rows'}


def make_mission(
    fleet: Fleet, robot: Robot, stretch: Stretch, turns: Stretch, firmware: Firmware
) -> Mission:
    """Out at patrol speed, except over unguarded ground, and back at walk speed.

    The robot's turnaround is all that it loses at an end, so the hold is part of it.
    """
    fence, (begin, end) = fleet.fence, turns[:: robot.direction]
    corners = fence.geometry.corners_between(*turns).tolist()[:: robot.direction]
    out = _patrol(fleet, robot, stretch, turns, corners)
    back = [(x, robot.walk_speed) for x in (*corners[::-1], begin)]
    lap = [(begin, robot.patrol_speed), *_thinned(begin, out), *_thinned(end, back)]
    period = sum(abs(there - here) / speed for (here, _), (there, speed) in pairwise(lap))
    period += 2 * (max(robot.turnaround, firmware.hold) + corner_delay(fence, robot, *turns))

    origin = fence.on_earth
    assert origin
    places = in_degrees(fence.geometry.xy(np.array(lap)[:, 0]), origin).round(7).tolist()
    rows, current = [Item(WAYPOINT, _GLOBAL, (0, 0, 0, 0, *places[0], 0))], None
    for (x, speed), place in zip(lap, places):
        if speed != current:
            current, params = speed, (_GROUND_SPEED, speed, _SAME_THROTTLE, 0, 0, 0, 0)
            rows.append(Item(SPEED, _NO_PLACE, params))
        if len(rows) == _FIRST_WAYPOINT:
            current = None  # A later lap gets here at walk speed.
        hold = firmware.hold * (x in turns)
        rows.append(Item(WAYPOINT, _ABOVE_HOME, (hold, 0, 0, 0, *place, 0)))
    rows[-1] = Item(JUMP, _NO_PLACE, (_FIRST_WAYPOINT, firmware.repeats, 0, 0, 0, 0, 0))

    target = ground_of(fleet).part(guard_of(robot), *stretch).target if fleet.targets else None
    items = len(rows) - (not firmware.stores_home)
    first = places[0][0], places[0][1]
    return Mission(robot.name, stretch, turns, period, target, first, items, tuple(rows))


def _patrol(
    fleet: Fleet, robot: Robot, stretch: Stretch, turns: Stretch, corners: list[float]
) -> list[tuple[float, float]]:
    """Where each leg of the way out ends, and its speed in the plan."""
    way, half = robot.direction, robot.body_length / 2
    planned = (stretch[0] + half, stretch[1] - half)[::way]
    legs = list(patrol_legs(ground_of(fleet), robot, *planned))
    changes = [x for x, _ in legs[:-1]]
    stops = [*corners, *(x for x in changes if turns[0] < x < turns[1]), turns[::way][1]]
    stops.sort(reverse=way < 0)
    which = np.searchsorted(way * np.array(changes), way * np.array(stops)).tolist()
    return [(x, legs[leg][1]) for x, leg in zip(stops, which)]


def _thinned(start: float, legs: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """Without the legs that are too short to drive. The last still ends where it did."""
    kept, here = [], start
    for x, speed in legs[:-1]:
        if min(abs(x - here), abs(legs[-1][0] - x)) >= _SHORTEST_LEG:
            kept.append((here := x, speed))
    rest = next(speed for x, speed in legs if abs(legs[-1][0] - x) < _SHORTEST_LEG)
    return [*kept, (legs[-1][0], rest)]
