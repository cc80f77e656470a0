"""Why a node failed. One that we started leaves that to its launcher, so that it is said once.

The launcher leaves why the run failed in the same way, for the monitor.
"""

import os
import signal
import sys
from pathlib import Path

FOLDER_VARIABLE = 'FENCE_PATROL_FOLDER'
RUN = 'run'  # in place of a process id


def leave(name: str, reason: str) -> None:
    """Hand the reason to the launcher, or print it if there is none."""
    if not note(reason):
        print(f'{name}: {reason}', file=sys.stderr)


def note(reason: str, folder: Path | None = None, who: int | str = 0) -> bool:
    """Keep the reason, by default of this process, and return whether that worked."""
    try:
        _file(folder, who or os.getpid()).write_text(reason, 'utf-8')
    except (KeyError, OSError):
        return False
    return True


def read(folder: Path | None, who: int | str) -> str:
    """What the process with this id left, if anything. A node knows the folder."""
    try:
        return _file(folder, who).read_text('utf-8')
    except (KeyError, OSError):
        return ''


def ending(status: int) -> str:
    """How a process ended that left no reason, to follow its name."""
    if status < 0:
        return f' was killed by {signal.Signals(-status).name}'
    return f' ended with status {status}'


def _file(folder: Path | None, who: int | str) -> Path:
    return Path(folder or os.environ[FOLDER_VARIABLE], f'{who}.error')
