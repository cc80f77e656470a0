"""The topics of each base in Gazebo, and ros_gz_bridge's file that joins them to ROS."""

import yaml

from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Robot

WORLD = 'map'  # Gazebo gives a model's pose in a frame that has the world's name.
_TYPES = {
    'clock': ('rosgraph_msgs/msg/Clock', 'gz.msgs.Clock'),
    'cmd_vel': ('geometry_msgs/msg/Twist', 'gz.msgs.Twist'),
    'odom': ('nav_msgs/msg/Odometry', 'gz.msgs.Odometry'),
    'pose': ('geometry_msgs/msg/PoseStamped', 'gz.msgs.Pose'),
    'scan': ('sensor_msgs/msg/LaserScan', 'gz.msgs.LaserScan'),
    'bumper': ('std_msgs/msg/Bool', 'gz.msgs.Boolean'),
}


def model_name(robot: Robot) -> str:
    """The name of a base's model. SDF keeps the name world for itself."""
    return 'world-robot' if robot.name == 'world' else robot.ros_name


def gz_topic(robot: Robot, key: str) -> str:
    """Gazebo's name for one of a base's topics."""
    return f'/model/{model_name(robot)}/{key}'


def bridge_yaml(fleet: Fleet) -> str:
    """An entry for the clock, and one for each topic of each base but its battery."""
    entries = [_entry('clock', '/clock', f'/world/{WORLD}/clock')]
    for robot, base in ((each, each.hardware) for each in fleet.robots if each.hardware):
        for key in filter(_TYPES.__contains__, base.topics):
            entries.append(entry := _entry(key, base.topics[key], gz_topic(robot, key)))
            if key == 'cmd_vel':
                entry['ros_type_name'] += 'Stamped' * base.stamped
                entry['direction'] = 'ROS_TO_GZ'
    return yaml.safe_dump(entries, sort_keys=False)


def _entry(key: str, in_ros: str, in_gazebo: str) -> dict[str, str]:
    return {
        'ros_topic_name': in_ros,
        'gz_topic_name': in_gazebo,
        'ros_type_name': _TYPES[key][0],
        'gz_type_name': _TYPES[key][1],
        'direction': 'GZ_TO_ROS',
    }
