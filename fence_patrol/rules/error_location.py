"""Point at the line of a user's code that went wrong."""

import inspect
import sysconfig
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

_OURS = f'{Path(__file__).parents[1]}/'
_LIBRARIES = tuple({sysconfig.get_path(name) for name in ('stdlib', 'purelib', 'platlib')})
_INSTALLED = {'site-packages', 'dist-packages'}


def error_text(error: BaseException) -> str:
    """The error, and the last line before it that is neither ours nor a library's."""
    if isinstance(error, SyntaxError):
        return f'SyntaxError: {error.msg} ({Path(error.filename or "").name}, line {error.lineno})'
    said = f'{type(error).__name__}: {error}'.removesuffix(': ')[:300]
    return said + line_of(error)


def line_of(error: BaseException) -> str:
    """As `line_text`, for the lines that led to an error."""
    return line_text(traceback.extract_tb(error.__traceback__))


def line_text(frames: traceback.StackSummary) -> str:
    """The last of these lines that is the user's, in brackets, if there is one."""
    others = [f for f in frames if not f.filename.startswith((_OURS, '<string>', '<frozen'))]
    own = [frame for frame in others if not is_library(frame.filename)] or others[:1]
    if not own:
        return ''
    place = f'{Path(own[-1].filename).name}, line {own[-1].lineno}'
    return f' ({place}{": " * bool(own[-1].line)}{own[-1].line or ""})'


def is_library(path: str) -> bool:
    """Whether a file is ours, or was installed."""
    return f'{path}/'.startswith((_OURS, *_LIBRARIES)) or not _INSTALLED.isdisjoint(
        Path(path).parts
    )


def place_of(method: Callable[..., Any]) -> str:
    """The file and the line at which a method begins."""
    code = getattr(inspect.unwrap(method), '__code__', None)
    return f'{Path(code.co_filename).name}, line {code.co_firstlineno}' if code else 'no source'
