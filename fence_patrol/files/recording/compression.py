"""Undo rosbag2's compression, of whole files and of single messages."""

import math
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import zstandard

from fence_patrol.errors import InputError
from fence_patrol.files.recording.parts import Part

_MAGIC = b'\x28\xb5\x2f\xfd'  # A message that is not compressed begins with a zero.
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
def decompressed(part: Part, most: float = math.inf) -> Iterator[tuple[Path, bool]]:
    """The part as a plain file, and whether that has all of it, as far as compression shows.

    It is enough if the file has the first `most` bytes.
    """
    if part.compressed:
        with scratch(part.compressed) as folder:
            whole = _decompress(part.compressed, copy := folder / part.name, most)
            if whole or not part.plain:
                yield copy, whole
                return
    if part.plain:
        yield part.plain, True


def decompressed_message(data: bytes) -> bytes:
    """A message's bytes, whether it was compressed or not."""
    if data.startswith(_MAGIC):
        return zstandard.ZstdDecompressor().decompressobj().decompress(data)
    return data


def _decompress(source: Path, target: Path, most: float) -> bool:
    """Write as much as can be decompressed, and return whether that is all."""
    frame = zstandard.ZstdDecompressor().decompressobj()
    with source.open('rb') as compressed, target.open('wb') as plain:
        try:
            while not frame.eof and plain.tell() < most and (block := compressed.read(_BLOCK)):
                plain.write(frame.decompress(block))
        except zstandard.ZstdError:
            return False
    return frame.eof
