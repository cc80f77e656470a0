"""Go on when the reader of our output has gone, as `head` does, so that no file is lost."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO


class _TolerantStream:
    """A stream that sends the rest to the null device once its pipe is broken."""

    def __init__(self, stream: TextIO) -> None:
        self.broken = False
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._try(self._stream.write, text)
        return len(text)

    def flush(self) -> None:
        self._try(self._stream.flush)

    def _try(self, method: Callable[..., object], *arguments: str) -> None:
        try:
            method(*arguments)
        except OSError as error:  # Python would try again as it ends, and fail with a traceback.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
            self.broken = True
            if not isinstance(error, BrokenPipeError):
                raise


@contextmanager
def ignore_broken_pipes() -> Iterator[None]:
    """Keep a broken pipe on standard output or standard error from raising."""
    out, err = _TolerantStream(sys.stdout), _TolerantStream(sys.stderr)
    with redirect_stdout(out), redirect_stderr(err):
        yield


@contextmanager
def result_only(strictly: bool) -> Iterator[Any]:
    """The one way to standard output in this block. What else is printed goes to standard error.

    `strictly`, so does the output of child processes and of C code.
    """
    with ExitStack() as stack:
        result: Any = sys.stdout
        if strictly and getattr(result, 'name', '') == '<stdout>':
            kept = stack.enter_context(open(os.dup(1), 'w', encoding='utf-8'))
            stack.callback(os.dup2, kept.fileno(), 1)
            os.dup2(2, 1)
            result = _TolerantStream(kept)
        stack.enter_context(redirect_stdout(sys.stderr))
        yield result


def stderr_is_broken() -> bool:
    """Whether the reader of standard error has gone."""
    return isinstance(sys.stderr, _TolerantStream) and sys.stderr.broken
