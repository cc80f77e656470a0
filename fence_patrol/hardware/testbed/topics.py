"""A fleet's bases, moved to topics that no real robot listens to."""

from dataclasses import replace

from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Robot


def rehearsed(fleet: Fleet, watched: bool = False) -> Fleet:
    """The same fleet, with each base's topics under `testbed/<robot>/` and its driver local.

    Bases that are only `watched` are under motion capture, whatever their own lab has.
    """
    return replace(fleet, robots=[_on_testbed(robot, watched) for robot in fleet.robots])


def _on_testbed(robot: Robot, watched: bool) -> Robot:
    base = robot.hardware
    if base is None:
        return robot
    prefix = f'testbed/{robot.ros_name}/'
    moved = replace(
        base,
        cmd_vel=prefix + 'cmd_vel',
        odom=base.odom and prefix + 'odom',
        pose=base.pose and prefix + 'pose',
        bumper=base.bumper and prefix + 'bumper',
        scan=base.scan and prefix + 'scan',
        external_driver=False,
    )
    if watched:
        moved = replace(moved, odom=None, pose=prefix + 'pose')
    return replace(robot, hardware=moved)
