"""Parse YAML into text with line numbers, within limits.

Scalars stay text, because YAML's own guesses misread what people mean: `on` would become true,
`012` ten, and `5e-1` a string.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import yaml

from fence_patrol.errors import InputError
from fence_patrol.files.values import shown

MAX_DEPTH = 16
MAX_VALUES = 600_000

LOADER = getattr(yaml, 'CSafeLoader', yaml.SafeLoader)
_PLAIN_TAGS = {None, '!', *(f'tag:yaml.org,2002:{n}' for n in ('str', 'int', 'float', 'bool'))}


class LineError(InputError):
    """Something wrong at a line of a file that has yet to be named."""

    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line


@dataclass(frozen=True, slots=True)
class Node:
    """Text, a list or a mapping, and the line on which it, or its key, stands."""

    line: int
    value: 'str | list[Node] | dict[str, Node]'


def parse(text: str, most_values: int = MAX_VALUES) -> Node:
    """Return the one document in `text`. Keys are put in lower case."""
    try:
        return _Builder(yaml.parse(text, LOADER), most_values).document()
    except yaml.YAMLError as error:
        raise _explain(error, text) from None


def _explain(error: yaml.YAMLError, text: str) -> LineError:
    mark = getattr(error, 'problem_mark', None)
    if mark is None:
        control = re.search(r'[\x00-\x08\x0b-\x1f\x7f-\x9f\ufffe\uffff]', text)
        line = text.count('\n', 0, control.start()) + 1 if control else 1
        return LineError(line, 'this is not plain text; remove the control character')
    if '\t' in ''.join(text.split('\n')[mark.line : mark.line + 1]):
        return LineError(mark.line + 1, 'YAML does not allow a tab here; use spaces')
    problem = getattr(error, 'problem', 'a syntax error')
    advice = 'check the indentation, the brackets, and the space after each colon'
    return LineError(mark.line + 1, f'this is not valid YAML ({problem}); {advice}')


class _Builder:
    """Builds nodes from parser events, counting an alias as all that it stands for."""

    def __init__(self, events: Iterator[Any], most_values: int) -> None:
        self._most = most_values
        self._events = events
        self._count = 0
        self._anchors: dict[str, tuple[Node, int]] = {}

    def document(self) -> Node:
        found = []
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                node = self._node(next(self._events), 0)
                found += [node] if node.value != '' else []
            if len(found) > 1:
                raise LineError(found[1].line, 'a second document begins here; remove it')
        if not found:
            raise LineError(1, 'the file is empty; it needs fence and robots')
        return found[0]

    def _node(self, event: Any, depth: int) -> Node:
        line, before = event.start_mark.line + 1, self._count
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise LineError(line, f'the alias *{event.anchor} needs a finished anchor above')
            node, size = self._anchors[str(event.anchor)]
            self._add_to_count(size, line)
            return node
        self._add_to_count(1, line)
        if depth > MAX_DEPTH:
            raise LineError(line, f'the nesting is deeper than the limit of {MAX_DEPTH} levels')
        if event.tag not in _PLAIN_TAGS:
            raise LineError(line, f'the tag {shown(event.tag)} is not supported; remove it')
        if isinstance(event, yaml.ScalarEvent):
            node = Node(line, event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            node = Node(line, list(self._children(depth)))
        else:
            node = Node(line, _mapping(self._children(depth)))
        if event.anchor:
            self._anchors[event.anchor] = node, self._count - before
        return node

    def _children(self, depth: int) -> Iterator[Node]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield self._node(event, depth + 1)

    def _add_to_count(self, values: int, line: int) -> None:
        self._count += values
        if self._count > self._most:
            problem = f'with aliases expanded, the file is past the limit of {self._most} values'
            raise LineError(line, problem)


def _mapping(children: Iterator[Node]) -> dict[str, Node]:
    own: dict[str, Node] = {}
    for key, node in zip(children, children):
        if not isinstance(key.value, str):
            raise LineError(key.line, 'a key must be a plain word')
        name = key.value.strip().lower()
        if name.lstrip('-')[:1].isdigit() and node.value == '' and own:
            before, cut = list(own.items())[-1]
            written = shown(f'{cut.value},{name}')
            raise LineError(key.line, f'{before} is {written}; write a decimal point, not a comma')
        if name in own:
            problem = f'{shown(name)} is repeated (first on line {own[name].line})'
            raise LineError(key.line, f'{problem}; keep one')
        own[name] = Node(key.line, node.value)
    if merged := own.pop('<<', None):
        for source in merged.value if isinstance(merged.value, list) else [merged]:
            if not isinstance(source.value, dict):
                raise LineError(merged.line, '<< needs an alias of a mapping')
            own = {**source.value, **own}
    return own
