"""The stages on which Gazebo simulates the bases, on topics that no real robot listens to."""

import os
import shutil
from pathlib import Path

from fence_patrol.bringup.environment import has_display, ros_program
from fence_patrol.bringup.node_list import NodeSpec
from fence_patrol.bringup.stages.rehearsal import Rehearsed, RehearsedOnBoard
from fence_patrol.errors import FencePatrolError, InputError
from fence_patrol.hardware.testbed.site import Site
from fence_patrol.model.fleet import Fleet
from fence_patrol.views.palette import robot_colour

_INSTALL = 'install it with sudo apt install ros-{}-ros-gz, and source ROS 2 again'
_FASTEST = 10.0


def gazebo_files(fleet: Fleet, site: Site, speed: float = 1.0) -> dict[str, str]:
    """The text of the world and of the bridge's configuration, by file name."""
    from fence_patrol.hardware.gazebo.bridge import bridge_yaml
    from fence_patrol.hardware.gazebo.world_file import world_sdf

    return {
        'world.sdf': world_sdf(fleet, site, robot_colour, speed),
        'bridge.yaml': bridge_yaml(fleet),
    }


class InGazebo(Rehearsed):
    """A lab in Gazebo."""

    simulator = 'gazebo'
    extra = ''
    no_clock = 'Gazebo and its bridge are starting: there is no clock on /clock yet'
    sim_time = may_outrun = True

    def check(self) -> None:
        super().check()
        if self.options.rehearse:
            raise InputError('rehearse and gazebo each simulate the bases; choose one')
        if self.options.speed > _FASTEST:
            problem = 'Gazebo does not wait for the nodes'
            raise InputError(f'{problem}, so speed must be {_FASTEST:g} or less')

    def warnings(self) -> list[str]:
        unseen = self.options.gui and not has_display()
        headless = ['there is no display, so Gazebo runs without its window']
        return super().warnings() + headless * unseen

    def programs(self, folder: Path) -> list[NodeSpec]:
        gz, bridge = shutil.which('gz'), ros_program('ros_gz_bridge', 'parameter_bridge')
        if not (gz and bridge):
            missing = 'ros_gz_bridge' if gz else "Gazebo's command gz (gz-sim 8 or later)"
            advice = _INSTALL.format(os.environ.get('ROS_DISTRO', 'jazzy'))
            raise FencePatrolError(f'{missing} was not found; {advice}')
        for name, text in gazebo_files(self.fleet, self.site, self.options.speed).items():
            (folder / name).write_text(text, 'utf-8')
        window = self.options.gui and has_display()
        server = [gz, 'sim', '-s', '-r', *['--headless-rendering'] * (not window)]
        config = '-p', f'config_file:={folder / "bridge.yaml"}'
        space = '-r', f'__ns:={self.options.namespace or "/"}'
        return [
            NodeSpec('gazebo', None, {}, (*server, str(folder / 'world.sdf')), essential=True),
            NodeSpec('ros_gz_bridge', None, {}, (bridge, '--ros-args', *config, *space), True),
            *[NodeSpec('gazebo_window', None, {}, (gz, 'sim', '-g'))] * window,
        ]

    def _simulator_nodes(self) -> list[NodeSpec]:
        return []


class OnBoardInGazebo(InGazebo, RehearsedOnBoard):
    """All robots run their own nodes, along a wall in Gazebo."""

    def warnings(self) -> list[str]:
        left_out = ['Gazebo does not carry out incidents on board; a rehearsal does']
        return super().warnings() + left_out * bool(self.fleet.incidents)
