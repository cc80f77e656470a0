"""Write a fleet file that reads back as the same fleet."""

import dataclasses
from os import PathLike
from pathlib import Path
from typing import Any

import yaml

from fence_patrol.files.output import Output
from fence_patrol.model import checks
from fence_patrol.model.fleet import Fleet, check_fleet


def save_fleet(fleet: Fleet, path: str | Path) -> None:
    """Write a fleet file, replacing any file there only once the new one is whole."""
    check_fleet(fleet)
    checks.instance('path', path, str, PathLike)
    with Output(path) as output:
        output.draft.write_text(fleet_text(fleet), encoding='utf-8')


def fleet_text(fleet: Fleet) -> str:
    """The YAML for a fleet, without the settings that are at their defaults."""
    document = _plain(fleet)
    if fleet.incidents:
        document['incidents'] = [{'at': i.at, i.action: i.robot} for i in fleet.incidents]
    return yaml.safe_dump(document, sort_keys=False)


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        fields = ((field, getattr(value, field.name)) for field in dataclasses.fields(value))
        return {field.name: _plain(part) for field, part in fields if part != field.default}
    return [_plain(part) for part in value] if isinstance(value, tuple) else value
