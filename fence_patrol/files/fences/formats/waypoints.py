"""Nav2's waypoint files: in map metres from its RViz panel, or in degrees from its GPS logger."""

import re
from typing import Any

from fence_patrol.files.fences.formats import hemispheres
from fence_patrol.files.fences.lines import DEGREES, Line, SurveyError, check_count, point
from fence_patrol.files.yaml_tree import LineError, Node, parse
from fence_patrol.model.fence import Point

_MOST_VALUES = 3_000_000
_KEYS = (('longitude', 'latitude'), ('lon', 'lat'))


def read(text: str, units: str | None) -> list[Line]:
    """The one line through the waypoints. Numbered ones are taken by their numbers."""
    check_count(max(text.count('latitude:'), text.count('pose:')))
    try:
        root = parse(text, _MOST_VALUES)
    except LineError as error:
        raise SurveyError(str(error).partition('; it needs')[0], f'line {error.line}') from None
    listed = root.value.get('waypoints') if isinstance(root.value, dict) else None
    if listed is None or isinstance(listed.value, str):
        problem = 'a YAML fence file needs the key waypoints, with points under it'
        raise SurveyError(problem, f'line {root.line}')
    entries = _in_order(listed.value) if isinstance(listed.value, dict) else listed.value
    found = [_waypoint(entry, units) for entry in entries]
    stated = found[0][1] if found else ''
    for entry, (_, unit) in zip(entries, found):
        if (unit == DEGREES) != (stated == DEGREES):
            raise SurveyError('the waypoints mix degrees and metres', f'line {entry.line}')
    points = [each for each, _ in found]
    return [Line('', points, stated or units or 'm', assumed=not (stated or units))]


def _in_order(named: dict[str, Node]) -> list[Node]:
    numbers = [re.fullmatch(r'(?:waypoint|wp)?[ _-]?(\d{1,9})', key) for key in named]
    order = [int(number[1]) for number in numbers if number]
    nodes = list(named.values())
    if len(order) < len(nodes):
        return nodes
    return [node for _, node in sorted(zip(order, nodes), key=lambda pair: pair[0])]


def _waypoint(entry: Node, units: str | None) -> tuple[Point, str]:
    """A point, and its unit if the file implies one. A ROS pose is in metres."""
    place, value, unit = f'line {entry.line}', entry.value, ''
    while isinstance(value, dict) and (inner := value.get('pose') or value.get('position')):
        value, unit = inner.value, 'm'
    if unit and isinstance(value, list) and len(value) in (2, 3):
        return point(place, value[0].value, value[1].value, degrees=False), unit
    keys = {k: node.value for k, node in value.items()} if isinstance(value, dict) else {}
    for first, second in _KEYS:
        if first in keys and second in keys:
            return _on_the_globe(place, keys, first, second), DEGREES
    if 'x' in keys and 'y' in keys:
        return point(place, keys['x'], keys['y'], units == DEGREES and not unit), unit
    raise SurveyError('a waypoint needs latitude and longitude, or pose: [x, y, z]', place)


def _on_the_globe(place: str, keys: dict[str, Any], *names: str) -> Point:
    angles = []
    for axis, name in zip(hemispheres.AXES, names):
        labelled = (str(v) for key, v in keys.items() if hemispheres.is_label(axis, key))
        letters = (word for word in labelled if hemispheres.sign_of(axis, word))
        angles.append(hemispheres.angle(place, axis, str(keys[name]), next(letters, '')))
    return point(place, angles[0], angles[1], degrees=True)
