"""Runs that are judged by the targets of their zones."""

import json
import math
import random
from dataclasses import astuple, replace

import numpy as np
import pytest
from pytest import approx
from support import oracle
from support.fleets import DEFAULT, closed, make_fleet, random_fleet
from support.rig import Rig

from fence_patrol import Disturbances, Incident, Zone, simulate
from fence_patrol.model.status import Status
from fence_patrol.model.summary import Summary, ZoneMiss, ZoneReport
from fence_patrol.monitor.observer import StateObserver
from fence_patrol.monitor.report import make_report
from fence_patrol.monitor.zones import ZoneMeter
from fence_patrol.options import Options
from fence_patrol.simulation import Simulation
from fence_patrol.views.text.results import summary_text

ALONE = make_fleet([(1, 2)], 400)  # It patrols from 400 m to 0, and is back after 600 s.


def zoned(fleet, target, *zones):
    return replace(fleet, target_idleness=target, zones=[Zone(*each) for each in zones])


def rows(summary):
    return [' '.join(line.split()) for line in summary_text(summary).split('\n')]


def test_a_stricter_zone_is_missed_and_named():
    fleet = zoned(ALONE, 900, ('gate', 180, 300, 320), ('field', 1200, 0, 100))
    summary = simulate(fleet, duration=6000)
    assert (summary.target_met, summary.target_reachable) == (False, False)
    assert summary.target_ratio == approx(600 / 180)
    # It passes 320 m at 80 s, and 300 m at 100 s.
    assert summary.target_missed == ZoneMiss(600, 680, 320, 260, 6000, 'gate', 180)
    assert summary.zones == (
        ZoneReport('gate', 180, 600, False),
        ZoneReport('field', 1200, 600, True),
    )
    assert Summary.from_dict(json.loads(json.dumps(summary.to_dict()))) == summary
    assert rows(summary)[0].startswith('Target missed 180 s in zone gate: the point at 320.0 m')
    assert 'Zone field target of 20 min met, with 10 min at worst' in rows(summary)


def test_a_zone_may_be_more_lenient_than_the_rest_and_the_rest_may_have_no_target():
    summary = simulate(zoned(ALONE, 500, ('field', 800, 0, 399)), duration=6000)
    assert (summary.target_missed.zone, summary.target_missed.position) == (None, 400)
    assert rows(summary)[0].startswith('Target missed 500 s outside the zones')
    for target in (500, None):
        summary = simulate(zoned(ALONE, target, ('all', 800, 0, 400)), duration=6000)
        assert (summary.target_met, summary.target_ratio) == (True, 0.75)
    assert rows(summary)[0].endswith('for more than 75.0% of its target')


def test_a_plain_target_has_a_ratio_too():
    summary = simulate(zoned(ALONE, 800), duration=6000)
    assert (summary.target_ratio, summary.zones) == (0.75, ())
    assert simulate(ALONE, duration=6000).target_ratio is None


def test_only_ground_that_a_zone_frees_is_left_out():
    # The stalled robot keeps the other from 0 to 4 m.
    fleet = make_fleet([(1, 2)] * 2, 12, incidents=[(0, 'stall', 'r1')], start=[4, 12])
    summary = simulate(zoned(fleet, 13, ('river', None, 0, 4)), duration=1200, dwell=6)
    assert (summary.target_met, summary.worst_idleness, summary.idleness) == (True, 12, 12)
    assert (summary.mean_age, summary.detection) == approx((6, 0.5), rel=0.03)
    assert summary.zones == (ZoneReport('river', None, 1200, None),)
    assert (summary.target_reachable, summary.incidents[0].peak_idleness) == (None, 12)
    assert simulate(zoned(fleet, 13, ('river', None, 0, 3.999)), duration=1200).target_met is False
    summary = simulate(zoned(fleet, None, ('yard', 13, 4, 12)), duration=1200)
    assert (summary.target_met, summary.worst_idleness) == (True, 1200)
    summary = simulate(zoned(fleet, None, ('river', None, 0, 4)), duration=1200)
    assert (summary.target_met, summary.not_judged, summary.worst_idleness) == (None, None, 12)


def test_a_run_proves_a_zone_only_if_it_is_sound_and_longer_than_its_target():
    summary = simulate(zoned(ALONE, 900, ('a', 700, 0, 9), ('b', 5000, 9, 20)), duration=2000)
    assert [summary.target_met, *(z.target_met for z in summary.zones)] == [None, True, None]
    summary = simulate(zoned(ALONE, 900, ('a', 700, 0, 9), ('b', 60, 9, 20)), duration=2000)
    assert [zone.target_met for zone in summary.failed('why').zones] == [None, False]


def random_zones(seed, length, count, typical):
    draw = random.Random(seed)
    for number in range(count):
        low = draw.uniform(0, 0.95 * length)
        high = min(low + draw.uniform(0.05, 1.5) * length / count, length)
        yield f'z{number}', None if number % 3 == 1 else typical * draw.uniform(0.7, 2), low, high


@pytest.mark.parametrize('seed', range(12))
def test_the_oracle_finds_the_same_age_in_every_zone(seed):
    fleet = random_fleet(seed, bodies=seed % 2, rule='retreat', most=3)
    period, who = simulate(fleet, duration=1).optimal_idleness, fleet.names[0]
    end, tick = 6 * period, 1e-5
    pause = [Incident(0.3 * end, 'stall', who), Incident(0.6 * end, 'restore', who)]
    fleet = replace(fleet, incidents=pause[: seed % 3])
    passes = oracle.ExactRun(fleet).run(until=end).passes
    fleet = zoned(fleet, 1.2 * period, *random_zones(seed, fleet.fence.length, 4, 0.7 * period))

    def worst(low, high, start=0, until=end):
        moved = [(t0, a - low, t1, b - low, half) for t0, a, t1, b, half in passes]
        return oracle.idleness(moved, high - low, start, until)

    targets = fleet.targets
    sections = list(zip(targets.edges, targets.edges[1:], targets.limits))

    def ratio(*times):
        return max(worst(low, high, *times) / limit for low, high, limit in sections)

    summary = simulate(fleet, duration=end)
    assert [z.worst_idleness for z in summary.zones] == approx(
        [worst(zone.from_, zone.to) for zone in fleet.zones]
    )
    guarded = max(worst(low, high) for low, high, limit in sections if limit < math.inf)
    assert (summary.worst_idleness, summary.target_ratio) == approx((guarded, ratio()))
    miss = summary.target_missed
    assert miss.idleness / miss.target_idleness == approx(ratio())
    assert ratio(0, miss.time - tick) < ratio() == approx(ratio(0, miss.time))
    assert ratio(0, miss.since) == approx(1)
    assert ratio(miss.until - tick, end) > 1
    assert miss.until + tick > end or ratio(miss.until + tick, end) <= 1


@pytest.mark.parametrize(('noise', 'share'), [(0, 1), (0, 2), (0.2, 1), (0.2, 2)])
def test_skipping_gaps_changes_no_figure_of_many_zones(noise, share):
    pause = [(300, 'stall', 'r2'), (330, 'restore', 'r2')]
    fleet = replace(make_fleet(DEFAULT, 10, incidents=pause), disturbances=Disturbances(1, noise))
    fleet = zoned(fleet, 8 * share, *random_zones(0, 10, 300, 6 * share))
    simulation, gaps = Simulation(fleet), []
    coverage = simulation.meter.coverage
    coverage.log.add = lambda rows: gaps.append(rows.copy())
    simulation.run(1500)
    simulation.meter.read(1500)
    every = ZoneMeter(fleet.targets).closing(np.concatenate(gaps))
    assert coverage.zones.worst == approx(every.worst, rel=1e-11)
    assert astuple(coverage.zones.miss) == approx(astuple(every.miss))
    assert coverage.maximum.worst == approx(every.worst[~fleet.targets.exempt].max())


PAUSED = zoned(
    make_fleet(DEFAULT, 10, incidents=[(40, 'stall', 'r1'), (70, 'restore', 'r1')]),
    100,
    ('gate', 20, 0, 1),
    ('river', None, 4, 5),
    ('yard', 60, 8, 9),
)


@pytest.mark.parametrize('mode', ['distributed', 'centralized', 'circling'])
def test_a_live_monitor_judges_as_a_simulation_does(mode):
    fleet = replace(closed(PAUSED), zones=[Zone('gate', 2, 9, 1), Zone('river', None, 4, 5)])
    rig = Rig.started(fleet, mode=mode, speed=math.inf, duration=90)
    rig.finish()
    live = make_report(rig.observer, Status(), Options()).summary
    simulated = simulate(fleet, mode=mode, duration=90)
    assert astuple(live.target_missed) == approx(astuple(simulated.target_missed), abs=1e-5)
    assert list(map(astuple, live.zones)) == [approx(astuple(z)) for z in simulated.zones]


def test_the_alarm_follows_the_zones_and_a_miss_outlives_a_hole_in_the_history():
    rig = Rig.started(PAUSED, speed=math.inf, duration=160)
    rig.finish()

    def report(start, end=math.inf):
        first, *rest = (state for state in rig.states if not start <= state.time < end)
        observer = StateObserver(PAUSED, first)
        for state in rest:
            observer.see(state)
        return make_report(observer, Status(), Options())

    assert [report(time).level for time in (40, 80, 160)] == ['OK', 'WARN', 'OK']
    assert report(80).message.startswith('target of 20 s in zone gate missed')
    holed = report(100, 110).summary
    assert [zone.target_met for zone in holed.zones] == [False, None, None]
    assert (holed.target_missed, holed.target_ratio) == (report(160).summary.target_missed, None)


def test_of_many_zones_the_text_lists_those_that_fared_worst():
    many = [(f'z{n}', 500 + 5 * (39 - n), 10 * n, 10 * n + 5) for n in range(40)]
    listed = rows(simulate(zoned(ALONE, None, *many), duration=2000))
    assert listed[3].startswith('Zone z39 target of 500 s missed')
    assert listed[15] == 'Other zones 28, of which 8 missed; --json lists them all'
