"""Put the files of a bag in the order of what they hold, whatever their names say."""

import math
from contextlib import suppress
from itertools import islice

from fence_patrol.files.recording import storage
from fence_patrol.files.recording.compression import decompressed
from fence_patrol.files.recording.parts import Part

_HEAD = 2**22  # bytes of a compressed file, which as a rule have its first messages
_FIRST = 50  # messages. Each file may begin with old ones of latched topics.


def in_order(parts: list[Part]) -> list[Part]:
    """The parts by the time of their first messages. One that has none keeps its place."""
    times = {part: time for part in parts if (time := _beginning(part)) is not None}
    timed = iter(sorted(times, key=times.__getitem__))
    return [next(timed) if part in times else part for part in parts]


def _beginning(part: Part) -> int | None:
    times: list[int] = []
    for most in (_HEAD, math.inf):
        with decompressed(part, most) as (file, whole), suppress(storage.DamageError):
            for message in islice(storage.messages_in(file, lambda share: None), _FIRST):
                times.append(message.nanos)
        if times or whole:
            break
    return max(times, default=None)
