"""Follow a wall by lidar, and see what stands on the track."""

import cmath
import math

import numpy as np

from fence_patrol.hardware.driving import steering
from fence_patrol.hardware.onboard.dead_reckoning import DeadReckoning
from fence_patrol.hardware.onboard.openings import Points
from fence_patrol.hardware.onboard.wall import TRACK_STEP, View, detour, make_view, sight, track
from fence_patrol.hardware.sensing.lidar import Lidar
from fence_patrol.hardware.sensing.samples import Scan
from fence_patrol.model.hardware import Hardware
from fence_patrol.model.robot import Robot

_LOST = 0.25  # metres farther from the wall than it should be
_BESIDE = 0.06  # metres beside the base within which a thing is on the track
_NEVER_NEARER = 0.02
_EDGE_ON = 0.12  # metres that it drives by an earlier scan, past the end of a thin wall
_TIGHTER = 0.7  # share of the usual look-ahead: the track's curves are tight
_OLDEST_SCAN = 0.3  # seconds; an older stamp is by another clock


class WallFollower:
    """The wall's side is learnt once, from a base that faces the fence's right.

    `odometer` is the metres that its commands have taken it along the wall, right positive.
    """

    def __init__(self, robot: Robot, base: Hardware, now: float) -> None:
        self.lidar = Lidar(base)
        self.reckoning = DeadReckoning(base, now)
        self.odometer = 0.0
        self.keeps_side = False  # Once this is set, the base may face either way.
        self._base, self._distance = base, base.wall or 0.0
        self._length = max(base.size / 2 + 2 * robot.margin + 0.25, robot.body_length, 0.3)
        self._reach = self._distance + self._length + 0.5 + base.opening
        self._right = 0j  # the way along the wall
        self._side = 0  # 1 if the wall is on the left of a base that goes right
        self._view: View | None = None
        self._seen_from = 0j
        self._nearest: complex | None = None
        self._points: Points = np.empty(0, complex)
        self._ahead: dict[int, tuple[Points, Points]] = {}  # by way: the track, and what is on it

    def advance(self, now: float) -> None:
        """Carry out the last command up to this time."""
        before = self.reckoning.position
        self.reckoning.advance(now)
        step = self.reckoning.position - before
        self.odometer += math.copysign(abs(step), (step * self._right.conjugate()).real)

    def see(self, scan: Scan, now: float) -> None:
        """Take in a scan."""
        if not self.lidar.see(scan, now):
            return
        self.advance(now)
        position, heading = self.reckoning.at(now + scan.ahead * (-_OLDEST_SCAN < scan.ahead < 0))
        points = self.lidar.points @ np.array([1, 1j])
        near, expected, known = abs(points) < self._reach, None, []
        if self._view and self._nearest is not None and self.keeps_side:
            expected = (self._nearest - position) / heading
            known = [each.placed(-position / heading, 1 / heading) for each in self._view.openings]
        seen = make_view(points[near], self.lidar.angles[near], self._base, expected, known)
        self._points, self._ahead = position + heading * points[near], {}
        if not len(seen.own) and self._sees_an_edge():
            return
        self._view, self._nearest, self._seen_from = None, None, position
        nearest = seen.own[abs(seen.own).argmin()] if len(seen.own) else math.inf
        if abs(nearest) < self._distance + _LOST:
            self._view = seen.placed(position, heading)
            self._nearest = position + heading * nearest
            if not self.keeps_side:
                beside = seen.own[2 * abs(seen.own.imag) > abs(seen.own.real)]
                self._side = 1 if beside[abs(beside).argmin()].imag > 0 else -1
            self._right = complex(heading * nearest * -1j * self._side)

    def problems(self, now: float) -> list[str]:
        """Why it cannot go on."""
        lost = f'it has lost the wall: there is none within {self._distance + _LOST:.2f} m'
        return self.lidar.problems(now) or [lost] * (self._view is None)

    def notices(self) -> list[str]:
        """Say so if it has to look farther ahead than its lidar shows the wall."""
        seen = min(sight(self._base, self.lidar.step), self.lidar.range_max)
        return [
            f'its lidar shows the wall for only {seen:.1f} m ahead, and its body_length needs '
            f'{self._length:.1f} m, so it may turn back for nothing; lower walk_speed and '
            'body_length, or raise wall'
        ] * (seen < self._length)

    def gaps(self, way: int) -> tuple[float, float]:
        """The metres to the nearest thing on the track this way: straight, and round a corner.

        Both depend on the two places alone, so that two bases that meet measure the same.
        """
        line, things = (each - self.reckoning.position for each in self._look(way))
        if not len(things):
            return math.inf, math.inf
        face, radius = complex(things[abs(things).argmin()]), self._base.size / 2
        straight = abs(face) - radius
        return straight, straight + detour(line, face + cmath.rect(radius, cmath.phase(face)))

    def room(self, way: int) -> float:
        """The metres to whatever the lidar sees straight along the wall this way, however far."""
        points = self.lidar.points @ np.array([1, 1j])
        ahead = points.real * math.copysign(1, way * (self._right / self.reckoning.heading).real)
        in_lane = (ahead > 0) & (abs(points.imag) < self._base.size / 2)
        return float(ahead[in_lane].min(initial=math.inf))

    def steer(self, velocity: float) -> tuple[float, float]:
        """The forward and the turning speed, never too fast to stop before anything it sees."""
        base, position, heading = self._base, self.reckoning.position, self.reckoning.heading
        rolling = steering.rolling(base, self.reckoning.forward)
        way = (rolling * heading / self._right).real or velocity
        if not way:
            return 0.0, 0.0
        line = self._look(1 if way > 0 else -1)[0]
        here = abs(line - position).argmin()
        reach = steering.look_ahead(abs(velocity), rolling, _TIGHTER)
        aim = np.interp(here + reach / TRACK_STEP, np.arange(len(line)), line)
        error = cmath.phase((aim - position) / heading)
        backwards = (base.reverses or bool(rolling)) and abs(error) > math.pi / 2
        points = (self._points - position) / heading * (-1 if backwards else 1)
        radius = base.size / 2 + _NEVER_NEARER
        points = points[(points.real > 0) & (abs(points.imag) < radius)]
        room = (points.real - np.sqrt(radius**2 - points.imag**2)).min(initial=math.inf)
        to_stop = steering.safe_speed(base.acceleration, float(room))
        speed = min(abs(velocity), to_stop, self._for_bends(line[here:]))
        return steering.pursue(base, error, math.copysign(speed, velocity * way), backwards)

    def _for_bends(self, line: Points) -> float:
        """The speed from which it can slow down for each bend of the track ahead."""
        steps = round(steering.BEND / 2 / TRACK_STEP)
        chords = line[steps:] - line[:-steps]
        turns = abs(np.angle(chords[steps:] / chords[:-steps]))
        rooms = TRACK_STEP * np.arange(len(turns), dtype=float)
        return steering.approach_speed(self._base, steering.bend_speed(self._base, turns), rooms)

    def _sees_an_edge(self) -> bool:
        """Whether only the wall beside it has just gone: rays miss a thin one from its end."""
        if not (self._view and self.keeps_side and len(self._points)):
            return False
        as_before = abs(self._points[:, None] - self._view.walls).min(axis=1) < _BESIDE
        moved = abs(self.reckoning.position - self._seen_from)
        return bool(moved < _EDGE_ON and as_before.mean() > 0.5)

    def _look(self, way: int) -> tuple[Points, Points]:
        if way not in self._ahead and self._view:
            position, things = self.reckoning.position, self._view.things
            line = track(self._view, position, self._distance, self._side * way, self._length)
            path = np.append(line, (position + line[2]) / 2)
            near = abs(things[:, None] - path).min(axis=1) < self._base.size / 2 + _BESIDE
            ahead = ((things - position) / (line[2] - line[0])).real > 0
            self._ahead[way] = line, things[near & ahead]
        return self._ahead[way]
