"""Output files that fail before the work, and never cost an earlier result."""

import itertools
import os
import secrets
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from fence_patrol.errors import InputError, WriteError
from fence_patrol.stop import interrupts_held


class Output:
    """A draft beside `path` that takes its place when the `with` block ends well.

    After `fall_short()`, a file already at `path` stays, and the draft gets a name beside it.
    `path` is then that name. So it is with a draft that is `finished` when the block fails.
    """

    def __init__(self, path: str | Path) -> None:
        self.path = Path(os.path.expanduser(path))
        self.written = self.finished = False
        self._complete = True
        try:
            self.draft = self._make_draft()
        except OSError as error:
            raise InputError(f'cannot write {path}: {error.strerror}') from None

    @contextmanager
    def writing(self) -> Iterator[Path]:
        """The draft, to be written in this block."""
        with write_errors(self.path):
            yield self.draft
        self.finished = True

    def write_text(self, text: str) -> None:
        """Write the whole draft."""
        with self.writing() as draft:
            draft.write_text(text, encoding='utf-8')

    def fall_short(self) -> None:
        """Mark the draft as the result of a run that failed or was cut short."""
        self._complete = False

    def discard(self) -> None:
        """Drop a draft that was left half written."""
        if self.draft != self.path:
            self.draft.write_bytes(b'')

    def __enter__(self) -> 'Output':
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if self.draft == self.path:
            return
        if (error and not self.finished) or not self.draft.stat().st_size:
            self.draft.unlink()
            return
        if self.path.exists():
            shutil.copymode(self.path, self.draft)
            if error or not self._complete:
                stem, suffix = self.path.stem, self.path.suffix
                names = (f'{stem}.partial-{number}{suffix}' for number in itertools.count(1))
                self.path = next(p for p in map(self.path.with_name, names) if not p.exists())
        self.draft.replace(self.path.resolve())
        self.written = True

    def _make_draft(self) -> Path:
        if self.path.exists():
            if self.path.is_dir():
                raise IsADirectoryError(0, 'it is a folder')
            if not os.access(self.path, os.W_OK):
                raise PermissionError(0, 'it is read-only')
            if not self.path.is_file():  # A pipe or a device.
                return self.path
        name = f'.fence-patrol-{secrets.token_hex(4)}{self.path.suffix}'
        draft = self.path.resolve().with_name(name)
        draft.touch(exist_ok=False)
        return draft


@contextmanager
def write_errors(name: str | Path) -> Iterator[None]:
    """Name what this block writes in its errors. Those of a full disk name nothing."""
    try:
        yield
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        named = WriteError(f'cannot write {name}: {cause}')
        named.errno = error.errno
        raise named from None


@contextmanager
def outputs(
    *paths: str | None, spare: Sequence[Path] = (), quiet: bool = False
) -> Iterator[list[Output | None]]:
    """Open the outputs that were asked for, none of them over `spare` or over another."""
    taken = {path.resolve() for path in spare}
    for path in filter(None, paths):
        if path == '-':
            raise InputError('cannot write -: standard output is for the result; name a file')
        if Path(path).expanduser().resolve() in taken:
            raise InputError(f'cannot write {path}: this command already uses that file')
        taken.add(Path(path).expanduser().resolve())
    opened: list[Output | None] = []
    try:
        with ExitStack() as stack:
            with interrupts_held():  # until the stack knows of each draft
                opened = [stack.enter_context(Output(path)) if path else None for path in paths]
            yield opened
    finally:
        for output in filter(None, opened):
            if output.written and not quiet:
                print(f'Wrote {output.path}', file=sys.stderr)
