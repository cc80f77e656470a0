"""From a base's poses to its place on the fence."""

import math
from collections import deque

from fence_patrol.hardware.driving.steering import rolling
from fence_patrol.hardware.sensing.localiser import Localiser
from fence_patrol.hardware.sensing.pose_stream import STALE, PoseStream
from fence_patrol.hardware.sensing.samples import Late, Sample
from fence_patrol.model.fence import Fence
from fence_patrol.model.hardware import Hardware
from fence_patrol.model.robot import Robot
from fence_patrol.model.shape.pose import Pose, frame_of
from fence_patrol.model.shape.route import Place

OFF_LINE = 0.15  # metres
_GLITCH_TIME = 0.5  # seconds for which a jump or a NaN counts as a problem
_SPEED_WINDOW = 0.1
STANDING = 0.1  # share of the patrol speed below which motion is noise
_TILT, _CLIMB = 0.3, 0.08  # radians and metres that a base on a floor does not do
_Y_UP = 'the tracker may be Y-up, and must be set to Z-up'
_FIX_ADVICE = ' (a localiser may be silent while the base stands: set its initial pose again)'
_ORIGIN = Pose(0.0, 0.0, 0.0)


def lost_advice(base: Hardware) -> str:
    """What to do about a base whose odometry no longer says where it is."""
    if base.pose:
        return f'it has lost its place until a new pose comes on {base.pose}'
    return 'it has lost its place: put all bases back at their starts and launch again'


class Tracker:
    """Keeps a base's pose in the map and its place on the fence, and says what is wrong with them.

    Set `way` to the direction in which the base is told to go. `travel` adds up the metres that
    it was seen to go forwards. `rolling` is its velocity while it cannot stop on the spot.
    """

    def __init__(
        self, fence: Fence, robot: Robot, base: Hardware, simulated: bool = False
    ) -> None:
        self.pose: Pose | None = None
        self.place: Place | None = None
        self.velocity = self.rolling = self.travel = self.way = 0.0
        self.stream = PoseStream(robot, base, simulated)
        self.localiser: Localiser | None = None
        if base.odom and base.pose:
            self.localiser = Localiser(self.stream, robot.walk_speed, base.fix_every)
        self._fence, self._robot, self._base = fence, robot, base
        self._frame = None if base.odom else _ORIGIN
        self._jump: tuple[Pose, Pose] | None = None  # the odometry before and after
        self._recent: deque[tuple[float, float]] = deque()
        self._along = 0.0
        self._glitch = ('', -math.inf)
        self._in_map: Sample | None = None
        self._floor: float | None = None

    def see(self, key: str, sample: Sample, now: float) -> None:
        """Take in a sample from the topic `odom` or `pose`."""
        if not all(map(math.isfinite, sample.pose)):
            self._glitch = ('its pose is NaN', now)
        elif key == 'odom':
            self._stream(sample, now)
        elif not self._is_hidden(sample):
            self._in_map = sample
            if self.localiser:
                self.localiser.see(sample, now)
            else:
                self._stream(sample, now)

    def pose_at(self, stamp: float, ahead: float) -> Pose | None:
        """Where in the map the base was at another sensor's stamp, if that was just now."""
        if not (self._frame and (latest := self.stream.latest)):
            return None
        time = self.stream.own_time(stamp, ahead)
        recent = latest.stamp - time < 0.5
        return self.stream.at(time).placed_in(self._frame) if recent else self.pose

    def problems(self, now: float) -> list[str]:
        """What is wrong with the pose now."""
        base, (glitch, when) = self._base, self._glitch
        found = [glitch] if now - when < _GLITCH_TIME else []
        if self._jump:
            return [f'its pose jumped, so {lost_advice(base)}']
        if not (self.pose and self.place):
            awaits_fix = self.localiser and self.stream.latest
            topic = f'{base.pose}{_FIX_ADVICE}' if awaits_fix else base.odom or base.pose
            return found or [f'no pose on {topic}']
        if now - self.stream.heard > STALE:
            advice = '' if base.odom else ' (if it comes from a localiser such as AMCL, add odom)'
            found.append(Late(f'its pose on {base.odom or base.pose} is stale{advice}'))
        if self.localiser and self.localiser.silent:
            found.append(
                f'its localiser was silent on {base.pose} while it drove (if it speaks less often '
                f'than every {base.fix_every:g} m, raise fix_every; slam_toolbox needs 0.5)'
            )
        if problem := self._axis_problem():
            return [*found, problem]
        if self.place.offset > OFF_LINE:
            found.append(f'it is off the line by {self.place.offset:.2f} m{self._other_axes()}')
        if not -1e-9 <= self.place.distance <= self._fence.length + 1e-9:
            end = f'past the end of the fence at {self.place.distance:.2f} m'
            found.append(f'it is off the line, {end}')
        return found

    def notices(self) -> list[str]:
        """What a user should know, though it forbids nothing."""
        frame = self._in_map.frame if self._in_map else ''
        return [
            f'its pose on {self._base.pose} is in the frame {frame!r}, not in map; it is used as '
            "it is, so the fence's points must be in that frame too"
        ] * (frame.lstrip('/') not in ('', 'map'))

    def _is_hidden(self, sample: Sample) -> bool:
        """Motion capture reports a body that it cannot see as being exactly at the origin."""
        if any(sample.pose) or sample.height:
            return False
        if self.pose:
            return self.stream.too_far(self.pose, sample.pose, 0.0)
        return not self.localiser and self._find(sample.pose).offset > OFF_LINE

    def _stream(self, sample: Sample, now: float) -> None:
        last, elapsed = self.stream.latest, now - self.stream.heard
        if last and sample.stamp == last.stamp:  # A frozen source that repeats itself.
            return
        step = sample.pose.seen_from(last.pose) if last else _ORIGIN
        if self.stream.add(sample, now) and last:
            self._on_jump(last.pose, sample.pose, elapsed, now)
            step = _ORIGIN
        if self.localiser:
            if self.localiser.update(math.hypot(step.x, step.y), now):
                self._glitch = ('its localiser jumped', now)
            self._frame = self.localiser.frame
            self._jump = None if self._frame else self._jump
        elif self._frame is None:  # Odometry begins where the base was put, facing right.
            start = self._fence.route.start_pose(self._robot.start or 0.0)
            self._frame = frame_of(sample.pose, start)
        if self._frame and not self._jump:
            self._move(sample.pose.placed_in(self._frame), step, sample.stamp or now)

    def _on_jump(self, old: Pose, new: Pose, elapsed: float, now: float) -> None:
        self._recent.clear()
        self._glitch, self.velocity, self.rolling = ('its pose jumped', now), 0.0, 0.0
        if not self._base.odom:
            return
        if self.localiser:
            self.localiser.lose()
        if not self._jump:
            self._jump = old, new
        elif not self.localiser:  # Only a second jump that undoes the first gives the place back.
            before, after = self._jump
            expected = old.seen_from(after).placed_in(before)
            if not self.stream.too_far(expected, new, min(2 * elapsed, 0.1)):
                self._jump = None

    def _move(self, pose: Pose, step: Pose, time: float) -> None:
        route, before = self._fence.route, self.pose
        sparse = self.localiser and not self.localiser.streaming
        self.travel += step.x if sparse or not before else pose.seen_from(before).x
        self.pose, place = pose, self.place
        if place:
            way = self.rolling if self.way and self.rolling else self.way
            place = route.follow(place.side, pose.x, pose.y, way)
        if not place or (not self.way and place.offset > 2 * OFF_LINE):  # It is being carried.
            place = self._find(pose)
        self.place, askew = place, pose.yaw - route.headings[place.side]
        # From the steps, so that a localiser's corrections do not count as speed.
        self._along += step.x * math.cos(askew) - step.y * math.sin(askew)
        self._measure_speed(time)

    def _find(self, pose: Pose) -> Place:
        near = self.place.distance if self.place else self._robot.start
        tolerance = 0.0 if near is None else OFF_LINE
        return self._fence.route.find(pose.x, pose.y, near or 0.0, tolerance)

    def _measure_speed(self, time: float) -> None:
        recent = self._recent
        if recent and time <= recent[-1][0]:
            recent.clear()
        recent.append((time, self._along))
        while len(recent) > 2 and time - recent[1][0] >= _SPEED_WINDOW:
            recent.popleft()
        then, there = recent[0]
        velocity = (self._along - there) / (time - then) if time > then else 0.0
        self.velocity = velocity if abs(velocity) > STANDING * self._robot.patrol_speed else 0.0
        self.rolling = rolling(self._base, velocity)

    def _axis_problem(self) -> str:
        """Under a Y-up tracker, a base that turns seems to tilt, and one that strays to climb."""
        if not (seen := self._in_map):
            return ''
        if self._floor is None and self.way and not self.localiser:
            self._floor = seen.height
        if seen.tilt > _TILT:
            return f'its pose is tilted by {math.degrees(seen.tilt):.1f} degrees; {_Y_UP}'
        if self._floor is not None and abs(seen.height - self._floor) > _CLIMB:
            return f'its height changed by {seen.height - self._floor:.2f} m; {_Y_UP}'
        return ''

    def _other_axes(self) -> str:
        seen = self._in_map
        if not seen or abs(seen.pose.y) < 1e-6:
            return ''
        fits = self._fence.route.find(seen.pose.x, -seen.height, 0.0, 0.0).offset < OFF_LINE / 2
        return f'; {_Y_UP}' if fits and not self.way and self._floor is None else ''
