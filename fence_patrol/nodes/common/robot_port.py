"""The topics on which the world, or a controller on board, asks one robot's node."""

from collections.abc import Callable

from geometry_msgs.msg import PointStamped, TwistStamped
from rclpy.node import Node
from sensor_msgs.msg import JointState
from std_msgs.msg import Header

from fence_patrol.nodes.messages import basics
from fence_patrol.nodes.messages.prompts import read_reply, write_prompt
from fence_patrol.world.questions import Cue, Prompt
from fence_patrol.world.retransmitter import Echo, plain
from fence_patrol.world.rule_server import Reply

_OnReply = Callable[[Echo, Reply], None]


class RobotPort:
    """Every contact goes out on `contact`, for robots that know no other topic.

    With `memory`, every touch also goes out on `touch`. The first answer to either counts.
    """

    def __init__(
        self, node: Node, name: str, on_reply: _OnReply, scheduled: bool, memory: bool
    ) -> None:
        def on_command(command: TwistStamped) -> None:
            on_reply(_echo(command.header), Reply(command.twist.linear.x))

        def on_leg(reply: JointState) -> None:
            on_reply(_echo(reply.header), read_reply(reply))

        node.create_subscription(TwistStamped, f'{name}/command', on_command, 10)
        kind, topic = (PointStamped, 'cue') if scheduled else (Header, 'contact')
        self._plain, self._touches = node.create_publisher(kind, f'{name}/{topic}', 10), None
        if memory and not scheduled:
            node.create_subscription(JointState, f'{name}/reply', on_leg, 10)
            self._touches = node.create_publisher(JointState, f'{name}/touch', 10)

    @property
    def heard(self) -> bool:
        """Whether a node listens."""
        return any(each and each.get_subscription_count() for each in (self._plain, self._touches))

    def ask(self, echo: Echo, question: Prompt | Cue) -> None:
        """Send a question."""
        header = Header(stamp=basics.stamp(echo[0]), frame_id=plain(echo)[1])
        if isinstance(question, Cue):
            cue = PointStamped(header=header)
            cue.point.x = question.position
            self._plain.publish(cue)
            return
        if question.touch.side:
            self._plain.publish(header)
        if self._touches:
            header.frame_id = echo[1]
            self._touches.publish(write_prompt(header, question))


def _echo(header: Header) -> Echo:
    return basics.nanoseconds(header.stamp), header.frame_id
