"""A live audit of guards that others drive. It commands nothing."""

from launch import LaunchDescription

from fence_patrol.bringup.launching import describe_audit


def generate_launch_description() -> LaunchDescription:
    """The arguments are listed in docs/reference/ros-interface.md."""
    return describe_audit()
