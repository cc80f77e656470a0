"""Why a node failed. One that we started leaves that to its launcher, so that it is said once."""

import os
import sys
from pathlib import Path

FOLDER_VARIABLE = 'FENCE_PATROL_FOLDER'


def leave(name: str, reason: str) -> None:
    """Hand the reason to the launcher, or print it if there is none."""
    try:
        Path(os.environ[FOLDER_VARIABLE], f'{os.getpid()}.error').write_text(reason, 'utf-8')
    except (KeyError, OSError):
        print(f'{name}: {reason}', file=sys.stderr)


def read(folder: Path, process: int) -> str:
    """What the process with this id left, if anything."""
    path = folder / f'{process}.error'
    return path.read_text('utf-8') if path.exists() else ''
