"""The examples in the README and the docs."""

import doctest
import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [*sorted(ROOT.glob('*.md')), *sorted((ROOT / 'docs').rglob('*.md'))]

FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page):
    """Each fenced block as its language and text."""
    return re.findall(r'^```(\w+)\n(.*?)^```$', page.read_text(), re.MULTILINE | re.DOTALL)


def save_files(page, folder):
    """Write each block whose first line is a comment with a file's name."""
    for _, text in blocks(page):
        if named := re.match(r'# (\w+\.\w+)\n', text):
            (folder / named[1]).write_text(text)


def sessions(page):
    """Each command of the `console` blocks, with the output that is shown for it."""
    texts = (text for language, text in blocks(page) if language == 'console')
    return [part.partition('\n')[::2] for text in texts for part in f'\n{text}'.split('\n$ ')[1:]]


def needs_ros(command):
    return command.split()[1] == 'run'


def assert_shows(shown, printed):
    assert doctest.OutputChecker().check_output(shown.strip(), printed.strip(), FLAGS), printed
