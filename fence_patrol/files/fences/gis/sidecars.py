"""The files that belong with a Shapefile or a GeoPackage."""

from contextlib import suppress
from pathlib import Path

from fence_patrol.files.fences.lines import MAX_BYTES, LimitError
from fence_patrol.files.text import read_bytes

SHAPEFILE_SIDECARS = ('.shx', '.dbf', '.prj', '.cpg')
JOURNAL = '-wal'  # SQLite keeps recent edits there while another program has the file open.


def sidecars(path: Path) -> dict[str, Path]:
    """Those that exist, by their endings. They may be in any letter case."""
    wanted = {f'{path.name}{JOURNAL}'.lower(): JOURNAL}
    if path.suffix.lower() == '.shp':
        wanted = {f'{path.stem}{ending}'.lower(): ending for ending in SHAPEFILE_SIDECARS}
    found = []
    with suppress(OSError):
        found = [each for each in path.parent.iterdir() if each.name.lower() in wanted]
    found.sort(key=lambda each: each.name.startswith(path.stem))
    return {wanted[each.name.lower()]: each for each in found if each.is_file()}


def read_sidecars(path: Path, data: bytes) -> dict[str, bytes]:
    """What they hold. They share the limit on size with the main file, which holds `data`."""
    parts = {ending: read_bytes(each, MAX_BYTES) for ending, each in sidecars(path).items()}
    if len(data) + sum(map(len, parts.values())) > MAX_BYTES:
        problem = f'together, its files are larger than the limit of {MAX_BYTES // 2**20} MiB'
        raise LimitError(problem)
    return parts
