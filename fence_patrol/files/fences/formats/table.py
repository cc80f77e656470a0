"""CSV files, as spreadsheets and loggers save them."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from fence_patrol.files.fences import plausibility, units
from fence_patrol.files.fences.formats import hemispheres, table_header
from fence_patrol.files.fences.formats.table_header import Column
from fence_patrol.files.fences.lines import DEGREES, NUMBER, Line, SurveyError, check_count, point
from fence_patrol.files.values import shown
from fence_patrol.model.fence import Point

TableLine = tuple[str, list[str]]  # its place, and its cells

_TITLE_ROWS = 100
_LONGEST_HEADER = 20_000
_DELIMITERS = ('\t', ';', '|', ',', ' ')
_WITH_UNIT = re.compile(r'(.*[\d.]) ?([a-zA-Z][a-zA-Z ]*)')
_ABOUT_UNITS = re.compile(r'\b(units?|in)\b|\(', re.IGNORECASE)
_QUANTITY = re.compile(r'\d[ -]?[^\W\d]+')  # "A 6 ft fence" says nothing about the columns.


@dataclass(frozen=True)
class _Header:
    row: int
    delimiter: str
    cells: list[str]
    columns: tuple[Column, Column]


def read(text: str, given: str | None) -> list[Line]:
    """The one line that the rows make, in their order. `given` is the key `units`."""
    check_count(text.count('\n') // 2 - _TITLE_ROWS)
    texts = text.split('\n')
    header = _find_header(texts, given)
    place, rows = f'line {header.row + 1}', list(_rows(texts, header))
    stated = table_header.stated_unit(place, header.columns, given)
    if stated and given and not units.agree(stated, given):
        raise units.conflict(stated, given)
    unit = given or stated or 'm'
    if unit == DEGREES:
        return [_on_the_globe(rows, header)]
    points = list(_in_the_plane(rows, header, unit))
    warnings = _thousands_warnings(rows, header)
    if stated or given:
        return [Line('', points, unit, warnings=warnings)]
    _refuse_other_units(texts[: header.row], rows, header)
    if plausibility.may_be_degrees(points):
        advice = 'add "units: m", or "units: degrees" if x is the longitude'
        raise SurveyError(f'x and y could be metres or degrees; {advice}', place)
    return [Line('', points, unit, warnings=warnings + table_header.unit_warnings(header.columns))]


def possible_headers(texts: list[str]) -> Iterator[tuple[int, str, list[str]]]:
    """The index, the delimiter and the cells of each of the first lines, split in each way."""
    filled = [number for number, row in enumerate(texts[: 10 * _TITLE_ROWS]) if row.strip()]
    for number in filled[:_TITLE_ROWS]:
        for delimiter in _DELIMITERS:
            _, cells = next(_cells([texts[number][:_LONGEST_HEADER]], delimiter, number))
            # Between spaces, a title such as "the x and y of it" would pass for a header.
            following = next((texts[n].split() for n in filled if n > number), [])
            if delimiter == ' ' and len(following) != len(texts[number].lstrip('# ').split()):
                continue
            yield (
                number,
                delimiter,
                cells[1:] if cells[:1] == ['#'] and delimiter == ' ' else cells,
            )


def _find_header(texts: list[str], given: str | None) -> _Header:
    for number, delimiter, cells in possible_headers(texts):
        if columns := table_header.find_columns(f'line {number + 1}', cells, given):
            return _Header(number, delimiter, cells, columns)
    raise SurveyError(
        'no header says which columns hold the points; if this is a table, add a first row that '
        'names them x and y, or latitude and longitude',
        f'line {next((n for n, text in enumerate(texts, 1) if text.strip()), 1)}',
    )


def _cells(texts: list[str], delimiter: str, skipped: int) -> Iterator[TableLine]:
    reader = csv.reader(texts, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield f'line {skipped + reader.line_num}', [cell.strip() for cell in cells]
    except csv.Error as error:
        problem = f'this is not valid CSV ({error})'
        raise SurveyError(problem, f'line {skipped + reader.line_num}') from None


def _records(texts: list[str], header: _Header) -> Iterator[TableLine]:
    """A quoted cell may go on over several lines, but a stray quote must not hide later points."""
    starts = [header.row + 1]
    if any(text.count('"') % 2 for text in texts):
        starts += (n for n in range(header.row + 2, len(texts)) if _is_a_point(texts[n], header))
    for start, end in pairwise([*starts, len(texts)]):
        yield from _cells(texts[start:end], header.delimiter, start)


def _is_a_point(text: str, header: _Header) -> bool:
    _, cells = next(_cells([text[:_LONGEST_HEADER]], header.delimiter, 0))
    indices = [column.index for column in header.columns]
    numbers = (
        NUMBER.fullmatch(plain_number(_cell(cells, each)).strip('NSEW° ')) for each in indices
    )
    return all(numbers) and '"' not in ''.join(cells[: max(indices)])


def _rows(texts: list[str], header: _Header) -> Iterator[TableLine]:
    count = 0
    for place, cells in _records(texts, header):
        if not any(cells) or cells == header.cells or cells[0].startswith('# '):
            continue
        if any(cells[len(header.cells) :]):
            advice = 'name every column, and with decimal commas separate them by semicolons'
            raise SurveyError(f'this row has more cells than the header; {advice}', place)
        if cells[0].lower() in ('total', 'sum', 'average', 'mean'):
            raise SurveyError(f'this row is a {cells[0].lower()}, not a point; remove it', place)
        yield place, cells
        check_count(count := count + 1)


def _cell(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ''


def plain_number(cell: str) -> str:
    """Without a spreadsheet's mark for text, and with a decimal point."""
    return cell.lstrip("'").replace(',', '.')


def _in_the_plane(rows: list[TableLine], header: _Header, unit: str) -> Iterator[Point]:
    for place, cells in rows:
        x, y = (_length(place, _cell(cells, c.index), header, unit) for c in header.columns)
        yield point(place, x, y, degrees=False)


def _length(place: str, cell: str, header: _Header, unit: str) -> str:
    """A cell as a plain decimal number, if it is one."""
    if header.delimiter == ',' and re.fullmatch(r'-?[1-9]\d{0,2},\d{3}', cell):
        problem = f'the comma in {shown(cell)} may mark thousands or decimals'
        raise SurveyError(f'{problem}; write a decimal point, and no comma', place)
    if NUMBER.fullmatch(plain := plain_number(cell)):
        return plain
    if len(plain) < 80 and (found := _WITH_UNIT.fullmatch(plain)):
        own, rest = units.split(found[2])
        if own and not rest:
            _check_unit(place, cell, own, unit)
            return found[1]
    return cell


def _thousands_warnings(rows: list[TableLine], header: _Header) -> tuple[str, ...]:
    """Spreadsheets that separate columns by semicolons write five thousand as 5.000."""
    mark = {',': '', ';': '.'}.get(header.delimiter, ',')
    cells = (_cell(cells, column.index) for _, cells in rows for column in header.columns)
    marked = [cell for cell in cells if mark and mark in cell]
    if not marked or not all(re.fullmatch(r'-?[1-9]\d{0,2}[.,]\d{3}', c) for c in marked):
        return ()
    return (
        f'{shown(marked[0])} is read as a number with three decimals; if it means thousands, '
        'remove the marks, and if not, save the table with commas and decimal points',
    )


def _check_unit(place: str, text: str, own: str, unit: str) -> None:
    if own and not units.agree(own, unit):
        problem = f'{shown(text)} says {own}, but the columns are read in {unit}'
        advice = 'give their unit in the header, or with the key units'
        raise SurveyError(f'{problem}; {advice}', place)


def _refuse_other_units(titles: list[str], rows: list[TableLine], header: _Header) -> None:
    """Bare numbers are not taken for metres if a title or a column called "unit" disagrees."""
    said = [(f'line {n}', t[:200]) for n, t in enumerate(titles, 1) if _ABOUT_UNITS.search(t)]
    for index, label in enumerate(header.cells):
        if label.lower() in ('unit', 'units'):
            said += {_cell(cells, index): (p, _cell(cells, index)) for p, cells in rows}.values()
    for place, text in said:
        _check_unit(place, text, units.split(_QUANTITY.sub('', text))[0], 'm')


def _on_the_globe(rows: list[TableLine], header: _Header) -> Line:
    indices, points = [column.index for column in header.columns], []
    beside, warnings = hemispheres.find_columns(header.cells, [r[1] for r in rows], indices)
    for place, cells in rows:
        angles = []
        for axis, column in zip(hemispheres.AXES, header.columns):
            text = plain_number(_cell(cells, column.index))
            letter = _cell(cells, beside[axis]) if axis in beside else column.hemisphere
            angles.append(value := hemispheres.angle(place, axis, text, letter))
            decimal = value != 0 and NUMBER.fullmatch(text)
            if decimal and 'dms' in column.label.lower():
                problem = f'{shown(text)} could be decimal degrees, or minutes and seconds'
                advice = 'write decimal degrees, and no DMS above them'
                raise SurveyError(f'{problem}; {advice}', place)
            if decimal and axis in beside and not letter and text[0] not in '+-':
                raise SurveyError(f'the hemisphere of the {axis} is missing; fill it in', place)
        points.append(point(place, angles[0], angles[1], degrees=True))
    return Line('', points, warnings=warnings)
