"""The help is whole and tidy, since the manual's reference is made from it."""

import re

import pytest
from support.docs import ROOT
from support.parsers import command_parsers

from fence_patrol.cli.main import make_parser

PARSERS = command_parsers()


@pytest.fixture(autouse=True)
def usual_terminal(monkeypatch):
    monkeypatch.setenv('COLUMNS', '80')
    monkeypatch.setenv('NO_COLOR', '1')


def test_each_command_has_its_heading_and_its_reference_on_the_page():
    page = (ROOT / 'docs/reference/command-line.md').read_text()
    sections = page.split('\n## ')[1:]
    found = [(text.split()[0], *re.findall(r':path: (\w+)', text)) for text in sections]
    assert found == [(name, name) for name in PARSERS]
    assert set(re.findall(r'\]\(#(\w+)\)', page.partition('\n## ')[0])) == set(PARSERS)


def test_the_list_of_commands_has_one_line_for_each():
    listed = make_parser().format_help().partition('\n  COMMAND\n')[2].partition('\n\n')[0]
    assert [line.split()[0] for line in listed.splitlines()] == list(PARSERS)


@pytest.mark.parametrize('command', PARSERS)
def test_every_option_has_help_that_names_its_default(command):
    for option in PARSERS[command]._actions:
        meaning, _, default = (option.help or '').partition('default: ')
        assert len(meaning.split()) >= 3, option.dest
        if option.default and option.dest != 'help':
            words = option.default if isinstance(option.default, list) else [option.default]
            assert ' '.join(words) in default, option.dest


@pytest.mark.parametrize('command', PARSERS)
def test_the_help_fits_a_terminal_and_keeps_its_paragraphs_and_flags_whole(command):
    parser = PARSERS[command]
    text = parser.format_help()
    assert max(map(len, text.splitlines())) <= 80
    assert f'\n\n{parser.description.splitlines()[0]}\n\n' in text
    assert not re.search(r'\w-\n', text)
