"""A contact, as users see it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fence_patrol.core.arrays import Floats

END = 'end'


class Contact(NamedTuple):
    """At `time`, the robots named `left` and `right` touch at `position`.

    The name `'end'` is an end of the fence. In a `catch_up`, both were going the same way.
    """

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
