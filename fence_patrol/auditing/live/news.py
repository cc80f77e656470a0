"""What a live audit says of its guards and its alarm."""

from collections import deque
from collections.abc import Callable, Sequence

from fence_patrol.auditing.live.feed import Feed
from fence_patrol.auditing.live.figures import Figures
from fence_patrol.auditing.result import Settings
from fence_patrol.model.checks import listed
from fence_patrol.model.times import time_text
from fence_patrol.monitor.target_text import verdict
from fence_patrol.tracks.formats.stamps import lead_text

_EVENTS = 100


class News:
    """Tells `log` of each change, and keeps the latest as `events`.

    Set `settings` once the audit has begun, so that it can tell the time.
    """

    def __init__(self, feeds: Sequence[Feed], log: Callable[[str], None]) -> None:
        self.settings: Settings | None = None
        self.events: deque[tuple[float, str]] = deque(maxlen=_EVENTS)
        self._feeds, self._log = feeds, log
        self._said: dict[object, object] = {}

    def awaited(self) -> str:
        """What it waits for before the first fix, and what keeps that from coming."""
        causes = dict.fromkeys(feed.wiring or feed.problem for feed in self._feeds)
        topics = listed([feed.topic.name for feed in self._feeds])
        return '; '.join([f'waiting for a fix on {topics}', *filter(None, causes)])

    def absence(self, feed: Feed) -> str:
        """That a guard is not heard, and why, if that is known."""
        if feed.refusal:
            return f'{feed.name} is left out: {feed.refusal}'
        since = f' since {self._moment(feed.time)}' if feed.latest else ''
        cause = feed.wiring or feed.problem
        return f'{feed.name} is silent{since}' + f': {cause}' * bool(cause)

    def tell(self, silent: Sequence[Feed], figures: Figures) -> None:
        """Say what has changed."""
        news: dict[object, tuple[object, str]] = {  # each state, and its words
            feed: (True, f'{feed.name} is heard') for feed in self._feeds if feed.latest
        }
        news |= {feed: (words := self.absence(feed), words) for feed in silent}
        for feed in (each for each in self._feeds if each.clock.lead):
            words = f'the clock of {feed.name} is {lead_text(feed.clock.lead)}'
            news[feed.name, 'clock'] = True, f'{words}, so its fixes count from when they arrive'
        summary = figures.summary
        if figures.alarm or 'alarm' in self._said:
            news['alarm'] = {*figures.overdue}, figures.alarm or 'nothing is overdue any more'
        if summary.target_met:
            news['met'] = True, f'{verdict(summary)} so far'
        when = f'{self._moment(self.settings.start + summary.duration)}: ' if self.settings else ''
        for key, (state, words) in news.items():
            if self._said.get(key) != state:
                self._said[key] = state
                self.events.append((summary.duration, words))
                self._log(when + words)

    def _moment(self, time: float) -> str:
        assert self.settings
        moment = self.settings.calendar(time)
        since = time_text(max(time - self.settings.start, 0.0), '.0f')
        return f'{moment:%a %H:%M:%S %Z}' if moment else f't = {since}'
