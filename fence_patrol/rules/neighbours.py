"""Let each rule's file import the modules beside it, though another's have the same names.

That also holds for folders that a rule adds to `sys.path`.
"""

import importlib.util
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType

from fence_patrol.rules.error_location import is_library

_IN_USE = threading.RLock()  # All threads share `sys.modules`.
_ALL: dict[Path, 'Neighbours'] = {}


def neighbours_in(folder: Path) -> 'Neighbours':
    """The one object for this folder."""
    return _ALL.get(folder) or _ALL.setdefault(folder, Neighbours(folder))


class Neighbours:
    """The modules in one folder, and in those that its rules add to `sys.path`.

    They never take the place of an installed one.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = str(folder)
        self._names: set[str] = set()
        self._added: dict[str, set[str]] = {}  # the names in each added folder
        self._hidden: dict[str, ModuleType] = {}  # while their namesakes are in `sys.modules`

    def scan(self) -> None:
        """Find out which there are now."""
        if self._folder not in sys.path:
            sys.path.append(self._folder)  # for what is imported outside `first`
        importlib.invalidate_caches()
        self._names |= set(filter(self._provides, _stems(self._folder) - self._names))

    @contextmanager
    def first(self) -> Iterator[None]:
        """In this block, an import of one of their names gives this folder's module."""
        with _IN_USE, self._own_path() as names:
            taken = {name for name in names & sys.modules.keys() if self._is_foreign(name)}
            theirs = _take_out(taken)
            for name in list(self._hidden):
                sys.modules.setdefault(name, self._hidden.pop(name))
            sys.meta_path.insert(0, self)
            try:
                yield
            finally:
                sys.meta_path.remove(self)
                self._hidden |= _take_out(taken)
                sys.modules.update(theirs)

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        """As a finder on `sys.meta_path`."""
        return self._spec(name) if name in self._names else None

    @contextmanager
    def _own_path(self) -> Iterator[set[str]]:
        """Do without the folders that other rules have added. Yield the names that may clash."""
        added = {path: names for each in _ALL.values() for path, names in each._added.items()}
        whole = list(sys.path)
        sys.path[:] = own = [path for path in whole if path in self._added or path not in added]
        try:
            yield self._names.union(*added.values())
        finally:
            for path in set(map(str, sys.path)).difference(own, [self._folder]):
                self._added |= {} if is_library(path) else {path: _stems(path)}
            sys.path += [path for path in whole if path in added and path not in sys.path]

    def _spec(self, name: str) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, [self._folder])
        if spec and spec.submodule_search_locations:  # A bare folder would join its namesakes.
            spec.submodule_search_locations = [os.path.join(self._folder, name)]
        return spec

    def _provides(self, name: str) -> bool:
        try:
            own, usual = self._spec(name), importlib.util.find_spec(name)
        except ValueError:  # A module of that name was made by hand.
            return False
        if not (own and usual):
            return bool(own)
        return not any(map(is_library, _places(usual))) and bool(own.origin or not usual.origin)

    def _is_foreign(self, name: str) -> bool:
        places = _places(getattr(sys.modules[name], '__spec__', None))
        folders = {os.path.abspath(os.path.dirname(place)) for place in places}
        ours = {self._folder, *map(os.path.abspath, self._added)}
        return not (folders <= ours or any(map(is_library, places)))


def _stems(folder: str) -> set[str]:
    """What might be imported from there, and is not Python's own."""
    stems = {path.name.partition('.')[0] for path in Path(folder).glob('*')}
    names = {stem for stem in stems if stem.isidentifier() and not stem.startswith('__')}
    return names - sys.stdlib_module_names


def _places(spec: ModuleSpec | None) -> list[str]:
    return list(spec.submodule_search_locations or [spec.origin or '']) if spec else []


def _take_out(names: set[str]) -> dict[str, ModuleType]:
    """Remove these modules from `sys.modules`, with those below them."""
    found = (
        [name for name in list(sys.modules) if name.partition('.')[0] in names] if names else []
    )
    return {name: sys.modules.pop(name) for name in found}
