"""fence_robot: one robot's rule. Under the paper's, it maps a contact to a velocity."""

import functools
import inspect
from typing import Any

from geometry_msgs.msg import TwistStamped
from rclpy.node import Node
from std_msgs.msg import Header

from fence_patrol.bringup import exit_reason
from fence_patrol.files import values
from fence_patrol.nodes.common.parameters import own_robot, own_speeds, parameter
from fence_patrol.rules import load_rule
from fence_patrol.rules.rule import CONTACT_KINDS, Rule, Touch, rule_class
from fence_patrol.rules.runner import RuleRunner
from fence_patrol.rules.watchdog import start_watchdog

_start_watchdog = functools.cache(start_watchdog)  # One serves all robots of a process.


class RobotNode(Node):  # type: ignore[misc]
    """The node's name is the robot's. An oblivious rule gets contacts, and any other touches."""

    def __init__(self, name: str = 'r1', **node_options: Any) -> None:
        super().__init__(name, **node_options)
        spec = parameter(self, 'rule', 'the name of a rule, or FILE.py:Class', 'reverse')
        rule = rule_class(load_rule(spec))
        if rule.oblivious:
            self._runner = RuleRunner(rule, own_speeds(self), {})
            self._commands = self.create_publisher(TwistStamped, '~/command', 10)
            self.create_subscription(Header, '~/contact', self._on_contact, 10)
        else:
            _start_watchdog(exit_reason.note)
            self._serve(RuleRunner(rule, own_robot(self), self._settings(rule)))

    def _on_contact(self, contact: Header) -> None:
        if contact.frame_id not in CONTACT_KINDS:
            self.get_logger().warning(f'ignored a contact of unknown kind {contact.frame_id!r}')
            return
        touch = Touch(0.0, *CONTACT_KINDS[contact.frame_id])
        command = TwistStamped(header=contact)
        command.twist.linear.x = self._runner.react(touch)[0]
        self._commands.publish(command)

    def _settings(self, rule: type[Rule]) -> dict[str, float]:
        """Each argument of the rule's `__init__` that defaults to a float is a parameter."""
        arguments = inspect.signature(rule).parameters.values()
        names = [each.name for each in arguments if isinstance(each.default, float)]
        given = {name: parameter(self, name, 'a setting of the rule', '') for name in names}
        return {name: values.number(name, text) for name, text in given.items() if text}

    def _serve(self, runner: RuleRunner) -> None:
        # Imported here, so that an oblivious robot's process stays small.
        from sensor_msgs.msg import JointState

        from fence_patrol.nodes.messages.prompts import read_prompt, write_reply
        from fence_patrol.world.rule_server import RuleServer

        server, replies = RuleServer(runner), self.create_publisher(JointState, '~/reply', 10)

        def on_touch(message: JointState) -> None:
            if prompt := read_prompt(message):
                replies.publish(write_reply(message.header, server.answer(prompt)))

        self.create_subscription(JointState, '~/touch', on_touch, 10)
