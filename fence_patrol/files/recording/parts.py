"""The files into which a bag is split. After a power cut, metadata.yaml may not tell them."""

import re
from collections import defaultdict
from pathlib import Path, PurePath
from typing import NamedTuple

import yaml

from fence_patrol.errors import InputError
from fence_patrol.files.yaml_tree import LOADER
from fence_patrol.model.checks import listed

_STORED = re.compile(r'(.*?)(?:_(\d{1,9}))?\.(?:mcap|db3)(?:\.zstd)?')


class Part(NamedTuple):
    """A file's name without `.zstd`, and its forms. It has both while it is being compressed."""

    name: str
    plain: Path | None
    compressed: Path | None


class Layout(NamedTuple):
    """The parts in the order of time, how many messages they should have, and what is amiss."""

    parts: list[Part]
    messages: int
    notes: list[str]


def layout_of(path: Path) -> Layout:
    """That of a bag's folder, or of one of its files."""
    if not path.is_dir():
        return _one_file(path)
    parts, (named, count) = _parts_in(path), _described(path / 'metadata.yaml')
    if not parts:
        lacks = f'it lacks {listed(named)}' if named else 'it has no .mcap or .db3 file'
        raise InputError(f'{path} is not a recording that can be read: {lacks}')
    notes, stems = [], {_order(name)[0] for name in named}
    if any(part.name in named for part in parts):
        if others := [part.name for part in parts if _order(part.name)[0] not in stems]:
            notes.append(f'Left out, as metadata.yaml is of another bag: {listed(others)}.')
        parts = [part for part in parts if part.name not in others]
    else:  # The files were renamed, or nothing lists them.
        named = []
        if len(names := sorted({_order(part.name)[0] for part in parts})) > 1:
            note = f'Its files are named as several bags are, and were joined: {listed(names)}.'
            notes.append(note)
    if missing := _missing([part.name for part in parts], named):
        notes.append(f'It lacks {listed(missing)}, so the figures are of a part of the run.')
    return Layout(parts, count, notes)


def _one_file(path: Path) -> Layout:
    part = _part([path])
    stem = _order(part.name)[0]
    others = [p.name for p in _parts_in(path.parent) if _order(p.name)[0] == stem]
    others = [name for name in others if name != part.name]
    note = f'Only {path.name} was read, and not {listed(others)}; name their folder to read all.'
    return Layout([part], 0, [note] * bool(others))


def _parts_in(folder: Path) -> list[Part]:
    forms = defaultdict(list)
    for file in folder.iterdir():
        if _STORED.fullmatch(file.name) and not file.name.startswith('._') and file.is_file():
            forms[_plain_name(file.name)].append(file)
    return [_part(forms[name]) for name in sorted(forms, key=_order)]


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
    known = {_order(name)[:2] for name in (*found, *named)}
    missing = set(named) - set(found)
    for stem, number, name in map(_order, found):
        if number > 0 and (stem, number - 1) not in known and name not in named:
            low = 1 + max((n for s, n in known if s == stem and n < number), default=-1)
            more = f' to {stem}_{number - 1}{PurePath(name).suffix}' * (low < number - 1)
            missing.add(f'{stem}_{low}{PurePath(name).suffix}{more}')
    return sorted(missing, key=_order)


def _order(name: str) -> tuple[str, int, str]:
    """The bag's name, the file's number in it, and the file's name."""
    match = _STORED.fullmatch(name)
    return (match[1], int(match[2] or -1), name) if match else (name, -1, name)


def _plain_name(name: str) -> str:
    return name.removesuffix('.zstd')
