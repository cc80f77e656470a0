"""Gazebo, ros_gz_bridge and the patrol, for any fleet with bases. No real base moves."""

from launch import LaunchDescription

from fence_patrol.bringup.launching import describe


def generate_launch_description() -> LaunchDescription:
    """The arguments are listed in docs/how-to/gazebo.md."""
    given = {'gazebo': 'true', 'gui': 'true', 'start': 'true', 'wait': '90'}
    return describe('distributed', mode='', fleet='wall', **given)
