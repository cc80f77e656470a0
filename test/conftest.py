"""Keep every ROS process that the tests start on this machine, and apart from other runs."""

import json
import os
from pathlib import Path

import pytest

from fence_patrol.acceleration import cost

pytest.register_assert_rewrite('support.lab')

if os.environ.get('ROS_DISTRO') == 'humble':
    os.environ['ROS_LOCALHOST_ONLY'] = '1'
os.environ['ROS_AUTOMATIC_DISCOVERY_RANGE'] = 'LOCALHOST'
os.environ.pop('ROS_STATIC_PEERS', None)
os.environ['ROS_PYTHON_CHECK_FIELDS'] = '1'  # as Humble always does
os.environ['FASTDDS_DEFAULT_PROFILES_FILE'] = str(Path(__file__).parent / 'support/fastdds.xml')
os.environ['ROS_DOMAIN_ID'] = str(1 + os.getpid() % 100)


@pytest.fixture(autouse=True)
def short_runs_stay_plain(monkeypatch):
    """Else the tests before it, and numba's cache, would decide which code a test runs."""
    for name in ('LOADING', 'PACKING'):
        monkeypatch.setattr(cost, name, cost.MAKING)


def pytest_addoption(parser):
    parser.addoption('--install', action='store_true', help='also test installs, which need PyPI')
    parser.addoption('--thorough', action='store_true', help='also the tests that CI leaves out')


def pytest_collection_modifyitems(config, items):
    if not config.getoption('--thorough'):
        config.hook.pytest_deselected(items=[t for t in items if t.get_closest_marker('thorough')])
        items[:] = [test for test in items if not test.get_closest_marker('thorough')]


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run a command in an empty folder, and return its output and its messages."""
    from fence_patrol.cli.main import main

    monkeypatch.chdir(tmp_path)

    def call(words, status=0):
        assert main(words.split()) == status
        out, err = capsys.readouterr()
        return json.loads(out) if '--json' in words else out, err

    return call
