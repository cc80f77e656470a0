"""A live audit without its node, and guards on a yard for it to hear."""

import tempfile
from pathlib import Path
from types import SimpleNamespace as Fields

import numpy as np
from pytest import approx

from fence_patrol.auditing.criteria import Criteria
from fence_patrol.auditing.live.ending import final_audit
from fence_patrol.auditing.live.live_audit import LiveAudit

NOON = 1_777_896_000
FIX, POSE = 'sensor_msgs/msg/NavSatFix', 'geometry_msgs/msg/PoseStamped'
YARD = """
fence: {points: [[0, 0], [100, 0], [100, 60]]}
target_idleness: 200s
zones:
  - {name: gate, from: 20, to: 30, target_idleness: 150s}
  - {name: pond, from: 150, to: 160, target_idleness: none}
"""


def yard_rows(seconds, rate=1.0, noise=0.0, seed=0):
    """By topic, rows of (time, x, y) of two guards who go to and fro on a side each."""
    times, draw = np.arange(0, seconds + 1e-9, 1 / rate), np.random.default_rng(seed).normal
    a, b = 100 * abs((times / 62 + 1) % 2 - 1), 50 * abs((times / 70 + 1) % 2 - 1)
    ways = {'/a/pose': (a, 0 * a), '/b/pose': (0 * b + 100, b)}
    return {
        topic: np.column_stack([times, *(each + draw(0, noise, len(times)) for each in way)])
        for topic, way in ways.items()
    }


def without(rows, since, until=np.inf):
    return rows[(rows[:, 0] <= since) | (rows[:, 0] >= until)]


def in_order(rows, late=None):
    """(arrival, topic, row) of all rows. Some topics may be so many seconds `late`."""
    delays = late or {}
    found = [(r[0] + delays.get(t, 0), t, r) for t, own in rows.items() for r in own.tolist()]
    return sorted(found, key=lambda each: each[0])


def message(stamp, first, second, status=0):
    """The fields of a fix, and of a pose."""
    time = Fields(**dict(zip(('sec', 'nanosec'), divmod(round(stamp * 1e9), 10**9))))
    fix = {'latitude': first, 'longitude': second, 'status': Fields(status=status)}
    pose = Fields(position=Fields(x=first, y=second))
    return Fields(header=Fields(stamp=time, frame_id='map'), pose=pose, **fix)


class Listener:
    """Its clock is at noon at the time 0. It takes a reading `every` so many seconds."""

    def __init__(
        self, folder, topics, site=YARD, duration=None, every=13.0, simulated=False, **criteria
    ):
        self.folder = Path(tempfile.mkdtemp(dir=folder))
        self.site = self.folder / 'site.yaml'
        self.site.write_text(site)
        self.criteria = Criteria.of(self.site, topics=list(topics), **{'reach': 3} | criteria)
        self.log, self.readings, self._duration = [], [], duration
        self.audit = LiveAudit(self.criteria, duration, self.folder, self.log.append, simulated)
        self._topics, self._every, self._due = list(topics), every, every

    def hear(self, time, topic, sent, kind=POSE):
        self.wait(time)
        if not self.audit.over:
            self.audit.feeds[index := self._topics.index(topic)].topic.kind = kind
            self.audit.hear(index, round((NOON + time) * 1e9), sent)

    def play(self, rows, late=None, stamp=lambda topic, time: NOON + time):
        for arrival, topic, (time, x, y) in in_order(rows, late):
            self.hear(arrival, topic, message(stamp(topic, time), x, y))
        return self

    def wait(self, time):
        while self._due < time and not self.audit.over:
            self.readings.append(self.audit.read(NOON + self._due, self._due))
            self._due += self._every

    def end(self, time):
        """The last reading's summary, and the report."""
        self.wait(time)
        if not self.audit.over:
            self.readings.append(self.audit.read(NOON + time, time, ''))
        report = final_audit(self.criteria, self.folder, self._duration, lambda _: None)
        return self.readings[-1].report.summary, report


def comparable(report):
    """A report's JSON, less what tells where its fixes came from."""
    guards = {each['name']: {**each, 'files': None} for each in report['guards']}
    return {**report, 'guards': guards, 'warnings': None}


def assert_agree(summary, report, seconds=1e-3):
    """The live figures are the report's."""
    assert summary.target_met == report.target_met
    assert summary.worst_idleness == approx(report.worst_idleness, abs=seconds)
    for live, zone in zip(summary.zones, report.zones, strict=True):
        assert live.worst_idleness == approx(zone.worst_idleness, abs=seconds)
        assert live.target_met == zone.target_met
