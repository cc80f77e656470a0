"""The doors of a rehearsal: in the fleet file, in the site, and in a recording."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from fence_patrol import Door, InputError, Rehearsal, load_fleet, save_fleet
from fence_patrol.bringup.stages import stage_to_launch
from fence_patrol.files.bundled import locate
from fence_patrol.files.fleet_reader import parse_fleet
from fence_patrol.files.recording.label import Label
from fence_patrol.hardware.testbed.site import Site
from fence_patrol.options import Options

CORRIDOR = load_fleet('corridor')  # Its wall runs along y = 0.35 to x = 4.35, and then south.


def with_doors(*doors):
    return replace(CORRIDOR, rehearsal=Rehearsal(doors=doors))


def test_rays_pass_a_doorway_and_meet_its_frame_its_leaf_and_an_alcove():
    site = Site.of(
        with_doors(Door(1, 0.8, 0.2, math.pi / 4), Door(3, 1, 0.4, alcove=True)), on_board=True
    )

    def ray(x, y, angle):
        return site.cast(np.array([x, y]), np.array([angle]), np.empty((0, 3)))[0]

    north = [ray(x, 0, math.pi / 2) for x in (0.59, 0.9, 1.39, 1.41, 3)]
    assert north == approx([0.35, 0.85, 2.35, 0.35, 0.75])
    assert ray(1, 0.45, 0) == approx(0.4)
    assert [site.to_wall(x, 0.1) for x in (0, 1, 3)] == approx([0.25] * 3)


@pytest.mark.parametrize(('hinge', 'x'), [('left', 0.6), ('right', 1.4)])
@pytest.mark.parametrize(('swing', 'ys'), [(1, (0.45, 1.25)), (-1, (0.35, -0.45))])
def test_a_leaf_swings_away_from_the_track_or_towards_it(hinge, x, swing, ys):
    site = Site.of(with_doors(Door(1, 0.8, swing=swing * math.pi / 2, hinge=hinge)), True)
    assert site.leaves == approx(np.array([[(x, y) for y in ys]]))


def test_doors_and_opening_survive_a_saved_file_and_a_recording(tmp_path):
    robots = [replace(r, hardware=replace(r.hardware, opening=0.95)) for r in CORRIDOR.robots]
    fleet = replace(CORRIDOR, robots=robots)
    save_fleet(fleet, tmp_path / 'f.yaml')
    assert load_fleet(tmp_path / 'f.yaml') == fleet and len(fleet.rehearsal.doors) == 3
    site = Site.of(fleet, on_board=True)
    record = Label(fleet, 'distributed', site.kind).to_record()
    label = Label.from_record(record, Path('bag'))
    assert label.fleet == fleet
    assert Site.of_kind(label.fleet, label.site).walls == approx(site.walls)
    del record['site']
    assert Site.of_kind(fleet, Label.from_record(record, Path('bag')).site) is None


@pytest.mark.parametrize(
    ('old', 'new', 'words'),
    [
        ('swing: 1.57', 'swing: 90', 'line 25: swing is 90, more than half a turn; write radians'),
        ('at: 1.1, ', '', 'a door lacks at'),
        ('width: 0.9', 'width: 0', 'width is 0; it must be above zero'),
        ('width: 0.9', 'widht: 0.9', "did you mean 'width'"),
        ('hinge: right', 'hinge: top', 'use one of left, right'),
        ('alcove: true', 'alcove: true, swing: 1', 'an alcove has no leaf'),
        ('wall: 0.35}', 'wall: 0.35, opening: -1}', 'opening is -1; it must be from 0 to 10'),
        ('at: 5.0', 'at: 7', 'the door at 7 m is past the end of the fence'),
        ('at: 3.4', 'at: 1.8', 'the door at 1.8 m overlaps'),
        ('at: 3.4, width: 0.8', 'at: 3.9, width: 1.2', 'the door at 3.9 m reaches past a corner'),
    ],
)
def test_a_bad_door_is_refused_before_anything_starts(old, new, words):
    text = locate('corridor').read_text().replace(old, new)
    with pytest.raises(InputError, match=words):
        stage_to_launch(parse_fleet(text, 'f.yaml'), Options(rehearse=True), on_board=True)
