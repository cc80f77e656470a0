"""Say how to install an extra, with a command that this Python accepts."""

import os
import shlex
import sys
import sysconfig
from pathlib import Path

import numpy as np

LIBRARIES = {
    'gis': ['pyogrio', 'pyproj'],
    'mavlink': ['pymavlink'],
    'record': ['mcap', 'rosbags'],
    'testbed': ['mujoco'],
    'web': ['aiohttp'],
}


def missing_extra(extra: str) -> str:
    """The end of a sentence about what cannot be done without this extra.

    It names the running Python, which after a colcon build need not be that of `pip`. A system's
    packages, and those of ROS, are compiled against its numpy, so that must stay.
    """
    managed = _is_managed()
    words = [shlex.quote(sys.executable), '-m pip install', *LIBRARIES[extra]]
    if managed or os.environ.get('ROS_DISTRO'):
        words.append(f'numpy=={np.__version__}')
    if managed:
        words.append('--user --break-system-packages')
    return f'needs the extra {extra}: {" ".join(words)}'


def _is_managed() -> bool:
    """Whether pip refuses this Python by PEP 668, as on Ubuntu 24.04 and Debian 12."""
    marker = Path(sysconfig.get_path('stdlib'), 'EXTERNALLY-MANAGED')
    return sys.prefix == sys.base_prefix and marker.exists()
