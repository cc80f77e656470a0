"""A rule's file: what it imports, prints and is called, and what is said if it hangs."""

import csv
import json
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from pytest import approx
from support.marks import slow
from support.ros import PATIENCE, wait_until

from fence_patrol import compare, load_fleet, simulate
from fence_patrol.files.rows import read_row

FILE = """from fence_patrol import Rule
{}
class Mine(Rule):
    def react(self, touch):
        {}
        return -touch.side * self.robot.speed_towards(-touch.side) * SHARE
"""
LIB = '__file__.replace("rule.py", "lib")'
FLEET = load_fleet('default')
SHORT = '--runs 2 --periods 20'


@pytest.fixture(autouse=True)
def fresh_imports(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, 'path', [*sys.path])
    yield
    for name in ('settings', 'helper', 'parts', 'parts.settings'):
        sys.modules.pop(name, None)


def write(name, top='SHARE = 1', inside='pass'):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(FILE.format(top, inside))
    return f'{name}:Mine'


def twins(top, inside, module='settings.py'):
    """Two rules that differ only in the modules beside them."""
    for folder, share in {'a': 1.0, 'b': 0.5}.items():
        yield write(f'{folder}/rule.py', top, inside)
        Path(folder, module).parent.mkdir(exist_ok=True)
        Path(folder, module).write_text(f'SHARE = {share}')
        Path(folder, 'helper.py').write_text('from settings import SHARE')
        Path(folder, 'csv.py').write_text('raise SystemExit')


def ratios(rules, **more):
    return [row['ratio'] for row in compare(FLEET, rules, runs=3, periods=20, **more)]


@pytest.mark.parametrize(
    'how',
    [
        ('import csv; from settings import SHARE', 'pass'),
        ('from helper import SHARE', 'pass'),
        ('', 'from helper import SHARE'),
        ('import importlib', 'SHARE = importlib.import_module("settings").SHARE'),
        ('', 'from parts.settings import SHARE', 'parts/settings.py'),
        (f'import sys; sys.path.append({LIB})', 'from settings import SHARE', 'lib/settings.py'),
        (f'import sys; sys.path.insert(0, {LIB}); from settings import *', '', 'lib/settings.py'),
    ],
)
def test_each_rule_runs_the_modules_beside_it(how):
    expected = ratios([write('whole.py'), write('half.py', 'SHARE = 0.5')])
    assert expected[1] > 1.9 * expected[0]
    rules = list(twins(*how))
    assert ratios(rules) == expected
    with ThreadPoolExecutor(3) as threads:
        assert ratios(rules, executor=threads) == expected


def test_a_script_shares_its_modules_with_the_rule_beside_it_and_keeps_them():
    ours, theirs = twins('', 'from settings import SHARE')
    sys.path.insert(0, str(Path('a').resolve()))
    import settings

    settings.SHARE = 0.25
    slowed = [simulate(FLEET, rule=rule, duration=3000).ratio for rule in (theirs, ours, theirs)]
    assert slowed == approx([2, 4, 2], rel=1e-3) and sys.modules['settings'] is settings


@pytest.mark.parametrize(
    'words',
    [
        'simulate --duration 20',
        f'compare {SHORT} --workers 1',
        slow(f'compare {SHORT} --workers 2'),
    ],
)
def test_what_a_rule_prints_is_no_part_of_the_result(words):
    rule = write('loud.py', 'SHARE = 1; import os; os.system("echo loaded")', 'print("asked")')
    command = [sys.executable, '-m', 'fence_patrol', *words.split(), '--json', '--rule', rule]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, check=True)
    assert json.loads(done.stdout) and 'loaded' in done.stderr and 'asked' in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ('words', 'after'),
    [('simulate', -1), ('simulate', 3), (f'compare {SHORT} --workers 2', 3)],
)
def test_a_rule_that_hangs_is_named_with_its_line(words, after):
    rule = write('hang.py', inside=f'while touch.time > {after}: pass')
    command = [sys.executable, '-m', 'fence_patrol', *words.split(), '--rule', rule]
    with Path('log').open('w') as log:
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True)
    try:
        wait_until(lambda: 'may hang (hang.py, line 5: while' in Path('log').read_text())
        process.send_signal(signal.SIGINT)
        text = process.communicate(timeout=PATIENCE)[0]
    finally:
        process.kill()
    assert process.returncode == 130 and 'never set off' not in text
    assert 'the rule Mine on r' in Path('log').read_text()
    assert 'compare' in words or 'was interrupted (hang.py, line 5: while' in text.split('\n')[0]


@pytest.mark.parametrize(
    ('top', 'inside', 'words'),
    [
        ('raise KeyboardInterrupt', 'pass', 'r.py was still loading (r.py, line 2'),
        ('', 'raise KeyboardInterrupt', 'Mine on r1 at 0 s was interrupted (r.py, line 5'),
    ],
)
def test_an_interrupt_says_where_the_rule_was(cli, top, inside, words):
    assert words in cli(f'analyze --rule {write("r.py", top, inside)}', 130)[1]


@pytest.mark.parametrize('name', ['r$_$.py', '_r.py', '=2+3.py', '@r.py', "'+r.py"])
def test_the_name_of_a_rule_stays_text(cli, name):
    rule = write(name)
    cli(f'compare {SHORT} --workers 1 -o c.csv --plot c.svg --rules {rule}')
    cli(f'sweep --sizes 2 --fleets 1 --periods 20 --workers 1 -o s.csv --plot s.svg --rule {rule}')
    for stem, labels in {'c': 2, 's': 1}.items():
        row = next(csv.DictReader(Path(f'{stem}.csv').read_text().splitlines()))
        assert row['rule'] == "'" * (name[0] in "=@'") + rule
        drawn = Path(f'{stem}.svg').read_text().replace('\\$', '$')
        assert drawn.count(f'{rule} -->') == labels
    assert cli(f'sweep --again s.csv 1 --json --rule {rule}')[0]['contacts']
    assert read_row('s.csv', 1)['rule'] == rule
