"""A base's charge, from its battery messages."""

import math
from dataclasses import replace

import pytest
from support.fleets import lab_fleet

from fence_patrol import InputError
from fence_patrol.hardware.sensing.battery_monitor import BatteryMonitor
from fence_patrol.hardware.sensing.samples import BatteryReading
from fence_patrol.model.status import BaseNews, Status
from fence_patrol.monitor.traces.charges import charge_spans
from fence_patrol.monitor.traces.history import History


def fed(*values, present=True):
    """A monitor with a level of 20%, that got one value a second."""
    monitor = BatteryMonitor(0.2)
    for time, value in enumerate(values):
        monitor.see(BatteryReading(value, present), time)
    return monitor


@pytest.mark.parametrize(
    ('values', 'charge'),
    [
        ([0.63], 0.63),
        ([1.02], 1),
        ([63], 0.63),
        ([117], 1),
        ([3, 2, 1], 0.01),
        ([0.63, math.nan], 0.63),
        ([0.5, 0], 0),
    ],
)
def test_a_charge_is_a_share_or_in_per_cent(values, charge):
    assert fed(*values).charge(5) == charge


@pytest.mark.parametrize('value', [math.nan, -1, math.inf, 255, 0])
def test_an_unknown_charge_is_not_an_empty_one(value):
    monitor = fed(*[value] * 10, present=bool(value))
    assert math.isnan(monitor.charge(10)) and not monitor.is_low(10)


def test_only_a_charge_that_stays_below_the_level_is_low():
    assert not fed(0.3, 0.19).is_low(2)
    assert not fed(0.19, 0.21, 0.19).is_low(3)
    assert not fed(0.2, 0.2).is_low(9)
    assert fed(0.19).is_low(2) and fed(19, math.nan, 18).is_low(2)
    assert math.isnan(fed(0.19).charge(61)) and not fed(0.19).is_low(61)


@pytest.mark.parametrize(
    ('keys', 'words'),
    [({'release_below': 0.2}, 'needs battery'), ({'battery': 'b', 'release_below': 20}, '0.99')],
)
def test_a_level_that_cannot_work_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        replace(lab_fleet().robots[0].hardware, **keys)


def test_the_history_keeps_steps_of_a_per_cent_and_nothing_while_the_charge_is_unknown():
    history = History()
    for time, charge in enumerate([None, 0.8, 0.797, 0.79, None, 0.5]):
        status = Status(time=time, bases=(BaseNews('b', charge, time == 3, 'why' * (time == 3)),))
        history.add_status(Status.from_json(status.to_json()))
    spans = charge_spans(lab_fleet(), history.charges.events, 9)
    assert [span[:3] for span in spans[1]] == [(1, 3, 0.8), (3, 4, 0.79), (5, 9, 0.5)]
    assert [(time, base.hold_text) for time, base in history.holds] == [
        (3, 'b is released: why'),
        (4, ''),
    ]
