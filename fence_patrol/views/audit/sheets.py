"""Lay out paragraphs, tables and charts down the pages of a document. Sizes are in points."""

from collections.abc import Sequence

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.views.audit.chart import Area, blank_figure
from fence_patrol.views.audit.labels import SIZE, legible, text_width, wrapped
from fence_patrol.views.audit.tables import Row, Table
from fence_patrol.views.palette import VERDICTS
from fence_patrol.views.plots.figure import Figure, literal

PAGE_WIDTH, PAGE_HEIGHT, MARGIN = 595.0, 842.0, 42.0  # A4
WIDTH = PAGE_WIDTH - 2 * MARGIN
GREY = '#555555'

_LEADING = 1.35
_CELL_SIZE, _PADDING = 8.0, 4.0


class Sheets:
    """The `pages` so far, of which the last is filled down to `top`.

    `respelled` is whether any text had letters that no installed font has.
    """

    def __init__(self, height: float) -> None:
        self.pages: list[Figure] = []
        self.height, self.top, self.respelled = height, height, False
        self.make_room(0)

    def make_room(self, height: float) -> bool:
        """Begin a new page unless this much fits, and say whether one was begun."""
        if full := self.top + height > self.height - MARGIN:
            self.pages.append(blank_figure(PAGE_WIDTH, self.height))
            self.top = MARGIN
        return full

    def spell(self, text: str) -> str:
        """The text in letters that can be drawn."""
        self.respelled |= (spelled := legible(text)) != text
        return spelled

    def heading(self, title: str, note: str = '', below: float = 50) -> None:
        """A title, on the same page as the first points `below` it."""
        self.top += 10
        self.make_room(45 + below)
        self.paragraph(title, 11, bold=True)
        if note:
            self.paragraph(note, _CELL_SIZE, colour=GREY)

    def paragraph(
        self,
        text: str,
        size: float = SIZE,
        bold: bool = False,
        colour: str = 'black',
        indent: float = 0,
    ) -> None:
        """Running text."""
        for line in wrapped(self.spell(text), WIDTH - indent, size, bold):
            self.make_room(_LEADING * size)
            self._write(line, indent, self.top, size, bold, colour)
            self.top += _LEADING * size
        self.top += 2

    def banner(self, text: str, size: float, bold: bool, edge: str, ground: str) -> None:
        """Text on a coloured ground."""
        lines = list(wrapped(self.spell(text), WIDTH - 20, size, bold))
        self.top += 3
        for index, line in enumerate(lines):
            above, below = _PADDING * (index == 0), _PADDING * (index == len(lines) - 1)
            self.make_room(height := above + _LEADING * size + below)
            self._fill(WIDTH, height + 1, ground)  # The next overlaps it, to leave no seam.
            self._fill(5, height + 1, edge)
            self._write(line, 12, self.top + above, size, bold)
            self.top += height
        self.top += 5

    def area(self, height: float) -> Area:
        """Room for a chart."""
        self.make_room(height)
        self.top += height
        return Area(self.pages[-1], MARGIN, self.top - height, WIDTH, height, self.spell)

    def table(self, table: Table) -> None:
        """A table, with its header again on each page."""
        self.heading(table.title, table.note)
        rows = [Row(list(map(self.spell, row.cells)), row.missed) for row in table.rows]
        widths = _column_widths(table.header, rows)
        self._row(header := Row(table.header), widths, None)
        for row in rows:
            self._row(row, widths, header)

    def _row(self, row: Row, widths: Floats, header: Row | None) -> None:
        bold, line_height = header is None, _LEADING * _CELL_SIZE
        cells = [
            list(wrapped(cell, width - 2 * _PADDING + 0.01, _CELL_SIZE, bold))
            for cell, width in zip(row.cells, widths)
        ]
        height = max(map(len, cells)) * line_height + _PADDING
        if self.make_room(height) and header:
            self._row(header, widths, None)
        if row.missed:
            self._fill(WIDTH, height, VERDICTS[False][1])
        for lines, left in zip(cells, widths.cumsum() - widths + _PADDING):
            for index, line in enumerate(lines):
                self._write(line, left, self.top + 2 + index * line_height, _CELL_SIZE, bold)
        self.top += height
        self._fill(WIDTH, -0.6, GREY if bold else '#cccccc')

    def _write(
        self, line: str, left: float, top: float, size: float, bold: bool, colour: str = 'black'
    ) -> None:
        style = {'size': size, 'weight': 'bold' if bold else 'normal'}
        self.pages[-1].text(*self._place(left, top + size), literal(line), color=colour, **style)

    def _fill(self, width: float, height: float, colour: str) -> None:
        from matplotlib.patches import Rectangle

        size = width / PAGE_WIDTH, -height / self.height
        self.pages[-1].add_artist(Rectangle(self._place(0, self.top), *size, color=colour, lw=0))

    def _place(self, left: float, top: float) -> tuple[float, float]:
        return (MARGIN + left) / PAGE_WIDTH, 1 - top / self.height


def _column_widths(header: Sequence[str], rows: list[Row]) -> Floats:
    """Each column as wide as it needs. If that is too much, the widest give way."""
    columns = zip(*(row.cells for row in rows))
    needs = 2 * _PADDING + np.array(
        [
            max(
                text_width(name, _CELL_SIZE, True),
                *(
                    text_width(line, _CELL_SIZE)
                    for cell in set(cells)
                    for line in cell.split('\n')
                ),
            )
            for name, cells in zip(header, columns)
        ]
    )
    limits = np.arange(WIDTH, 0, -1)
    widths = next(fit for limit in limits if (fit := np.minimum(needs, limit)).sum() <= WIDTH)
    return np.asarray(widths + (WIDTH - widths.sum()) / len(widths))
