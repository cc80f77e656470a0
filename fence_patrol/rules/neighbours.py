"""Let each rule's file import the modules beside it, though another's have the same names."""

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


class Neighbours:
    """The modules in one folder. They never take the place of an installed one."""

    def __init__(self, folder: Path) -> None:
        self._folder = str(folder)
        self._names: set[str] = set()
        self._hidden: dict[str, ModuleType] = {}  # while their namesakes are in `sys.modules`

    def scan(self) -> None:
        """Find out which there are now."""
        if self._folder not in sys.path:
            sys.path.append(self._folder)  # for what is imported outside `first`
        importlib.invalidate_caches()
        stems = {path.name.partition('.')[0] for path in Path(self._folder).glob('[!.]*')}
        self._names |= {name for name in stems - self._names if self._provides(name)}

    @contextmanager
    def first(self) -> Iterator[None]:
        """In this block, an import of one of their names gives the module of this folder."""
        with _IN_USE:
            taken = {name for name in self._names & sys.modules.keys() if not self._holds(name)}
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

    def _spec(self, name: str) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, [self._folder])
        if spec and spec.submodule_search_locations:  # A bare folder would join its namesakes.
            spec.submodule_search_locations = [os.path.join(self._folder, name)]
        return spec

    def _provides(self, name: str) -> bool:
        if not name.isidentifier() or name.startswith('__') or name in sys.stdlib_module_names:
            return False
        try:
            own, usual = self._spec(name), importlib.util.find_spec(name)
        except ValueError:  # A module of that name was made by hand.
            return False
        if not (own and usual):
            return bool(own)
        return not any(map(is_library, _places(usual))) and bool(own.origin or not usual.origin)

    def _holds(self, name: str) -> bool:
        places = _places(getattr(sys.modules[name], '__spec__', None))
        return set(map(os.path.dirname, places)) == {self._folder}


def _places(spec: ModuleSpec | None) -> list[str]:
    return list(spec.submodule_search_locations or [spec.origin or '']) if spec else []


def _take_out(names: set[str]) -> dict[str, ModuleType]:
    """Remove these modules from `sys.modules`, with those below them."""
    found = (
        [name for name in list(sys.modules) if name.partition('.')[0] in names] if names else []
    )
    return {name: sys.modules.pop(name) for name in found}
