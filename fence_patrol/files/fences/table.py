"""CSV files, as spreadsheets and loggers save them."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass

from fence_patrol.files.fences.lines import NUMBER, Line, SurveyError, check_count, point
from fence_patrol.files.values import shown
from fence_patrol.model.fence import Point

_TITLE_ROWS = 100
_LONGEST_HEADER = 20_000
_DELIMITERS = ('\t', ';', '|', ',', ' ')
_AXES = {
    **dict.fromkeys(('x', 'east', 'easting'), 'x'),
    **dict.fromkeys(('y', 'north', 'northing'), 'y'),
    **dict.fromkeys(('lon', 'lng', 'long', 'longitude'), 'longitude'),
    **dict.fromkeys(('lat', 'latitude'), 'latitude'),
}
_METRES = ('m', 'meter', 'meters', 'metre', 'metres')
_DEGREES = ('deg', 'degree', 'degrees', 'dd', 'wgs')
_OTHER_UNITS = ('mm', 'cm', 'km', 'ft', 'feet', 'in', 'px', 'rad', 'radians')
_HEMISPHERES = {'longitude': {'E': '', 'W': '-'}, 'latitude': {'N': '', 'S': '-'}}
_SMALLEST_SITE = 0.5  # metres; a smaller one, in columns without a unit, is likely in degrees


@dataclass(frozen=True)
class _Header:
    row: int
    delimiter: str
    cells: list[str]
    columns: dict[str, int]  # x and y, or longitude and latitude
    has_unit: bool


def read(text: str) -> list[Line]:
    """The one line that the rows make, in their order."""
    check_count(text.count('\n') // 2 - _TITLE_ROWS)
    rows = text.split('\n')
    header = _find_header(rows)
    points = list(_points(rows, header))
    if 'x' in header.columns and not header.has_unit and _may_be_degrees(points):
        raise SurveyError(
            f'line {header.row + 1}',
            'x and y could be metres or degrees; call them longitude and latitude, or "x (m)" '
            'and "y (m)"',
        )
    return [Line('', points, 'longitude' in header.columns)]


def _find_header(rows: list[str]) -> _Header:
    filled = [number for number, row in enumerate(rows[: 10 * _TITLE_ROWS]) if row.strip()]
    for number in filled[:_TITLE_ROWS]:
        for delimiter in _DELIMITERS:
            _, cells = next(_cells([rows[number][:_LONGEST_HEADER]], delimiter, number))
            # Between spaces, a title such as "the x and y of it" would pass for a header.
            following = next((rows[n].split() for n in filled if n > number), [])
            if delimiter == ' ' and len(following) != len(rows[number].lstrip('# ').split()):
                continue
            if header := _header(number, delimiter, cells):
                return header
    raise SurveyError(
        f'line {filled[0] + 1 if filled else 1}',
        'no header says which columns are metres or degrees, and in which order; name them x and '
        'y, or latitude and longitude',
    )


def _header(row: int, delimiter: str, cells: list[str]) -> _Header | None:
    cells = cells[1:] if cells[:1] == ['#'] and delimiter == ' ' else cells
    found: dict[str, list[tuple[int, list[str]]]] = {}
    for column, cell in enumerate(cells):
        words = re.findall(r'[a-z]+', cell.lower().replace('°', ' deg '))
        axes = {_AXES[word] for word in words if word in _AXES}
        if len(axes) == 1 and len(words) <= 4:
            found.setdefault(axes.pop(), []).append((column, words))
    pair = next((p for p in (('longitude', 'latitude'), ('x', 'y')) if set(p) <= set(found)), None)
    if pair is None:
        return None
    first, second = (_best(row, cells, found[axis]) for axis in pair)
    units = {*first[1], *second[1]}
    if wrong := units.intersection(_OTHER_UNITS):
        raise SurveyError(f'line {row + 1}', f'the unit is {min(wrong)}; use metres or degrees')
    if pair[0] == 'x' and units.intersection(_DEGREES):
        raise SurveyError(
            f'line {row + 1}', 'say which of x and y is latitude, and which longitude'
        )
    columns = dict(zip(pair, (first[0], second[0])))
    return _Header(row, delimiter, cells, columns, bool(units.intersection(_METRES)))


def _best(row: int, cells: list[str], found: list[tuple[int, list[str]]]) -> tuple[int, list[str]]:
    """Of the columns that name one axis, the one that says no more than that and its unit."""
    plain = [f for f in found if sum(w not in (*_METRES, *_DEGREES) for w in f[1]) == 1] or found
    if len(plain) > 1:
        names = ' and '.join(shown(cells[column]) for column, _ in plain[:2])
        raise SurveyError(f'line {row + 1}', f'{names} could both be meant; rename one')
    return plain[0]


def _cells(rows: list[str], delimiter: str, skipped: int) -> Iterator[tuple[str, list[str]]]:
    reader = csv.reader(rows, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield f'line {skipped + reader.line_num}', [cell.strip() for cell in cells]
    except csv.Error as error:
        problem = f'this is not valid CSV ({error})'
        raise SurveyError(f'line {skipped + reader.line_num}', problem) from None


def _points(rows: list[str], header: _Header) -> Iterator[Point]:
    count, degrees = 0, 'longitude' in header.columns
    for place, cells in _cells(rows[header.row + 1 :], header.delimiter, header.row + 1):
        if not any(cells) or cells == header.cells or cells[0].startswith('# '):
            continue
        if any(cells[len(header.cells) :]):
            advice = 'with decimal commas, separate the columns by semicolons'
            raise SurveyError(place, f'this row has more cells than the header; {advice}')
        if cells[0].lower() in ('total', 'sum', 'average', 'mean'):
            raise SurveyError(place, f'this row is a {cells[0].lower()} and no point; remove it')
        cells += [''] * len(header.cells)
        first, second = (
            _decimal(place, axis, cells[column], header) for axis, column in header.columns.items()
        )
        yield point(place, first, second, degrees)
        check_count(count := count + 1)


def _decimal(place: str, axis: str, cell: str, header: _Header) -> str:
    """A cell as a plain decimal number, if it is one."""
    plain = cell.lstrip("'").replace(',', '.')
    if axis in _HEMISPHERES:
        sign = _HEMISPHERES[axis].get(plain[-1:].upper())
        plain = (plain if sign is None else sign + plain[:-1]).rstrip('° ')
    elif header.delimiter == ',' and re.fullmatch(r'-?[1-9]\d{0,2},\d{3}', cell):
        raise SurveyError(place, f'the comma in {shown(cell)} may mark thousands or decimals')
    else:
        plain = plain.removesuffix('m').rstrip()
    return plain if NUMBER.fullmatch(plain) else cell


def _may_be_degrees(points: list[Point]) -> bool:
    if len(set(points[:1000])) < 2 or not any(points[0]):
        return False
    xs, ys = zip(*points)
    extent = max(max(xs) - min(xs), max(ys) - min(ys))
    across_the_date_line = all(179 < abs(x) <= 180 for x in xs) and max(ys) - min(ys) < 1
    small = extent < _SMALLEST_SITE or across_the_date_line
    return small and max(map(abs, xs + ys)) <= 180
