"""Figures draw into a user's own Axes."""

import matplotlib
import numpy as np
import pytest

from fence_patrol import Fence, Fleet, InputError, Robot, compare, load_fleet, sweep, trace
from fence_patrol.views.plots.figure import new_figure

PAIR = Fleet(Fence(1), [Robot('a', 1, 2), Robot('b', 0.5, 3)])


@pytest.fixture(autouse=True)
def no_compiler(monkeypatch):
    monkeypatch.setenv('FENCE_PATROL_COMPILE', '0')


@pytest.mark.parametrize('width', [6.4, 12])
def test_one_axes_gets_the_diagram_with_its_key_inside_and_above_the_paths(width):
    left, axes, right = (figure := new_figure(width, 3.5)).subplots(1, 3)
    axes.set_title('mine \U0010fffd')  # No font has that letter.
    settings, others = dict(matplotlib.rcParams), len(left.findobj() + right.findobj())
    assert (run := trace(PAIR, contacts=6)).figure(ax=axes) is figure
    assert (axes.get_xlabel(), axes.get_ylabel()) == ('time (s)', 'position along the fence (m)')
    assert axes.get_xlim() == (0, run.summary.duration) and axes.get_title() == 'mine \U0010fffd'
    assert len(left.findobj() + right.findobj()) == others and not figure.texts
    assert len(figure.axes) == 3 and dict(matplotlib.rcParams) == settings
    axes.set_title('mine')
    figure.canvas.draw()
    key = axes.get_legend().get_window_extent(figure.canvas.get_renderer())
    assert axes.bbox.contains(*key.min) and axes.bbox.contains(*key.max)
    assert key.y0 > axes.transData.transform((0, 1))[1]


def test_shared_axes_in_a_subfigure_keep_every_run_in_view():
    figure = new_figure(8, 3)
    first, second = figure.subfigures(1, 2)[0].subplots(1, 2, sharex=True, sharey=True)
    trace(Fleet(Fence(5), PAIR.robots), duration=900).figure(ax=first)
    assert trace(PAIR, duration=2).figure(ax=second) is figure
    assert first.get_xlim() == (0, 900) and 5 < first.get_ylim()[1] < 10


def test_nothing_is_drawn_far_outside_after_zooming_in():
    axes = (figure := new_figure(6, 3)).subplots()
    trace(load_fleet('solar_farm'), mode='distributed', duration=3000).figure(ax=axes)
    axes.set(xlim=(0, 10), ylim=(0, 20))
    box = axes.get_tightbbox(figure.canvas.get_renderer())
    assert box.width < figure.bbox.width and box.height < figure.bbox.height


def test_a_grid_gets_the_panels_in_order():
    grid = new_figure(9, 6).subplots(2, 2)
    trace(load_fleet('depot'), duration=5000).figure(ax=grid)
    labels = [axes.get_ylabel() for axes in grid.flat]
    assert labels == ['position along the fence (m)', 'idleness (s)', 'charge', 'y (m)']


def test_none_leaves_a_panel_out_and_incidents_write_nothing_outside():
    axes = (figure := new_figure(4, 3)).subplots()
    trace(load_fleet('leave_and_return'), duration=310).figure(ax=[None, axes])
    assert axes.get_ylabel() == 'idleness (s)' and not axes.texts and not figure.texts


def test_a_comparison_has_its_curves_and_then_its_measures():
    study, grid = compare(PAIR, 'creep', runs=1, periods=20), new_figure(9, 3).subplots(1, 4)
    study.figure(ax=grid[0])
    assert [text.get_text() for text in grid[0].get_legend().texts] == ['creep', 'planner']
    study.figure(ax=[None, *grid[1:]])
    assert grid[3].get_xlabel() == 'mean age (s)'
    assert [text.get_text() for text in grid[3].get_yticklabels()] == ['creep', 'planner']
    assert grid[3].lines[1].get_xdata() == pytest.approx([study[0]['mean_age']])


def test_a_sweep_has_one_key_and_no_titles():
    study, grid = sweep(sizes=2, fleets=1, periods=20), new_figure(9, 3).subplots(1, 3)
    assert study.figure(ax=grid) is grid[0].figure
    assert [bool(axes.get_legend()) for axes in grid] == [True, False, False]
    assert grid[2].lines[0].get_ydata() == pytest.approx([study[0]['ratio']])
    assert not any(axes.get_title() for axes in grid)


WRONG = {
    'of the type Figure': lambda a: {'ax': a[0].figure},
    'of the type str': lambda a: {'ax': [a[0], 'b']},
    'has no Axes': lambda a: {'ax': np.array([None])},
    'only 2 panels: space-time and idleness': lambda a: {'ax': a},
    'different Axes': lambda a: {'ax': [a[0], a[0]]},
    'of one figure': lambda a: {'ax': [a[0], new_figure(2, 2).subplots()]},
    'projection polar': lambda a: {'ax': a[0].figure.add_subplot(projection='polar')},
    'size and dpi cannot': lambda a: {'ax': a[0], 'size': 4},
    'dpi cannot go with ax': lambda a: {'ax': a[0], 'dpi': 90},
    'by keyword': lambda a: {'size': a[0]},
}


@pytest.mark.parametrize('message', WRONG)
def test_a_wrong_ax_is_refused_before_anything_is_drawn(message):
    grid = new_figure(6, 2).subplots(1, 3)
    with pytest.raises(InputError, match=message):
        trace(PAIR, contacts=3).figure(**WRONG[message](grid))
    assert not any(axes.has_data() for axes in grid)
