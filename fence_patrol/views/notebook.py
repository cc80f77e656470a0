"""Results as HTML for a notebook, from the rows that the commands print.

It sets no colour and no style sheet, so the notebook's own theme applies.
"""

from collections.abc import Iterable, Sequence
from html import escape

from fence_patrol.analysis.sizing import Sizing
from fence_patrol.auditing.result import Audit
from fence_patrol.model.summary import Summary
from fence_patrol.planner.planning import Plan
from fence_patrol.views.audit import summary as audit_summary
from fence_patrol.views.audit import tables as audit_tables
from fence_patrol.views.text import plans
from fence_patrol.views.text.results import failure_text, summary_notes, summary_rows
from fence_patrol.views.text.sizing import sizing_rows
from fence_patrol.views.text.study_tables import Paragraph

_FIRST, _LAST = 20, 10  # rows that are kept of a long table
_MOST_SENTENCES = 10
_STYLE = 'style="text-align: left; vertical-align: top"'
_NO_FORMULAS = 'tex2jax_ignore mathjax_ignore'  # A name may hold dollar signs.


def result_html(result: Plan | Summary | Sizing | Audit) -> str:
    """The tables of a result."""
    if isinstance(result, Plan):
        zones = plans.zone_rows(result.zones) if result.zones else ()
        figures = _table(plans.figure_rows(result), header=False)
        return _block(figures, _table(plans.robot_rows(result)), _table(zones))
    if isinstance(result, Summary):
        figures = _table(summary_rows(result), header=False)
        return _block(_tag('b', failure_text(result)), figures, _lines(summary_notes(result)))
    if isinstance(result, Sizing):
        return _block(_table(sizing_rows(result), header=False))
    return _block(*_audit(result))


def paragraphs_html(paragraphs: Iterable[Paragraph]) -> str:
    """The tables and sentences of a study."""
    return _block(
        *(_lines(p.splitlines()) if isinstance(p, str) else _table(p) for p in paragraphs)
    )


def _audit(audit: Audit) -> Iterable[str]:
    yield _tag('b', audit_summary.verdict(audit))
    yield _lines(audit_summary.findings(audit))
    yield _lines(audit_summary.warning_lines(audit))
    worst = audit_tables.lapses(audit, _FIRST)
    if len(audit.lapses) > _FIRST:
        worst = worst._replace(note=f'These are the {_FIRST} worst of {len(audit.lapses):,}.')
    for title, shown in (
        ('Lapses, worst first', worst),
        ('Zones', audit_tables.zones(audit)),
        ('Guards', audit_tables.guards(audit)),
    ):
        if shown.rows:
            rows = [shown.header, *(row.cells for row in shown.rows)]
            yield _tag('b', title) + _table(rows) + _tag('p', shown.note)
    yield _tag('p', f'Settings: {audit_tables.settings_text(audit)}')


def _block(*parts: str) -> str:
    return f'<div class="{_NO_FORMULAS}">{"".join(parts)}</div>'


def _table(rows: Iterable[Sequence[str]], header: bool = True) -> str:
    """The first row has the headings, or without a `header` the first column."""
    if not (body := list(rows)):
        return ''
    head = f'<thead>{_row(body.pop(0), "th", "th")}</thead>' if header else ''
    if (hidden := len(body) - _FIRST - _LAST) > 1:
        body[_FIRST:-_LAST] = [[f'... {hidden:,} more', *[''] * (len(body[0]) - 1)]]
    lines = ''.join(_row(cells, 'td' if header else 'th', 'td') for cells in body)
    return f'<table style="margin: 0.5em 0 1em">{head}<tbody>{lines}</tbody></table>'


def _row(cells: Sequence[str], first: str, rest: str) -> str:
    tags = zip([first, *[rest] * len(cells)], cells)
    return f'<tr>{"".join(f"<{tag} {_STYLE}>{_text(cell)}</{tag}>" for tag, cell in tags)}</tr>'


def _lines(lines: Sequence[str]) -> str:
    more = [f'... {len(lines) - _MOST_SENTENCES:,} more'] * (len(lines) > _MOST_SENTENCES)
    return _tag('p', '\n'.join([*lines[:_MOST_SENTENCES], *more]))


def _tag(name: str, text: str) -> str:
    return text and f'<{name}>{_text(text)}</{name}>'


def _text(text: str) -> str:
    return escape(text).replace('\n', '<br>')
