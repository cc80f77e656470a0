"""The folder of a new recording."""

import contextlib
import os
import re
from pathlib import Path

from fence_patrol.errors import InputError


def check_folder(path: str) -> Path:
    """Return the folder, if a recording can be made there without replacing anything."""
    folder = Path(os.path.expanduser(path)).absolute()
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise FileExistsError(0, 'it exists already, and nothing is recorded over')
        nearest = next(each for each in (folder, *folder.parents) if each.exists())
        if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
            raise PermissionError(0, f'{nearest} is not a folder that can be written')
    except OSError as error:
        raise InputError(f'cannot record in {path}: {error.strerror}') from None
    return folder


def clear_folder(folder: Path, remove: bool) -> None:
    """Delete what a recorder wrote there, and with `remove` the folder if it is then empty."""
    with contextlib.suppress(OSError):
        ours = re.compile(rf'{re.escape(folder.name)}_\d+\.mcap|\.?metadata\.yaml')
        for file in [each for each in folder.iterdir() if ours.fullmatch(each.name)]:
            file.unlink()
        if remove:
            folder.rmdir()
