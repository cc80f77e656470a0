"""A contact, as users see it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fence_patrol.core.arrays import Floats

END = 'end'


class Contact(NamedTuple):
    """Two robots, or a robot and an `'end'`, touch. In a catch-up both were going one way."""

    time: float
    left: str
    right: str
    position: float
    catch_up: bool = False


def named_contacts(rows: Floats, names: Sequence[str]) -> Iterator[Contact]:
    """Turn the world's rows into contacts."""
    parties = [END, *names, END]
    for time, left, right, position, catch_up in rows.tolist():
        yield Contact(time, parties[int(left)], parties[int(right)], position, bool(catch_up))
