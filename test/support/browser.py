"""Real Chromium, kept on this machine."""

import re
import shutil
from contextlib import contextmanager

import pytest

from support.ros import PATIENCE, wait_until

FLAGS = """--disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync""".split()  # noqa: SIM905


@contextmanager
def browser_page(**options):
    """A page that must end with no error on its console, and ask nothing of another host."""
    api = pytest.importorskip('playwright.sync_api')
    found = filter(None, map(shutil.which, ['chromium', 'chromium-browser', 'google-chrome']))
    path = next(found, None) or pytest.skip('needs Chromium, which make test-all installs')
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=FLAGS)
        page, errors, asked = browser.new_page(**options), [], []
        page.set_default_timeout(1000 * PATIENCE)
        page.on('console', lambda message: message.type == 'error' and errors.append(message.text))
        page.on('pageerror', lambda error: errors.append(str(error)))
        page.on('request', lambda request: asked.append(request.url))
        page.errors = errors
        try:
            yield page
        finally:
            browser.close()
    assert errors == []
    assert [
        url for url in asked if not url.startswith(('file:', 'data:', 'http://127.0.0.1:'))
    ] == []


def until_text(page, selector, words):
    def text():
        return page.text_content(selector)

    wait_until(lambda: re.search(words, text()), lambda: f'{text()} {page.errors}')


def picture(page, canvas):
    return page.locator(canvas).evaluate('canvas => canvas.toDataURL()')


def address_of(process):
    pattern = r'http://127\.0\.0\.1:\d+/'
    wait_until(lambda: re.search(pattern, process.log), lambda: process.log)
    return re.search(pattern, process.log)[0]
