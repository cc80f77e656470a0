"""The advice for a missing extra."""

import re
import shlex
import sys
import sysconfig

import numpy as np
import pytest
from support.docs import ROOT

from fence_patrol.extras import LIBRARIES, missing_extra

PIN = f'numpy=={np.__version__}'


@pytest.mark.parametrize(
    ('in_venv', 'marked', 'release', 'more'),
    [
        (True, True, '', []),
        (True, True, 'jazzy', [PIN]),
        (False, False, 'humble', [PIN]),
        (False, True, 'jazzy', [PIN, '--user', '--break-system-packages']),
    ],
)
def test_the_command_suits_the_running_python(
    in_venv, marked, release, more, tmp_path, monkeypatch
):
    if marked:
        (tmp_path / 'EXTERNALLY-MANAGED').touch()
    monkeypatch.setattr(sysconfig, 'get_path', {'stdlib': str(tmp_path)}.get)
    monkeypatch.setattr(sys, 'prefix', '/my env' if in_venv else sys.base_prefix)
    monkeypatch.setattr(sys, 'executable', '/my env/python')
    monkeypatch.setenv('ROS_DISTRO', release)
    words = shlex.split(missing_extra('testbed').partition(': ')[2])
    assert words == ['/my env/python', '-m', 'pip', 'install', 'mujoco', *more]


@pytest.mark.parametrize('extra', LIBRARIES)
def test_the_advice_and_the_docs_name_the_libraries_of_the_extra(extra):
    declared = re.search(rf"'{extra}': \[(.*)\]", (ROOT / 'setup.py').read_text())[1]
    libraries = [name for name in re.findall(r"'(\w+)", declared) if name != 'zstandard']
    assert LIBRARIES[extra] == libraries  # zstandard comes with mcap.
    assert f'| {", ".join(libraries)} |' in (ROOT / 'docs/how-to/installing.md').read_text()
