"""Undo rosbag2's compression, of whole files and of single messages."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import zstandard

from fence_patrol.errors import InputError
from fence_patrol.files.recording.parts import Part

_MAGIC = b'\x28\xb5\x2f\xfd'  # A message that is not packed begins with a zero.
_BLOCK = 2**14


@contextmanager
def scratch(source: Path) -> Iterator[Path]:
    """A folder for a copy of this file, since nothing may change a user's bag."""
    try:
        with tempfile.TemporaryDirectory(prefix='fence-patrol-') as folder:
            yield Path(folder)
    except OSError as error:
        raise InputError(
            f'cannot make a working copy of {source}: {error.strerror}. To make it on another '
            'disk, set TMPDIR'
        ) from None


@contextmanager
def unpacked(part: Part) -> Iterator[tuple[Path, bool]]:
    """The part as a plain file, and whether that has all of it, as far as packing shows."""
    if part.packed:
        with scratch(part.packed) as folder:
            whole = _unpack(part.packed, copy := folder / part.name)
            if whole or not part.plain:
                yield copy, whole
                return
    if part.plain:
        yield part.plain, True


def unpacked_message(data: bytes) -> bytes:
    """A message's bytes, whether it was packed or not."""
    if data.startswith(_MAGIC):
        return zstandard.ZstdDecompressor().decompressobj().decompress(data)
    return data


def _unpack(source: Path, target: Path) -> bool:
    """Write as much as can be unpacked, and return whether that is all."""
    frame = zstandard.ZstdDecompressor().decompressobj()
    with source.open('rb') as packed, target.open('wb') as plain:
        try:
            while not frame.eof and (block := packed.read(_BLOCK)):
                plain.write(frame.decompress(block))
        except zstandard.ZstdError:
            return False
    return frame.eof
