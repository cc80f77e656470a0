"""Which nodes, ways and relations an OSM file in PBF holds. GDAL reads the rest.

The format is described at https://wiki.openstreetmap.org/wiki/PBF_Format.
"""

import zlib
from collections.abc import Iterator
from itertools import accumulate
from typing import Any, NamedTuple

_LARGEST_BLOCK = 32 * 2**20  # bytes, by the format
_WAY = 1  # as the type of a relation's member


class Inventory(NamedTuple):
    """The ids of the nodes, of each way's nodes, and of each relation's ways."""

    nodes: set[str]
    ways: dict[str, list[str]]
    relations: dict[str, list[str]]


def inventory(data: bytes) -> Inventory:
    """Raises ValueError if the file is damaged."""
    found = Inventory(set(), {}, {})
    try:
        for block in _blocks(data):
            for group in (value for number, value in _fields(block) if number == 2):
                for kind, entry in _fields(group):
                    _take(found, kind, dict(_fields(entry)))
    except (IndexError, KeyError, TypeError, zlib.error) as error:
        raise ValueError(error) from None
    return found


def _take(found: Inventory, kind: int, fields: dict[int, Any]) -> None:
    if kind == 1:
        found.nodes.add(str(_signed(fields[1])))
    elif kind == 2:  # dense nodes
        found.nodes.update(_ids(fields.get(1, b'')))
    elif kind == 3:
        found.ways[_own_id(fields)] = _ids(fields.get(8, b''))
    elif kind == 4:
        members = zip(_ids(fields.get(9, b'')), fields.get(10, b''))
        found.relations[_own_id(fields)] = [each for each, type_ in members if type_ == _WAY]


def _blocks(data: bytes) -> Iterator[bytes]:
    at = 0
    while at < len(data):
        start = at + 4 + int.from_bytes(data[at : at + 4], 'big')
        header = dict(_fields(data[at + 4 : start]))
        blob = dict(_fields(data[start : (at := start + header[3])]))
        if header[1] == b'OSMData':
            yield (
                blob[1] if 1 in blob else zlib.decompressobj().decompress(blob[3], _LARGEST_BLOCK)
            )


def _fields(message: bytes) -> Iterator[tuple[int, Any]]:
    """The number and the value of each field of a protocol buffer."""
    at = 0
    while at < len(message):
        key, at = _varint(message, at)
        size = {1: 8, 5: 4}.get(key & 7)
        if size is None:
            size, at = _varint(message, at)
        if key & 7:
            yield key >> 3, message[at : (at := at + size)]
        else:
            yield key >> 3, size


def _varint(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for shift in range(0, 70, 7):
        value |= (data[at] & 127) << shift
        if data[(at := at + 1) - 1] < 128:
            return value, at
    raise ValueError('a number is too long')


def _ids(packed: bytes) -> list[str]:
    """Each is stored as its difference from the one before."""
    steps, at = [], 0
    while at < len(packed):
        step, at = _varint(packed, at)
        steps.append(_signed(step))
    return list(map(str, accumulate(steps)))


def _signed(zigzag: int) -> int:
    return (zigzag >> 1) ^ -(zigzag & 1)


def _own_id(fields: dict[int, Any]) -> str:
    return str((fields[1] + 2**63) % 2**64 - 2**63)
