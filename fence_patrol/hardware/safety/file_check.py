"""The part of the check before a start that needs only the fleet file."""

from typing import NamedTuple

from fence_patrol.hardware.safety.margins import OnboardMargins, lab_margin_problems
from fence_patrol.hardware.safety.narrow_places import narrow_places
from fence_patrol.model.fleet import Fleet


class Findings(NamedTuple):
    """`problems` forbid a start, and `notices` do not. Each says how to mend it."""

    problems: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, list[str]]:
        """The JSON keys of `analyze` and `plan`."""
        return {'hardware_problems': list(self.problems), 'hardware_notices': list(self.notices)}


def check_file(fleet: Fleet) -> Findings:
    """What is wrong with the bases or with their fence, wherever they stand."""
    bases = [(robot, robot.hardware) for robot in fleet.robots if robot.hardware]
    if not all(base.odom or base.pose for _, base in bases):
        return _on_board(fleet)
    problems = [f'{r.name}: {text}' for r, base in bases for text in lab_margin_problems(r, base)]
    drifting = ', '.join(robot.name for robot, base in bases if base.odom and not base.pose)
    drift = (
        f'{drifting}: nothing corrects the drift of odometry, which takes a base off the line '
        'unnoticed; for more than a few minutes, add a localiser as pose'
    )
    return Findings((*problems, *narrow_places(fleet)), (drift,) * bool(drifting))


def _on_board(fleet: Fleet) -> Findings:
    """Bases that nothing locates can only follow a wall. The file lacks their lidars' rates."""
    problems = (
        f'{robot.name}: {text}, or more if its lidar is slow'
        for robot in fleet.robots
        if robot.hardware and robot.hardware.wall
        for text in OnboardMargins(fleet, robot, robot.hardware).problems(0.0)
    )
    return Findings(tuple(problems))
