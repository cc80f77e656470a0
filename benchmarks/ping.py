"""The yardstick for DDS: bare round trips between two rclpy processes, on the nodes' executor."""

import sys
import time

import rclpy
from geometry_msgs.msg import TwistStamped
from std_msgs.msg import Header

from fence_patrol.nodes.common.executors import make_executor

SECONDS = 5.0


def main(role: str) -> None:
    """As `pong`, answer for a minute. As `ping`, print the round trips a second."""
    rclpy.init()
    node, executor, answers = rclpy.create_node(role), make_executor(), []
    if role == 'pong':
        out = node.create_publisher(TwistStamped, 'pong', 10)
        node.create_subscription(Header, 'ping', lambda m: out.publish(TwistStamped(header=m)), 10)
    else:
        out = node.create_publisher(Header, 'ping', 10)
        node.create_subscription(
            TwistStamped, 'pong', lambda _: answers.append(time.monotonic()), 10
        )
    executor.add_node(node)
    end = time.monotonic() + 60
    while time.monotonic() < (answers[0] + SECONDS if answers else end):
        if role == 'ping':
            out.publish(Header(frame_id='left_front'))
        executor.spin_once(timeout_sec=0.2)
    print(len(answers) / SECONDS)


if __name__ == '__main__':
    main(sys.argv[1])
