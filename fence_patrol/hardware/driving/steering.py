"""Hold the line while driving along it."""

import math

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.model.hardware import Hardware
from fence_patrol.model.shape.pose import Pose, wrap
from fence_patrol.model.shape.route import Place, Route
from fence_patrol.model.shape.straightening import SHARP

TURN_ACCELERATION = 8.0  # rad/s^2, assumed of every base
_TURN_GAIN = 4.0  # 1/s
# The base drives at full speed within the first heading error, and not at all beyond the second.
_ALIGNED, _CROSSWISE = 0.15, 0.35
_CRAWL = 0.04  # m/s at which it reaches a corner
_DELAY = 0.08  # seconds before a command takes effect
_LEAST_PREVIEW = 0.3  # seconds of driving; a base that aims any nearer weaves
_ON_THE_SPOT = 0.06  # metres of braking distance
BEND = 0.6  # metres within which turns count as one bend
_SWING, _BRISK = 0.35, 1.5  # metres driven for each rad/s that a bend needs, up to so many rad/s


def look_ahead(speed: float, rolling: float, share: float = 1.0) -> float:
    """How far ahead a base aims. Farther is smoother, but cuts curves."""
    return max(share * min(max(0.4 * speed + 0.1, 0.2), 0.3), _LEAST_PREVIEW * abs(rolling))


def rolling(base: Hardware, velocity: float) -> float:
    """The velocity, or zero if the base can stop from it on the spot.

    A base that rolls must steer the way that it goes, whichever way it is told to go.
    """
    return velocity if velocity**2 > 2 * base.acceleration * _ON_THE_SPOT else 0.0


def ramp(speed: float, wanted: float, most: float) -> float:
    """A speed, changed by at most this much towards the wanted one."""
    return speed + min(max(wanted - speed, -most), most)


def safe_speed(acceleration: float, room: float) -> float:
    """The speed, forward or turning, that ends within this room when braking at half the best."""
    lag = _DELAY * acceleration / 2
    return math.sqrt(lag**2 + acceleration * max(room, 0.0)) - lag


def bend_speed(base: Hardware, turns: Floats) -> Floats:
    """The speeds at which a base holds the line through bends of so many radians."""
    return _SWING * min(base.turn_speed, _BRISK) / np.maximum(turns, 1e-9)


def approach_speed(base: Hardware, speeds: Floats, rooms: Floats) -> float:
    """The most from which it slows to each speed within its room, braking at half the best."""
    return math.sqrt((speeds**2 + base.acceleration * rooms.clip(min=0)).min(initial=math.inf))


def pursue(base: Hardware, error: float, speed: float, backwards: bool) -> tuple[float, float]:
    """The forward and the turning speed towards a point that is `error` radians off the nose.

    With a negative speed the base brakes, and still steers for that point.
    """
    error = wrap(error + math.pi * backwards)
    share = min(max((_CROSSWISE - abs(error)) / (_CROSSWISE - _ALIGNED), 0.0), 1.0)
    # A spin that cannot be stopped in time overshoots, and the base then sets off askew.
    angle = abs(error)
    turning = min(_TURN_GAIN * angle, safe_speed(TURN_ACCELERATION, angle), base.turn_speed)
    forward = share * speed * (-1 if backwards else 1)
    return forward if base.reverses else max(forward, 0.0), math.copysign(turning, error)


class Steering:
    """A base turns on the spot at a corner, and to go back if it cannot reverse.

    A fast one slows down for gentler bends, and holds the line while it brakes.
    """

    def __init__(self, base: Hardware, route: Route, top_speed: float) -> None:
        self._base, self._route = base, route
        headings = np.array(route.headings)
        turns = np.angle(np.exp(1j * (headings - np.roll(headings, 1))))  # as each side begins
        turns[0] *= route.line.closed
        turns[abs(turns) > SHARP] = 0.0
        starts, total = route.line.distances[:-1], np.append(0.0, turns.cumsum())
        before, after = total[starts.searchsorted(starts + BEND * np.array([[-0.5], [0.5]]))]
        speeds = bend_speed(base, np.maximum(abs(after - before), abs(turns)).clip(max=SHARP))
        self._bends, self._bend_speeds = starts[speeds < top_speed], speeds[speeds < top_speed]

    def command(
        self, pose: Pose, place: Place, velocity: float, rolling: float
    ) -> tuple[float, float]:
        """The forward and the turning speed for a velocity along the fence."""
        base, route, way = self._base, self._route, rolling or velocity
        if not way:
            return 0.0, 0.0
        x, y = route.aim(place, way, look_ahead(abs(velocity), rolling))
        facing_away = math.cos(pose.yaw - route.headings[place.side]) * way < 0
        backwards = facing_away and (base.reverses or bool(rolling))
        to_stop = safe_speed(base.acceleration, route.to_corner(place, way)) + _CRAWL
        speed = min(abs(velocity), to_stop, self._for_bends(place, way))
        error = math.atan2(y - pose.y, x - pose.x) - pose.yaw
        return pursue(base, error, math.copysign(speed, velocity * way), backwards)

    def _for_bends(self, place: Place, way: float) -> float:
        if not len(self._bends):
            return math.inf
        line = self._route.line
        to_exits = math.copysign(1, way) * (self._bends - self._route.to_line(place.distance))
        to_exits = (to_exits + BEND) % line.length if line.closed else to_exits + BEND
        ahead = to_exits > 0
        return approach_speed(self._base, self._bend_speeds[ahead], to_exits[ahead] - 2 * BEND)
