"""The ways in which a fleet can patrol."""

from fence_patrol.errors import InputError
from fence_patrol.model import checks
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.rule import LEFT

SCHEDULED_MODES = ('centralized', 'delivery')
MODES = ('distributed', *SCHEDULED_MODES)


def check_mode(fleet: Fleet, mode: str) -> None:
    """Refuse a mode that does not exist, or that this fleet cannot run."""
    checks.choice('mode', mode, MODES)
    against = [robot for robot in fleet.robots if robot.direction != LEFT]
    if mode == 'delivery' and against:
        raise InputError(
            f'delivery is not possible: {against[0].name} patrols right, but items travel left '
            'and only at patrol speed; set its patrol_direction to left'
        )
