"""Read parameters with the same care as a fleet file, whatever their ROS type."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node

from fence_patrol.core.directions import DIRECTIONS
from fence_patrol.errors import InputError
from fence_patrol.files import values
from fence_patrol.model.robot import START_STATES, Robot
from fence_patrol.options import PARAMETERS, Options, meaning

if TYPE_CHECKING:
    from fence_patrol.bringup.stages import Stage


def parameter(node: Node, name: str, meaning: str, default: str | None = None) -> str:
    """Declare a parameter and return it as text. Without a default it is required."""
    descriptor = ParameterDescriptor(description=meaning, dynamic_typing=True, read_only=True)
    text = str(node.declare_parameter(name, default or '', descriptor).value)
    if default is None and not text:
        raise InputError(f'the parameter {name} is missing: {meaning}')
    return text


def own_speeds(node: Node) -> Robot:
    """The robot that a node's two speeds and its patrol direction describe."""
    patrol, walk = (
        values.number(name, parameter(node, name, 'in m/s'), 'm/s')
        for name in ('patrol_speed', 'walk_speed')
    )
    direction = parameter(node, 'patrol_direction', 'left or right', 'left')
    return Robot('robot', patrol, walk, values.choice('patrol_direction', direction, DIRECTIONS))


def own_robot(node: Node) -> Robot:
    """The same, with the rest of its entry in the fleet file, which a rule with memory may use."""
    keys: dict[str, Any] = {'name': parameter(node, 'name', "the robot's name", node.get_name())}
    for key, unit in (('body_length', 'm'), ('turnaround', 's'), ('start', 'm')):
        if text := parameter(node, key, f'in {unit}', ''):
            keys[key] = (
                values.seconds(key, text) if unit == 's' else values.number(key, text, unit)
            )
    state = parameter(node, 'start_state', ' or '.join(START_STATES), START_STATES[0])
    return replace(own_speeds(node), start_state=state, **keys)


def run_parameters(node: Node, kind: str, **fixed: str) -> 'Stage':
    """Declare, read and check the parameters of a kind of node that takes a fleet file."""
    # Imported here, so that a robot's process loads no reader of files.
    from fence_patrol.bringup.stages import stage_of
    from fence_patrol.files.fleet_reader import read_fleet

    texts = {name: parameter(node, name, meaning(name), '') for name in PARAMETERS[kind]}
    sim_time = node.get_parameter('use_sim_time').value
    options = Options.parse({**texts, 'use_sim_time': sim_time, **fixed})
    fleet = read_fleet(options.fleet)
    return stage_of(fleet, options.for_fleet(fleet) if 'mode' in texts else options)
