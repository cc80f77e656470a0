"""Every map shows the walls, doors and posts of the run, where they stand."""

import math
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from pytest import approx
from support.rig import Rig

from fence_patrol import Door, Fence, Rehearsal, load_fleet
from fence_patrol.bringup.stages import stage_to_launch
from fence_patrol.files.picture_size import PictureSize
from fence_patrol.hardware.testbed.site import Site
from fence_patrol.modes import DEFAULT_MODE
from fence_patrol.monitor.report import make_report
from fence_patrol.monitor.traces.history import History
from fence_patrol.options import Options
from fence_patrol.simulation import Simulation
from fence_patrol.views.finished_run import FinishedRun
from fence_patrol.views.page.content import setting
from fence_patrol.views.palette import SCENERY
from fence_patrol.views.pictures import write_picture
from fence_patrol.views.rviz.scene import scene

# A straight fence that runs north from (5, 1), so that its wall is at x = 4.65.
FLEET = replace(
    load_fleet('corridor'),
    fence=Fence(6, (5, 1), math.pi / 2),
    rehearsal=Rehearsal(doors=[Door(2, 1, 0, math.pi / 2)]),
)
SITE = Site.of(FLEET, on_board=True)


def test_only_a_run_that_builds_a_wall_shows_one():
    rehearsed = stage_to_launch(FLEET, Options(rehearse=True), on_board=True)
    assert rehearsed.site.masonry == approx(SITE.masonry)
    assert stage_to_launch(FLEET, Options(robot='tb1'), on_board=True).site is None
    assert setting(FLEET, DEFAULT_MODE, '', Site.of(FLEET))['scenery'] == []


def test_the_page_turns_them_with_a_straight_fence():
    shown = {each['name']: each for each in setting(FLEET, DEFAULT_MODE, '', SITE)['scenery']}
    assert set(shown) == set(SCENERY)
    assert np.array(shown['door']['lines']) == approx(np.array([[(1.5, 0.35), (1.5, 1.35)]]))


def test_rviz_has_them_in_the_map_frame():
    rig = Rig.started(FLEET.simulated(), speed=5)
    rig.run(1)
    report = make_report(rig.observer, rig.session.status(), rig.options)
    shapes = {shape.group: shape for shape in scene(rig.observer, report, SITE)}
    assert {name: shapes[name].colour for name in SCENERY} == SCENERY
    assert np.array(shapes['door'].points) == approx(np.array([(4.65, 2.5, 0), (3.65, 2.5, 0)]))


@pytest.mark.slow
@pytest.mark.parametrize('name', ['p.png', 'p.gif'])
def test_a_picture_has_a_map_with_them_even_of_a_straight_fence(name, tmp_path):
    fleet, history = FLEET.simulated(), History()
    (simulation := Simulation(fleet, history=history)).run(60)
    summary = simulation.summary()
    counts = []
    for site in (None, SITE):
        run = FinishedRun(fleet, history, summary, site=site)
        write_picture(run, tmp_path / name, PictureSize())
        with Image.open(tmp_path / name) as image:
            pixels = np.array(image.convert('RGB')) / 255
        counts.append((abs(pixels - SCENERY['door']).max(axis=2) < 0.06).sum())
    assert counts[1] > counts[0] + 40
