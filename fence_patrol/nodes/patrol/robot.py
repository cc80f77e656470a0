"""fence_robot: an oblivious robot. It maps a contact to a velocity and remembers nothing."""

from typing import Any

from geometry_msgs.msg import TwistStamped
from rclpy.node import Node
from std_msgs.msg import Header

from fence_patrol.files import values
from fence_patrol.model.fleet import RULES
from fence_patrol.nodes.common.parameters import own_speeds, parameter
from fence_patrol.rules import rule_named
from fence_patrol.rules.rule import CONTACT_KINDS, Touch


class RobotNode(Node):  # type: ignore[misc]
    """The node's name is the robot's."""

    def __init__(self, name: str = 'r1', **node_options: Any) -> None:
        super().__init__(name, **node_options)
        robot, rule = own_speeds(self), parameter(self, 'rule', ' or '.join(RULES), 'reverse')
        self._rule = rule_named(values.choice('rule', rule, RULES))(robot)
        self._commands = self.create_publisher(TwistStamped, '~/command', 10)
        self.create_subscription(Header, '~/contact', self._on_contact, 10)

    def _on_contact(self, contact: Header) -> None:
        if contact.frame_id not in CONTACT_KINDS:
            self.get_logger().warning(f'ignored a contact of unknown kind {contact.frame_id!r}')
            return
        time = contact.stamp.sec + contact.stamp.nanosec / 1e9
        command = TwistStamped(header=contact)
        command.twist.linear.x = self._rule.react(Touch(time, *CONTACT_KINDS[contact.frame_id]))
        self._commands.publish(command)
