"""Stamps that are sound are kept, however oddly they were recorded."""

import numpy as np
import pytest
from support.logs import NOON

from fence_patrol.tracks.formats.stamps import stamp_faults

RECORDERS = {  # when the fixes of these true times were recorded
    'a link that is down at first': lambda t: np.maximum(t, 60),
    'uploads': lambda t: np.ceil(t / 120) * 120,
    'a recorder with a wrong clock': lambda t: t - 7200,
    'a recorder whose clock steps': lambda t: t + 3600 * (t > 200),
    'a simulator that is a little fast': lambda t: t / 1.01,
    'a slow simulator': lambda t: 3 * t,
}


@pytest.mark.parametrize('interval', [0.1, 24])
@pytest.mark.parametrize('recorder', RECORDERS)
def test_sound_stamps_are_kept(recorder, interval):
    topics = []
    for times in np.arange(0, 600, interval), np.arange(100, 3000, interval):
        times = times[(times < 300) | (times > 450)]
        recorded = NOON + RECORDERS[recorder](times)
        topics.append(np.column_stack([recorded, NOON + times, times, times]))
    assert stamp_faults(topics) == ['', '']
