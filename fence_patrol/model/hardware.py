"""A robot's real base."""

from dataclasses import dataclass, replace
from typing import Any

from fence_patrol.errors import FleetError
from fence_patrol.model import checks

GNSS_ADVICE = (
    'a GNSS fix has no heading, so no base can be driven by it. To drive, set pose to the output '
    "of robot_localization's global filter (such as odometry/global, and not navsat_transform's "
    'odometry/gps). To watch a robot that drives itself, run fence-patrol audit SITE --live {}'
)


@dataclass(frozen=True)
class Hardware:
    """The topics and the limits of a real differential base.

    `scan_pose` is the lidar's x, y and yaw on the base. `wall` is for patrolling on board,
    where a base drives straight past a gap in the wall of up to `opening`. `fix_every` is
    how far the base may go along each axis before its localiser speaks.
    """

    cmd_vel: str
    stamped: bool = True
    odom: str | None = None
    pose: str | None = None
    bumper: str | None = None
    reverses: bool = True
    size: float = 0.14
    acceleration: float = 1.0
    turn_speed: float = 1.5
    external_driver: bool = False
    scan: str | None = None
    scan_pose: tuple[float, float, float] = (0.0, 0.0, 0.0)
    wall: float | None = None
    fix_every: float = 0.25
    open_space: bool = False
    opening: float = 1.2
    battery: str | None = None
    release_below: float | None = None  # the share of a full charge

    def __post_init__(self) -> None:
        if self.wall is not None:
            checks.set_numbers(self, 'wall', low=0.01, high=100)
            if self.scan is None:
                raise FleetError('wall needs scan, the lidar that sees it', 'wall')
        elif self.odom is None and self.pose is None:
            raise FleetError('hardware needs either odom or pose, or both', 'hardware')
        checks.set_numbers(self, 'opening', high=10)
        if self.release_below is not None:
            checks.set_numbers(self, 'release_below', high=0.99)
            if self.battery is None:
                message = 'release_below needs battery, the topic that tells the charge'
                raise FleetError(message, 'release_below')
        checks.instance('scan_pose', self.scan_pose, tuple, list)
        if len(self.scan_pose) != 3:
            raise FleetError('scan_pose must be three numbers, [x, y, yaw]', 'scan_pose')
        mount = tuple(checks.number('scan_pose', each, -6.3, 6.3) for each in self.scan_pose)
        object.__setattr__(self, 'scan_pose', mount)
        checks.instance('cmd_vel', self.cmd_vel, str)
        for key in ('stamped', 'reverses', 'external_driver', 'open_space'):
            checks.instance(key, getattr(self, key), bool)
        for key, name in self.topics.items():
            checks.topic(key, name)
        checks.set_numbers(self, 'size', 'acceleration', 'turn_speed', low=0.01, high=100)
        checks.set_numbers(self, 'fix_every', low=0.01, high=10)

    @property
    def topics(self) -> dict[str, str]:
        """The topics that are set, by their key."""
        keys = ('cmd_vel', 'odom', 'pose', 'bumper', 'scan', 'battery')
        return {key: getattr(self, key) for key in keys if getattr(self, key) is not None}

    def for_robot(self, name: str, kind: str) -> 'Hardware':
        """The same block for one robot of a kind, whose name takes the kind's place in topics.

        A topic without the kind's name is put under the robot's.
        """
        topics: dict[str, Any] = {}
        for key, topic in self.topics.items():
            parts = [name if part == kind else part for part in topic.split('/')]
            if kind not in topic.split('/'):
                parts.insert(int(topic.startswith('/')), name)
            topics[key] = '/'.join(parts)
        return replace(self, **topics)

    def corner_time(self, turn: float, speed: float) -> float:
        """At most the seconds lost by stopping from this speed to turn by so many radians."""
        return turn / self.turn_speed + 2 * speed / self.acceleration + 0.5
