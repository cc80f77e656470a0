"""The one list of nodes that the launch files and `fence-patrol run` both start."""

import math
from dataclasses import dataclass, replace

from fence_patrol.files.bundled import locate
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Robot
from fence_patrol.options import PARAMETERS, Options

OWN_PROCESSES = 12  # the largest fleet in which each robot has a process to itself
_CREW_SIZE = 25
# Each process has to discover every topic of all the others, so a large fleet has only two crews.
_MOST_CREWS, _LARGE = 4, 200


@dataclass(frozen=True)
class NodeSpec:
    """One process. A crew has no `name`, since each of its nodes has its own."""

    executable: str
    name: str | None
    parameters: dict[str, str | float]


def node_list(fleet: Fleet, options: Options) -> list[NodeSpec]:
    """The processes of a run. It ends with the first, and any monitor comes second."""
    options = replace(options, fleet=str(locate(options.fleet).resolve()))

    def spec(kind: str, name: str | None, **more: str) -> NodeSpec:
        told: dict[str, str | float] = {**options.texts(*PARAMETERS[kind]), **more}
        if options.sim_time(fleet) and kind not in ('planner', 'crew', 'web'):
            told['use_sim_time'] = True
            if kind == 'world':
                told.pop('speed', None)  # The testbed sets the pace.
        return NodeSpec(f'fence_{kind}', name, told)

    def on_board(robot: Robot) -> list[NodeSpec]:
        pilot = spec('onboard', f'fence_onboard_{robot.name}', robot=robot.name)
        own = NodeSpec(
            'fence_robot', robot.ros_name, robot_parameters(fleet, robot, 'distributed')
        )
        return [pilot] if robot.external else [pilot, own]

    if options.robot:
        return on_board(fleet.robots[fleet.names.index(options.robot)])
    leader = 'watcher' if options.watch else 'world'
    nodes = [spec(leader, f'fence_{leader}'), spec('monitor', 'fence_monitor')]
    if options.web is not None:
        nodes.append(spec('web', 'fence_web'))
    if options.watch:
        if options.rehearse:
            nodes += [
                spec('testbed', 'fence_testbed'),
                *(n for r in fleet.robots for n in on_board(r)),
            ]
        return nodes
    if options.mode != 'distributed':
        nodes.append(spec('planner', 'fence_planner'))
    if options.rehearse:
        nodes.append(spec('testbed', 'fence_testbed'))
    nodes += [
        spec('driver', f'fence_driver_{robot.name}', robot=robot.name)
        for robot in fleet.robots
        if robot.hardware and (options.rehearse or not robot.hardware.external_driver)
    ]
    count = len(fleet.robots)
    if count <= OWN_PROCESSES:
        executable = 'fence_robot' if options.mode == 'distributed' else 'fence_follower'
        return nodes + [
            NodeSpec(executable, robot.ros_name, robot_parameters(fleet, robot, options.mode))
            for robot in fleet.robots
            if not robot.external
        ]
    size = max(_CREW_SIZE, math.ceil(count / (2 if count > _LARGE else _MOST_CREWS)))
    return nodes + [
        spec('crew', None, first=str(first + 1), last=str(min(first + size, count)))
        for first in range(0, count, size)
        if not all(robot.external for robot in fleet.robots[first : first + size])
    ]


def robot_parameters(fleet: Fleet, robot: Robot, mode: str) -> dict[str, str | float]:
    """All that a robot's node is told."""
    own: dict[str, str | float] = {
        'patrol_speed': robot.patrol_speed,
        'walk_speed': robot.walk_speed,
        'patrol_direction': robot.patrol_direction,
    }
    return {**own, 'rule': fleet.rule} if mode == 'distributed' else own
