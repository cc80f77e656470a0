"""Robots of a user's own world may pass through each other."""

import math
import random
from dataclasses import replace
from itertools import pairwise

import pytest
from pytest import approx
from support import oracle
from support.fleets import closed, make_fleet, random_fleet
from support.marks import seeds
from support.rig import Rig

from fence_patrol import Incident
from fence_patrol.files.picture_size import PictureSize
from fence_patrol.model.state import Duty, State
from fence_patrol.modes import MODES
from fence_patrol.monitor.observer import StateObserver
from fence_patrol.views.finished_run import FinishedRun
from fence_patrol.views.pictures import history_for, write_picture

END = 40


def roaming(seed, ring):
    """A fleet, the states of robots that ignore each other, and their passes."""
    draw = random.Random(seed)
    size, body = draw.randint(2, 4), 0.3 * (seed % 2)
    fleet = make_fleet([(1, 2)] * size, 6, body_length=body)
    fleet = closed(fleet) if ring else fleet
    positions = [(i + 0.5) * 6 / size for i in range(size)]
    if not seed % 5:
        positions.reverse()
    velocities, duties, states, passes = [0.0] * size, [Duty.WORKING] * size, [], []
    for start, end in pairwise([0, *sorted(draw.uniform(0, END) for _ in range(60)), END]):
        if start and not seed % 3 and draw.random() < 0.2:
            duties[draw.randrange(size)] = draw.choice([*Duty, Duty.WORKING])
        for i, x in enumerate(positions):
            if draw.random() < 0.3:
                velocities[i] = draw.choice([-1, -1, -0.4, 0, 2])
            inside = ring or 0.2 < x + velocities[i] * (end - start) < 5.8
            velocities[i] *= inside and duties[i] == Duty.WORKING
        states.append(State(start, list(positions), list(velocities), tuple(duties)))
        for i, (x, v) in enumerate(zip(positions, velocities)):
            there = x + v * (end - start)
            laps = (-6, 0, 6) if ring else (0,)
            passes += [(start, x + lap, end, there + lap, body / 2) for lap in laps if v < 0]
            positions[i] = there % 6
    return fleet, [*states, State(END, positions, velocities, tuple(duties))], passes


def observed(fleet, states, mode, history=None):
    observer = StateObserver(fleet, states[0], history, MODES[mode])
    for number, state in enumerate(states[1:]):
        observer.see(state)
        if not number % 17:
            observer.meter.read(state.time)
    return observer


@pytest.mark.parametrize('mode', ['distributed', 'circling'])
@pytest.mark.parametrize('seed', seeds(20))
def test_every_point_has_its_true_age(seed, mode):
    fleet, states, passes = roaming(seed, MODES[mode].ring)
    observer = observed(fleet, states, mode)
    summary = observer.summary(0)
    assert summary.worst_idleness == approx(oracle.idleness(passes, 6, 0, END))
    for x in (0.7, 2.9, 4.3):
        age = END - observer.meter.coverage.last_patrols([x])[0]
        assert age == approx(oracle.idleness(passes, 6, END - 1e-7, END, at=x), abs=1e-5)
    if summary.mean_age is not None and not summary.incidents:
        start = END - 10 * summary.optimal_idleness
        # The oracle integrates between the ends of passes, and knows nothing of crossings.
        cuts = [(0, x / 50, 1e-9, (x + 1) / 50, 0) for x in range(300)]
        mean_age, _ = oracle.averages(passes + cuts, 6, start, END, 1)
        assert summary.mean_age == approx(mean_age, rel=1e-5)


@pytest.mark.parametrize('name', ['p.html', 'p.png', 'p.gif'])
def test_such_a_run_is_drawn_and_counts_no_items(name, tmp_path):
    fleet, states, _ = roaming(6, ring=False)
    fleet = replace(fleet, target_idleness=5)
    summary = observed(fleet, states, 'distributed', history := history_for(fleet, name)).summary(
        0
    )
    assert summary.deliveries is None and 'overtook' in summary.notes[-1]
    run = FinishedRun(fleet, history, summary)
    write_picture(run, tmp_path / name, PictureSize(), hurry=lambda: True)
    assert (tmp_path / name).stat().st_size > 10_000


@pytest.mark.parametrize('mode', ['distributed', 'centralized', 'circling'])
@pytest.mark.parametrize('seed', range(4))
def test_our_own_robots_never_seem_to_overtake(seed, mode):
    fleet = closed(random_fleet(seed, bodies=seed % 2, rule='retreat'))
    changes = (5, 'stall'), (15, 'remove'), (25, 'restore')
    fleet = replace(fleet, incidents=[Incident(*each, 'r2') for each in changes])
    rig = Rig.started(fleet, mode=mode, speed=math.inf, duration=END)
    rig.finish()
    assert not rig.observer.meter.coverage.overtaking
