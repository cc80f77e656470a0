"""Zones on the page, in plots, in the terminal and in RViz."""

import base64
from dataclasses import replace

import numpy as np
import pytest
from support.browser import browser_page, until_text
from support.fleets import closed, make_fleet
from support.pages import saved
from support.rig import Rig

from fence_patrol import Zone
from fence_patrol.files.picture_size import PictureSize
from fence_patrol.monitor.report import make_report
from fence_patrol.simulation import Simulation
from fence_patrol.views.finished_run import FinishedRun
from fence_patrol.views.palette import NO_TARGET, age_colour
from fence_patrol.views.pictures import history_for, write_picture
from fence_patrol.views.plots.run_plot import run_figure
from fence_patrol.views.rviz.scene import scene
from fence_patrol.views.text.terminal import fence_view

# At 600 s the robot is back at 400 m, and the point at x was last patrolled 200 + x seconds ago.
# The gate is narrower than a cell of any view.
ZONES = [Zone('<b>Tür $_$', 100, 300.1, 300.3), Zone('river', None, 100, 200)]
FLEET = replace(make_fleet([(1, 2)], 400), target_idleness=1000, zones=ZONES)
LABELS = ['<b>Tür $_$: 100 s', 'river: no patrol']


def test_the_page_holds_each_age_against_its_own_target(tmp_path):
    _, run = saved(tmp_path, FLEET, '--duration=600')
    ages = base64.b64decode(run['frames'][-1]['ages'])
    cells = np.searchsorted(run['cells'], [50.5, 150.5, 300.2]) - 1
    assert [(run['limits'][c], ages[c]) for c in cells] == [(1000, 25), (None, 0), (100, 255)]
    assert [zone['words'] for zone in run['zones']] == LABELS
    assert run['target']['words'].startswith('Target of 100 s in zone <b>Tür $_$ missed')


@pytest.mark.slow
def test_the_page_draws_the_zones(tmp_path):
    saved(tmp_path, FLEET, '--duration=600')
    with browser_page(viewport={'width': 360, 'height': 700}) as page:
        page.add_init_script("""
            const pen = CanvasRenderingContext2D.prototype, fill = pen.fillText;
            globalThis.written = [];
            pen.fillText = function (text, ...at) {
              written.push([this.canvas.id, text]);
              fill.call(this, text, ...at);
            };""")
        page.goto((tmp_path / 'p.html').as_uri())
        page.click('#play')
        page.fill('#slider', '10000')
        until_text(page, '#status', '^t = 10 min')
        until_text(page, '#summary', 'Zone <b>Tür .*missed.*Zone riverneeds no patrol')
        written = set(map(tuple, page.evaluate('written')))
        assert {(canvas, words) for canvas in ('map', 'diagram') for words in LABELS} <= written
        pixels = page.locator('#map').evaluate(
            "c => [...c.getContext('2d').getImageData(0, 0, c.width, c.height).data]"
        )
        colours = set(map(tuple, np.reshape(pixels, (-1, 4))[:, :3].tolist()))
        for colour in (age_colour(2), NO_TARGET):
            assert tuple(int(255 * each + 0.5) for each in colour) in colours


def finished(fleet, name):
    (simulation := Simulation(fleet, history=(history := history_for(fleet, name)))).run(600)
    return FinishedRun(fleet, history, simulation.summary())


def test_a_plot_names_the_zones_and_colours_its_map_by_their_targets():
    figure = run_figure(finished(closed(FLEET), 'p.png'), PictureSize())
    figure.canvas.draw()
    the_map = figure.axes[0]
    texts = [text.get_text() for axes in figure.axes for text in axes.texts]
    assert [texts.count(words.replace('$', r'\$')) for words in LABELS] == [2, 2]
    shares = the_map.collections[0].get_array()
    assert (shares.max(), np.ma.is_masked(shares)) == (pytest.approx(5, abs=0.01), True)
    assert np.sort(shares.compressed())[-2] == pytest.approx(0.6, abs=0.01)


@pytest.mark.slow
def test_an_animation_takes_zones(tmp_path):
    write_picture(finished(FLEET, 'p.gif'), tmp_path / 'p.gif', PictureSize(), lambda: True)
    assert (tmp_path / 'p.gif').read_bytes().startswith(b'GIF')


def test_the_live_views_show_the_zones():
    rig = Rig.started(FLEET, speed=np.inf, duration=600)
    rig.finish()
    report = make_report(rig.observer, rig.session.status(), rig.options)
    fence, *shapes = scene(rig.observer, report)
    places = [x for x, _, _ in fence.points]
    red = [x for x, colour in zip(places, fence.colours) if colour == age_colour(2)]
    grey = [x for x, colour in zip(places, fence.colours) if colour == NO_TARGET]
    assert [*red, min(grey), max(grey)] == pytest.approx([300.1, 300.3, 100, 200])
    names = [shape.text for shape in shapes if shape.group == 'zone names' and not shape.hidden]
    assert names == ['<b>Tur $_$: 100 s', 'river: no patrol']
    _, _, ages, zones, *_ = fence_view(FLEET, report, 101).plain.splitlines()
    assert (ages[25:50], ages.index('█'), zones.index('└river')) == ('·' * 25, 75, 25)
