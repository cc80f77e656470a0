"""Hear the guards' messages, and say now and then how the fence is watched."""

import math
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from fence_patrol.auditing.criteria import Criteria
from fence_patrol.auditing.live.clock import AuditClock
from fence_patrol.auditing.live.feed import TRAIL, Feed
from fence_patrol.auditing.live.figures import Figures
from fence_patrol.auditing.live.news import News
from fence_patrol.auditing.live.reading import AWAY, SILENT, WATCHING, GuardState, Reading
from fence_patrol.auditing.live.waits import Waits
from fence_patrol.auditing.result import Settings
from fence_patrol.errors import InputError
from fence_patrol.model.status import FINISHED, RUNNING, WAITING
from fence_patrol.model.times import time_text
from fence_patrol.monitor.report import Report
from fence_patrol.monitor.target_text import verdict_with_evidence
from fence_patrol.tracks.formats.source import is_dated
from fence_patrol.tracks.formats.spool import Spool
from fence_patrol.tracks.formats.topics import Topic, guard_names
from fence_patrol.tracks.motion import MEMORY
from fence_patrol.tracks.track import is_place

_DELAY = 1.0  # real seconds that a fix may be on its way
_DISCOVERY = 8.0  # real seconds that even a short audit waits for its first fix


class LiveAudit:
    """`own` is the node's clock, which may be `simulated`. It has listened for `real` seconds.

    It keeps only the latest fixes. All go to a spool in the `folder`, for the report. Each event
    is told to `log`. It is `over` once the duration or the criteria's end has passed.
    """

    def __init__(
        self,
        criteria: Criteria,
        duration: float | None,
        folder: Path,
        log: Callable[[str], None],
        simulated: bool = False,
    ) -> None:
        topics = [Topic(name, '') for name in criteria.options.topics]
        self.criteria, self.over = criteria, False
        self.figures = Figures(criteria.site.targets)
        step = self.figures.shown / TRAIL
        self.feeds = [
            Feed(name or topic.name[1:], topic, criteria.max_gap, step)
            for name, topic in zip(guard_names(topics), topics)
        ]
        self._duration, self._news = duration or math.inf, News(self.feeds, log)
        self._clock, self._spool = AuditClock(simulated), Spool(folder, topics)
        self._waits: Waits | None = None
        self._settings: Settings
        self._past: deque[tuple[float, float]]  # real times, and the audit's
        self._time = -math.inf  # up to which it has judged
        self._began = self._waited = 0.0  # when it first listened, and for how long in vain

    def hear(self, index: int, nanos: int, message: Any) -> None:
        """Take in a message on the topic with this index, once the topic has its kind."""
        feed = self.feeds[index]
        own, stamp, first, second = row = feed.topic.row(nanos, message)
        placed = is_place((first, second), feed.topic.frame)
        if placed and not (feed.latest or feed.refusal):
            self._check(feed)
        if feed.refusal:
            return
        self._spool.add(index, row)
        feed.problem = f'{feed.topic.name} says that it has no fix' * (not placed)
        frozen = stamp == feed.clock.stamp and feed.latest and feed.latest[1:] == (first, second)
        if placed and own and not frozen:  # A simulator's clock is 0 until it is heard.
            time = self._clock.time_of(feed.clock, stamp, own)
            if not self._waits:
                self._begin(feed, time)
            feed.add((time, first, second), self._clock.now(own))

    def read(self, own: float, real: float, reason: str | None = None) -> Reading:
        """Judge what has come, and save it. Any `reason`, even an empty one, ends it."""
        self.over |= reason is not None
        if all(feed.refusal for feed in self.feeds):
            raise InputError(self.feeds[0].refusal)
        now, waits = self._clock.now(own), self._waits
        if waits:
            silent = self._measure(waits, now if self.over else self._delayed(now, real))
        else:
            silent = self.feeds
            self._wait(own, real)
        self._news.tell(silent if waits or real > _DISCOVERY else (), self.figures)
        absent = list(map(self._news.absence, silent))
        warnings = [*absent, *filter(None, [reason])]
        if waits and not self.criteria.start and self._waited > self.criteria.max_gap:
            warnings.append(
                f'it listened for {time_text(self._waited, ".0f")} before the first fix; to judge '
                'that time too, give --from'
            )
        self._spool.save(silence=self._silence(), warnings=warnings)
        guards = [self._state(feed, feed in silent) for feed in self.feeds]
        figures, summary = self.figures, self.figures.summary
        words = verdict_with_evidence(summary) if waits else ''
        report = Report(
            summary,
            FINISHED if self.over else RUNNING if summary.duration else WAITING,
            '; '.join(absent) if waits else self._news.awaited(),
            'WARN' if figures.alarm or not waits else 'OK',
            '; '.join(filter(None, [figures.alarm, words, figures.text])),
            figures.position,
            [],
            [guard.activity for guard in guards],
            figures.ages.round(3).tolist(),
            self.over,
        )
        return Reading(report, figures.alarm, guards, list(figures.curve), list(self._news.events))

    def _wait(self, own: float, real: float) -> None:
        """With no fix at all, the end goes by the node's own clocks."""
        self._began = self._began or own
        self._waited, end = own - self._began, self.criteria.end
        self.over |= real > max(self._duration, _DISCOVERY)
        self.over |= bool(end and self._began < end[0] <= own)

    def _check(self, feed: Feed) -> None:
        """Refuse a guard whose places cannot be judged."""
        try:
            self.criteria.settings({feed.name: feed.topic.frame}, 0.0, 0.0, False)
        except InputError as error:
            feed.refusal = str(error)

    def _begin(self, feed: Feed, time: float) -> None:
        """The first fix of all starts the audit."""
        start, end = self.criteria.bounds(dated := bool(is_dated(np.array(time))))
        self._time = start = time if start is None else start
        end = min(start + self._duration, math.inf if end is None else end)
        settings = self.criteria.settings({feed.name: feed.topic.frame}, start, end, dated)
        self._settings = self._news.settings = settings
        self._waits, self._past = Waits(self.criteria.site, settings), deque([(-math.inf, time)])
        for each in self.feeds:
            each.heard = time

    def _delayed(self, now: float, real: float) -> float:
        """The time whose fixes have all come by now, however fast a simulator runs."""
        self._past.append((real, now))
        while self._past[1][0] <= real - _DELAY:
            self._past.popleft()
        return self._past[0][1]

    def _measure(self, waits: Waits, now: float) -> list[Feed]:
        """Judge up to where every guard has been heard, but for the silent. Return those."""
        settings, feeds = self._settings, [feed for feed in self.feeds if not feed.refusal]
        memory = MEMORY * bool(settings.max_speed or settings.direction != 'both')
        tracks = [feed.track(waits.settled - memory) for feed in feeds if feed.latest]
        silent = [feed for feed in self.feeds if feed.refusal or feed.is_silent(now)]
        heard = min((feed.time for feed in feeds if feed not in silent), default=now)
        if self.over:
            heard = now if len(silent) == len(self.feeds) else max(feed.time for feed in feeds)
        self._time = min(max(self._time, heard), settings.end)
        self.over |= self._time >= settings.end
        if self._time > settings.start:
            settled = min([self._time, *(feed.settled(now) for feed in feeds)]) - memory
            self.figures.update(
                self._time - settings.start, waits.measure(tracks, settled, self._time)
            )
        return silent

    def _silence(self) -> float:
        """The time since the last fix of all, if a verdict must not leave it out."""
        if not self._waits:
            return 0.0
        if self.criteria.end and self._time >= self.criteria.end[0]:
            return math.inf
        silence = max(self._time - max(feed.time for feed in self.feeds), 0.0)
        return silence * bool(silence > self.criteria.max_gap or self.figures.alarm)

    def _state(self, feed: Feed, silent: bool) -> GuardState:
        if not (self._waits and feed.latest):
            return GuardState(feed.name, SILENT, None, np.empty((0, 2)))
        rows, space = np.array([*feed.trail, feed.latest]), self._waits.space
        places = space.in_metres(rows[:, 1:], feed.topic.frame)
        trail = np.column_stack([rows[:, 0] - self._settings.start, space.positions(places)])
        hole = max(self.criteria.max_gap, 2 * self.figures.shown / TRAIL)
        trail[1:, 1][np.diff(rows[:, 0]) > hole] = np.nan
        activity = SILENT if silent else AWAY if np.isnan(trail[-1, 1]) else WATCHING
        x, y = places[-1].tolist()
        return GuardState(feed.name, activity, (x, y), trail)
