"""Runs whose outcome is known in closed form."""

from dataclasses import replace

import pytest
from pytest import approx
from support.fleets import PILE_UP, THREE, contacts_of, make_fleet, meetings_of

from fence_patrol import load_fleet, plan, simulate


def test_three_robots_have_this_partition():
    found = plan(make_fleet(THREE))
    assert found.optimal_idleness == approx(357 / 475, rel=1e-14)
    assert found.partition == approx((0, 238 / 475, 391 / 475, 1), rel=1e-14)


def test_algorithm_3_begins_with_these_contacts():
    found = contacts_of(make_fleet(THREE), contacts=5)
    assert [c.time for c in found] == approx([1, 6 / 5, 84 / 65, 357 / 260, 8 / 5], rel=1e-14)
    assert [c.position for c in found] == approx([0, 2 / 5, 44 / 65, 1, 0], rel=1e-14)
    assert [c[1:3] for c in found[:4]] == [
        ('end', 'r1'),
        ('r1', 'r2'),
        ('r2', 'r3'),
        ('r3', 'end'),
    ]


def test_algorithm_3_settles_and_delivers_at_the_optimum():
    summary = simulate(make_fleet(THREE))
    assert summary.idleness == approx(357 / 475, rel=1e-12)
    assert summary.delivery_interval == approx(357 / 475, rel=1e-12)
    assert summary.worst_idleness == approx(357 / 260)


def test_algorithm_2_meets_ever_closer_to_the_cut():
    fleet = load_fleet('algorithm2')
    meetings = meetings_of(fleet, contacts=150)
    assert meetings[:3] == approx([2 / 3, 16 / 27, 149 / 243], rel=1e-14)
    assert meetings[-1] == approx(14 / 23, rel=1e-12)
    assert simulate(fleet).idleness == approx(21 / 23, rel=1e-12)


def test_algorithm_2_settles_if_one_robot_starts_late():
    late = make_fleet(
        THREE[:2],
        incidents=[(0, 'stall', 'r2'), (0.4, 'restore', 'r2')],
        patrol_direction=['right', 'left'],
        start=[0, 1],
    )
    assert simulate(late).idleness == approx(21 / 23, rel=1e-12)


def test_figure_2_alternates_for_ever():
    fleet = load_fleet('figure2')
    assert meetings_of(fleet, contacts=60) == approx([2 / 9, 5 / 9] * 10, rel=1e-12)
    summary = simulate(fleet)
    assert (summary.idleness, summary.optimal_idleness) == approx((11 / 36, 77 / 360), rel=1e-12)


def test_a_jam_at_one_instant_is_reported():
    jam = simulate(make_fleet([(0.5, 2), (0.8, 1.5)], start=[0.5, 0.6])).jam
    assert (jam.time, jam.position, jam.robots) == (approx(1 / 3), approx(1 / 3), ('r1', 'r2'))


def test_retreat_gets_past_that_jam():
    fleet = make_fleet([(0.5, 2), (0.8, 1.5)], rule='retreat', start=[0.5, 0.6])
    assert simulate(fleet).jam is None


def test_a_jam_at_shrinking_intervals_is_reported():
    jam = simulate(make_fleet(PILE_UP)).jam
    assert (jam.time, jam.position) == approx((1.79964539007, 0), abs=1e-10)


def test_a_robot_shut_in_a_hair_of_fence_is_a_jam_and_no_hang():
    fleet = make_fleet(THREE[:2], incidents=[(0, 'stall', 'r2')], start=[0, 1e-9])
    assert 'r1' in simulate(fleet).jam.robots


@pytest.mark.parametrize('size', [4, 40])
def test_identical_robots_that_start_together_stay_together(size):
    summary = simulate(make_fleet([(0.1, 0.22)] * size), duration=400)
    assert summary.jam is None
    assert summary.idleness == approx(1 / 0.1 + 1 / 0.22)


def test_robots_without_starts_line_up_by_falling_patrol_speed():
    fleet = make_fleet(THREE, body_length=0.1)
    shuffled = replace(fleet, robots=fleet.robots[::-1])
    assert shuffled.names == ['r1', 'r2', 'r3']
    assert shuffled.starts() == approx([0.75, 0.85, 0.95])
