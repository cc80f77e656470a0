"""All that one robot runs to patrol a wall by itself, or with rehearse:=true a whole fleet."""

from launch import LaunchDescription

from fence_patrol.bringup.launching import describe


def generate_launch_description() -> LaunchDescription:
    """The arguments are listed in docs/reference/ros-interface.md."""
    return describe('distributed', fleet='wall', robot='')
