"""Read a text file however it was saved."""

import codecs
import io
import re
from collections.abc import Iterator
from pathlib import Path

from fence_patrol.errors import InputError

MAX_BYTES = 8 * 2**20
_CHUNK = 2**18  # characters

# What word processors and web pages leave behind, and the end-of-file mark of DOS.
_LOOKALIKES = {0xA0: ' ', 0x202F: ' ', 0x2212: '-', 0xFEFF: '', 0x200B: '', 0x1A: ''}


def read_text(path: Path) -> str:
    """Return a file's text, with plain line ends and spaces."""
    return plain_text(read_bytes(path, MAX_BYTES))


def read_bytes(path: Path, most: int) -> bytes:
    """Return what a file holds, up to a limit."""
    try:
        with path.open('rb') as file:
            data = file.read(most + 1)
    except OSError as error:
        raise InputError(f'cannot read {path}: {error.strerror}') from None
    if len(data) > most:
        raise InputError(f'{path} is larger than the limit of {most // 2**20} MiB')
    return data


def plain_text(data: bytes) -> str:
    """Decode text, and make its line ends and spaces plain."""
    text = _decode(data).replace('\r\n', '\n').replace('\r', '\n')
    for lookalike, plain in _LOOKALIKES.items():
        text = text.replace(chr(lookalike), plain)
    return text


def text_chunks(path: Path) -> Iterator[tuple[str, float]]:
    """A file of any size as plain text, some lines at a time, with the share that has been read.

    It leaves out the zeros with which a power cut fills a file.
    """
    with path.open('rb') as file:
        wide, size = _wide_encoding(file.read(200).rstrip(b'\0')), path.stat().st_size
        file.seek(0)
        with io.TextIOWrapper(file, wide or 'latin-1', 'replace') as lines:
            while text := lines.read(_CHUNK) + lines.readline(_CHUNK):
                data = text.replace('\0', '').encode('utf-8' if wide else 'latin-1')
                yield plain_text(data), min(file.tell() / size, 1.0)


def _wide_encoding(data: bytes) -> str:
    """The encoding, if it takes several bytes for each character."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return 'utf-32'
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return 'utf-16'
    if b'\0' in data and data.count(0) > len(data) // 4:
        return 'utf-16-le' if data[1::2].count(0) > data[::2].count(0) else 'utf-16-be'
    return ''


def _decode(data: bytes) -> str:
    if wide := _wide_encoding(data):
        return data.decode(wide, 'replace')
    try:
        return data.decode('utf-8')
    except UnicodeDecodeError:
        # Only comments and names hold anything but ASCII, so a wrong code page changes no number.
        declared = re.match(rb'\s*<\?xml[^>]*encoding=["\']([\w-]+)', data[:200])
        mended = data.decode('utf-8', 'replace')
        if not declared and len(re.findall(r'[^\x00-\x7f]', mended)) >= 2 * mended.count('\ufffd'):
            return mended  # Mostly UTF-8: a program has cut some text within a character.
        try:
            return data.decode(declared[1].decode() if declared else 'cp1252', 'replace')
        except (LookupError, ValueError):
            return data.decode('cp1252', 'replace')
