"""An audit as plain text."""

import io

from rich import table
from rich.console import Console, RenderableType
from rich.text import Text

from fence_patrol.auditing.result import Audit
from fence_patrol.views.audit import summary, tables

_WIDTH = 80
_NAME_WIDTH = 22  # A longer name is wrapped, to leave room for the figures.


def audit_report(audit: Audit) -> str:
    """The verdict and the worst lapses, then the zones, the guards and the settings."""
    parts: list[str | RenderableType] = [summary.verdict(audit), '', *summary.findings(audit)]
    if audit.lapses:
        parts += ['', *summary.lapses_heading(audit)]
    for number, lapse in enumerate(summary.worst_lapses(audit), 1):
        item = table.Table.grid(table.Column(), table.Column(overflow='fold'), padding=(0, 1))
        item.add_row(f'{number}.', Text('\n'.join(lapse)))
        parts += ['', item]
    for each in tables.zones(audit), tables.guards(audit):
        if each.rows:
            parts += ['', _columns(each), *filter(None, [each.note])]
    parts += ['', f'Settings: {tables.settings_text(audit)}']
    console = Console(
        file=(out := io.StringIO()), width=_WIDTH, height=1, color_system=None, force_jupyter=False
    )
    for part in parts:
        console.print(Text(part) if isinstance(part, str) else part)
    return '\n'.join(line.rstrip() for line in out.getvalue().splitlines())


def _columns(shown: tables.Table) -> table.Table:
    columns = [table.Column(name, overflow='fold') for name in shown.header]
    columns[0].max_width = _NAME_WIDTH
    laid_out = table.Table(*columns, box=None, pad_edge=False)
    for row in shown.rows:
        laid_out.add_row(*map(Text, row.cells))
    return laid_out
