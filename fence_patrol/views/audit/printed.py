"""The report as a PDF of A4 pages, or as one long picture."""

import io

from fence_patrol.auditing.result import Audit
from fence_patrol.views.audit import summary, tables
from fence_patrol.views.audit.map_chart import MAP
from fence_patrol.views.audit.sheets import GREY, MARGIN, PAGE_HEIGHT, PAGE_WIDTH, WIDTH, Sheets
from fence_patrol.views.audit.time_chart import TIME
from fence_patrol.views.palette import VERDICTS, WARNING
from fence_patrol.views.plots.fonts import make_legible

_PDF_ROWS, _PNG_ROWS = 3000, 40  # of each table, and as many warnings
_PNG_DPI = 130
_ENDLESS = 1e6  # points. The picture is cut from a page of this height.


def pdf_report(audit: Audit, title: str) -> bytes:
    """The whole file."""
    from matplotlib.backends.backend_pdf import PdfPages

    pages = laid_out(audit, title, PAGE_HEIGHT, _PDF_ROWS).pages
    with PdfPages(data := io.BytesIO(), metadata={'Title': title}) as document:
        for number, page in enumerate(pages, 1):
            page.text(0.5, 0.025, f'Page {number} of {len(pages)}', ha='center', color=GREY)
            document.savefig(page)
    return data.getvalue()


def png_report(audit: Audit, title: str) -> bytes:
    """The whole file."""
    from matplotlib.transforms import Bbox

    sheets = laid_out(audit, title, _ENDLESS, _PNG_ROWS)
    used = Bbox([[0, (_ENDLESS - sheets.top - MARGIN) / 72], [PAGE_WIDTH / 72, _ENDLESS / 72]])
    sheets.pages[0].savefig(data := io.BytesIO(), format='png', dpi=_PNG_DPI, bbox_inches=used)
    return data.getvalue()


def laid_out(audit: Audit, title: str, height: float, most: int) -> Sheets:
    """On pages of this height, with at `most` so many rows in a table."""
    sheets = Sheets(height)
    sheets.paragraph(title, 16, bold=True)
    sheets.banner(summary.verdict(audit), 11, True, *VERDICTS[audit.target_met])
    for line in summary.findings(audit):
        sheets.paragraph(line)
    if audit.lapses:
        sheets.heading(*summary.lapses_heading(audit))
    for number, (place, wait, overdue, extent) in enumerate(summary.worst_lapses(audit), 1):
        sheets.make_room(70)
        sheets.paragraph(f'{number}. {place}', bold=True)
        sheets.paragraph(f'{wait}\n{overdue}', indent=13)
        sheets.paragraph(extent, 8, colour=GREY, indent=13)
    if len(lines := summary.warning_lines(audit)) > most:
        lines[most:] = [f'A report in HTML has all {len(lines):,} warnings.']
    if lines:
        sheets.banner('\n'.join(lines), 9, False, *WARNING)
    for chart in MAP, TIME:
        sheets.heading(chart.title, below=(size := chart.height(audit, WIDTH)))
        sheets.paragraph(chart.draw(audit, sheets.area(size)), 8, colour=GREY)
    for table in tables.all_tables(audit):
        sheets.table(table.shortened(most))
    sheets.heading('Settings', below=0)
    sheets.paragraph(tables.settings_text(audit))
    if sheets.respelled:
        note = 'Letters that no installed font has are given by their codes, as in u5317.'
        sheets.paragraph(f'{note} A report in HTML keeps them.', 8, colour=GREY)
    for page in sheets.pages:
        make_legible(page)
    return sheets
