"""Pick the lines that the key `feature` names, or else list them for the user.

A damaged line does no harm unless it is chosen.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from fence_patrol.files.fences import placing
from fence_patrol.files.fences.lines import Line, SurveyError
from fence_patrol.files.values import shown
from fence_patrol.model.checks import counted
from fence_patrol.model.fence import Feature, line_length

_MOST_LISTED = 100
_CHOOSE = (
    'choose one with the key feature, by its number or its name, or join several, as in '
    '"feature: [1, 2]"'
)


def choose(
    found: Sequence[Line], feature: Feature | None, units: str | None
) -> list[dict[int, Line]]:
    """For each entry of `feature`, the lines that it names, by their numbers."""
    lines = dict(enumerate(filter(_is_line, found), 1))
    if not lines:
        raise SurveyError('it holds no line, polygon, track or route of two points or more')
    if feature is None:
        return [_default_line(lines, units)]
    groups, index = [], _Index(lines)
    for word in [feature] if isinstance(feature, str) else feature:
        named = index.named(word)
        if not named:
            raise _listing(f'no line is called {shown(word)}; {_CHOOSE}', lines, units)
        if len(named) > 1 and isinstance(feature, str):
            advice = f'choose one by its number, or join them all with "feature: [{word}]"'
            raise _listing(f'{len(named)} lines are called {shown(word)}; {advice}', lines, units)
        groups.append(named)
    return groups


class Features:
    """A file's lines, under the same numbers as for `choose`, and then its single points."""

    def __init__(self, found: Sequence[Line], units: str | None) -> None:
        spots = (each for each in found if each.spot or len(each.points) == 1)
        self._lines = dict(enumerate([*filter(_is_line, found), *spots], 1))
        self._index, self._units = _Index(self._lines), units

    def named(self, feature: Feature) -> Iterator[Line]:
        """All that any entry of `feature` names."""
        for word in [feature] if isinstance(feature, str) else feature:
            if not (named := self._index.named(word)):
                problem = f'nothing is called {shown(word)}; give a name or a number of these'
                raise _listing(problem, self._lines, self._units)
            yield from named.values()


def _is_line(line: Line) -> bool:
    return not line.spot and bool(line.fault or len(line.points) > 1)


def _default_line(lines: dict[int, Line], units: str | None) -> dict[int, Line]:
    likely = [number for number, line in lines.items() if not line.on_request]
    if len(likely) != 1:
        count = f'{len(lines):,} lines' if len(lines) > 1 else 'only a line that may be no fence'
        raise _listing(f'it holds {count}; {_CHOOSE}', lines, units)
    number, line = likely[0], lines[likely[0]]
    if len(lines) > 1:
        line = line.warning(
            f'it holds {len(lines)} lines, and {shown(line.name)} is used; confirm that with '
            f'"feature: {number}", or choose another'
        )
    return {number: line}


class _Index:
    """Finds lines by any word for them, in a time that does not grow with the file."""

    def __init__(self, lines: dict[int, Line]) -> None:
        self._lines = lines
        self._found: dict[tuple[str, str], dict[int, Line]] = defaultdict(dict)
        for number, line in lines.items():
            self._found['name', _plain(line.name)][number] = line
            self._found['layer', _plain(line.layer)][number] = line
            if line.identifier is not None:
                self._found['id', f'id {line.identifier}'][number] = line
        # A bare id counts only where no id could be mistaken for a number in the list.
        self._bare_ids = not any(line.identifier in lines for line in lines.values())

    def named(self, word: str) -> dict[int, Line]:
        """A word is a name, or else a number in the list, a layer or an id, in that order."""
        word, found = _plain(word), self._found
        named = found['name', word]
        if len(named) != 1 and re.fullmatch('[0-9]{1,9}', word) and int(word) in self._lines:
            return {int(word): self._lines[int(word)]}
        identifier = f'id {word}' if self._bare_ids and not word.startswith('id ') else word
        return named or found['layer', word] or found['id', identifier]


def _plain(name: str) -> str:
    return ' '.join(name.casefold().split())


def _listing(problem: str, lines: dict[int, Line], units: str | None) -> SurveyError:
    """The error for a problem, followed by the lines to choose from."""
    rows, seen = [f'{problem}:'], dict[object, int]()
    for number, line in list(lines.items())[:_MOST_LISTED]:
        reverse_of = seen.get(tuple(line.points[::-1])) if len(line.points) > 1 else None
        seen.setdefault(tuple(line.points), number)
        reverse = f', the reverse of {reverse_of}' if reverse_of else ''
        rows.append(f'  {number}: {_label(line)}, {_size(line, units)}{reverse}')
    if len(lines) > _MOST_LISTED:
        rows.append(f'  and {len(lines) - _MOST_LISTED:,} more')
    return SurveyError('\n'.join(rows))


def _label(line: Line) -> str:
    name = shown(' '.join(line.name.split())) if line.name.strip() else 'unnamed'
    identifier = '' if line.identifier is None else f', id {line.identifier}'
    return name + identifier + f', in the layer {shown(line.layer)}' * bool(line.layer)


def _size(line: Line, units: str | None) -> str:
    try:
        line = placing.standard(line, units)
        length = line_length(placing.in_map([line], None)[0], line.polygon)
    except SurveyError as error:
        return f'unusable ({error.place}{": " * bool(error.place)}{error})'
    if len(line.points) == 1:
        return 'a point'
    count = len(line.points) - (line.polygon and line.points[0] == line.points[-1])
    points = counted(count, 'point')
    return f'a {"polygon" if line.polygon else "line"} of {points}, {length:,.1f} m'
