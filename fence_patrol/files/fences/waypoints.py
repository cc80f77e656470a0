"""Nav2's waypoint files: in map metres from its RViz panel, or in degrees from its GPS logger."""

import re

from fence_patrol.files.fences.lines import Line, SurveyError, check_count, point
from fence_patrol.files.yaml_tree import LineError, Node, parse
from fence_patrol.model.fence import Point

_MOST_VALUES = 3_000_000
_KEYS = (('longitude', 'latitude', True), ('lon', 'lat', True), ('x', 'y', False))


def read(text: str) -> list[Line]:
    """The one line through the waypoints. Numbered ones are taken by their numbers."""
    check_count(max(text.count('latitude:'), text.count('pose:')))
    try:
        root = parse(text, _MOST_VALUES)
    except LineError as error:
        raise SurveyError(f'line {error.line}', str(error).partition('; it needs')[0]) from None
    listed = root.value.get('waypoints') if isinstance(root.value, dict) else None
    if listed is None or isinstance(listed.value, str):
        raise SurveyError(f'line {root.line}', 'it needs the key waypoints, with points under it')
    entries = _in_order(listed.value) if isinstance(listed.value, dict) else listed.value
    found = [_waypoint(entry) for entry in entries]
    for entry, (_, degrees) in zip(entries, found):
        if degrees != found[0][1]:
            raise SurveyError(f'line {entry.line}', 'the waypoints mix degrees and metres')
    return [Line('', [each for each, _ in found], any(degrees for _, degrees in found))]


def _in_order(named: dict[str, Node]) -> list[Node]:
    numbers = [re.fullmatch(r'(?:waypoint|wp)?[ _-]?(\d{1,9})', key) for key in named]
    order = [int(number[1]) for number in numbers if number]
    nodes = list(named.values())
    if len(order) < len(nodes):
        return nodes
    return [node for _, node in sorted(zip(order, nodes), key=lambda pair: pair[0])]


def _waypoint(entry: Node) -> tuple[Point, bool]:
    """A point, and whether it is in degrees."""
    place, value, posed = f'line {entry.line}', entry.value, False
    while isinstance(value, dict) and (inner := value.get('pose') or value.get('position')):
        value, posed = inner.value, True
    if posed and isinstance(value, list) and len(value) in (2, 3):
        return point(place, value[0].value, value[1].value, degrees=False), False
    for first, second, degrees in _KEYS:
        if isinstance(value, dict) and first in value and second in value:
            return point(place, value[first].value, value[second].value, degrees), degrees
    raise SurveyError(place, 'a waypoint needs latitude and longitude, or pose: [x, y, z]')
