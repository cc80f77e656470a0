"""The report as one HTML file, which has no script and loads nothing."""

import io
import re
from collections.abc import Iterator
from html import escape

from fence_patrol.auditing.result import Audit
from fence_patrol.views.audit import summary, tables
from fence_patrol.views.audit.chart import Area, Chart, blank_figure
from fence_patrol.views.audit.map_chart import MAP
from fence_patrol.views.audit.time_chart import TIME
from fence_patrol.views.page.document import still_document

_CHART_WIDTH = 370.0  # points. On a phone, each is then about a pixel.
_UNIT = re.compile(r'(?<=\d) (?=(s|min|h|d|m|km)\b)')  # where a line must not break
_NO_METADATA = dict.fromkeys(('Creator', 'Date', 'Format', 'Type'))


def html_report(audit: Audit, title: str) -> bytes:
    """The whole file."""
    return still_document(title, '\n'.join(_body(audit, title))).encode()


def _body(audit: Audit, title: str) -> Iterator[str]:
    yield f'<header>{_tag("h1", title)}'
    met = str(audit.target_met).lower()
    yield _tag('p', summary.verdict(audit), f'id="verdict" data-met="{met}"')
    yield from (_tag('p', line) for line in summary.findings(audit))
    yield '</header>'
    if audit.lapses:
        yield f'<section>{_heading(*summary.lapses_heading(audit))}<ol id="lapses">'
        for place, wait, overdue, extent in summary.worst_lapses(audit):
            parts = _tag('b', place), _tag('p', wait), _tag('p', overdue), _note(extent)
            yield f'<li>{"".join(parts)}</li>'
        yield '</ol></section>'
    if audit.warnings:
        yield _tag('p', '\n'.join(summary.warning_lines(audit)), 'id="warnings"')
    yield f'<div id="charts">{_chart(audit, MAP)}{_chart(audit, TIME)}</div>'
    for table in tables.all_tables(audit):
        yield from _table(table)
    yield f'<section>{_tag("h2", "Settings")}{_tag("p", tables.settings_text(audit))}</section>'


def _chart(audit: Audit, chart: Chart) -> str:
    size = _CHART_WIDTH, chart.height(audit, _CHART_WIDTH)
    words = chart.draw(audit, Area(figure := blank_figure(*size), 0, 0, *size))
    figure.savefig(drawing := io.StringIO(), format='svg', metadata=_NO_METADATA)
    svg = f'<svg role="img" aria-label="{chart.title}"' + drawing.getvalue().partition('<svg')[2]
    return f'<section>{_tag("h2", chart.title)}{svg}{_note(words)}</section>'


def _table(table: tables.Table) -> Iterator[str]:
    """For a phone, each cell names its column, and each group of rows has a heading."""
    yield f'<section>{_heading(table.title, table.note)}<table class="{table.on_phones}">'
    yield f'<thead><tr>{"".join(_tag("th", name) for name in table.header)}</tr></thead><tbody>'
    columns, group = [f'data-column="{name}"' for name in table.header], ''
    for cells, missed in table.rows:
        if table.on_phones == 'grouped' and group != (group := cells[0]):
            yield '<tr class="group">' + _tag('th', group, f'colspan="{len(cells) - 1}"') + '</tr>'
        start = '<tr class="missed">' if missed else '<tr>'
        yield start + ''.join(_tag('td', *cell) for cell in zip(cells, columns)) + '</tr>'
    yield '</tbody></table></section>'


def _heading(title: str, note: str) -> str:
    return _tag('h2', title) + (note and _note(note))


def _note(text: str) -> str:
    return _tag('p', text, 'class="key"')


def _tag(name: str, text: str, attributes: str = '') -> str:
    return f'<{name}{attributes and " "}{attributes}>{_UNIT.sub(chr(0xA0), escape(text))}</{name}>'
