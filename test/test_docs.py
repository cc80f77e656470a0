"""The docs' examples run, and say what the docs show. Those that need ROS are in test/nodes."""

import ast
import doctest
import re
import runpy
import shlex

import pytest
import yaml
from support.docs import FLAGS, PAGES, ROOT, assert_shows, blocks, needs_ros, save_files, sessions

from fence_patrol import __version__
from fence_patrol.cli.main import main, make_parser
from fence_patrol.files.fleet_reader import parse_fleet


@pytest.mark.parametrize('page', PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_examples_and_links(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save_files(page, tmp_path)
    for command, shown in sessions(page):
        program, *words = shlex.split(command)
        if program == 'python':
            runpy.run_path(str(ROOT / words[0]), run_name='__main__')
        elif needs_ros(command):
            continue
        else:
            main(words)
        printed = capsys.readouterr()
        assert_shows(shown, printed.out or printed.err)
    names = {}  # A page's examples are one session.
    for language, text in blocks(page):
        if language == 'yaml':
            assert parse_fleet(text, 'fleet.yaml').robots
        elif language == 'pycon':
            test = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
            names = test.globs
        elif language == 'sh':
            for line in re.findall(r'^fence-patrol (.*)', text, re.MULTILINE):
                assert make_parser().parse_args(shlex.split(line, comments=True)).command
    for target in re.findall(r'\]\((?!http)([^)#]+)', page.read_text()):
        assert (page.parent / target).exists()


@pytest.mark.parametrize('page', ['learn/paper.md', 'explanation/architecture.md'])
def test_the_functions_and_tests_that_a_page_names_exist(page):
    names = re.findall(r'`([\w/]+\.py)::(\w+)`', (ROOT / 'docs' / page).read_text())
    assert len(names) > 8
    for path, name in names:
        source = ROOT / ('test' if name.startswith('test_') else 'fence_patrol') / path
        assert f'def {name}(' in source.read_text()


def test_the_page_on_the_paper_links_to_the_lines_of_each_function():
    text = (ROOT / 'docs/learn/paper.md').read_text()
    links = re.findall(r'::(\w+)`\]\(\.\./\.\./(\S+)#(\S+)\)', text)
    assert len(links) > 15
    for name, path, lines in links:
        nodes = ast.walk(ast.parse((ROOT / path).read_text()))
        found = next(n for n in nodes if isinstance(n, ast.FunctionDef) and n.name == name)
        assert (name, lines) == (name, f'L{found.lineno}-L{found.end_lineno}')


def test_the_bibtex_entries_say_what_the_citation_file_says():
    software = yaml.safe_load((ROOT / 'CITATION.cff').read_text())
    ((_, bibtex),), (paper,) = blocks(ROOT / 'docs/reference/citing.md'), software['references']
    authors = ' and '.join(f'{a["family-names"]}, {a["given-names"]}' for a in paper['authors'])
    fields = [paper[key] for key in ('title', 'collection-title', 'year', 'doi')]
    for field in (*fields, authors, f'{paper["start"]}--{paper["end"]}', f'Version {__version__}'):
        assert f'{{{field}}}' in ' '.join(bibtex.split())
    assert software['version'] == __version__
