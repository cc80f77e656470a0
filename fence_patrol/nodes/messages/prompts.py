"""Questions to a rule with memory, and its replies, as JointStates: lists of named numbers."""

import math
from array import array

from sensor_msgs.msg import JointState
from std_msgs.msg import Header

from fence_patrol.rules.rule import MOST_WORDS, Touch
from fence_patrol.world.questions import Prompt
from fence_patrol.world.rule_server import Reply

_ASKED = ['time', 'side', 'front', 'odometer', 'heading', 'number', 'saying']


def write_prompt(header: Header, prompt: Prompt) -> JointState:
    """The message for `<robot>/touch`."""
    *felt, heard = prompt.touch
    names = _ASKED + ['heard'] * len(heard or ())
    values = array('d', [*felt, *prompt[1:], *(heard or ())])
    return JointState(header=header, name=names, position=values)


def read_prompt(message: JointState) -> Prompt | None:
    """The question in a message, or None if it is none."""
    values = message.position.tolist()
    if message.name[: len(_ASKED)] != _ASKED or len(values) != len(message.name):
        return None
    time, side, front, odometer, heading, number, saying, *heard = values
    if not math.isfinite(side + heading + number):
        return None
    touch = Touch(time, int(side), bool(front), odometer, tuple(heard) or None)
    return Prompt(touch, int(heading), int(number), bool(saying))


def write_reply(header: Header, reply: Reply) -> JointState:
    """The message for `<robot>/reply`. A failure is its text as a name, with no number."""
    if reply.failure:
        return JointState(header=header, name=[reply.failure])
    if reply.velocity is None:
        words = array('d', reply.words or ())
        return JointState(header=header, name=['say'] * len(words), position=words)
    leg = array('d', [reply.velocity, reply.distance])
    return JointState(header=header, name=['velocity', 'distance'], position=leg)


def read_reply(message: JointState) -> Reply:
    """Read back what `write_reply` wrote."""
    if message.name and not message.position:
        return Reply(failure=message.name[0])
    named = list(zip(message.name, message.position))
    words = tuple(value for name, value in named if name == 'say')[:MOST_WORDS]
    return Reply(dict(named).get('velocity'), dict(named).get('distance', math.inf), words or None)
