"""No base is driven by a GNSS fix, and a user who tries is told what does work."""

import re

import pytest

from fence_patrol import Hardware, InputError, load_fleet

ADVICE = "set pose to the output of robot_localization's global filter .* audit SITE --live "


@pytest.mark.parametrize('key', ['pose', 'odom'])
def test_a_navsatfix_topic_gets_the_advice(probe, namespace, key):
    from sensor_msgs.msg import NavSatFix
    from support.ros import Probe

    from fence_patrol.nodes.bases.base_inputs import BaseInputs

    receiver = Probe(namespace)  # One participant has one type for a topic.
    try:
        receiver.node.create_publisher(NavSatFix, 'fix', 10)
        inputs = BaseInputs(probe.node)
        inputs.listen(Hardware('cmd_vel', **{key: 'fix'}), [key], print)
        probe.until(inputs.check)
        (problem,) = inputs.check()
    finally:
        receiver.close()
    assert re.fullmatch(f'(/\\S+/fix) is a NavSatFix; .*{ADVICE}\\1', problem)


@pytest.mark.parametrize(
    'entry',
    [*(f'hardware: {{{key}: /fix}}' for key in ('gps', 'GNSS', 'navsat', 'fix')), 'gps_topic: /a'],
)
def test_so_does_a_key_for_one(tmp_path, entry):
    (tmp_path / 'f.yaml').write_text(f'fence: {{length: 1}}\nrobots: [{{{entry}}}]')
    with pytest.raises(InputError, match=f'{ADVICE}TOPIC'):
        load_fleet(tmp_path / 'f.yaml')
