"""Take values of a given form from YAML nodes. An error keeps its line."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from fence_patrol.errors import FleetError
from fence_patrol.files import values
from fence_patrol.files.yaml_tree import LineError, Node

Reader = Callable[[str, Node], Any]

_NOTHING = ('', '~', 'null')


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
        raise LineError(
            node.line, f'{what} is {found}; it must hold keys, each as "key: value" with the space'
        )
    return node.value


def as_list(what: str, node: Node) -> list[Node]:
    """The entries of a node, which an error calls `what`. An empty one has none."""
    if node.value in _NOTHING:
        return []
    if not isinstance(node.value, list):
        raise LineError(node.line, f'{what} must be a list; begin each entry with "- "')
    return node.value


def scalar(read: Callable[..., Any], *arguments: Any) -> Reader:
    """A reader of one value, by `read(key, text, *arguments)`."""

    def reader(key: str, node: Node) -> Any:
        if not isinstance(node.value, str):
            raise FleetError(f'{key} must be a single value, not a list or a mapping', key)
        if not node.value.strip():
            raise FleetError(f'{key} has no value; give it one or remove the key', key)
        return read(key, node.value, *arguments)

    return reader


def numbers(form: str, *units: str) -> Reader:
    """A reader of one number for each unit. An error shows `form`."""

    def reader(key: str, node: Node) -> tuple[float, ...]:
        if not isinstance(node.value, list) or len(node.value) != len(units):
            count = 'two' if len(units) == 2 else 'three'
            raise LineError(
                node.line, f'{key} must be {form}: {count} numbers, with decimal points'
            )
        return tuple(scalar(values.number, unit)(key, n) for unit, n in zip(units, node.value))

    return reader
