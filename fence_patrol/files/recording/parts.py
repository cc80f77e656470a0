"""The files into which a bag is split. After a power cut, metadata.yaml may not tell them."""

import re
from collections import defaultdict
from pathlib import Path, PurePath
from typing import NamedTuple

import yaml

from fence_patrol.errors import InputError
from fence_patrol.files.yaml_tree import LOADER
from fence_patrol.model.checks import listed

_STORED = re.compile(r'.*\.(mcap|db3)(\.zstd)?', re.DOTALL)
_DATE = r'\d{4}_\d\d_\d\d-\d\d_\d\d_\d\d'
# How a file's name gives its bag and its number, and how to write another of that bag.
_NAMINGS = (
    (
        re.compile(rf'(?P<number>\d{{1,9}})_(?P<bag>.*)_{_DATE}'),
        '{number}_{bag}_*',
    ),  # from Lyrical
    (re.compile(rf'(?P<bag>.*{_DATE})(?P<number>)'), ''),
    (re.compile(r'(?P<bag>.*)_(?P<number>\d{1,9})'), '{bag}_{number}'),
)


class Part(NamedTuple):
    """A file's name without `.zstd`, and its forms. It has both while it is being compressed."""

    name: str
    plain: Path | None
    compressed: Path | None


class Layout(NamedTuple):
    """The parts in the order of their names, their count of messages, and what is amiss."""

    parts: list[Part]
    messages: int
    notes: list[str]
    whole: bool

    @property
    def numbered(self) -> bool:
        """Whether the names are those of one bag, and each has a number of its own."""
        return _of_one_bag([_parsed(part.name) for part in self.parts])


class _Name(NamedTuple):
    """A file's name, taken apart. Without a number, that is -1."""

    bag: str
    number: int
    file: str
    pattern: str = ''

    def with_number(self, number: int) -> str:
        return self.pattern.format(bag=self.bag, number=number) + PurePath(self.file).suffix


def layout_of(path: Path) -> Layout:
    """That of a bag's folder, or of one of its files."""
    if not path.is_dir():
        return _one_file(path)
    parts, (named, count) = _parts_in(path), _described(path / 'metadata.yaml')
    if not parts:
        lacks = f'it lacks {listed(named)}' if named else 'it has no .mcap or .db3 file'
        raise InputError(f'{path} is not a recording that can be read: {lacks}')
    notes, found, known = [], [_parsed(part.name) for part in parts], set(map(_parsed, named))
    if known.intersection(found):
        bags, places = {name.bag for name in known}, {name[:2] for name in known}
        unlisted = [name for name in found if name not in known]
        if others := [
            name.file for name in unlisted if name.bag not in bags or name[:2] in places
        ]:
            notes.append(f'Left out, as metadata.yaml is of another bag: {listed(others)}.')
        parts = [part for part in parts if part.name not in others]
    else:  # The files were renamed, or nothing lists them.
        named = []
        if not _of_one_bag(found):
            names = listed(sorted({name.bag for name in found}))
            notes.append(f'Its files are named as several bags are, and were joined: {names}.')
    if missing := _missing([part.name for part in parts], named):
        notes.append(f'It lacks {listed(missing)}, so the figures are of a part of the run.')
    return Layout(parts, count, notes, not missing)


def files_of_bag(folder: Path) -> list[Path]:
    """The files that make a folder one bag. It has none if it is a folder of several, or none."""
    names = [_parsed(part.name) for part in _parts_in(folder)]
    described = folder / 'metadata.yaml'
    whole = _of_one_bag(names) and names[0].number == 0
    if not (names and (whole or described.is_file())):
        return []
    stored = (file for file in folder.iterdir() if re.search(r'\.(mcap|db3)\b', file.name))
    return [file for file in (*stored, described) if file.is_file()]


def _one_file(path: Path) -> Layout:
    part = _part([path])
    bag = _parsed(part.name).bag
    others = [p.name for p in _parts_in(path.parent) if _parsed(p.name).bag == bag]
    others = [name for name in others if name != part.name]
    note = f'Only {path.name} was read, and not {listed(others)}; name their folder to read all.'
    return Layout([part], 0, [note] * bool(others), not others)


def _parts_in(folder: Path) -> list[Part]:
    forms = defaultdict(list)
    for file in folder.iterdir():
        if _STORED.fullmatch(file.name) and not file.name.startswith('._') and file.is_file():
            forms[_plain_name(file.name)].append(file)
    return [_part(forms[name]) for name in sorted(forms, key=_parsed)]


def _part(forms: list[Path]) -> Part:
    by_compression = {file.suffix == '.zstd': file for file in forms}
    return Part(_plain_name(forms[0].name), by_compression.get(False), by_compression.get(True))


def _described(file: Path) -> tuple[list[str], int]:
    """The files that metadata.yaml lists and its count of messages, if it can be read."""
    try:
        information = yaml.load(file.read_bytes(), LOADER)['rosbag2_bagfile_information']
        names = [_plain_name(PurePath(each).name) for each in information['relative_file_paths']]
        return names, int(information.get('message_count', 0))
    except (OSError, yaml.YAMLError, LookupError, TypeError, ValueError):
        return [], 0


def _missing(found: list[str], named: list[str]) -> list[str]:
    """Those that are listed and not there, and the first of each hole in the numbers."""
    known = {_parsed(name)[:2] for name in (*found, *named)}
    missing = [_parsed(name) for name in set(named) - set(found)]
    for name in map(_parsed, set(found) - set(named)):
        bag, last = name.bag, name.number - 1
        if last >= 0 and (bag, last) not in known:
            low = 1 + max((n for b, n in known if b == bag and n < last), default=-1)
            more = f' to {name.with_number(last)}' * (low < last)
            missing.append(_Name(bag, low, name.with_number(low) + more))
    return [name.file for name in sorted(missing)]


def _parsed(file: str) -> _Name:
    stem = file.rpartition('.')[0]
    for naming, pattern in _NAMINGS:
        if match := naming.fullmatch(stem):
            return _Name(match['bag'], int(match['number'] or -1), file, pattern)
    return _Name(stem, -1, file)


def _of_one_bag(names: list[_Name]) -> bool:
    return len({name.bag for name in names}) == 1 and len({n.number for n in names}) == len(names)


def _plain_name(name: str) -> str:
    return name.removesuffix('.zstd')
