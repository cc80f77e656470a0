"""A creeping robot looks different in every view, and no other robot does."""

import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from support.fleets import lab_fleet, make_fleet
from support.lab import started
from support.rig import Rig

from fence_patrol import Disturbances, Rehearsal
from fence_patrol.modes import DEFAULT_MODE, MODES
from fence_patrol.monitor.report import make_report
from fence_patrol.monitor.traces.creep_detector import CreepDetector
from fence_patrol.monitor.traces.frames import FrameRecorder
from fence_patrol.monitor.traces.history import History
from fence_patrol.simulation import Simulation
from fence_patrol.views.page.content import as_json, run_so_far
from fence_patrol.views.plots.figure import new_figure
from fence_patrol.views.plots.space_time import draw_paths
from fence_patrol.views.rviz.scene import scene
from fence_patrol.views.text.terminal import fence_view

# The known answer. r1 turns at 0 at 1 s after a leg of 1/3 m, and meets r2 at 49/15 s.
PAIR = make_fleet([(1, 2)] * 2, 3, 'creep', start=[0.5, 1])
BEGINS, ENDS = 1 + 1 / 6, 49 / 15


def recorded(fleet, until, mode=DEFAULT_MODE):
    simulation = Simulation(fleet, mode, history := History(FrameRecorder(fleet)))
    simulation.run(until)
    return history, simulation.summary()


@pytest.mark.parametrize(('until', 'creeps'), [(0.4, False), (2, True)])
def test_in_the_terminal_and_in_rviz(until, creeps):
    rig = Rig.started(PAIR)
    rig.run_until(lambda: rig.session.time > until)
    report = make_report(rig.observer, rig.session.status(), rig.options)
    _, robots, _, key, _ = fence_view(PAIR, report, 80).plain.splitlines()
    shapes = [shape for shape in scene(rig.observer, report) if not shape.hidden]
    assert (')' in robots, 'creeps' in key, len(key) < 80) == (creeps, creeps, True)
    assert sum(len(shape.points) for shape in shapes if shape.group == 'creeping') == creeps
    assert ('r1 creeping' in [shape.text for shape in shapes]) == creeps


def test_in_the_diagram_and_on_the_page():
    history, summary = recorded(PAIR, 3.5)
    draw_paths(axes := new_figure(4, 4).subplots(), PAIR, DEFAULT_MODE, history.moves()[0], 0, 3.5)
    assert 'creeping' in axes.get_legend_handles_labels()[1]
    (halo,) = axes.collections[-1].get_segments()
    assert halo.ravel().tolist() == approx([BEGINS, 1 / 3, ENDS, 26 / 15])
    shown = run_so_far(PAIR, history, history.recorders[0], summary)
    frames = json.loads(as_json(shown))['frames']
    marked = [move[:2] for frame in frames for move in frame['moves'] if move[4:]]
    assert marked == [[approx(BEGINS), 0]]


@pytest.mark.parametrize('mode', ['distributed', 'circling'])
def test_neither_noise_nor_a_schedule_looks_like_creeping(mode):
    fleet = make_fleet([(1, 2), (0.5, 3)], 4, turnaround=0.1)
    fleet = replace(
        fleet, fence=replace(fleet.fence, closed=True), disturbances=Disturbances(1, 0.3, 0.1)
    )
    moves = recorded(fleet, 100, MODES[mode])[0].moves()[0]
    assert ((abs(moves[:, 3]) < 0.45) & (moves[:, 3] != 0)).any()
    assert not CreepDetector(fleet, MODES[mode]).feed(moves).any()


@pytest.mark.slow
def test_a_base_is_marked_once_for_each_long_creep_and_never_else():
    fleet = replace(lab_fleet(), rule='creep', rehearsal=Rehearsal(seed=1))
    robots = [replace(r, start=start) for r, start in zip(fleet.robots, (0.4, 1.1, 1.8))]
    fleet = replace(fleet, robots=robots, fence=replace(fleet.fence, length=6))
    rig, told, seen = started(fleet), [], []
    while rig.session.time < 40:
        rig.step()
        drives = zip(fleet.robots, rig.patrol.drives.values())
        told.append([0 < abs(drive) < 0.8 * robot.speed_towards(drive) for robot, drive in drives])
        seen.append(rig.observer.creep_detector.creeping.copy())
    found = 0
    for own_told, own_seen in zip(np.transpose(told), np.transpose(seen)):
        creeps, marks = (
            np.flatnonzero(np.diff([0, *each, 0])).reshape(-1, 2) for each in (own_told, own_seen)
        )
        counts = [sum(first <= mark < last + 20 for mark, _ in marks) for first, last in creeps]
        assert sum(counts) == len(marks) and max(counts, default=0) <= 1
        assert all(count for count, (first, last) in zip(counts, creeps) if last - first > 125)
        found += len(marks)
    assert found
