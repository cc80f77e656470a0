"""Fences of any shape."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from support.fleets import contacts_of, random_fleet

from fence_patrol import Fence, InputError, load_fleet, save_fleet, simulate

ELL = [(0, 0), (4, 0), (4, 3)]


@pytest.mark.parametrize('mode', ['distributed', 'centralized', 'delivery'])
@pytest.mark.parametrize('closed', [False, True])
def test_a_bent_fence_has_the_contacts_of_a_straight_one_bit_for_bit(mode, closed):
    bent = Fence(points=np.random.default_rng(1).normal(size=(30, 2)), closed=closed)
    fleet = replace(random_fleet(3, monotone=True, bodies=True), fence=bent)
    straight, how = replace(fleet, fence=Fence(bent.length)), {'mode': mode, 'duration': 2000}
    assert contacts_of(fleet, **how) == contacts_of(straight, **how) != []
    assert simulate(fleet, **how).idleness == simulate(straight, **how).idleness


def test_a_stretch_bends_at_the_corners_in_it_also_past_the_first_point_of_a_ring():
    line, ring = Fence(points=ELL).geometry, Fence(points=ELL, closed=True).geometry
    assert line.stretch(1, 3, 100) == approx(np.array([(1, 0), (3, 0)]))
    assert line.stretch(4, 8, 100) == approx(np.array([(4, 0), (4, 3), (4, 4)]))
    assert ring.stretch(7, 17, 100) == approx(np.array([(4, 3), (0, 0), (4, 0), (4, 1)]))


def test_distances_become_poses():
    line, ring = Fence(points=ELL), Fence(points=[*ELL, (4, 3), (0, 0)], closed=True)
    assert (line.length, ring.length, replace(line, closed=True).length) == (7, 12, 12)
    assert line.geometry.pose(5) == approx((4, 1, math.pi / 2))
    assert line.geometry.pose(-1) == approx((-1, 0, 0))
    assert ring.geometry.pose(9.5)[:2] == ring.geometry.pose(21.5)[:2] == approx((2, 1.5))
    assert Fence(2, (1, 1), math.pi / 2).geometry.pose(2) == approx((1, 3, math.pi / 2))


def test_a_closed_length_is_a_circle():
    circle = Fence(math.tau, (1, 1), closed=True).geometry
    assert circle.xy(np.array([0, math.pi / 2, math.pi])) == approx(
        np.array([[1, 1], [2, 2], [1, 3]])
    )


@pytest.mark.parametrize(
    ('fields', 'words'),
    [
        ({}, 'needs a length, or 2 different points'),
        ({'points': [(1, 1), (1, 1)]}, 'this has 1'),
        ({'points': ELL[:2], 'closed': True}, 'needs 3 different points'),
        ({'points': ELL, 'length': 5}, 'a length of their own'),
        ({'points': ELL, 'heading': 1}, 'in the map already'),
        ({'points': [(0, 0), (1, math.nan)]}, 'point 2 is nan'),
        ({'points': [(0, 0), (1, 2, 3)]}, 'write two numbers'),
        ({'points': [(0, 0), ('1', 2)]}, 'not a number'),
        ({'length': 1, 'closed': 'yes'}, 'must be of type bool'),
    ],
)
def test_a_bad_fence_is_refused(fields, words):
    with pytest.raises(InputError, match=words):
        Fence(**fields)


@pytest.mark.parametrize(
    'fence', [Fence(points=ELL), Fence(points=ELL, closed=True), Fence(9, (1, 2), 3, closed=True)]
)
def test_every_shape_is_saved_and_read_back(fence, tmp_path):
    fleet = replace(random_fleet(1), fence=fence)
    save_fleet(fleet, tmp_path / 'f.yaml')
    assert load_fleet(tmp_path / 'f.yaml') == fleet
