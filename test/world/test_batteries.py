"""Reliefs and short-handed patrols, against a rota that is worked out second by second."""

import gc
import math
import random
import tracemalloc
from collections import deque
from dataclasses import replace
from unittest.mock import Mock

import pytest
from pytest import approx
from support.marks import slow

from fence_patrol import Fence, Fleet, Hardware, Incident, Leg, Robot, Rule, simulate
from fence_patrol.model.fleet import RULES
from fence_patrol.model.status import Status
from fence_patrol.modes import MODES
from fence_patrol.monitor.traces.charges import charge_spans
from fence_patrol.monitor.traces.history import History
from fence_patrol.simulation import Simulation
from fence_patrol.views.text.results import summary_text
from fence_patrol.world.events.batteries import TOLD, Batteries

HOUR = 3600


class Cautious(Rule):
    def react(self, touch):
        self.way = -touch.side or self.way
        speed = self.robot.speed_towards(self.way)
        return Leg(self.way * speed, 1.0) if touch.side else self.way * speed / 2


def site(count=3, endurance=4 * HOUR, recharge=2 * HOUR, spares=2, length=1200, **more):
    battery = {'endurance': endurance, 'recharge': recharge, 'spares': spares}
    robots = [Robot('rover', 0.8, 1.5, count=count, **battery)]
    return Fleet(Fence(length, closed=True), robots, **more)


def rota(count, endurance, recharge, spares, duration):
    """The reliefs and the short-handed seconds, where all times are whole."""
    left = [endurance * (place + 1) // count for place in range(count)]
    charging, vacant, reliefs, short = [], deque(), 0, 0
    for time in range(1, duration + 1):
        short += bool(vacant)
        left = [each and each - 1 for each in left]
        spares += charging.count(time)
        while vacant and spares:
            left[vacant.popleft()], spares = endurance, spares - 1
        for place in [place for place in range(count) if left[place] == 0]:
            charging.append(time + recharge)
            if spares:
                left[place], spares, reliefs = endurance, spares - 1, reliefs + 1
            else:
                left[place] = None
                vacant.append(place)
    return reliefs, short


@pytest.mark.parametrize('seed', range(12))
def test_the_figures_are_those_of_the_rota(seed):
    draw = random.Random(seed)
    count = draw.randint(1, 5)
    battery = count, count * draw.randint(10, 30), draw.randint(1, 90), draw.randint(0, 2)
    mode = ['circling', 'centralized', 'delivery'][seed % 3]
    summary = simulate(site(*battery, length=20), mode=mode, duration=600)
    reliefs, short = rota(*battery, 600)
    # In a transition robots may move side by side, so one that returns between them has to wait.
    waiting = 1e-9 if mode == 'circling' else 0.03
    assert (summary.reliefs, summary.short_handed) == (reliefs, approx(short, rel=waiting))


@pytest.mark.parametrize(
    ('count', 'endurance', 'recharge'), [(3, 4, 2), (4, 4, 2), (3, 0.3, 0.1), (7, 1 / 3, 2 / 3)]
)
def test_the_formula_gives_the_least_spares_that_last(count, endurance, recharge):
    def missing(spares):
        batteries, robots = Batteries(site(count, endurance, recharge, spares)), Mock()
        while batteries.next_time < 500 * endurance and not robots.set_vacant.called:
            batteries.fire(robots)
        return robots.set_vacant.called

    spares = site(count, endurance, recharge).robots[0].spares_for(count)
    assert spares == math.ceil(round(count * recharge / endurance, 6))
    assert (missing(spares), missing(spares - 1)) == (False, True)


@pytest.mark.parametrize(
    ('mode', 'rule'),
    [(mode, 'reverse') for mode in MODES if MODES[mode].scheduled]
    + [('distributed', rule) for rule in [*RULES, Cautious]],
)
def test_the_patrol_does_not_notice_a_relief(mode, rule):
    battery = {'endurance': 50, 'recharge': 20, 'spares': 1}
    robots = [Robot(f'r{i}', 1 - i / 5, 2 + i, body_length=0.2, **battery) for i in range(3)]
    fleet, seen = Fleet(Fence(12, closed=True), robots, rule), [[], []]
    on_batteries, without = (
        simulate(each, mode=mode, duration=520, on_contact=contacts.append)
        for each, contacts in zip((fleet, fleet.undisturbed()), seen)
    )
    assert (on_batteries.reliefs, on_batteries.short_handed, on_batteries.incidents) == (30, 0, ())
    assert on_batteries.worst_idleness == approx(without.worst_idleness)
    assert [each.time for each in seen[0]] == approx([each.time for each in seen[1]])


def test_a_run_stops_for_only_a_few_of_its_reliefs():
    simulation = Simulation(site(100, spares=50, length=40_000), MODES['circling'])
    stops = len(list(simulation.steps(4 * HOUR, math.inf)))
    assert simulation.summary().reliefs == 100 and stops < 25


@pytest.mark.parametrize('rule', [*RULES, Cautious])
def test_under_every_rule_the_patrol_goes_on_short_handed(rule):
    battery = {'kind': 'r', 'endurance': 90, 'recharge': 50, 'spares': 1}
    robots = [Robot(f'r{i}', 1 - i / 5, 2 + i, **battery) for i in range(3)]
    summary = simulate(Fleet(Fence(9), robots), rule=rule, duration=400)
    reliefs, short = rota(3, 90, 50, 1, 400)  # A robot that is back may wait a moment for room.
    assert (summary.reliefs, summary.short_handed) == (reliefs, approx(short, abs=1))
    assert summary.full_strength_idleness < summary.short_handed_idleness < 100


def test_a_day_with_too_few_spares_says_how_long_and_what_it_cost():
    summary = simulate(site(spares=1), mode='circling', duration=24 * HOUR)
    assert (summary.reliefs, summary.short_handed) == approx((4, 8 * HOUR))
    assert summary.short_handed_idleness == summary.worst_idleness >= 750 - 1e-6
    assert summary.full_strength_idleness == approx(500)
    assert '8 h, 33% of the run, for want of spares: idleness rose to' in summary_text(summary)


@pytest.mark.parametrize('mode', [mode for mode in MODES if MODES[mode].scheduled])
@pytest.mark.parametrize('count', [10, slow(20), slow(100)])
def test_too_few_spares_open_no_wide_hole(count, mode):
    fleet = site(count, spares=count * 2 // 5, length=250 * count)
    held = MODES[mode].period(site(count * 9 // 10, length=250 * count))
    assert held < simulate(fleet, mode=mode, duration=12 * HOUR).worst_idleness < 3.5 * held


@pytest.mark.parametrize(('spares', 'unsettled'), [(40, True), (49, False)])
def test_the_planner_is_told_if_the_next_robot_is_about_to_leave_too(spares, unsettled):
    simulation = Simulation(site(100, spares=spares, length=25_000), MODES['delivery'])
    simulation.run(144 * (spares + 1))
    assert len(simulation.patrol.vacant) == 1
    assert simulation.patrol.roster_state().unsettled == unsettled


def test_a_large_fleet_that_is_one_spare_short_keeps_one_place_vacant():
    simulation = Simulation(site(100, spares=49, length=40_000), MODES['circling'])
    simulation.run(24 * HOUR)
    assert simulation.patrol.roster < 20 and simulation.summary().reliefs > 580
    assert len(simulation.patrol.vacant) <= 1


def test_kinds_do_not_share_their_spares():
    battery = {'count': 1, 'endurance': 100, 'recharge': 30}
    robots = [Robot('a', 1, 2, spares=5, **battery), Robot('b', 0.5, 3, **battery)]
    summary = simulate(Fleet(Fence(5), robots), duration=150)
    assert (summary.reliefs, summary.short_handed) == (1, 30)
    assert [(each.time, each.action, each.robot) for each in summary.incidents] == [
        (100, 'remove', 'b1'),
        (130, 'restore', 'b1'),
    ]


@pytest.mark.parametrize(
    ('incidents', 'changes', 'short'),
    [
        # A battery does not drain while its robot is lifted or stalled.
        ([(10, 'remove'), (50, 'restore')], [10, 50, 140, 170], 30),
        ([(10, 'stall'), (50, 'restore')], [10, 50, 140, 170], 30),
        # Nobody is sent to a place that the user has cleared, and no call brings an empty robot.
        ([(110, 'remove'), (160, 'restore')], [100, 160], 10),
        ([(110, 'remove'), (120, 'restore')], [100, 130], 20),
    ],
)
def test_incidents_and_batteries_together(incidents, changes, short):
    robots = [Robot('a', 1, 2), Robot('b', 0.5, 3, endurance=100, recharge=30)]
    fleet = Fleet(Fence(5), robots, incidents=[Incident(*each, 'b') for each in incidents])
    summary = simulate(fleet, mode='centralized', duration=200)
    assert [each.time for each in summary.incidents] == approx(changes)
    assert summary.short_handed == approx(short)


def test_a_real_bases_battery_is_simulated_only_in_a_simulation():
    robot = Robot('a', 1, 2, hardware=Hardware('v', pose='p'), endurance=10, recharge=1, spares=1)
    fleet = Fleet(Fence(5), [robot])
    assert Batteries(fleet).next_time == math.inf
    assert simulate(fleet, duration=35).reliefs == 3


def test_a_long_list_of_losses_is_cut_but_keeps_the_files_incidents():
    fleet = site(2, 40, 20, 0, 10, incidents=[Incident(1005, 'stall', 'rover1')])
    summary = simulate(fleet, mode='centralized', duration=3000)
    times = [each.time for each in summary.incidents]
    assert len(times) == 12 and times == sorted(times) and times[0] == 20 and times[-1] > 2940
    assert [each.time for each in summary.incidents if each.action == 'stall'] == [1005]
    assert 'more times that a robot left or came back are not listed' in ' '.join(summary.notes)


@pytest.mark.slow
@pytest.mark.parametrize(('spares', 'seconds', 'length'), [(2, 4000, 200), (1, 700, 20)])
def test_memory_is_flat(spares, seconds, length):
    simulation, used = Simulation(site(3, 3, 1.5, spares, length), MODES['centralized']), []
    simulation.run(seconds)
    tracemalloc.start()
    # Until every buffer has been renewed, old memory turning into traced memory looks like growth.
    for until in (2 * seconds, 3 * seconds):
        simulation.run(until)
        gc.collect()
        used.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert used[1] - used[0] < 40_000


def test_a_plot_gets_each_charge_from_the_start():
    history, fleet = History(), site(2, 100, 70, 1, 10)
    Simulation(fleet, MODES['circling'], history).run(130)
    assert charge_spans(fleet, history.charges.events, 130) == {
        0: [(0, 50, 0.5, 0, False), (50, 130, 1, approx(0.2), True)],
        1: [
            (0, 100, 1, 0, False),
            (100, 120, None, None, False),
            (120, 120, 1, 1, False),
            (120, 130, 1, approx(0.9), False),
        ],
    }


def test_a_monitor_that_missed_statuses_reads_the_charges_anew():
    fleet, charges = site(50, 100, 1, 1), History().charges
    batteries = Batteries(fleet)
    charges.see(0, batteries.report(Status(), 0, 0).batteries)
    while batteries.next_time <= 100:
        batteries.fire(Mock())
    status = batteries.report(Status(time=101), 101, 0)
    assert Status.from_json(status.to_json()) == status
    assert status.batteries.events > TOLD
    charges.see(101, status.batteries)
    lasts = [spans[-1].last for spans in charge_spans(fleet, charges.events, 101).values()]
    assert lasts == approx([(2 * index + 1) / 100 for index in range(50)])
    assert Status.from_json(replace(status, batteries=None).to_json()).batteries is None
