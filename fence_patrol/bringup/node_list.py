"""The entries of the one list of nodes that the launch files and `fence-patrol run` both start."""

import math
from dataclasses import dataclass

from fence_patrol.files.bundled import locate
from fence_patrol.model.checks import ros_spelling
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Robot
from fence_patrol.options import PARAMETERS, Options

OWN_PROCESSES = 12  # the largest fleet in which each robot has a process to itself
_CONTAINER_SIZE = 25
_MOST_CONTAINERS = 4
# Each process has to discover every topic of all the others. So a larger fleet than this has only
# two containers, starts before all its services are there, and gets its schedules in one message.
LARGE = 200


@dataclass(frozen=True)
class NodeSpec:
    """One process. A container has no `name`, since each of its nodes has its own.

    Another project's program has its whole `command`. The run ends if an `essential` one does.
    """

    executable: str
    name: str | None
    parameters: dict[str, str | float]
    command: tuple[str, ...] = ()
    essential: bool = False


def node_name(kind: str, *robot: str) -> str:
    """The name of a system's node, as in fence_world or fence_driver_r1."""
    return '_'.join(['fence', kind, *map(ros_spelling, robot)])


def node(kind: str, name: str | None, options: Options, **more: str | bool) -> NodeSpec:
    """`fence_<kind>`, with those of the options that it takes as parameters."""
    fleet = str(locate(options.fleet).resolve())
    told: dict[str, str | float] = {**options.texts(*PARAMETERS[kind]), 'fleet': fleet, **more}
    return NodeSpec(f'fence_{kind}', name, told)


def own_node(fleet: Fleet, robot: Robot, options: Options) -> list[NodeSpec]:
    """A robot's node, unless the user starts that."""
    told = options.mode.robot_parameters(fleet, robot)
    return [] if robot.external else [NodeSpec(options.mode.robot_node, robot.ros_name, told)]


def robot_nodes(fleet: Fleet, options: Options) -> list[NodeSpec]:
    """The nodes of all robots: each in a process of its own, or in containers if many."""
    count = len(fleet.robots)
    if count <= OWN_PROCESSES:
        return [each for robot in fleet.robots for each in own_node(fleet, robot, options)]
    size = max(_CONTAINER_SIZE, math.ceil(count / (2 if count > LARGE else _MOST_CONTAINERS)))
    return [
        node('crew', None, options, first=str(first + 1), last=str(min(first + size, count)))
        for first in range(0, count, size)
        if not all(robot.external for robot in fleet.robots[first : first + size])
    ]
