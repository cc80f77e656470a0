"""A planner sends all robots round a closed fence, one way."""

from launch import LaunchDescription

from fence_patrol.bringup.launching import describe


def generate_launch_description() -> LaunchDescription:
    """The arguments are listed in docs/reference/ros-interface.md."""
    return describe('circling', fleet='compound')
