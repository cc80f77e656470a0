"""Hold the line while driving along it."""

import math

from fence_patrol.model.hardware import Hardware
from fence_patrol.model.shape.pose import Pose, wrap
from fence_patrol.model.shape.route import Place, Route

TURN_ACCELERATION = 8.0  # rad/s^2, assumed of every base
_TURN_GAIN = 4.0  # 1/s
# The base drives at full speed within the first heading error, and not at all beyond the second.
_ALIGNED, _CROSSWISE = 0.15, 0.35
_CRAWL = 0.04  # m/s at which it reaches a corner
_DELAY = 0.08  # seconds before a command takes effect


def look_ahead(speed: float) -> float:
    """How far ahead a base aims. Farther is smoother, but cuts curves."""
    return min(max(0.4 * speed + 0.1, 0.2), 0.3)


def ramp(speed: float, wanted: float, most: float) -> float:
    """A speed, changed by at most this much towards the wanted one."""
    return speed + min(max(wanted - speed, -most), most)


def safe_speed(acceleration: float, room: float) -> float:
    """The speed, forward or turning, that ends within this room when braking at half the best."""
    lag = _DELAY * acceleration / 2
    return math.sqrt(lag**2 + acceleration * max(room, 0.0)) - lag


def pursue(base: Hardware, error: float, speed: float, backwards: bool) -> tuple[float, float]:
    """The forward and the turning speed towards a point that is `error` radians off the nose."""
    error = wrap(error + math.pi * backwards)
    share = min(max((_CROSSWISE - abs(error)) / (_CROSSWISE - _ALIGNED), 0.0), 1.0)
    # A spin that cannot be stopped in time overshoots, and the base then sets off askew.
    angle = abs(error)
    turning = min(_TURN_GAIN * angle, safe_speed(TURN_ACCELERATION, angle), base.turn_speed)
    return share * speed * (-1 if backwards else 1), math.copysign(turning, error)


def steer(
    base: Hardware, route: Route, pose: Pose, place: Place, velocity: float
) -> tuple[float, float]:
    """Return the forward and the turning speed for a velocity along the fence.

    A base turns on the spot at a corner, and to go back if it cannot reverse.
    """
    if velocity == 0:
        return 0.0, 0.0
    x, y = route.aim(place, velocity, look_ahead(abs(velocity)))
    backwards = base.reverses and math.cos(pose.yaw - route.headings[place.side]) * velocity < 0
    room = route.to_corner(place, velocity)
    speed = min(abs(velocity), safe_speed(base.acceleration, room) + _CRAWL)
    return pursue(base, math.atan2(y - pose.y, x - pose.x) - pose.yaw, speed, backwards)
