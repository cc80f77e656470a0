"""Read values of a given form from YAML nodes, and write them. An error keeps its line."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, NamedTuple

from fence_patrol.errors import FleetError
from fence_patrol.files import values
from fence_patrol.files.yaml_tree import LineError, Node
from fence_patrol.model.fence import Feature
from fence_patrol.model.times import LONG, time_text

Reader = Callable[[str, Node], Any]

_NOTHING = ('', '~', 'null')


class Codec(NamedTuple):
    """How one type of value is read from its key's node, and made ready for `yaml.dump`."""

    read: Reader
    write: Callable[[Any], Any] = lambda value: value


def line_of(key: str, node: Node) -> int:
    """The line of this key in the node or one level down, or else that of the node."""
    for part in (node, *(node.value.values() if isinstance(node.value, dict) else ())):
        if isinstance(part.value, dict) and key in part.value:
            return part.value[key].line
    return node.line


@contextmanager
def located(node: Node) -> Iterator[None]:
    """Give a `FleetError` the line of its key."""
    try:
        yield
    except FleetError as error:
        raise LineError(line_of(error.key, node), str(error)) from None


def as_mapping(what: str, node: Node) -> dict[str, Node]:
    """The keys of a node, which an error calls `what`. An empty one has none."""
    if node.value in _NOTHING:
        return {}
    if not isinstance(node.value, dict):
        found = values.shown(node.value) if isinstance(node.value, str) else 'a list'
        advice = 'it must hold keys, each as "key: value" with the space'
        raise LineError(node.line, f'{what} is {found}; {advice}')
    return node.value


def as_list(what: str, node: Node) -> list[Node]:
    """The entries of a node, which an error calls `what`. An empty one has none."""
    if node.value in _NOTHING:
        return []
    if not isinstance(node.value, list):
        raise LineError(node.line, f'{what} must be a list; begin each entry with "- "')
    return node.value


def scalar(read: Callable[..., Any], *arguments: Any) -> Codec:
    """One value, which is read by `read(key, text, *arguments)`."""

    def reader(key: str, node: Node) -> Any:
        if not isinstance(node.value, str):
            raise FleetError(f'{key} must be a single value, not a list or a mapping', key)
        if not node.value.strip():
            raise FleetError(f'{key} has no value; give it one or remove the key', key)
        return read(key, node.value, *arguments)

    return Codec(reader)


def numbers(form: str, *units: str) -> Codec:
    """A list of one number for each unit. An error shows `form`."""

    def reader(key: str, node: Node) -> tuple[float, ...]:
        if not isinstance(node.value, list) or len(node.value) != len(units):
            wanted = f'{"two" if len(units) == 2 else "three"} numbers, with decimal points'
            raise LineError(node.line, f'{key} must be {form}: {wanted}')
        return tuple(scalar(values.number, u).read(key, n) for u, n in zip(units, node.value))

    return Codec(reader, list)


def _read_pairs(noun: str, form: str, key: str, node: Node) -> list[tuple[float, ...]]:
    pairs, pair = [], numbers(form, 'm', 'm')
    for number, entry in enumerate(as_list(key, node), 1):
        try:
            pairs.append(pair.read(f'{noun} {number}', entry))
        except FleetError as error:
            raise LineError(entry.line, str(error)) from None
    return pairs


def _read_feature(key: str, node: Node) -> Any:
    if isinstance(node.value, list):
        return [TEXT.read(key, entry) for entry in node.value]
    return TEXT.read(key, node)


def _write_feature(feature: Feature) -> Any:
    """The numbers in a list are written without quotes."""
    if not isinstance(feature, tuple):
        return feature
    return tuple(int(w) if re.fullmatch('[1-9][0-9]*', w) else w for w in feature)


def _write_long_time(time: float) -> float | str:
    """A long time is written with its units, if that loses nothing."""
    text = time_text(time)
    return text if time >= LONG and values.seconds('time', text) == time else time


def _read_target(key: str, text: str) -> float | None:
    return None if text.strip().lower() in ('none', 'null', '~') else values.seconds(key, text)


TEXT = scalar(lambda _, text: text.strip()[:200])
POINTS = Codec(partial(_read_pairs, 'point', '[x, y]'), lambda points: list(map(list, points)))
STRETCHES = Codec(partial(_read_pairs, 'stretch', '[from, to]'))
FEATURE = Codec(_read_feature, _write_feature)
LONG_TIME = Codec(scalar(values.seconds).read, _write_long_time)
TARGET = Codec(scalar(_read_target).read, lambda time: _write_long_time(time) if time else 'none')
