"""The mean age and the detection: known answers, short runs, and the log that they come from."""

import json
import math
import tracemalloc
from dataclasses import replace

import pytest
from pytest import approx
from support.fleets import DEFAULT, closed, make_fleet, optimum
from support.rig import Rig

from fence_patrol import InputError, simulate
from fence_patrol.cli.main import main
from fence_patrol.modes import MODES
from fence_patrol.monitor import window
from fence_patrol.simulation import Simulation

ALONE = make_fleet([(1, 2)], 6)  # It patrols for 6 s, and walks back in 3 s.
# At 400 s the window grows from 57 s to 300 s and more.
DWINDLING = make_fleet(DEFAULT, 10, incidents=[(400, 'remove', f'r{n}') for n in (1, 2, 3)])


def averages(summary):
    return summary.mean_age, summary.detection


@pytest.mark.parametrize('mode', MODES)
@pytest.mark.parametrize('share', [0.01, 0.4, 1, 3])
def test_point_robots_that_have_settled(mode, share):
    fleet = closed(make_fleet(DEFAULT, 10))
    period = MODES[mode].period(fleet)
    summary = simulate(fleet, mode=mode, duration=150.3 * period, dwell=share * period)
    assert averages(summary) == approx((period / 2, min(share, 1)), rel=1e-8)


def test_the_fence_under_a_body_has_no_age():
    """A body of 1 m circles 4 m at 1 m/s: each point is covered for 1 s, and left for 3 s."""
    fleet = closed(make_fleet([(1, 2)], 4, body_length=1))
    summary = simulate(fleet, mode='circling', duration=100, dwell=1)
    assert averages(summary) == approx((3 * 1.5 / 4, 2 / 4))


def test_open_gaps_count_and_the_start_is_no_patrol():
    """After 3 s half the fence has been passed. Of those who leave from 2 s on, a third were."""
    assert averages(simulate(ALONE, duration=3, dwell=2)) == approx((1.25, 1 / 3))
    stalled = make_fleet([(1, 2)], 6, incidents=[(0, 'stall', 'r1')])
    assert averages(simulate(stalled, duration=8, dwell=2)) == approx((4, 0))


def test_there_is_no_detection_without_a_dwell_or_before_an_intruder_has_left():
    assert simulate(ALONE).detection is simulate(ALONE, duration=5, dwell=5).detection is None
    assert averages(Simulation(ALONE, dwell=1).summary()) == (None, None)


@pytest.mark.parametrize('dwell', [0, -1, math.nan, math.inf, 'long'])
def test_a_bad_dwell_is_refused(dwell, capsys):
    with pytest.raises(InputError, match='dwell'):
        simulate(ALONE, dwell=dwell)
    assert main(['simulate', f'--dwell={dwell}']) == 2
    assert 'dwell' in capsys.readouterr().err


def test_the_command_shows_both(capsys):
    def printed(*words):
        assert main(['simulate', 'algorithm2', *words]) == 0
        return capsys.readouterr().out

    result = json.loads(printed('--dwell', '0.3', '--json'))
    assert (result['mean_age'], result['detection']) == approx((21 / 46, 0.3 * 23 / 21))
    assert '32.86% of intruders who stay for 0.3 s' in printed('--dwell', '0.3')
    assert 'no longer than the dwell' in printed('--dwell', '2', '--duration', '1')
    assert '0.456522 s' in printed() and 'Detection' not in printed()


def test_a_monitor_that_is_asked_all_the_time_and_foresees_nothing_finds_the_same():
    rig = Rig.started(replace(DWINDLING, incidents=[]), speed=100, duration=300, dwell=3)
    assert averages(rig.finish()) == approx(averages(simulate(rig.fleet, duration=300, dwell=3)))
    rig = Rig.started(DWINDLING, speed=100, duration=410, dwell=3)
    wanted = averages(simulate(DWINDLING, duration=410, dwell=3))
    assert None not in wanted and averages(rig.finish()) == approx(wanted)
    asked = Simulation(DWINDLING, dwell=3)
    for step in range(1, 821):
        asked.run(step / 2)
        summary = asked.summary()
    assert averages(summary) == approx(wanted, rel=1e-11)


def test_gaps_that_the_log_had_no_room_for_make_the_figures_unknown_for_a_while(monkeypatch):
    wanted = [averages(simulate(DWINDLING, duration=end, dwell=3)) for end in (399, 900)]
    monkeypatch.setattr(window, 'MOST_GAPS', 600)
    monkeypatch.setattr(window, '_BLOCK', 8)
    simulation, found = Simulation(DWINDLING, dwell=3), {}
    for end in range(3, 901, 3):
        simulation.run(end)
        found[end] = averages(simulation.summary())
    assert [found[399], found[402], found[900]] == [
        approx(wanted[0]),
        (None, None),
        approx(wanted[1]),
    ]


def test_memory_stays_flat_while_a_robot_may_still_leave():
    fleet = make_fleet(DEFAULT, 10, incidents=[(1e9, 'remove', 'r1')])
    simulation, used = Simulation(fleet, dwell=1), []
    tracemalloc.start()
    for step in range(1, 13):
        simulation.run(step * 100 * optimum(fleet))
        simulation.summary()
        used.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert max(used[8:]) - max(used[:4]) < 30_000  # The gaps between them take 200 kB.
