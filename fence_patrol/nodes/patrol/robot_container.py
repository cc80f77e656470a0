"""fence_crew: many robot or follower nodes in one process, each still its own node."""

import os
from collections.abc import Sequence
from typing import Any

from rcl_interfaces.msg import ParameterEvent
from rclpy.node import Node
from rclpy.parameter import Parameter
from std_msgs.msg import String

from fence_patrol.bringup.node_list import LARGE
from fence_patrol.errors import InputError
from fence_patrol.files import values
from fence_patrol.nodes.common.parameters import parameter, run_parameters
from fence_patrol.nodes.messages import basics
from fence_patrol.nodes.messages.planning import read_schedules
from fence_patrol.nodes.patrol.follower import FollowerNode
from fence_patrol.nodes.patrol.robot import RobotNode

# Services that each of a hundred nodes would have to announce to every other process.
_LEAN = {'start_parameter_services': False, 'enable_rosout': False}
_HOSTED = {'fence_robot': RobotNode, 'fence_follower': FollowerNode}


def make_container() -> list[Node]:
    """Host the robots from `first` to `last`, counted from 1, except external ones."""
    reader = Node(f'fence_crew_{os.getpid()}', **_LEAN)
    stage = run_parameters(reader, 'crew')
    fleet, mode = stage.fleet, stage.options.mode
    first, last = (
        values.integer(name, parameter(reader, name, f'the {name} robot to host', default), 1)
        for name, default in (('first', '1'), ('last', str(len(fleet.robots))))
    )
    kind = _hosted(_HOSTED[mode.robot_node], reader)
    fed = {'fed': True} if mode.scheduled and len(fleet.robots) > LARGE else {}
    nodes = {}
    for index, robot in enumerate(fleet.robots[first - 1 : last], first - 1):
        if not robot.external:
            own = mode.robot_parameters(fleet, robot)
            overrides = [Parameter(name, value=value) for name, value in own.items()]
            overrides.append(Parameter('start_type_description_service', value=False))
            nodes[index] = kind(robot.ros_name, parameter_overrides=overrides, **fed, **_LEAN)
    if not nodes:
        raise InputError(f'there is no robot to host from {first} to {last}')
    if fed:
        _feed(reader, fleet.names, nodes)
    # The reader stays. Destroying a process's only node closes its DDS participant, and Fast DDS
    # can then hang, or delete the shared-memory port of a container that starts just then.
    return [*nodes.values(), reader]


def _feed(host: Node, names: Sequence[str], followers: dict[int, FollowerNode]) -> None:
    """Hand out the schedules that the planner sends in one message."""

    def on_schedules(message: String) -> None:
        roster, schedules = read_schedules(message, names)
        for index in followers.keys() & schedules.keys():
            followers[index].take(roster, schedules[index])

    host.create_subscription(String, 'fence/schedules', on_schedules, basics.LATCHED)


def _hosted(kind: type[Node], host: Node) -> type[Node]:
    """This kind of node, with its parameter events on the host's publisher.

    Discovery compares every publisher with every subscription, so each one saved counts.
    """
    events = next(each for each in host.publishers if each.msg_type is ParameterEvent)

    class Hosted(kind):  # type: ignore[misc]
        def create_publisher(self, message: type, *more: Any, **named: Any) -> Any:
            if message is ParameterEvent:
                return events
            return super().create_publisher(message, *more, **named)

    return Hosted
