"""A small stand-in for ros_gz_bridge: it reads the same file, and joins real Gazebo to real ROS.

It also writes the true pose of every model to the file that GZ_BRIDGE_TRUTH names.
"""

# isort: off
import gz.transport  # It has to be loaded before rclpy.
import contextlib
import importlib
import math
import os
import queue
import signal
import sys
from array import array
from functools import partial

import rclpy
import yaml
from rclpy.experimental import EventsExecutor
from rclpy.signals import SignalHandlerOptions

KEYS = {'ros_topic_name', 'gz_topic_name', 'ros_type_name', 'gz_type_name', 'direction'}
MODULES = {'LaserScan': 'laserscan'}


def gz_type(name):
    kind = name.removeprefix('gz.msgs.')
    return getattr(importlib.import_module(f'gz.msgs.{MODULES.get(kind, kind.lower())}_pb2'), kind)


def ros_type(name):
    package, _, kind = name.split('/')
    return getattr(importlib.import_module(f'{package}.msg'), kind)


def copy_pose(source, target):
    for part, axes in (('position', 'xyz'), ('orientation', 'xyzw')):
        for axis in axes:
            setattr(getattr(target, part), axis, getattr(getattr(source, part), axis))


def to_ros(source, message):
    kind = type(message).__name__
    if kind == 'Clock':
        message.clock.sec, message.clock.nanosec = source.sim.sec, source.sim.nsec
    elif kind == 'Bool':
        message.data = source.data
    else:
        header = message.header
        header.stamp.sec, header.stamp.nanosec = source.header.stamp.sec, source.header.stamp.nsec
        header.frame_id = next((d.value[0] for d in source.header.data if d.key == 'frame_id'), '')
    if kind == 'PoseStamped':
        copy_pose(source, message.pose)
    elif kind == 'Odometry':
        copy_pose(source.pose, message.pose.pose)
    elif kind == 'LaserScan':
        for key in ('angle_min', 'angle_max', 'range_min', 'range_max'):
            setattr(message, key, getattr(source, key))
        message.angle_increment, message.ranges = source.angle_step, array('f', source.ranges)
    return message


def to_gazebo(publisher, message):
    twist, command = getattr(message, 'twist', message), gz_type('gz.msgs.Twist')()
    command.linear.x, command.angular.z = twist.linear.x, twist.angular.z
    publisher.publish(command)


def note(file, name, pose):
    time, q = pose.header.stamp.sec + pose.header.stamp.nsec / 1e9, pose.orientation
    print(name, time, pose.position.x, pose.position.y, 2 * math.atan2(q.z, q.w), file=file)


def main():
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    node, gazebo, work = (
        rclpy.create_node('ros_gz_bridge'),
        gz.transport.Node(),
        queue.SimpleQueue(),
    )
    with open(node.declare_parameter('config_file', '').value) as file:
        entries = yaml.safe_load(file)
    truth = open(os.environ.get('GZ_BRIDGE_TRUTH', os.devnull), 'w', buffering=1)  # noqa: SIM115

    def listen(kind, topic, act):
        assert gazebo.subscribe(kind, topic, lambda message: work.put(partial(act, message)))

    for entry in entries:
        assert set(entry) == KEYS and all(isinstance(each, str) for each in entry.values())
        ours, theirs = ros_type(entry['ros_type_name']), gz_type(entry['gz_type_name'])
        if entry['direction'] == 'ROS_TO_GZ':
            send = partial(to_gazebo, gazebo.advertise(entry['gz_topic_name'], theirs))
            node.create_subscription(ours, entry['ros_topic_name'], send, 10)
            model = entry['gz_topic_name'].split('/')[2]
            listen(gz_type('gz.msgs.Pose'), f'/model/{model}/pose', partial(note, truth, model))
        else:
            assert entry['direction'] == 'GZ_TO_ROS'
            out = node.create_publisher(ours, entry['ros_topic_name'], 10)
            listen(
                theirs, entry['gz_topic_name'], lambda m, p=out: p.publish(to_ros(m, p.msg_type()))
            )
    executor = EventsExecutor()
    executor.add_node(node)
    with contextlib.suppress(KeyboardInterrupt):
        while True:
            executor.spin_once(timeout_sec=0.004)
            while not work.empty():
                work.get()()
    sys.stdout.flush()
    os._exit(0)  # Gazebo's threads would still call into a Python that is ending.


main()
