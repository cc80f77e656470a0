"""The file that `--plot` names for an audit: a page, a PDF or a picture."""

import warnings
from pathlib import Path

from fence_patrol.auditing.result import Audit
from fence_patrol.errors import InputError
from fence_patrol.views.audit.formatting import printable
from fence_patrol.views.audit.page import html_report
from fence_patrol.views.audit.printed import pdf_report, png_report

_FORMATS = {'.html': html_report, '.pdf': pdf_report, '.png': png_report}
_STYLE = {
    'font.size': 9,
    'pdf.fonttype': 42,
    'svg.fonttype': 'none',  # The browser draws the letters, so it needs no font of ours.
    'svg.hashsalt': 'audit',  # The same audit gives the same page.
}


def check_report_path(path: str | Path | None) -> None:
    """Refuse the report's name before the work rather than after."""
    if path and Path(path).suffix.lower() not in _FORMATS:
        raise InputError(f'cannot draw {path}: its name must end in .html, .pdf or .png')


def save_audit(audit: Audit, path: str | Path, site: str = '') -> None:
    """Write the report in the format that the suffix names. Its title names the `site`."""
    import matplotlib.style

    check_report_path(path := Path(path).expanduser())
    title = f'Patrol report: {printable(site)}' if site else 'Patrol report'
    with matplotlib.style.context(['default', _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings('ignore', 'Glyph .* missing|Matplotlib currently does not support')
        data = _FORMATS[path.suffix.lower()](audit, title)
    path.write_bytes(data)
