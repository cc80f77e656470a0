"""A base that stands still. As a program, it takes a namespace, a pose's type and its frame."""

import sys
import time

import rclpy
from geometry_msgs.msg import TwistStamped
from nav_msgs.msg import Odometry

from fence_patrol.hardware.sensing.samples import Sample
from fence_patrol.model.shape.pose import Pose
from fence_patrol.nodes.messages.basics import LATCHED
from fence_patrol.nodes.messages.hardware import POSE_TYPES, write_sensor


def stand(node, clock, kind='PoseStamped', frame='map'):
    """Its odometry goes on, and its localiser publishes once, latched. Return its commands."""

    def message(kind, x):
        return write_sensor(kind(), Sample(clock(), Pose(x, 0.0, 0.0)), 0)

    commands, fix = [], message(POSE_TYPES[kind], 1.0)
    node.create_subscription(TwistStamped, 'a/cmd_vel', commands.append, 10)
    odometry = node.create_publisher(Odometry, 'a/odom', 10)
    node.create_timer(0.03, lambda: odometry.publish(message(Odometry, 0.0)))
    fix.header.frame_id = frame
    node.create_publisher(type(fix), 'a/pose', LATCHED).publish(fix)
    return commands


if __name__ == '__main__':
    rclpy.init()
    base = rclpy.create_node('base', namespace=sys.argv[1])
    stand(base, time.time, *sys.argv[2:])
    rclpy.spin(base)
