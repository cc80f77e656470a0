"""A run's paths as arrays, and its plot as a figure."""

import numpy as np
from pytest import approx
from support.fleets import contacts_of

from fence_patrol import load_fleet, simulate, trace
from fence_patrol.monitor.traces.history import History


def test_the_paths_pass_through_every_contact_however_long_the_run(monkeypatch):
    monkeypatch.setitem(History.__init__.__kwdefaults__, 'most_moves', 1)
    fleet = load_fleet('default')
    run, contacts = trace(fleet, contacts=300), contacts_of(fleet, contacts=300)
    assert run.summary == simulate(fleet, contacts=300)
    for contact, places in zip(contacts, run.positions([each.time for each in contacts])):
        for name in {contact.left, contact.right} - {'end'}:
            assert places[fleet.names.index(name)] == approx(contact.position)
    for time, position, velocity in (path.T for path in run.paths.values()):
        assert (time[0], time[-1]) == (0, run.summary.duration)
        assert np.diff(position) == approx(velocity[:-1] * np.diff(time))


def test_a_robot_has_no_position_off_the_fence_or_outside_the_run():
    run = trace(load_fleet('leave_and_return'), duration=310, rule='creep')
    missing = np.isnan(run.positions([-1, 139, 141, 299, 301, 311]))
    assert missing.sum(axis=1).tolist() == [4, 0, 1, 1, 0, 4] and missing[2, 1]


def test_circling_robots_stay_on_the_fence():
    fleet = load_fleet('compound')
    places = trace(fleet, mode='circling', duration=900).positions(np.linspace(0, 900, 99))
    assert 0 <= places.min() < places.max() < fleet.fence.length


def test_the_figure_has_the_size_asked_for_and_shows_in_a_notebook():
    figure = trace(load_fleet('default'), duration=30).figure((6, 4), dpi=50)
    assert figure.canvas.get_width_height() == (300, 200)
    assert figure._repr_png_().startswith(b'\x89PNG')
