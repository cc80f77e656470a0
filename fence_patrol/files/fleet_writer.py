"""Write a fleet file that reads back as the same fleet."""

import dataclasses
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from pathlib import Path
from typing import Any

import yaml

from fence_patrol.errors import InputError
from fence_patrol.files.fences.shaping import CLOSED_HINT, ends_meet
from fence_patrol.files.fleet_schema import FENCE, FLEET, ROBOT, SHAPES, Schema
from fence_patrol.files.output import Output
from fence_patrol.files.yaml_values import Codec
from fence_patrol.model import checks
from fence_patrol.model.fence import Fence
from fence_patrol.model.fleet import Fleet, check_fleet
from fence_patrol.model.robot import Robot

MAX_LISTED_POINTS = 150_000  # More might not be read back.


def save_fleet(fleet: Fleet, path: str | Path) -> None:
    """Write a fleet file, replacing any file there only once the new one is whole."""
    check_fleet(fleet)
    checks.instance('path', path, str, os.PathLike)
    with Output(path) as output:
        output.write_text(fleet_text(fleet, output.path))


def fleet_text(fleet: Fleet, path: Path) -> str:
    """The YAML for a fleet that is kept at `path`, without the settings at their defaults."""
    if not isinstance(fleet.rule, str):
        raise InputError(
            f'a fleet file cannot hold the class {fleet.rule.__name__}, since it never runs code; '
            'save the fleet with a rule by name'
        )
    fence = _fence(fleet.fence, path)
    document = _mapping(
        FLEET,
        fleet if 'file' in fence else fleet.without_landmarks(),
        fence=fence,
        robots=_value(ROBOT, _entries(fleet.robots)),
        incidents=[{'at': each.at, each.action: each.robot} for each in fleet.incidents],
    )
    return yaml.dump(document, Dumper=_Dumper, sort_keys=False, allow_unicode=True)


def way_to(file: Path, fleet_file: Path) -> str:
    """How a fleet file should name its fence file: relatively, if they are on one branch."""
    folder = fleet_file.resolve().parent
    related = file.parts[:2] == folder.parts[:2]
    return os.path.relpath(file, folder) if related else str(file)


class _Dumper(yaml.SafeDumper):
    """Writes a tuple, such as a point, on one line."""


_Dumper.add_representer(
    tuple, lambda dumper, pair: dumper.represent_sequence('tag:yaml.org,2002:seq', pair, True)
)


def _entries(robots: Sequence[Robot]) -> Iterator[Robot]:
    """One entry with a `count` for the robots of a kind, where that reads back as the same."""
    for kind, members in groupby(robots, lambda robot: robot.kind):
        group = list(members)
        with suppress(InputError):
            if kind:
                base = group[0].hardware and group[0].hardware.for_robot(kind, group[0].ros_name)
                own: dict[str, Any] = {'name': kind, 'count': len(group), 'hardware': base}
                entry = dataclasses.replace(group[0], kind=None, **own)
                group = [entry] if entry.numbered() == group else group
        yield from group


def _fence(fence: Fence, path: Path) -> dict[str, Any]:
    survey = fence.survey
    if survey and survey.line and survey.line.closed != fence.closed:
        survey = None  # Read again, its offset would give another line.
    # Writing `closed` would answer the hint in the user's place.
    undecided = not fence.closed and any(text.endswith(CLOSED_HINT) for text in fence.warnings)
    if survey and survey.points == fence.points and survey.file.is_file():
        if survey.file == path.resolve():
            raise InputError(f'cannot write {path}: the fence is in that file')
        settings = {key: getattr(survey, key) for key in SHAPES['file']}
        settings['closed'] = None if undecided else fence.closed
        keys = {k: _value(FENCE.keys[k], v) for k, v in settings.items() if v is not None}
        return {'file': way_to(survey.file, path), **keys}
    if not fence.points:
        return _mapping(FENCE, fence)
    if len(fence.points) > MAX_LISTED_POINTS:
        raise InputError(
            f'cannot write {path}: a fleet file holds up to {MAX_LISTED_POINTS:,} points; '
            'put them in a CSV file, and read that with load_fence'
        )
    stated = fence.closed or (ends_meet(fence) and not undecided)
    return {'points': list(fence.points), **({'closed': fence.closed} if stated else {})}


def _mapping(schema: Schema, record: Any, **written: Any) -> dict[str, Any]:
    """A record's keys that are not at their defaults. Some may have been `written` already."""
    mapping = {}
    for field in dataclasses.fields(record):
        key, value = field.name.rstrip('_'), getattr(record, field.name)
        if key in schema.keys and value != field.default:
            mapping[key] = written.get(key) or _value(schema.keys[key], value)
    return mapping


def _value(form: Codec | Schema, value: Any) -> Any:
    if isinstance(form, Codec):
        return form.write(value)
    return [_mapping(form, each) for each in value] if form.entry else _mapping(form, value)
