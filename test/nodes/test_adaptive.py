"""No subscription is removed just as another is made: a Discovery Server would lose that one."""

import pytest
from support.ros import Probe


@pytest.fixture
def lab(namespace):
    """A second participant, which can have a topic in another type than the probe has."""
    made = Probe(namespace)
    yield made.node
    made.close()


def offer(lab, topic, kind, latched):
    """Publish a latched pose once, or any other pose again and again."""
    from fence_patrol.nodes.messages.basics import LATCHED
    from fence_patrol.nodes.messages.hardware import POSE_TYPES

    publisher = lab.create_publisher(POSE_TYPES[kind], topic, LATCHED if latched else 10)
    publisher.publish(POSE_TYPES[kind]())
    return lambda: latched or publisher.publish(POSE_TYPES[kind]())


def listen(probe, *names):
    """Adaptive topics that expect a `PoseStamped`, and the types that they have heard."""
    from fence_patrol.nodes.common.adaptive import AdaptiveTopic, AdaptiveTopics
    from fence_patrol.nodes.messages.hardware import POSE_TYPES

    def receiver(_):
        return lambda message: heard.add(type(message).__name__)

    group, heard, likely = AdaptiveTopics(), set(), POSE_TYPES['PoseStamped']
    group.topics += [AdaptiveTopic(probe.node, n, likely, POSE_TYPES, receiver) for n in names]
    return group, heard


@pytest.mark.parametrize('latched', [False, True])
def test_a_topic_of_the_likely_type_costs_no_subscription_its_place(probe, lab, latched):
    group, heard = listen(probe, 'a')
    before, speak = set(probe.node.subscriptions), offer(lab, 'a', 'PoseStamped', latched)
    probe.until(lambda: (speak(), group.advance(0.0)) and heard)
    group.advance(100.0)
    after = set(probe.node.subscriptions)
    assert heard == {'PoseStamped'}
    assert before <= after
    assert len(after - before) == latched


def test_a_placeholder_of_the_wrong_type_goes_only_when_no_subscription_is_new(probe, lab):
    group, heard = listen(probe, 'a', 'b', 'c')
    before = set(probe.node.subscriptions)

    def advance(now):
        group.advance(now)
        after = set(probe.node.subscriptions)
        return len(before - after), len(after - before)

    def appear(topic, kind):
        offer(lab, topic, kind, latched=True)
        probe.until(lambda: probe.node.get_publishers_info_by_topic(f'{space}/{topic}'))

    space = probe.node.get_namespace()
    appear('a', 'Odometry')
    assert advance(0.0) == (0, 0)
    appear('b', 'PoseStamped')
    assert advance(0.9) == (0, 1)
    assert advance(1.8) == (0, 1)
    appear('c', 'PoseStamped')
    assert advance(2.0) == (1, 1)
    probe.until(lambda: advance(3.0) == (1, 3) and heard == {'Odometry', 'PoseStamped'})
    assert not any(topic.problems() for topic in group.topics)
