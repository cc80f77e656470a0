"""Find the logs among files and folders."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from fence_patrol.errors import InputError
from fence_patrol.files.recording.parts import files_of_bag


class Found(NamedTuple):
    """A file or the folder of a bag, its bytes, and whether the user gave it by name."""

    path: Path
    size: int
    named: bool


def find_logs(paths: Sequence[str | Path]) -> list[Found]:
    """Each file once, and each bag in place of its files. Hidden ones are left out."""
    found: dict[Path, Found] = {}
    for given in paths:
        path = Path(os.path.expanduser(given))
        if not (path.is_file() or path.is_dir()):
            cause = 'it is no regular file' if path.exists() else 'there is no such file or folder'
            raise InputError(f'cannot read {given}: {cause}')
        for each in _walk(path, True, set()):
            first = found.setdefault(key := each.path.resolve(), each)
            found[key] = first._replace(named=first.named or each.named)
    for folder in {key.parent for key in found if '.db3' in key.name or '.mcap' in key.name}:
        files = files_of_bag(folder)
        stored = [file for file in files if file.suffix in ('.db3', '.mcap', '.zstd')]
        if stored and all(file in found for file in stored):
            found.setdefault(folder, _bag(found[stored[0]].path.parent, files, True))
        if folder in found:
            found = {key: each for key, each in found.items() if key not in files}
    return list(found.values())


def _walk(path: Path, named: bool, seen: set[Path]) -> Iterator[Found]:
    if path.is_file():
        yield Found(path, path.stat().st_size, named)
    elif path.is_dir() and path.resolve() not in seen:  # A link may lead back.
        seen.add(path.resolve())
        if files := files_of_bag(path):
            yield _bag(path, files, named)
        for each in sorted(set(path.iterdir()) - set(files)):
            if not each.name.startswith('.'):
                yield from _walk(each, False, seen)


def _bag(folder: Path, files: list[Path], named: bool) -> Found:
    return Found(folder, sum(file.stat().st_size for file in files), named)
