"""What a base in the testbed senses: seeded, and as flawed as in a real lab."""

import math
from collections import deque
from collections.abc import Iterator

import numpy as np

from fence_patrol.hardware.sensing.own_posts import to_rim
from fence_patrol.hardware.sensing.samples import BatteryReading, Sample, Scan, Sensed
from fence_patrol.hardware.testbed.base_spec import RANGE_NOISE, RAYS, SCAN_PERIOD
from fence_patrol.hardware.testbed.physics import Testbed
from fence_patrol.model.rehearsal import Rehearsal
from fence_patrol.model.shape.pose import Pose, wrap

POSE_PERIOD = 0.032
_NO_RETURN = (math.inf, 0.0, math.nan)
_POSTS = [ray + width for ray in range(40, RAYS, 90) for width in range(3)]
_POST_DEPTH = 0.002  # metres inside the base's rim
_RANGE_MIN = 0.03
_LATENCY = 0.15  # of a fix
_SLAM_TOOLBOX = 0.5  # its minimum_travel_distance; from this fix_every on, it is the one simulated
_SLAM_INTERVAL = 0.5  # its minimum_time_interval
_AMCL_TURN = 0.2  # update_min_a
_BATTERY_PERIOD = 0.5
_CHARGE_SPREAD = 0.5  # The bases start with charges from full down to nearly this much less.
# Each of these is multiplied by `flaws`.
_HEADING_DRIFT = 0.001  # rad/s while it moves
_SCALE_ERROR = 0.005
_FIX_NOISE = 0.015  # metres and radians
_CAPTURE_NOISE = 0.0003
_LOST_RAYS = 0.01
_CHARGE_SAG = 0.01  # while it drives
_CHARGE_NOISE = 0.003
_UNKNOWN_CHARGES = 0.02  # share of the messages


class Sensors:
    """One base's odometry, localiser or motion capture, lidar, bumper and battery.

    The localiser imitates AMCL, or slam_toolbox (see `gives_fix`), but its topic is always
    latched. The lidar sees the base's own posts.
    """

    def __init__(self, testbed: Testbed, robot: int, rehearsal: Rehearsal) -> None:
        self._testbed, self._robot, self._base = testbed, robot, testbed.bases[robot]
        self._flaws = flaws = rehearsal.flaws
        self._random = random = np.random.default_rng([rehearsal.seed, robot])
        signs = random.choice([-1, 1], 3) * random.uniform(0.7, 1.3, 3) * flaws
        errors = signs * [_HEADING_DRIFT, _SCALE_ERROR, _SCALE_ERROR]
        self._drift, self._scale, self._turn_scale = errors
        # A base with a localiser was switched on anywhere, so its odometry's axes lie any way.
        heading = np.random.default_rng([rehearsal.seed, robot, 1]).uniform(-math.pi, math.pi)
        self._true = testbed.pose(robot)
        self._odometry = Pose(0.0, 0.0, heading if self._base.pose else 0.0)
        self._time, self._next_pose = 0.0, 0.0
        self._next_scan = random.uniform(0, SCAN_PERIOD)
        self._at_fix, self._fixed_at = Pose(math.inf, 0.0, 0.0), -math.inf
        self._fixes: deque[Sample] = deque()
        self._battery = Battery(testbed, robot, rehearsal) if self._base.battery else None

    def read(self) -> Iterator[tuple[str, Sensed]]:
        """Each reading that is due at the testbed's time, with the key of its topic."""
        time, base, true = self._testbed.time, self._base, self._testbed.pose(self._robot)
        if time >= self._next_pose:
            self._next_pose = max(self._next_pose + POSE_PERIOD, time)
            if base.odom:
                yield 'odom', Sample(time, self._drifted(true, time))
            elif base.pose:
                yield 'pose', Sample(time, self._noisy(true, _CAPTURE_NOISE))
            if base.bumper:
                yield 'bumper', self._robot in self._testbed.touching
        if time >= self._next_scan:
            self._next_scan = max(self._next_scan + SCAN_PERIOD, time)
            if base.scan:
                yield 'scan', self._scan(true, time)
            since = self._at_fix, self._odometry, time - self._fixed_at
            if base.odom and base.pose and gives_fix(base.fix_every, *since):
                self._at_fix, self._fixed_at = self._odometry, time
                self._fixes.append(Sample(time, self._noisy(true, _FIX_NOISE)))
        if self._fixes and time - self._fixes[0].stamp >= _LATENCY:
            yield 'pose', self._fixes.popleft()
        if self._battery and (charge := self._battery.read()):
            yield 'battery', charge

    def _drifted(self, true: Pose, time: float) -> Pose:
        x, y, turn = true.seen_from(self._true)
        drift = self._drift * (time - self._time) * (abs(x) + abs(turn) > 1e-4)
        step = Pose(x * (1 + self._scale), y, turn * (1 + self._turn_scale) + drift)
        self._true, self._time = true, time
        self._odometry = Pose(*map(float, step.placed_in(self._odometry)))
        return self._odometry

    def _noisy(self, pose: Pose, noise: float) -> Pose:
        return Pose(*self._random.normal(pose, noise * self._flaws).tolist())

    def _scan(self, true: Pose, time: float) -> Scan:
        """The bases take turns at the two ranges of angles, and the spellings of no return."""
        testbed, robot = self._testbed, self._robot
        lidar, step = Pose(*self._base.scan_pose).placed_in(true), math.tau / RAYS
        first = -math.pi * (robot % 2)
        bases = testbed.bases.items()
        others = [(*testbed.pose(i)[:2], base.size / 2) for i, base in bases if i != robot]
        angles = lidar.yaw + first + step * np.arange(RAYS)
        ranges = testbed.site.cast(np.array(lidar[:2]), angles, np.reshape(others, (-1, 3)))
        ranges[_POSTS] = to_rim(self._base, first + step * np.array(_POSTS), -_POST_DEPTH)
        ranges += self._random.normal(0, RANGE_NOISE * self._flaws, RAYS)
        lost = np.isinf(ranges) | (self._random.random(RAYS) < _LOST_RAYS * self._flaws)
        ranges[ranges < _RANGE_MIN] = -math.inf
        ranges[lost] = _NO_RETURN[robot % 3]
        return Scan(time, first, step, ranges, _RANGE_MIN, 1000.0)


class Battery:
    """It runs down evenly, and fills in its dock. Every second base counts to 100, not to 1."""

    def __init__(self, testbed: Testbed, robot: int, rehearsal: Rehearsal) -> None:
        self._testbed, self._robot, self._rehearsal = testbed, robot, rehearsal
        self._random = np.random.default_rng([rehearsal.seed, robot, 2])
        self._level = 1 - _CHARGE_SPREAD * list(testbed.bases).index(robot) / len(testbed.bases)
        self._time = 0.0

    def read(self) -> BatteryReading | None:
        """The message that is due at the testbed's time, if any."""
        testbed, rehearsal = self._testbed, self._rehearsal
        if (elapsed := testbed.time - self._time) < _BATTERY_PERIOD:
            return None
        filling = rehearsal.dock_time if self._robot in testbed.docked else None
        level = self._level + elapsed / (filling or -rehearsal.battery_life)
        self._level, self._time = min(max(level, 0.0), 1.0), testbed.time
        if self._random.random() < _UNKNOWN_CHARGES * rehearsal.flaws:
            return BatteryReading(math.nan)
        drives = math.hypot(*testbed.velocity(self._robot)) > 0.02
        error = rehearsal.flaws * self._random.normal(-_CHARGE_SAG * drives, _CHARGE_NOISE)
        full = (1, 100)[self._robot % 2]
        return BatteryReading(min(max(self._level + error, 0.0), 1.0) * full)


def gives_fix(fix_every: float, then: Pose, now: Pose, seconds: float) -> bool:
    """Whether a scan gives a fix, with the odometry at the last fix and so many seconds later.

    AMCL tests the turn, and each axis of the odometry's frame by itself. slam_toolbox tests the
    distance, and a turn on the spot does not wake it.
    """
    east, north = abs(now.x - then.x), abs(now.y - then.y)
    if fix_every >= _SLAM_TOOLBOX:
        return math.hypot(east, north) >= fix_every and seconds >= _SLAM_INTERVAL
    return max(east, north) > fix_every or abs(wrap(now.yaw - then.yaw)) > _AMCL_TURN
