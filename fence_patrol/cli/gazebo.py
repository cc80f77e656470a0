"""Write a Gazebo world for a fleet's bases.

It writes world.sdf, and bridge.yaml for ros_gz_bridge, and prints the commands that start them.
"""

import argparse
import shlex
from pathlib import Path

from fence_patrol.bringup.stages import has_wall
from fence_patrol.bringup.stages.gazebo import gazebo_files
from fence_patrol.cli import common
from fence_patrol.errors import InputError
from fence_patrol.files.fleet_reader import files_of, load_fleet
from fence_patrol.files.output import outputs
from fence_patrol.hardware.testbed.site import Site

_STEPS = """Start Gazebo and its bridge, each in a terminal of its own:
  gz sim -r {world}
  ros2 run ros_gz_bridge parameter_bridge --ros-args -p config_file:={bridge}
Then start the patrol:
  fence-patrol {patrol} --use-sim-time --start
These files use the fleet's own topics, so keep real robots off this ROS network."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_fleet(parser, 'wall')
    text = 'the folder for both files; default: a new folder FLEET-gazebo'
    parser.add_argument('-o', '--output', metavar='DIR', help=text)


def main(given: argparse.Namespace) -> int:
    """Write both files, and say how to use them."""
    fleet = load_fleet(given.fleet)
    if not fleet.has_hardware:
        raise InputError('there is nothing to put in Gazebo: no robot has a hardware block')
    walled = any(robot.hardware and robot.hardware.wall for robot in fleet.robots)
    texts = gazebo_files(fleet, Site.of(fleet, walled))
    name = given.output or common.free_name(f'{Path(given.fleet).stem}-gazebo', '')
    try:
        (folder := Path(name).expanduser()).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f'cannot make the folder {name}: {error.strerror}') from None
    paths = {Path(file).stem: str(folder / file) for file in texts}
    with outputs(*paths.values(), spare=files_of(given.fleet, fleet)) as opened:
        for output, text in zip(filter(None, opened), texts.values()):
            output.write_text(text)
    patrol = 'onboard {} --robot NAME' if has_wall(fleet) else 'run {}'
    quoted = {key: shlex.quote(path) for key, path in paths.items()}
    steps = _STEPS.format(patrol=patrol.format(shlex.quote(given.fleet)), **quoted)
    common.show(given, paths, steps)
    return 0
