"""Split the lines of a table into columns, and convert a whole column at a time."""

import csv
import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fence_patrol.core.arrays import Floats, Indices
from fence_patrol.errors import InputError
from fence_patrol.files import values
from fence_patrol.files.fences.formats.table import plain_number

Cells = Sequence[str]

_COMMENT = re.compile(r'#(?<![^\n]#) ')  # at the start of a line
_DIGIT = re.compile(r'\d')


class Rows(NamedTuple):
    """The cells of some rows, one after the other, and the line of each row.

    `misfits` has the line and the text of those that have more cells than the header.
    """

    cells: list[str]
    stride: int
    lines: Sequence[int]
    misfits: list[tuple[int, str]]

    def column(self, index: int) -> list[str]:
        """One cell of each row."""
        return self.cells[index :: self.stride]


class Codes(dict[str, int]):
    """Numbers the different texts of a column, in the order in which they come."""

    def __missing__(self, text: str) -> int:
        self[text] = len(self)
        return self[text]

    def of(self, cells: Cells) -> Indices:
        """The number of each cell."""
        return np.fromiter(map(self.__getitem__, cells), np.int32, len(cells))


def groups(codes: Indices) -> Iterator[tuple[int, Indices]]:
    """Each code that occurs, with its rows in order."""
    order, counts = codes.argsort(kind='stable'), np.bincount(codes)
    ends = counts.cumsum()
    for code in np.flatnonzero(counts).tolist():
        yield code, order[ends[code] - counts[code] : ends[code]]


def split(text: str, line: int, delimiter: str, header: Cells) -> Rows:
    """The rows of a text that begins at this line, and ends with the end of one."""
    width, plain = len(header), _unquoted(text, delimiter)
    others = delimiter.join(header) in plain or _COMMENT.search(plain)
    if plain and delimiter != ' ' and not others:
        # Each end of a line becomes a cell, which shows whether all rows are equally long.
        marked = plain.replace('\n', f'{delimiter}\n{delimiter}')
        cells, count = marked.split(delimiter), (len(marked) - len(plain)) // 2
        cells.pop()
        if len(cells) == count * (width + 1) and cells[width :: width + 1].count('\n') == count:
            return Rows(cells, width + 1, range(line, line + count), [])
    cells, lines, misfits = [], [], []
    for number, record in _records(text, line, delimiter, width):
        row = split_line(record, delimiter)
        if not _DIGIT.search(record) or row[0].startswith('# ') or row[:width] == header:
            continue
        if any(row[width:]):
            misfits.append((number, record))
        else:
            cells += row[:width] + [''] * (width - len(row))
            lines.append(number)
    return Rows(cells, width, lines, misfits)


def split_line(text: str, delimiter: str) -> list[str]:
    """The cells of one row. A quote that is not closed ends with it."""
    if '"' in text or delimiter == ' ':
        with suppress(csv.Error):
            return next(csv.reader([text.strip(' ')], delimiter=delimiter, skipinitialspace=True))
    return text.split(delimiter)


def _fraction(text: str) -> float | str:
    """The number in a text such as 7/3, as schedules in papers have them, or else the text."""
    try:
        return values.number('', text)
    except InputError:
        return text


def numbers(cells: Cells, other: Callable[[str], float | str] = _fraction) -> Floats:
    """The cells as numbers, or NaN. `other` may make a number of a text that is none."""
    with suppress(ValueError):
        return np.fromiter(map(float, cells), float, len(cells))
    plain = '\0'.join(cells).replace(',', '.').split('\0')
    with suppress(ValueError):
        return np.array([float(cell or 'nan') for cell in plain])
    return np.array([_number(plain_number(cell.strip()), other) for cell in cells])


def _number(text: str, other: Callable[[str], float | str]) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan if isinstance(value := other(text), str) else value


def _unquoted(text: str, delimiter: str) -> str:
    """The text without its quotes, or nothing if they matter."""
    if '"' not in text:
        return text
    parts = text.split('"')
    inside = ''.join(parts[1::2])
    return '' if delimiter in inside or '\n' in inside or '' in parts[2::2] else ''.join(parts)


def _records(text: str, line: int, delimiter: str, width: int) -> Iterator[tuple[int, str]]:
    """A quoted cell may go on over several lines, but a stray quote must not hide later rows."""
    start, record = line, ''
    for number, each in enumerate(text.split('\n'), line):
        if record.count('"') % 2 and min(t.count(delimiter) for t in (record, each)) < width - 1:
            record = f'{record} {each}'
        else:
            yield start, record
            start, record = number, each
    yield start, record
