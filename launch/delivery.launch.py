"""A planner pushes the synchronised schedule, which delivers items at a regular interval."""

from launch import LaunchDescription

from fence_patrol.bringup.launching import describe


def generate_launch_description() -> LaunchDescription:
    """The arguments are listed in docs/reference/ros-interface.md."""
    return describe('delivery')
