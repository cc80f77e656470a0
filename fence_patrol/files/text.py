"""Read a text file however it was saved."""

import codecs
import re
from pathlib import Path

from fence_patrol.errors import InputError

MAX_BYTES = 8 * 2**20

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


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode('utf-32', 'replace')
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode('utf-16', 'replace')
    if data.count(0) > len(data) // 4:
        little = data[1::2].count(0) > data[::2].count(0)
        return data.decode('utf-16-le' if little else 'utf-16-be', 'replace')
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
