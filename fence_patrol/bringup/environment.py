"""What a run needs from this machine."""

import importlib.util
import os
import shutil
import socket
import sys
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from fence_patrol.bringup import exit_reason
from fence_patrol.errors import FencePatrolError
from fence_patrol.extras import LIBRARIES, missing_extra
from fence_patrol.options import Options
from fence_patrol.stop import PARENT_VARIABLE

_RANGE = 'ROS_AUTOMATIC_DISCOVERY_RANGE'
# On Humble, Cyclone DDS has room for ten processes when it keeps to one machine.
_MORE_ROOM = (
    '<CycloneDDS><Domain><Discovery><MaxAutoParticipantIndex>60</MaxAutoParticipantIndex>'
    '</Discovery></Domain></CycloneDDS>'
)


def require_packages(options: Options, extra: str) -> None:
    """Say how to get what is missing. `extra` is the one that the run's stage needs."""
    if importlib.util.find_spec('rclpy') is None:
        raise FencePatrolError(
            'this command needs ROS 2. Source a distribution (Humble or later), or on Linux '
            "x86_64 install its wheels in a virtual environment. In this project's folder: "
            'python3 -m venv .venv/mine && . .venv/mine/bin/activate && pip install ".[ros]". '
            'Without ROS, fence-patrol simulate FLEET --plot run.html writes a page that plays it'
        )
    if extra:
        require_extra(extra, 'a rehearsal')
    if options.record:
        require_extra('record', 'a recording')
    if options.web is not None:
        require_extra('web', 'the page')


def require_extra(extra: str, purpose: str) -> None:
    """Say how to get the libraries of an extra, if one is missing."""
    if any(importlib.util.find_spec(name) is None for name in LIBRARIES[extra]):
        raise FencePatrolError(f'{purpose} {missing_extra(extra)}')


def node_variables(folder: Path) -> dict[str, str]:
    """Those for the nodes of a launcher, which keeps its files in this folder."""
    return {
        PARENT_VARIABLE: str(os.getpid()),
        exit_reason.FOLDER_VARIABLE: str(folder),
        'OPENBLAS_NUM_THREADS': '1',
        'PYTHONUNBUFFERED': '1',  # so that what a rule prints is seen at once
    }


def has_display() -> bool:
    """Whether a window can be opened."""
    return any(map(os.environ.get, ('DISPLAY', 'WAYLAND_DISPLAY')))


def ros_program(package: str, name: str) -> str | None:
    """The path of a sourced ROS 2 package's executable."""
    prefixes = filter(None, os.environ.get('AMENT_PREFIX_PATH', '').split(os.pathsep))
    return shutil.which(name, path=os.pathsep.join(f'{each}/lib/{package}' for each in prefixes))


def discovery(network: bool) -> dict[str, str]:
    """The variables that keep discovery on this machine, unless the user chose otherwise."""
    distribution, chosen = os.environ.get('ROS_DISTRO'), os.environ.get(_RANGE)
    if distribution == 'humble':
        variables = {'ROS_LOCALHOST_ONLY': '0' if network else '1'}
        if not network and _middleware() == 'rmw_cyclonedds_cpp':
            theirs = os.environ.get('CYCLONEDDS_URI')  # It comes last, and so overrides ours.
            variables['CYCLONEDDS_URI'] = ','.join(filter(None, [_MORE_ROOM, theirs]))
        return variables
    if network:
        return {_RANGE: 'SUBNET'}
    # Sourcing a distribution sets SUBNET, so there that value is nobody's choice.
    if chosen and not (distribution and chosen == 'SUBNET'):
        return {}
    return {_RANGE: 'LOCALHOST'}


def stays_local() -> bool:
    """Whether `discovery` hides other computers. A router or a server finds them regardless."""
    brokered = 'zenoh' in _middleware() or os.environ.get('ROS_DISCOVERY_SERVER')
    return bool(discovery(network=False)) and not brokered


def _middleware() -> str:
    return os.environ.get('RMW_IMPLEMENTATION', '')


def reserve(name: str) -> AbstractContextManager[object] | None:
    """Hold a name in this machine's ROS domain until the context is left or dropped, if free."""
    if sys.platform != 'linux':
        return nullcontext()
    lock = socket.socket(socket.AF_UNIX)
    domain = os.environ.get('ROS_DOMAIN_ID') or '0'
    try:
        lock.bind(f'\0fence_patrol {domain} {name[-80:]}')
    except OSError:
        lock.close()
        return None
    return lock


def claim(namespace: str, robot: str = '') -> AbstractContextManager[object]:
    """Reserve a namespace, or one robot in it. Two systems would answer each other's contacts."""
    if lock := reserve(f'{namespace} {robot}'.rstrip()):
        return lock
    if robot:
        raise FencePatrolError(f'{robot} is running on this computer already; end that first')
    raise FencePatrolError(
        f'another patrol is running in the namespace {namespace or "/"}; '
        'end it, or give this one a namespace of its own'
    )
