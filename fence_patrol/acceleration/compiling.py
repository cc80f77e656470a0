"""Turn a run's inner loops into machine code, with numba.

The inner loops are written once, in the part of Python that numba can compile. Their state is
named tuples of flat records and tables. In plain Python a record is a dataclass; compiled, it is
a row of a numpy array. So these functions allocate nothing and raise nothing: a loop whose output
table is full returns, and its caller makes room.
"""

import ctypes
import dataclasses
import functools
import hashlib
import importlib.util
import inspect
import os
import types
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from operator import attrgetter, itemgetter
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from fence_patrol.stop import interrupts_held

Kernel = Callable[..., Any]
Function = TypeVar('Function', bound=Kernel)

on_compile: list[Callable[[], None]] = []  # called when machine code has to be made first
twins: dict[Kernel, Any] = {}  # of the kernels that `compiled` was asked for
_OLDEST_NUMBA = 0, 57  # as in setup.py; a distribution's may be older
_KERNELS: set[Kernel] = set()
# Kernels allocate nothing, so they can go without numba's reference counting, which is costly.
_OPTIONS = {'_nrt': False, 'error_model': 'numpy'}
CALLBACK = ctypes.CFUNCTYPE(None, ctypes.c_int64, ctypes.c_int64, ctypes.c_double, ctypes.c_double)
_DECIDERS: dict[tuple[str, ...], Kernel] = {}  # a record's `decide`, by its fields


def kernel(function: Function) -> Function:
    """Mark an inner loop that `accelerate` compiles, with all that it calls. It stays as it is."""
    _KERNELS.add(function)
    return function


def accelerate(part: Any) -> None:
    """Have an object go on in machine code, with the same results.

    Of its attributes, each kernel becomes its compiled twin, and each named tuple of records moves
    into numpy's memory. If `part.compiled` is set, call this again for any new records.
    """
    for name, function in kernels_of(part).items():
        setattr(part, name, compiled(function))
    for name, state in states_of(part).items():
        setattr(part, name, type(state)(*map(_pack, state)))
    part.compiled = True


def kernels_of(part: object) -> dict[str, Kernel]:
    """An object's kernels that are not compiled yet, by attribute."""
    return {k: v for k, v in vars(part).items() if inspect.isfunction(v) and v in _KERNELS}


def states_of(part: object) -> dict[str, tuple[Any, ...]]:
    """An object's named tuples, by attribute."""
    return {k: v for k, v in vars(part).items() if isinstance(v, tuple) and hasattr(v, '_fields')}


def call_back(address: int, robot: int, code: int, time: float, odometer: float) -> None:
    """Call the `CALLBACK` at this address. A kernel may do that, compiled or not."""
    CALLBACK(address)(robot, code, time, odometer)


def wanted() -> bool:
    """False if `FENCE_PATROL_COMPILE=0` turns compiling off."""
    return os.environ.get('FENCE_PATROL_COMPILE') != '0'


def available() -> bool:
    """Whether numba is there to be used."""
    return wanted() and importlib.util.find_spec('numba') is not None and _numba() is not None


def compiled(function: Kernel) -> Any:
    """Return the machine-code twin of a kernel. It is compiled on its first call."""
    if function not in twins:
        with _interrupted_safely():
            twin = _twin(function)
            twin.compile = _interrupted_safely()(twin.compile)  # which the first call sets off
            twins[function] = twin
    return twins[function]


@contextmanager
def _interrupted_safely() -> Iterator[None]:
    """Let Ctrl-C through only between the passes of numba's compiler.

    Inside a pass, llvmlite may have handed a module to LLVM without noting that yet. It would then
    free the module a second time, which crashes the process.
    """
    from numba.core import event

    with (
        interrupts_held() as let_through,
        event.install_listener('numba:run_pass', _listener(let_through)),
    ):
        yield


def _twin(function: Kernel) -> Any:
    numba, kernels = _numba(), _reachable(function)
    for each in kernels:
        _register(each)
    twin = types.FunctionType(function.__code__, function.__globals__)
    twin.__qualname__ = name_in_cache(function)
    _extend_numba()
    try:
        return numba.njit(cache=True, **_OPTIONS)(twin)
    except RuntimeError:  # Nowhere to keep a cache.
        return numba.njit(**_OPTIONS)(twin)


def _records(items: Sequence[Any]) -> Any:
    """Turn records, of which the last is a dataclass, into an array with the same attributes."""
    layout, values = _layout(items[-1].__class__)
    if decide := getattr(type(items[-1]), 'decide', None):
        _DECIDERS[layout.names] = decide
    return np.array([x.item() if isinstance(x, np.void) else values(x) for x in items], layout)


@functools.cache
def _layout(kind: Any) -> tuple[Any, Callable[[Any], Any]]:
    """A record's type in numpy, and a function that gives its values in that order."""
    fields = [(field.name, field.type) for field in dataclasses.fields(kind)]
    # Many times as quick as the attributes of numpy's own `record`.
    row = type('Record', (np.void,), {name: _attribute(name) for name, _ in fields})
    return np.dtype((row, np.dtype(fields, align=True))), attrgetter(*dict(fields))


def _attribute(name: str) -> property:
    return property(itemgetter(name), lambda row, value: row.__setitem__(name, value))


def _pack(part: Any) -> Any:
    if isinstance(part, list):
        return _records(part)
    if dataclasses.is_dataclass(part):
        return _records([part])[0]
    return np.asarray(part) if isinstance(part, memoryview) else part


@functools.cache
def _numba() -> Any:
    try:
        import numba.extending
    except (ImportError, AttributeError):  # Installed, but made for another numpy or coverage.
        return None
    usable = numba.version_info.short >= _OLDEST_NUMBA and not numba.config.DISABLE_JIT
    return numba if usable else None


def _listener(at_start: Callable[[], object]) -> Any:
    """What numba takes to call a function whenever some kind of its work starts."""
    from numba.core import event

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            at_start()

        def on_end(self, _: object) -> None:
            pass

    return Listener()


@functools.cache
def _extend_numba() -> None:
    """Teach numba `call_back`, the method `decide` of a rule's record, and `on_compile`."""
    from llvmlite import ir
    from numba import extending, types
    from numba.core import event

    event.register('numba:compile', _listener(lambda: [call() for call in on_compile]))

    @extending.intrinsic  # type: ignore[untyped-decorator]
    def call(_: Any, address: Any, robot: Any, code: Any, time: Any, odometer: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
            kind = ir.FunctionType(ir.VoidType(), [each.type for each in values[1:]])
            builder.call(builder.inttoptr(values[0], kind.as_pointer()), values[1:])
            return context.get_dummy_value()

        return types.void(*[types.int64] * 3, *[types.float64] * 2), emit

    def compiled_call(address: Any, robot: Any, code: Any, time: Any, odometer: Any) -> Any:
        return lambda address, robot, code, time, odometer: call(
            address, robot, code, time, odometer
        )

    def decide(self: Any, side: Any, front: Any, odometer: Any) -> Any:
        return _DECIDERS.get(tuple(self.fields))

    options = {'jit_options': {'forceinline': True, **_OPTIONS}, 'strict': False}
    extending.overload(call_back, **options)(compiled_call)
    extending.overload_method(types.Record, 'decide', **options)(decide)


def _reachable(entry: Kernel) -> list[Kernel]:
    """A kernel, and all that it calls."""
    found = [entry]
    for function in found:
        named = (function.__globals__.get(name) for name in function.__code__.co_names)
        found += [f for f in named if inspect.isfunction(f) and f not in (*found, call_back)]
    return found


@functools.cache
def _register(function: Kernel) -> None:
    _numba().extending.register_jitable(forceinline=True, **_OPTIONS)(function)


def name_in_cache(function: Kernel) -> str:
    """The disk cache watches only the file of the entry point, so name all sources in its key."""
    return f'{function.__name__}_{_source_digest(_reachable(function))}'


def _source_digest(kernels: Sequence[Kernel]) -> str:
    """Of the kernels' files, the records beside the first, the rules, and this folder."""
    paths = [Path(inspect.getfile(function)) for function in kernels]
    rules = (here := Path(__file__).parent).with_name('rules').glob('*.py')
    sources = sorted({*paths, *paths[0].parent.glob('*.py'), *rules, *here.glob('*.py')})
    return hashlib.sha256(b''.join(path.read_bytes() for path in sources)).hexdigest()[:12]
