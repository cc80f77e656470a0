"""Write a fleet file that reads back as the same fleet."""

import dataclasses
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from os import PathLike
from pathlib import Path
from typing import Any

import yaml

from fence_patrol.errors import InputError
from fence_patrol.files import values
from fence_patrol.files.fences.shaping import CLOSED_HINT, ends_meet
from fence_patrol.files.output import Output
from fence_patrol.model import checks
from fence_patrol.model.fence import Feature, Fence
from fence_patrol.model.fleet import Fleet, check_fleet
from fence_patrol.model.robot import Robot
from fence_patrol.model.times import LONG, time_text

MAX_LISTED_POINTS = 150_000  # More might not be read back.
_LONG_TIMES = 'target_idleness', 'endurance', 'recharge'


def save_fleet(fleet: Fleet, path: str | Path) -> None:
    """Write a fleet file, replacing any file there only once the new one is whole."""
    check_fleet(fleet)
    checks.instance('path', path, str, PathLike)
    with Output(path) as output:
        output.draft.write_text(fleet_text(fleet, output.path), encoding='utf-8')


def fleet_text(fleet: Fleet, path: Path) -> str:
    """The YAML for a fleet that is kept at `path`, without the settings at their defaults."""
    if not isinstance(fleet.rule, str):
        raise InputError(
            f'a fleet file cannot hold the class {fleet.rule.__name__}, since it never runs code; '
            'save the fleet with a rule by name'
        )
    document = _plain(dataclasses.replace(fleet, fence=Fence(fleet.fence.length)))
    document['fence'] = _fence(fleet.fence, path)
    document['robots'] = list(map(_plain, _entries(fleet.robots)))
    if fleet.incidents:
        document['incidents'] = [{'at': i.at, i.action: i.robot} for i in fleet.incidents]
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
    # Writing `closed` would answer the hint in the user's place.
    undecided = not fence.closed and any(text.endswith(CLOSED_HINT) for text in fence.warnings)
    if survey and survey.points == fence.points and survey.file.is_file():
        if survey.file == path.resolve():
            raise InputError(f'cannot write {path}: the fence is in that file')
        keys = {
            'file': way_to(survey.file, path),
            'feature': _feature(survey.feature),
            'datum': survey.datum,
            'units': survey.units,
            'simplify': survey.simplify,
            'closed': None if undecided else fence.closed,
        }
        return {key: value for key, value in keys.items() if value is not None}
    if not fence.points:
        return dict(_plain(dataclasses.replace(fence, survey=None, warnings=())))
    if len(fence.points) > MAX_LISTED_POINTS:
        raise InputError(
            f'cannot write {path}: a fleet file holds up to {MAX_LISTED_POINTS:,} points; '
            'put them in a CSV file, and read that with load_fence'
        )
    stated = fence.closed or (ends_meet(fence) and not undecided)
    return {'points': list(fence.points), **({'closed': fence.closed} if stated else {})}


def _feature(feature: Feature | None) -> Any:
    """The numbers in a list are written without quotes."""
    if not isinstance(feature, tuple):
        return feature
    return tuple(int(w) if re.fullmatch('[1-9][0-9]*', w) else w for w in feature)


def _readable(time: float) -> float | str:
    """A long time with its units, if that loses nothing."""
    text = time_text(time)
    return text if time >= LONG and values.seconds('time', text) == time else time


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        fields = ((field, getattr(value, field.name)) for field in dataclasses.fields(value))
        return {
            field.name: _readable(part) if field.name in _LONG_TIMES else _plain(part)
            for field, part in fields
            if part != field.default
        }
    return [_plain(part) for part in value] if isinstance(value, tuple) else value
