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
    assert fed(0.19, 0.19, 0.19).is_low(2) and fed(19, math.nan, 18).is_low(2)
    assert math.isnan(fed(0.19).charge(61)) and not fed(0.19).is_low(61)


def watch(period, *spells):
    """The charge, and whether it is below 40%, ten times a second. A spell is (value, seconds)."""
    monitor, seen = BatteryMonitor(0.4), []
    for value, seconds in spells:
        for _ in range(10 * seconds):
            now = len(seen) / 10
            if not len(seen) % round(10 * period):
                monitor.see(BatteryReading(value), now)
            seen.append((monitor.charge(now), monitor.is_low(now)))
    return seen


@pytest.mark.parametrize('period', [0.1, 1, 10])
@pytest.mark.parametrize('odd', [24.3, 5, 100, 1, 0.01, 0])
@pytest.mark.parametrize(('usual', 'charge'), [(0.85, 0.85), (85, 0.85), (0.3, 0.3), (45, 0.45)])
def test_an_odd_second_or_an_odd_reading_decides_nothing(period, odd, usual, charge):
    glitch, low = (odd, max(1, period)), charge < 0.4
    assert set(watch(period, (usual, 30), glitch, (usual, 90))[200:]) == {(charge, low)}
    at_first = watch(period, glitch, (usual, 90))
    assert at_first[-600:] == [(charge, low)] * 600
    assert low or not any(is_low for _, is_low in at_first)


@pytest.mark.parametrize('odd', [24.3, 5, 2])
def test_a_longer_fault_is_believed_only_while_it_lasts(odd):
    seen = watch(0.1, (0.95, 60), (odd, 10), (0.95, 3))
    assert (seen[699], seen[-1]) == ((odd / 100, True), (0.95, False))


def test_a_wrong_scale_from_the_start_is_given_up():
    assert watch(0.1, (24.3, 5), (0.95, 35))[-1] == (0.95, False)


def test_an_empty_battery_that_counts_to_100_does_not_pass_for_a_full_one():
    drained = watch(1, *[(value, 2) for value in range(30, 1, -1)], (1, 600))
    assert drained[-6000:] == [(0.01, True)] * 6000
    assert watch(0.1, (80, 5), (1, 20))[-1] == (0.01, True)
    assert watch(20, (55, 20), (12, 20), (1, 40))[-1] == (0.01, True)


def test_readings_that_jump_about_below_the_level_are_low():
    assert watch(1, (0.9, 5), *[(0.3, 1), (0.1, 1)] * 3)[-30:] == [(0.3, True)] * 30


def test_a_new_battery_counts_after_two_seconds():
    seen = watch(0.1, (0.3, 5), (0.95, 3))
    assert (seen[69], seen[71]) == ((0.3, True), (0.95, False))


def test_a_reading_that_is_not_repeated_counts_once_the_next_is_overdue():
    assert [fed(0.19).is_low(time) for time in (14, 15)] == [False, True]
    assert [fed(0.9, 0.9, 0.9, 0.1).is_low(time) for time in (4.9, 5)] == [False, True]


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
