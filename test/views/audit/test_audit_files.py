"""The report of an audit as HTML, PDF and PNG."""

import re
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from support.browser import browser_page
from support.reported import ODD_NAMES, SUNDAY, ZONE, crowded, paused, square, to_and_fro, walked

from fence_patrol.errors import InputError
from fence_patrol.views.audit import chart, tables
from fence_patrol.views.audit.map_chart import MAP
from fence_patrol.views.audit.printed import laid_out
from fence_patrol.views.audit.report_file import check_report_path, save_audit
from fence_patrol.views.audit.sheets import PAGE_HEIGHT
from fence_patrol.views.audit.time_chart import TIME, clock_ticks

pytestmark = pytest.mark.filterwarnings('error::UserWarning', 'error::RuntimeWarning')


def red_pixels(audit, drawn):
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    size = 370, drawn.height(audit, 370)
    drawn.draw(audit, chart.Area(figure := chart.blank_figure(*size), 0, 0, *size))
    figure.axes[-1].remove()  # the key
    for mark in [*figure.axes[0].lines, *figure.axes[0].texts]:
        mark.remove()
    (canvas := FigureCanvasAgg(figure)).draw()
    red, green, *_ = np.asarray(canvas.buffer_rgba()).astype(int).T
    return int((red > green + 100).sum())


def test_a_name_of_another_kind_is_refused_and_nothing_is_written(tmp_path):
    for path in None, 'week.HTML', 'week.pdf', tmp_path / 'week.png':
        check_report_path(path)
    with pytest.raises(InputError, match=r'week.gif: its name must end in .html, .pdf or .png'):
        save_audit(paused(), tmp_path / 'week.gif')
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize('target', [3.0, 4.0, 30.0, None])
def test_each_verdict_is_drawn_in_each_format(tmp_path, target):
    audit = to_and_fro(target, zones=[('$pond^$', None, ((0.9, 1.1),))])
    for suffix in 'html', 'pdf', 'png':
        save_audit(audit, tmp_path / f'a.{suffix}')
    page = (tmp_path / 'a.html').read_text('utf-8')
    assert f'data-met="{str(audit.target_met).lower()}">' in page
    assert page.count('<svg') == page.count('>$pond^$</text>') == 2
    assert 'drawn straight' in page and 'North' not in page
    assert b'/FontFile2' in (tmp_path / 'a.pdf').read_bytes()
    with Image.open(tmp_path / 'a.png') as picture:
        rows = np.asarray(picture.convert('L')).min(axis=1) < 255
    assert not rows[:40].any() and not rows[-40:].any() and rows[-120:].any()


@pytest.mark.parametrize('drawn', [MAP, TIME])
def test_a_lapse_of_a_millimetre_and_a_millisecond_is_red_and_none_is_not(drawn):
    zones = [('post', 379.999, ((50.0, 50.001),))]
    assert red_pixels(walked(square(), 600.0, zones), drawn) > 0
    assert red_pixels(walked(square(), 380.0), drawn) == 0


def test_ticks_follow_the_clock_across_the_end_of_summer_time():
    hours = clock_ticks(SUNDAY, SUNDAY + 4 * 3600, ZONE, 3000)
    assert list(hours.values()) == ['00:00\n25 Oct', '01:00', '02:00', '02:00\nCET', '03:00']
    days = clock_ticks(SUNDAY - 5000, SUNDAY + 180_000, ZONE, 80_000)
    assert list(days.values()) == ['Sun\n25 Oct', 'Mon\n26 Oct', 'Tue\n27 Oct']
    assert np.diff(list(days)).tolist() == [25 * 3600, 24 * 3600]


def test_pages_have_every_row_and_the_warnings_and_no_text_leaves_them():
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    audit = replace(crowded(), warnings=('one log is of another day',))
    pages = laid_out(audit, 'Report', PAGE_HEIGHT, 1000).pages
    texts = [text.get_text() for page in pages for text in page.texts]
    assert texts.count('Sun 25 Oct') == len(audit.days) == 46 and texts.count('zone 38') == 2
    assert 'Warning: one log is of another day' in texts and texts.count('Verdict') > 2
    for page in pages:
        renderer = FigureCanvasAgg(page).get_renderer()
        boxes = [text.get_window_extent(renderer) for text in page.texts]
        assert min(box.y0 for box in boxes) > 0.04 * page.bbox.height
        assert max(box.x1 for box in boxes) < 0.95 * page.bbox.width


def test_a_shortened_table_keeps_the_misses_and_says_what_it_leaves_out():
    zones = [(f'z{n}', 300.0 if n in (5, 8) else 500.0, ((n, n + 1.0),)) for n in range(9)]
    audit = walked(square(), 600.0, zones, laps=3)
    assert [row.cells[0] for row in tables.zones(audit).shortened(3).rows] == ['z0', 'z5', 'z8']
    text = ' '.join(each.get_text() for each in laid_out(audit, 'Report', 1e6, 3).pages[0].texts)
    assert 'Only 3 of 10 rows are shown, with 2 of the 2 that missed their target.' in text
    lapses = tables.all_tables(to_and_fro(3.0, until=300))[-1]
    assert len(lapses.rows) == 100 and 'the 100 worst of 149. --lapses' in lapses.note


@pytest.mark.slow
def test_the_page_loads_nothing_keeps_names_and_fits_a_phone_and_paper(tmp_path):
    warning = '<i>bert</i> never comes near the fence'
    save_audit(replace(crowded(), warnings=(warning,)), path := tmp_path / 'a.html', '</title>&')
    with browser_page(viewport={'width': 375, 'height': 700}) as page:
        asked = []
        page.on('request', lambda request: asked.append(request.url))
        page.goto(path.as_uri())
        assert [url for url in asked if not url.startswith('data:')] == [path.as_uri()]
        assert page.title() == page.text_content('h1') == 'Patrol report: </title>&'
        assert page.text_content('#verdict').startswith('Target missed')
        assert page.text_content('#warnings') == f'Warning: {warning}'
        assert page.locator('script, i, td *').count() == 0
        assert page.locator('[data-column=Guard]').all_text_contents() == ODD_NAMES
        assert page.locator('.grouped [data-column=Zone]').count() == 46
        labels = page.locator('svg').first.locator('text').all_text_contents()
        assert {'1', '0 m', '200 m', 'North', 'Север', ODD_NAMES[1]} <= set(labels)
        for media, width in ('screen', 375), ('screen', 700), ('screen', 1200), ('print', 680):
            page.emulate_media(media=media)
            page.set_viewport_size({'width': width, 'height': 700})
            assert page.locator('html').evaluate('root => root.scrollWidth') == width
        assert 3 <= len(re.findall(rb'/Type /Page\b', page.pdf(format='A4'))) <= 6
