"""Clear what a killed process can leave in the way of every later one.

Fast DDS has a file in shared memory for each port. If its maker dies before the file is set up,
each process that comes to that port waits for ever, in any domain.
"""

import contextlib
import os
import re
import sys
import time
from pathlib import Path

_PORT = re.compile(r'fast(dds|rtps)_port\d+')
_READY = 2  # the first word of a segment that Boost has set up
_ABANDONED = 2.0  # seconds; setting one up takes microseconds


def clear_broken_ports(folder: Path = Path('/dev/shm')) -> None:
    """Remove this user's port files that were begun and never finished."""
    for path in folder.glob('fast*_port*'):
        with contextlib.suppress(OSError):
            about = path.stat()
            old = time.time() - about.st_mtime > _ABANDONED
            if _PORT.fullmatch(path.name) and old and about.st_uid == os.getuid():
                with path.open('rb') as file:
                    if int.from_bytes(file.read(4), sys.byteorder) < _READY:
                        path.unlink()
