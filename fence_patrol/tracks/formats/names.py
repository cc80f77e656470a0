"""Name a guard after the track, the file or the folder, where the log does not."""

import os
import re
import unicodedata
from collections import Counter
from pathlib import Path

from fence_patrol.tracks.formats.dates import MONTH
from fence_patrol.tracks.formats.source import Part

_DATE = (
    rf'(19|20)\d\d([-_.]?[01]\d[-_.]?[0-3]\d|[-_.]\d\d?[-_.]\d\d?|-w?\d\d)'
    rf'|\d\d?[-_.]\d\d?[-_.]20\d\d|\d\d-{MONTH}-\d{{2,4}}|1\d{{9}}(\d{{3}})?'
)
_CLOCK = r'[-_t ]{0,3}\d\d([-_.:h]?\d\d){1,2}(\.\d+)?z?(_\d{1,3})?'
_WEEKDAY = '(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?'
# What tells when a log was made, or that it is one, and not whose it is.
_NOT_A_NAME = re.compile(
    rf'(?<!\d)({_DATE})({_CLOCK})?(?!\d)|\(\d+\)|#\d+|(?<![^\W_])('
    rf'{_WEEKDAY}|morning|afternoon|evening|night'
    r'|(part|day|week|shift|round|session|run|lap|trip|flight|(active )?log|track)[-_ ]?\d*'
    r'|logs|tracks|data|export|gps|gpx|csv|rosbag2?|bag|copy|0\d{5,}'
    r')(?![^\W_])',
    re.IGNORECASE,
)
_ONE_OF_MANY = re.compile(rf'\d|{_WEEKDAY}', re.IGNORECASE)


def names_of(parts: list[Part]) -> list[str]:
    """The name of each part's guard. Names that differ only in their capitals are one."""
    paths = [Path(os.path.abspath(part.track.files[0])) for part in parts]
    uses = Counter(map(_stem, {each for path in paths for each in _levels(path)}))
    names, spellings = [], dict[str, str]()
    for part, path in zip(parts, paths):
        name = part.track.name or (_cleaned(part.title) or _by_path(path, uses)) + part.suffix
        names.append(spellings.setdefault(unicodedata.normalize('NFKC', name).casefold(), name))
    return names


def _by_path(path: Path, uses: Counter[str]) -> str:
    """From the file's name. If that is as "monday", or is "log" as others are, the folder's."""
    for text in filter(None, map(_stem, _levels(path))):
        if name := _cleaned(text):
            return name
        if uses[text] == 1 and not _ONE_OF_MANY.search(text):
            return text
    return _stem(path)


def _levels(path: Path) -> list[Path]:
    return [path, *path.parents][:3]


def _stem(path: Path) -> str:
    return re.sub(r'(?<=.)\.(db3|[a-zA-Z]{3,4})(\.zstd)?$', '', path.name)


def _cleaned(text: str) -> str:
    pieces = (piece.strip('-_. ') for piece in _NOT_A_NAME.sub('\0', text).split('\0'))
    return '_'.join(filter(None, pieces))
