"""CSV and its kin, as loggers, fleet servers and spreadsheets export them."""

import re
from collections.abc import Iterator
from itertools import chain

import numpy as np

from fence_patrol.core.arrays import Floats, Indices
from fence_patrol.files.text import text_chunks
from fence_patrol.files.values import shown
from fence_patrol.model.checks import counted
from fence_patrol.tracks.formats import cells, clocks, columns, time_columns
from fence_patrol.tracks.formats.cells import Codes, Rows
from fence_patrol.tracks.formats.columns import Header
from fence_patrol.tracks.formats.places import PlaceReader
from fence_patrol.tracks.formats.source import LogError, NotALogError, Part, Source, check_guards

_NOTHING = re.compile(r'|-+|\?|nan?|#?n/a|null|none|nat|\\n', re.IGNORECASE)
_COMPARED = range(5, 50)  # rows above the last, which show how long its last cell should be


def read(source: Source) -> list[Part]:
    """A part for each guard that a column names, or else for each trip."""
    chunks = text_chunks(source.path)
    text, share = next(chunks, ('', 1.0))
    lines = text.split('\n')
    header = columns.find_header(lines)
    body = chain([('\n'.join(lines[header.row + 1 :]), share)], chunks)
    table = None
    for rows, share in _rows(body, header, source):
        table = table or _Table(header, rows, source)
        table.add(rows)
        source.advance(share, table.count)
    if not table:
        raise NotALogError('it has a header, but no rows')
    return table.parts(source)


class _Table:
    """Gathers the columns that matter. The first rows show which those are."""

    def __init__(self, header: Header, sample: Rows, source: Source) -> None:
        self.count = 0
        self._header = header
        # A line of any text may look like a header.
        error = LogError if source.path.suffix.lower() in ('.csv', '.tsv') else NotALogError
        if len(sample.misfits) > len(sample.lines):
            advice = 'name every column, and with decimal commas separate them by semicolons'
            problem = 'this row has more cells than the header'
            raise error(f'{problem}; {advice}', f'line {sample.misfits[0][0]}')
        if not (times := time_columns.choose(header.labels, header.cells, sample)):
            raise error(_no_times(header, sample))
        self._times, self._reader = times, PlaceReader(header, sample)
        self._guard = columns.guard_column(header, sample)
        self._key = columns.trip_column(header, sample) if self._guard is None else self._guard
        coded = [*columns.fix_columns(header), *([] if self._key is None else [self._key])]
        self._codes = {index: (Codes(), list[Indices]()) for index in coded}
        self._places: list[Floats] = []
        self._unreadable, self._example = 0, (0, '')

    def add(self, rows: Rows) -> None:
        """Take in more rows."""
        self.count += len(rows.lines)
        self._places.append(places := self._reader.read(rows))
        for index, (codes, found) in self._codes.items():
            found.append(codes.of(rows.column(index)))
        if self._guard is not None:
            check_guards(len(self._codes[self._guard][0]))
        missing = [(self._times.add(rows), self._times.indices[-1])]
        missing += zip(np.isnan(places).T, (column.index for column in self._header.places))
        faults = dict(rows.misfits)
        for mask, index in missing:
            for row in np.flatnonzero(mask).tolist():
                if not _NOTHING.fullmatch(cell := rows.cells[row * rows.stride + index].strip()):
                    faults.setdefault(rows.lines[row], cell)
        if faults and not self._unreadable:
            self._example = min(faults.items())
        self._unreadable += len(faults)

    def parts(self, source: Source) -> list[Part]:
        """All that was taken in."""
        self._report(source)
        times = self._times.finish(source)
        places, self._places = np.concatenate(self._places), []
        self._reader.finish(places, source)
        for index in columns.fix_columns(self._header):
            codes, found = self._codes.pop(index)
            places[columns.says_no_fix(self._header, index, [*codes])[np.concatenate(found)]] = (
                np.nan
            )
        parts = []
        for name, rows in self._groups():
            seconds = clocks.in_utc(times.seconds[rows], times.local[rows], source)
            if times.of_day:
                clocks.check_within_a_day(seconds)
            own = places.take(rows, axis=0)
            parts.append(Part(source.track(name, seconds, own, self._header.frame, times.dated)))
        return parts

    def _groups(self) -> Iterator[tuple[str, Indices]]:
        if self._key is None:
            yield '', np.arange(self.count)
            return
        (codes, found), names = self._codes.pop(self._key), Codes()
        same = names.of([name.strip() for name in codes]).astype(np.min_scalar_type(len(codes)))
        texts = list(names)
        for code, rows in cells.groups(same[np.concatenate(found)]):
            yield '' if self._guard is None else texts[code], rows

    def _report(self, source: Source) -> None:
        line, text = self._example
        if 2 * self._unreadable > self.count:
            problem = (
                f'{shown(text)} is no time or place that can be read, and most rows are alike'
            )
            raise LogError(problem, f'line {line}')
        if self._unreadable:
            rows = counted(self._unreadable, 'row')
            source.warn(f'left out {rows} that cannot be read, first {shown(text)} in line {line}')


def _rows(
    chunks: Iterator[tuple[str, float]], header: Header, source: Source
) -> Iterator[tuple[Rows, float]]:
    line, above = header.row + 2, None
    for text, share in chunks:
        end = text.rfind('\n') + 1
        for own in filter(None, (text[:end], text[end:])):
            rows = cells.split(own.removesuffix('\n') + '\n', line, header.delimiter, header.cells)
            if not own.endswith('\n') and rows.lines and _is_cut_off(own, above, header):
                source.warn('left out its last line, which is cut off')
            elif rows.lines or rows.misfits:
                yield (above := rows), share
            line += own.count('\n')


def _is_cut_off(text: str, above: Rows | None, header: Header) -> bool:
    """Whether a line with no end stops in a cell that is shorter than all those above it."""
    row = cells.split_line(text, header.delimiter)[: len(header.cells)]
    if not above:
        return False
    last = len(row) - 1
    if any(above.column(index)[-1:] > [''] for index in range(len(row), len(header.cells))):
        return len(row) <= max(column.index for column in header.places) + 1
    others = above.column(last)[-_COMPARED.stop :]
    if last in (column.index for column in header.places):
        row[last], *others = (re.sub(r'^[^.,]*', '', cell) for cell in (row[last], *others))
    return len(others) >= _COMPARED.start and len(row[last]) < min(map(len, others))


def _no_times(header: Header, sample: Rows) -> str:
    index = next(n for n, label in enumerate(header.labels) if time_columns.is_time(label))
    cell = next(filter(str.strip, sample.column(index)), '')
    if not cell:
        return f'the column {shown(header.cells[index])} is empty'
    return (
        f'the column {shown(header.cells[index])} gives no times that can be read, but '
        f'{shown(cell)}; write them like 2026-05-04 14:30:00+02:00, or as seconds'
    )
