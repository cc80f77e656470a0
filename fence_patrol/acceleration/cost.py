"""What it would cost to go on in machine code, found out without importing numba.

A wrong guess costs time, and changes no result.
"""

import dataclasses
import functools
import inspect
import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from fence_patrol.acceleration import compiling
from fence_patrol.acceleration.compiling import Kernel

# Each cost is the number of contacts that plain Python simulates in the same time.
MAKING = 300_000
LOADING = 25_000  # importing numba, and reading the code from its cache
PACKING = 0  # if this process has the code already

Kinds = tuple[type, ...]


def cost(parts: Sequence[object], unused: object) -> float:
    """The cost of getting these objects' kernels, other than the `unused` one."""
    kernels = ((each, part) for part in parts for each in compiling.kernels_of(part).values())
    return max(_cost(each, _rules(part)) for each, part in kernels if each is not unused)


def _rules(part: object) -> Kinds:
    """A kernel has a version for each kind of rule's record."""
    tables = (each for state in compiling.states_of(part).values() for each in state)
    return tuple(type(t[0]) for t in tables if isinstance(t, list) and hasattr(t[0], 'decide'))


def _cost(function: Kernel, kinds: Kinds) -> float:
    if (twin := compiling.twins.get(function)) and _loaded(twin, len(twin.overloads), kinds):
        return PACKING
    return LOADING if _on_disk(function, kinds) else MAKING


@functools.cache
def _loaded(twin: Any, versions: int, kinds: Kinds) -> bool:
    """Whether one of the twin's versions so far takes these records."""
    return any(_names_all(str(each), kinds) for each in twin.signatures[:versions])


@functools.cache
def _on_disk(function: Kernel, kinds: Kinds) -> bool:
    """Whether one of numba's three places for a cache has an index that is not out of date."""
    source, python = Path(inspect.getfile(function)), 'py{}{}'.format(*sys.version_info)
    index = f'{source.stem}.{compiling.name_in_cache(function)}-*.{python}*.nbi'
    chosen = os.environ.get('NUMBA_CACHE_DIR')
    users = Path(os.environ.get('XDG_CACHE_HOME') or os.path.expanduser('~/.cache'), 'numba')
    try:
        folders = [*Path(chosen or users).glob(f'{source.parent.name}_*')]
        folders += [] if chosen else [source.parent / '__pycache__']
        return any(
            path.stat().st_mtime >= source.stat().st_mtime
            and _names_all(path.read_text('latin-1'), kinds)
            for folder in folders
            for path in folder.glob(index)
        )
    except OSError:
        return False


def _names_all(text: str, kinds: Kinds) -> bool:
    """Whether numba names each of these records here, as in `Record(a[...],b[...];16;True)`."""
    named = {
        tuple(re.findall(r'(\w+)\[type=', each)) for each in re.findall(r'Record\(([^)]*)', text)
    }
    return all(tuple(field.name for field in dataclasses.fields(kind)) in named for kind in kinds)
