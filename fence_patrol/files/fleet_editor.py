"""Change the robots of a fleet file, and leave its comments and its layout as they are."""

import re
from contextlib import suppress

from fence_patrol.errors import InputError
from fence_patrol.files.fleet_reader import parse_fleet, parse_robots
from fence_patrol.files.fleet_writer import fleet_text
from fence_patrol.files.yaml_editor import Change, edited, outline
from fence_patrol.model.fleet import Fleet

_KEYS = ('patrol_speed', 'walk_speed', 'start', 'start_state')
_PASSES = 4  # A change to an anchor reaches its aliases, which the next pass puts right.


def revised(text: str, source: str, fleet: Fleet) -> str:
    """The file `text`, changed to describe `fleet`, whose robots have other speeds or starts.

    If no edit in place can say that, the file is written anew, below all its comments.
    """
    new = text
    with suppress(InputError):
        for _ in range(_PASSES):
            if not (changes := _changes(new, fleet)):
                break
            new = edited(new, changes)
        if parse_fleet(new, source) == fleet:
            return new
    comments = re.findall(r'(?:^|[ \t])(#.*\n)', text + '\n', re.MULTILINE)
    return ''.join(comments) + fleet_text(fleet)


def _changes(text: str, fleet: Fleet) -> list[Change]:
    wanted = {robot.name: robot for robot in fleet.robots}
    entries = outline(text).get('robots').entries
    changes: list[Change] = []
    for entry, robot in zip(entries, parse_robots(text)):
        values = {key: getattr(wanted[robot.name], key) for key in _KEYS}
        if differing := {k: str(v) for k, v in values.items() if v != getattr(robot, k)}:
            changes.append((entry, differing))
    return changes
