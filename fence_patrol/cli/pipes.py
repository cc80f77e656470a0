"""Go on when the reader of our output has gone, as `head` does, so that no file is lost."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import Any, TextIO


class _Forgiving:
    """A stream that sends the rest to the null device once its pipe is broken."""

    def __init__(self, stream: TextIO) -> None:
        self.broken = False
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._forgiven():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._forgiven():
            self._stream.flush()

    @contextmanager
    def _forgiven(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            self.broken = True
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())


@contextmanager
def forgiving() -> Iterator[None]:
    """Keep a broken pipe on standard output or standard error from raising."""
    with redirect_stdout(_Forgiving(sys.stdout)), redirect_stderr(_Forgiving(sys.stderr)):
        yield


def unheard() -> bool:
    """Whether the reader of standard error has gone."""
    return isinstance(sys.stderr, _Forgiving) and sys.stderr.broken
