"""Robots under a schedule go on patrolling while they move to a new plan."""

import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from support.fleets import closed, random_fleet
from support.tracks import Tracks

from fence_patrol import Fence, Fleet, Incident, Robot, simulate
from fence_patrol.modes import MODES
from fence_patrol.simulation import Simulation

SCHEDULED = [name for name, mode in MODES.items() if mode.scheduled]


def ring(count, *incidents):
    robots = [Robot(f'r{number + 1}', 0.8, 1.5) for number in range(count)]
    happenings = [Incident(*each) for each in incidents]
    return Fleet(Fence(300 * count, closed=True), robots, incidents=happenings)


@pytest.mark.parametrize('back', [9000, 11_111, 12_345])
@pytest.mark.parametrize(
    ('mode', 'before', 'best'),
    [('circling', 500, 375), ('centralized', 2300 / 3, 575), ('delivery', 2300 / 3, 575)],
)
def test_a_return_does_no_harm(mode, before, best, back):
    end = back + 14 * best
    run = Tracks(ring(4, (4000, 'remove', 'r2'), (back, 'restore', 'r2')), mode, end)
    peak = run.idleness(back, end, since=back - 2 * before)
    assert run.summary.incidents[1].peak_idleness == approx(peak)
    assert peak < 1.1 * before
    assert run.idleness(back + 12 * best, end, since=back + 10 * best) == approx(best)


@pytest.mark.parametrize('action', ['remove', 'stall'])
@pytest.mark.parametrize('mode', SCHEDULED)
def test_the_peak_after_a_loss_does_not_grow_with_the_fleet(mode, action):
    for count in (20, 120):
        summary = simulate(ring(count, (4000, action, 'r7')), mode=mode, duration=20_000)
        assert summary.worst_idleness < 3.3 * MODES[mode].period(ring(count))


@pytest.mark.parametrize('tick', [0, 1e-9])
@pytest.mark.parametrize('mode', SCHEDULED)
@pytest.mark.parametrize('seed', range(8))
def test_changes_in_mid_transition_keep_to_the_speeds_and_the_order_and_end_at_the_optimum(
    seed, mode, tick, monkeypatch
):
    fleet = random_fleet(seed, bodies=seed % 2, mixed=mode != 'delivery')
    fleet = closed(fleet) if mode == 'circling' else fleet
    draw, period, plans = random.Random(seed), MODES[mode].period(fleet), []
    actions = [(draw.choice(['remove', 'stall']), name) for name in draw.sample(fleet.names, 2)]
    actions += [('restore', name) for _, name in actions]
    times = np.cumsum([draw.uniform(0.1, 3) * period for _ in actions]).tolist()
    fleet = replace(fleet, incidents=[Incident(at, *each) for at, each in zip(times, actions)])
    make = MODES[mode].schedules

    def noted(fleet, state):
        plans.append((state, make(fleet, state, tick)))
        return plans[-1][1]

    monkeypatch.setattr(MODES[mode], 'schedules', noted)
    simulation = Simulation(fleet, MODES[mode])
    simulation.run(times[-1] + 120 * period)
    assert simulation.summary().idleness == approx(period, rel=1e-6)
    assert any(state.courses for state, _ in plans)
    for _, schedules in plans:
        for index, each in schedules.items():
            speeds = np.abs(np.diff(each.positions)) / np.diff(each.times)
            assert speeds.max(initial=0) <= fleet.robots[index].walk_speed * (1 + 1e-6)
        if mode != 'circling':
            assert least_gap(fleet, schedules) > -1e-7


def least_gap(fleet, schedules):
    moving = [each for each in schedules.values() if each.loop is not None]
    end = min((each.times[-1] for each in moving), default=0.0)
    knots = sorted({time for each in schedules.values() for time in each.times if time <= end})
    edges = [np.zeros(len(knots))]
    for index, each in sorted(schedules.items()):
        path = np.interp(knots, each.times, each.positions)
        half = fleet.robots[index].body_length / 2
        edges += [path - half, path + half]
    return np.diff([*edges, np.full(len(knots), fleet.fence.length)], axis=0).min()
