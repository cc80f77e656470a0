"""The options of a run."""

import math

from fence_patrol.options import Options


def test_options_read_as_people_type_them_and_survive_the_way_to_a_node():
    typed = {'speed': 'Max', 'duration': '1/4', 'contacts': '1e3', 'start': 'True', 'wait': 2}
    options = Options.parse({**typed, 'namespace': 'lab/a/', 'timing': ''})
    assert options == Options(
        speed=math.inf, duration=0.25, contacts=1000, start=True, wait=2, namespace='/lab/a'
    )
    assert Options.parse(options.texts(*typed, 'namespace')) == options
