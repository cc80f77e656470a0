"""What a press on the live page may do. None arms a real base."""

from typing import NamedTuple

from fence_patrol.model.fleet import Fleet


class Call(NamedTuple):
    """A service to call: a Trigger, or with `data` a SetBool."""

    service: str
    data: bool | None = None


def buttons(fleet: Fleet, watched: bool) -> dict[tuple[str, str], list[Call]]:
    """The calls for each action and robot that is allowed."""
    if watched:  # There is no world, so each robot is asked.
        return {('stop', ''): [Call(f'{robot.ros_name}/stop') for robot in fleet.robots]}
    allowed = {('stop', ''): [Call('fence/stop')]}
    if not fleet.has_hardware:
        allowed['resume', ''] = [Call('fence/start')]
        for robot in fleet.robots:
            allowed['lift', robot.name] = [Call(f'{robot.ros_name}/on_duty', False)]
            allowed['restore', robot.name] = [Call(f'{robot.ros_name}/on_duty', True)]
    return allowed
