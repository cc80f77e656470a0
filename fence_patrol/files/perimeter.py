"""Read a fence and its targets, without the robots: from a fleet file, or from a survey file."""

import os
import re
from collections.abc import Container
from contextlib import suppress
from pathlib import Path

from fence_patrol.errors import FleetError, InputError, warn_about_fence
from fence_patrol.files.bundled import locate
from fence_patrol.files.fleet_reader import SURVEYS, parse_perimeter
from fence_patrol.files.text import read_text
from fence_patrol.files.yaml_tree import parse
from fence_patrol.files.yaml_values import as_mapping
from fence_patrol.model.checks import instance
from fence_patrol.model.perimeter import Perimeter
from fence_patrol.model.targets import Targets

_EXAMPLES = {'feature': 'feature: 1', 'units': 'units: m'}


def load_perimeter(path: str | Path) -> Perimeter:
    """Read a fleet file, which needs no robots, a bundled fleet, or a survey file with no target.

    Each of its fence's `warnings` is also issued as a Python warning.
    """
    instance('site', path, str, os.PathLike, hint=', a path or the name of a bundled fleet')
    file = locate(path)
    found = _surveyed(file) if _is_survey(file) else parse_perimeter(read_text(file), str(file))
    warn_about_fence(found.fence.warnings)
    return found


def _is_survey(file: Path) -> bool:
    """Either kind of file may be YAML or JSON, so there the keys decide."""
    if file.suffix.lower() in SURVEYS:
        return True
    keys: Container[str] = ()
    with suppress(InputError):
        keys = as_mapping('the file', parse(read_text(file)))
    is_yaml = file.suffix.lower() in ('.yaml', '.yml')
    return 'fence' not in keys and ('waypoints' in keys or not is_yaml)


def _surveyed(file: Path) -> Perimeter:
    from fence_patrol.files.fences.survey import read_fence  # Its libraries are slow to load.

    try:
        fence = read_fence(file)
    except FleetError as error:
        if not (keys := re.findall('(?:key |")(feature|units)', str(error))):
            raise
        raise InputError(
            f'{error}\nThat key goes in a fleet file. Write one beside the survey file, and give '
            f'it in its place:\n  fence: {{file: "{file.name}", {_EXAMPLES[keys[0]]}}}\n'
            '  target_idleness: 15min'
        ) from None
    return Perimeter(fence, Targets(fence.length))
