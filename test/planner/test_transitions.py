"""Robots under a schedule go on patrolling while they move to a new plan."""

import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from support.fleets import closed, random_fleet
from support.marks import seeds
from support.tracks import Tracks

from fence_patrol import Fence, Fleet, Incident, Robot, simulate
from fence_patrol.modes import MODES
from fence_patrol.planner.transitions.prediction import Forecast
from fence_patrol.simulation import Simulation

SCHEDULED = [name for name, mode in MODES.items() if mode.scheduled]


def ring(count, *incidents, **traits):
    robots = [Robot(f'r{number + 1}', 0.8, 1.5, **traits) for number in range(count)]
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


@pytest.mark.parametrize('traits', [{}, {'body_length': 1.1, 'turnaround': 4}])
@pytest.mark.parametrize('action', ['remove', 'stall'])
@pytest.mark.parametrize('mode', SCHEDULED)
@pytest.mark.parametrize('seed', range(4))
def test_a_short_stop_costs_only_its_own_length(seed, mode, action, traits):
    draw = random.Random(seed)
    count = draw.randint(2, 10)
    period, name = MODES[mode].period(ring(count, **traits)), f'r{draw.randint(1, count)}'
    start, stop = period * draw.uniform(3, 4), period * (draw.uniform(0, 0.1) if seed else 0.1)
    fleet = ring(count, (start, action, name), (start + stop, 'restore', name), **traits)
    run = Tracks(fleet, mode, end := start + 14 * period)
    assert run.summary.worst_idleness == approx(run.idleness(0, end))
    assert run.summary.worst_idleness <= (period + stop) * (1 + 1e-6)
    assert run.idleness(end - period, end, since=end - 3 * period) == approx(period)


@pytest.mark.parametrize('mode', SCHEDULED)
def test_short_stops_that_overlap_cost_no_more_than_they_last(mode):
    stops = [(4000, 'stall', 'r2'), (4010, 'remove', 'r3'), (4020, 'restore', 'r2')]
    summary = simulate(ring(12, *stops, (4030, 'restore', 'r3')), mode=mode, duration=20_000)
    assert summary.worst_idleness <= summary.optimal_idleness + 30 + 1e-3
    assert summary.ratio == approx(1)


def test_a_rover_that_stands_for_ten_seconds_costs_ten_seconds():
    rovers = Robot('rover', 0.7, 1.6, count=5, body_length=1.1, turnaround=4)
    stall = [Incident(3600, 'stall', 'rover1'), Incident(3610, 'restore', 'rover1')]
    run = Tracks(Fleet(Fence(2000, closed=True), [rovers], incidents=stall), 'circling', 9000)
    assert run.idleness(0, 9000) == approx((400 - 1.1) / 0.7 + 10)


def test_after_a_loss_the_planner_takes_a_direct_way_if_that_is_better(monkeypatch):
    robots, loss = [Robot('a', 0.8, 1.5, count=5)], [Incident(1150, 'remove', 'a1')]
    fleet = Fleet(Fence(1000), robots, incidents=loss)
    chosen = Tracks(fleet, 'centralized', 6000)
    monkeypatch.setattr(Forecast, 'best', lambda _, ways, period: next(ways))
    gradual = Tracks(fleet, 'centralized', 6000)
    assert chosen.idleness(0, 6000) < 680 < 1000 < gradual.idleness(0, 6000)
    assert chosen.summary.incidents[0].recovery_time < 2 * chosen.summary.optimal_idleness


def test_a_robot_that_rode_along_fills_a_loss_and_skips_nothing_that_waited():
    patrols = 0.88, 0.46, 0.59, 0.51, 0.98, 0.65, 0.47, 0.407, 0.69
    walks = 1.43, 1.8, 1.35, 1.5, 2.47, 1.37, 2.15, 1.31, 2.52
    robots = [Robot(f'r{index}', *speeds) for index, speeds in enumerate(zip(patrols, walks))]
    fleet = Fleet(Fence(1800, closed=True), robots, incidents=[Incident(3457, 'remove', 'r2')])
    run = Tracks(fleet, 'circling', 8000)
    assert run.idleness(0, 8000) < 1.5 * run.summary.optimal_idleness


@pytest.mark.parametrize('mode', SCHEDULED)
@pytest.mark.parametrize('seed', range(6))
def test_the_forecast_of_the_chosen_way_comes_true(seed, mode, monkeypatch):
    fleet = closed(random_fleet(seed, bodies=seed % 2, mixed=mode != 'delivery'))
    period, best, peaks = MODES[mode].period(fleet), Forecast.best, []

    def noted(forecast, ways, idleness):
        way = best(forecast, ways, idleness)
        peaks.append(idleness * forecast.cost(way, idleness).peak)
        return way

    monkeypatch.setattr(Forecast, 'best', noted)
    loss = Incident(5.3 * period, 'remove', random.Random(seed).choice(fleet.names))
    run = Tracks(replace(fleet, incidents=[loss]), mode, 30 * period)
    assert peaks[-1] == approx(run.idleness(5.4001 * period, 30 * period), rel=1e-4)


@pytest.mark.parametrize('mode', SCHEDULED)
@pytest.mark.parametrize('seed', seeds(4))
def test_a_fleet_comes_through_frequent_stops_of_any_length(seed, mode):
    draw, period, stops = random.Random(seed), MODES[mode].period(ring(9)), []
    for name in ring(9).names:
        time = 0.0
        while (time := time + period * draw.uniform(0, 6)) < 15 * period:
            stops.append((time, draw.choice(['stall', 'remove']), name))
            time += period * draw.uniform(0, draw.choice([0.1, 1.5]))
            stops.append((time, 'restore', name))
    summary = simulate(ring(9, *sorted(stops)), mode=mode, duration=80 * period)
    assert summary.jam is None and summary.ratio == approx(1)
    assert summary.worst_idleness < 6 * period


@pytest.mark.parametrize('action', ['remove', 'stall'])
@pytest.mark.parametrize('mode', SCHEDULED)
def test_the_peak_after_a_loss_does_not_grow_with_the_fleet(mode, action):
    for count in (20, 120):
        summary = simulate(ring(count, (4000, action, 'r7')), mode=mode, duration=20_000)
        assert summary.worst_idleness < 3.3 * MODES[mode].period(ring(count))


@pytest.mark.parametrize('tick', [0, 1e-9])
@pytest.mark.parametrize('mode', SCHEDULED)
@pytest.mark.parametrize('seed', seeds(8))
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
