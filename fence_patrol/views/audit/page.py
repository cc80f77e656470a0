"""The report as one HTML file, which has no script and loads nothing."""

import io
from collections.abc import Iterator
from html import escape

from fence_patrol.auditing.result import Audit
from fence_patrol.views.audit import summary, tables
from fence_patrol.views.audit.chart import Area, Chart, blank_figure
from fence_patrol.views.audit.formatting import printable
from fence_patrol.views.audit.map_chart import MAP
from fence_patrol.views.audit.time_chart import TIME
from fence_patrol.views.page.document import still_document

_CHART_WIDTH = 370.0  # points. On a phone, each is then about a pixel.
_NO_METADATA = dict.fromkeys(('Creator', 'Date', 'Format', 'Type'))


def html_report(audit: Audit, title: str) -> bytes:
    """The whole file."""
    return still_document(title, '\n'.join(_body(audit, title))).encode()


def _body(audit: Audit, title: str) -> Iterator[str]:
    yield f'<header>{_tag("h1", title)}'
    yield _tag(
        'p', summary.verdict(audit), f'id="verdict" data-met="{str(audit.target_met).lower()}"'
    )
    yield from (_tag('p', line) for line in summary.findings(audit))
    if audit.warnings:
        lines = (f'Warning: {printable(line)}' for line in audit.warnings)
        yield _tag('p', '\n'.join(lines), 'id="warnings"')
    yield '</header>'
    if audit.lapses:
        yield f'<section>{_heading(*summary.lapses_heading(audit))}<ol id="lapses">'
        for place, wait, extent in summary.worst_lapses(audit):
            yield f'<li>{_tag("b", place)}{_tag("p", wait)}{_note(extent)}</li>'
        yield '</ol></section>'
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
    """Each cell names its column, for a phone, where long rows are stacked."""
    stacked = ' class="stacked"' * table.long_rows
    yield f'<section>{_heading(table.title, table.note)}<table{stacked}>'
    yield f'<thead><tr>{"".join(_tag("th", name) for name in table.header)}</tr></thead><tbody>'
    for row in table.rows:
        cells = (
            _tag('td', cell, f'data-column="{name}"')
            for name, cell in zip(table.header, row.cells)
        )
        missed = ' class="missed"' * row.missed
        yield f'<tr{missed}>{"".join(cells)}</tr>'
    yield '</tbody></table></section>'


def _heading(title: str, note: str) -> str:
    return _tag('h2', title) + (note and _note(note))


def _note(text: str) -> str:
    return _tag('p', text, 'class="key"')


def _tag(name: str, text: str, attributes: str = '') -> str:
    return f'<{name}{attributes and " "}{attributes}>{escape(text)}</{name}>'
