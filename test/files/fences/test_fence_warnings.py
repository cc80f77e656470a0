"""A warning about the fence reaches the user once, however the fleet is read."""

import json
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
from support.surveys import DEGREES, ROBOTS, table

from fence_patrol import load_fence, load_fleet
from fence_patrol.cli.main import main
from fence_patrol.files.fleet_reader import read_fleet

DROPPED = 'log.csv: dropped 1 point at 0,0'


@pytest.fixture(autouse=True)
def _a_log_with_a_lost_fix(_in_a_folder):
    Path('log.csv').write_text(table('lon,lat', [(0, 0), *DEGREES]))
    Path('f.yaml').write_text('fence: {file: log.csv}\n' + ROBOTS)


@pytest.mark.parametrize('command', ['simulate', 'plan', 'analyze', 'tune'])
def test_a_command_warns_once_on_stderr(command, capsys):
    assert main([command, 'f.yaml', '--json']) == 0
    printed = capsys.readouterr()
    assert printed.err.count('dropped') == 1 and printed.err.startswith(f'warning: {DROPPED}')
    assert json.loads(printed.out) and 'dropped' not in printed.out


@pytest.mark.slow
def test_the_nodes_of_a_run_do_not_repeat_it():
    pytest.importorskip('rclpy')
    words = ['run', 'f.yaml', '--speed', 'max', '--duration', '5', '--json']
    command = [sys.executable, '-m', 'fence_patrol', *words]
    done = subprocess.run(command, capture_output=True, text=True, timeout=100)
    assert json.loads(done.stdout)['duration'] == 5 and done.stderr.count(DROPPED) == 1


@pytest.mark.parametrize(('load', 'file'), [(load_fleet, 'f.yaml'), (load_fence, 'log.csv')])
def test_python_warns_once_at_the_line_of_the_call(load, file):
    with pytest.warns(UserWarning, match=DROPPED) as caught:
        load(file)
    assert [each.filename for each in caught] == [__file__]


def test_the_reader_that_nodes_use_is_silent():
    with warnings.catch_warnings():
        warnings.simplefilter('error')
        assert read_fleet('f.yaml').fence.warnings[0].startswith(DROPPED)
