"""Point at the line of a user's code that went wrong."""

import inspect
import sysconfig
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

_OURS = str(Path(__file__).parents[1])
_LIBRARIES = tuple({sysconfig.get_path(name) for name in ('stdlib', 'purelib', 'platlib')})


def error_text(error: BaseException) -> str:
    """The error, and the last line before it that is neither ours nor a library's."""
    if isinstance(error, SyntaxError):
        return f'SyntaxError: {error.msg} ({Path(error.filename or "").name}, line {error.lineno})'
    frames = traceback.extract_tb(error.__traceback__)
    others = [f for f in frames if not f.filename.startswith((_OURS, '<string>', '<frozen'))]
    own = [frame for frame in others if not frame.filename.startswith(_LIBRARIES)] or others[:1]
    said = f'{type(error).__name__}: {error}'.removesuffix(': ')[:300]
    if not own:
        return said
    place = f'{Path(own[-1].filename).name}, line {own[-1].lineno}'
    return f'{said} ({place}{": " * bool(own[-1].line)}{own[-1].line or ""})'


def place_of(method: Callable[..., Any]) -> str:
    """The file and the line at which a method begins."""
    code = getattr(inspect.unwrap(method), '__code__', None)
    return f'{Path(code.co_filename).name}, line {code.co_firstlineno}' if code else 'no source'
