"""The status of a live run."""

from fence_patrol.model.status import Status
from fence_patrol.model.summary import Jam


def test_a_status_reads_back_and_anything_else_is_ignored():
    status = Status('failed', 'a jam', 1.5, 7, Jam(1.5, 0.25, ('a', 'b')), ('A note.',))
    assert Status.from_json(status.to_json()) == status
    spoiled = [status.to_json().replace(*pair) for pair in [('1.5', 'null'), ('robots', 'r')]]
    assert [Status.from_json(text) for text in ['', '[]', '{}', *spoiled]] == [None] * 5
