"""The stages on which Gazebo simulates the bases, on topics that no real robot listens to."""

import os
import shutil
import subprocess
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fence_patrol.bringup.environment import has_display, reserve, ros_program
from fence_patrol.bringup.node_list import NodeSpec
from fence_patrol.bringup.stages.rehearsal import Rehearsed, RehearsedOnBoard
from fence_patrol.errors import FencePatrolError, InputError
from fence_patrol.hardware.testbed.site import Site
from fence_patrol.model.fleet import Fleet
from fence_patrol.views.palette import robot_colour

_WITH_FORTRESS = ('humble', 'iron')  # Their own Gazebo is gz-sim 6, whose command is ign.
_FASTEST = 10.0
_PROBE_TIME = 5.0  # seconds


def gazebo_files(fleet: Fleet, site: Site, speed: float = 1.0) -> dict[str, str]:
    """The text of the world and of the bridge's configuration, by file name."""
    from fence_patrol.hardware.gazebo.bridge import bridge_yaml
    from fence_patrol.hardware.gazebo.world_file import world_sdf

    return {
        'world.sdf': world_sdf(fleet, site, robot_colour, speed),
        'bridge.yaml': bridge_yaml(fleet),
    }


def _install_advice() -> str:
    if not (release := os.environ.get('ROS_DISTRO')):
        return 'install and source ROS 2, then sudo apt install ros-jazzy-ros-gz; or rehearse'
    if release not in _WITH_FORTRESS:
        return f'install it with sudo apt install ros-{release}-ros-gz, and source ROS 2 again'
    return (
        f"{release.title()}'s own Gazebo is too old. Add Gazebo's apt repository "
        '(https://gazebosim.org/docs/harmonic/install_ubuntu), and run '
        f'sudo apt install ros-{release}-ros-gzharmonic gz-harmonic'
    )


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
        gz, bridge = self._gz(), ros_program('ros_gz_bridge', 'parameter_bridge')
        if not (gz and bridge):
            missing = 'ros_gz_bridge' if gz else "Gazebo's command gz sim (gz-sim 8 or later)"
            raise FencePatrolError(f'{missing} was not found; {_install_advice()}')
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

    def variables(self) -> dict[str, str]:
        """Gazebo ignores ROS's domain and namespace, and by default talks to the whole network."""
        ours = {'GZ_IP': '127.0.0.1', 'GZ_PARTITION': f'fence_patrol_{uuid.uuid4().hex}'}
        return {name: os.environ.get(name) or value for name, value in ours.items()}

    @contextmanager
    def claim(self) -> Iterator[None]:
        """Also /clock, since the bridge gives way to no other publisher."""
        with super().claim():
            if not (clock := reserve('topic /clock')):
                raise FencePatrolError(
                    'another run on this computer publishes /clock, which Gazebo needs; '
                    'end it, or give this one a ROS_DOMAIN_ID of its own'
                )
            with clock:
                yield

    def _simulator_nodes(self) -> list[NodeSpec]:
        return []

    def _gz(self) -> str | None:
        """Gazebo Classic has a gz too, and so has a bridge alone. Neither knows the verb sim."""
        if not (gz := shutil.which('gz')):
            return None
        words, variables = [gz, 'sim', '--versions'], os.environ | self.variables()
        try:
            subprocess.run(
                words, env=variables, capture_output=True, timeout=_PROBE_TIME, check=True
            )
        except subprocess.TimeoutExpired:
            pass  # A busy computer is no reason to refuse.
        except (OSError, subprocess.CalledProcessError):
            return None
        return gz


class OnBoardInGazebo(InGazebo, RehearsedOnBoard):
    """All robots run their own nodes, along a wall in Gazebo."""

    def warnings(self) -> list[str]:
        left_out = ['Gazebo does not carry out incidents on board; a rehearsal does']
        return super().warnings() + left_out * bool(self.fleet.incidents)
