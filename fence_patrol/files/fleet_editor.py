"""Change the robots of a fleet file, and leave its comments and its layout as they are."""

import json
import re
from contextlib import suppress
from pathlib import Path

from fence_patrol.errors import InputError
from fence_patrol.files.fleet_reader import parse_fleet, parse_robots
from fence_patrol.files.fleet_writer import fleet_text, way_to
from fence_patrol.files.yaml_editor import Change, edited, outline
from fence_patrol.model.fleet import Fleet

_KEYS = ('patrol_speed', 'walk_speed', 'start', 'start_state')
_PASSES = 4  # A change to an anchor reaches its aliases, which the next pass puts right.


def revised(text: str, path: Path, fleet: Fleet) -> str:
    """The file `text`, changed to stand at `path` and to have the speeds and starts of `fleet`.

    If no edit in place can say that, the file is written anew, below all its comments. That is
    so if the robots of one `count` come to differ.
    """
    new = text
    with suppress(InputError):
        if survey := fleet.fence.survey:
            new = _pointing_at(new, way_to(survey.file, path))
        for _ in range(_PASSES):
            if not (changes := _changes(new, fleet)):
                break
            new = edited(new, changes)
        if parse_fleet(new, str(path)) == fleet:
            return new
    comments = re.findall(r'(?:^|[ \t])(#.*\n)', text + '\n', re.MULTILINE)
    return ''.join(comments) + fleet_text(fleet, path)


def _pointing_at(text: str, file: str) -> str:
    fence = outline(text).get('fence')
    if getattr(fence.get('file').event, 'value', '').startswith(('/', '~')):
        return text
    name = file if re.fullmatch(r'[\w./][\w./-]*', file) else json.dumps(file, ensure_ascii=False)
    return edited(text, [(fence, {'file': name})])


def _changes(text: str, fleet: Fleet) -> list[Change]:
    wanted = {robot.name: robot for robot in fleet.robots}
    entries = outline(text).get('robots').entries
    changes: list[Change] = []
    for entry, (robot, *_) in zip(entries, parse_robots(text)):
        values = {key: getattr(wanted[robot.name], key) for key in _KEYS}
        if differing := {k: str(v) for k, v in values.items() if v != getattr(robot, k)}:
            changes.append((entry, differing))
    return changes
