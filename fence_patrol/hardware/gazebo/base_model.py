"""A base as a Gazebo model: a round body on two wheels, with the sensors of its hardware block."""

import math
from xml.etree.ElementTree import Element

from fence_patrol.hardware.driving.steering import TURN_ACCELERATION
from fence_patrol.hardware.gazebo.bridge import gz_topic, model_name
from fence_patrol.hardware.gazebo.sdf import Numbers, add, collision, plugin, visual
from fence_patrol.hardware.testbed import base_spec as spec
from fence_patrol.model.hardware import Hardware
from fence_patrol.model.robot import Robot
from fence_patrol.model.shape.pose import Pose

LIDAR_HEIGHT = 0.18
_CASTER = 0.01  # its radius
_POSE_RATE = 34
_RELEASE_MS = 1000  # from a touch until the bumper reports that it is free again
_DARK = 0.15, 0.15, 0.15


def add_base(
    world: Element, robot: Robot, base: Hardware, start: Pose, colour: Numbers
) -> Element:
    """Add the model, and return its body's link. It always publishes its true pose."""
    model = add(world, 'model', model_name(robot), pose=(start.x, start.y, 0, 0, 0, start.yaw))
    radius, half, hub = base.size / 2, spec.AXLE * base.size / 2, spec.WHEEL_RADIUS
    body = _link(model, 'base_link', (0, 0, 0), 2.0, radius, hub)
    shell = (0, 0, 0.07, 0, 0, 0)
    visual(body, 'shell', shell, colour, 'cylinder', radius=radius, length=0.1)
    hull = collision(body, 'shell', shell, 'cylinder', radius=radius, length=0.1)
    visual(body, 'nose', (0.7 * radius, 0, 0.12, 0, 0, 0), (1, 1, 1), 'sphere', radius=radius / 5)
    # The collar is what its neighbours' lidars see. Its own looks out through it.
    collar = (0, 0, LIDAR_HEIGHT, 0, 0, 0)
    visual(body, 'collar', collar, colour, 'cylinder', radius=radius, length=0.06)
    for name, x in (('front_caster', half), ('rear_caster', -half)):
        caster = collision(body, name, (x, 0, _CASTER + 2e-4, 0, 0, 0), 'sphere', radius=_CASTER)
        add(caster, 'surface/friction/ode', mu=0, mu2=0)
    for side, y in (('left', half), ('right', -half)):
        wheel = _link(model, f'{side}_wheel', (0, y, hub), 0.1, hub, 0)
        upright = (0, 0, 0, math.pi / 2, 0, 0)
        visual(wheel, 'tyre', upright, _DARK, 'cylinder', radius=hub, length=0.02)
        collision(wheel, 'tyre', (0,) * 6, 'sphere', radius=hub)
        joint = add(model, 'joint', f'{side}_axle', parent='base_link', child=f'{side}_wheel')
        joint.set('type', 'revolute')
        add(joint, 'axis', xyz=(0, 1, 0))
    _add_drive(model, robot, base)
    if base.bumper:
        _add_bumper(model, body, hull, robot)
    return body


def add_lidar(body: Element, robot: Robot, base: Hardware, reach: float, flaws: float) -> None:
    """Add a lidar that sees all round, and this far."""
    x, y, yaw = base.scan_pose
    topic, pose = gz_topic(robot, 'scan'), (x, y, LIDAR_HEIGHT, 0, 0, yaw)
    sensor = add(body, 'sensor', 'lidar', topic=topic, pose=pose, update_rate=1 / spec.SCAN_PERIOD)
    sensor.set('type', 'gpu_lidar')
    # No ray lies on a diagonal: Gazebo's cube of cameras has seams there, and gives wrong ranges.
    # See https://github.com/gazebosim/gz-sim/issues/3475.
    lidar, last = add(sensor, 'lidar'), math.pi - math.pi / spec.RAYS
    add(lidar, 'scan/horizontal', samples=spec.RAYS, min_angle=-last, max_angle=last)
    add(lidar, 'range', min=min(0.05, base.size / 4), max=reach, resolution=0.001)
    add(lidar, 'noise', type='gaussian', mean=0, stddev=spec.RANGE_NOISE * flaws)


def _link(
    model: Element, name: str, at: Numbers, mass: float, radius: float, height: float
) -> Element:
    """A link with the inertia of a ball at this height."""
    link, moment = add(model, 'link', name, pose=(*at, 0, 0, 0)), 0.4 * mass * radius**2
    inertial = add(link, 'inertial', mass=mass, pose=(0, 0, height, 0, 0, 0))
    add(inertial, 'inertia', ixx=moment, iyy=moment, izz=moment)
    return link


def _add_drive(model: Element, robot: Robot, base: Hardware) -> None:
    plugin(
        model,
        'diff-drive',
        left_joint='left_axle',
        right_joint='right_axle',
        wheel_separation=spec.AXLE * base.size,
        wheel_radius=spec.WHEEL_RADIUS,
        topic=gz_topic(robot, 'cmd_vel'),
        odom_topic=gz_topic(robot, 'odom'),
        odom_publish_frequency=_POSE_RATE,
        min_linear_velocity=-2 * robot.walk_speed if base.reverses else 0,
        min_linear_acceleration=-base.acceleration,
        max_linear_acceleration=base.acceleration,
        min_angular_acceleration=-TURN_ACCELERATION,
        max_angular_acceleration=TURN_ACCELERATION,
    )
    # Early releases of gz-sim 8 publish a model's own pose only with the nested ones.
    poses = {'publish_model_pose': True, 'publish_nested_model_pose': True}
    plugin(model, 'pose-publisher', publish_link_pose=False, update_frequency=_POSE_RATE, **poses)


def _add_bumper(model: Element, body: Element, hull: Element, robot: Robot) -> None:
    """Gazebo reports only touches, so a second publisher reports the release."""
    sensor, touches = add(body, 'sensor', 'bumper'), gz_topic(robot, 'touches')
    sensor.set('type', 'contact')
    add(sensor, 'contact', collision=hull.attrib['name'], topic=touches)
    for pressed, delay in (('true', 0), ('false', _RELEASE_MS)):
        relay = plugin(model, 'triggered-publisher', delay_ms=delay)
        add(relay, 'input').attrib.update(type='gz.msgs.Contacts', topic=touches)
        output = add(relay, 'output')
        output.attrib.update(type='gz.msgs.Boolean', topic=gz_topic(robot, 'bumper'))
        output.text = f'data: {pressed}'
