"""A changed fleet file keeps its comments."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from fence_patrol.files.fleet_editor import revised
from fence_patrol.files.fleet_reader import parse_fleet

TEXTS = {
    'block': """
  - name: a  # the old one, für alle Fälle
    patrol_speed: 1/10  # measured
    walk_speed: 0.2
  # on loan
  - name: b
    patrol_speed: 0.1
    Walk_Speed: "0.2 m/s"  # last""",
    'flow': """
  - {name: a, patrol_speed: 0.1, walk_speed: 0.2}  # café
  - {patrol_speed: 0.1,  # measured
     walk_speed: 0.2}
""",
    'aliases': """
  - &burger {patrol_speed: 0.1, walk_speed: 0.2}  # one
  - *burger  # two
""",
    'merged': """
  - &burger
    patrol_speed: &slow 0.1  # one
    walk_speed: 0.2
  - {<<: *burger, patrol_speed: *slow}  # two
""",
}


@pytest.mark.parametrize('style', TEXTS)
def test_every_comment_stays_on_its_line(style):
    text = '# Our lab\nfence: {length: 4}  # metres\nrobots:' + TEXTS[style]
    fleet = parse_fleet(text, 'f')
    first, second = fleet.robots
    robots = [
        replace(first, patrol_speed=0.09, start=3.0),
        replace(second, walk_speed=0.15, start=1.0, start_state='walking'),
    ]
    wanted = replace(fleet, robots=robots)
    new = revised(text, Path('f'), wanted)
    assert parse_fleet(new, 'f') == wanted
    assert re.findall(r'(\S?) *(#.*)', new.replace('}', '0'))[:2] == [
        ('', '# Our lab'),
        ('0', '# metres'),
    ]
    assert re.findall('#.*', new) == re.findall('#.*', text)
    assert revised(text, Path('f'), fleet) == text
