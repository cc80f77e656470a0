"""Which moments and events of a run a page has, and what it leaves out."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from fence_patrol.model.status import FAILED, HALTED, RUNNING, STOP_REASON, Status
from fence_patrol.model.summary import Summary
from fence_patrol.model.times import time_text
from fence_patrol.monitor.remeasuring import frames_of
from fence_patrol.monitor.traces.charges import ChargeSpan, charge_spans
from fence_patrol.monitor.traces.event_log import Event
from fence_patrol.monitor.traces.frames import FrameRecorder, spliced
from fence_patrol.monitor.traces.history import History
from fence_patrol.monitor.traces.thinning import thinned

# A live page is sent five times a second, so it gets less.
_LIVE_EVENTS, _EVENTS = 50, 200  # as for `thinned`
_LIVE_CHARGES, _CHARGES = 300, 2000  # of the latest events
_MOST_HALTS = 200
_PHASES = {HALTED: 'Halted', RUNNING: 'Going on', FAILED: 'Failed'}


class Timeline:
    """The recorder's `frames`, with those around the worst miss. Each has its own of `rosters`."""

    def __init__(self, history: History, recorder: FrameRecorder, summary: Summary) -> None:
        self._history, self._summary, self._live = history, summary, recorder.live
        self.frames, self._excerpt = recorder.frames, None
        miss, most = summary.target_missed, _LIVE_EVENTS if self._live else _EVENTS
        if miss and not self._live and not all(frame.runs_on for frame in self.frames[:-1]):
            self._excerpt = history.excerpt(miss)
        events = history.log.events(most)
        rosters = thinned(history.rosters, most)
        if self._excerpt:
            inset = frames_of(self._excerpt, history)
            self.frames = spliced(self.frames, inset)
            events = list(dict.fromkeys([*events, *self._excerpt.events]))
        self._events = sorted(_with_gaps_told(events), key=lambda event: event.time)
        by_time = {each.time: each for each in (*rosters, *(f.roster for f in self.frames))}
        self.rosters = [by_time[time] for time in sorted(by_time)]
        self._most_charges = _LIVE_CHARGES if self._live else _CHARGES
        self.charges_cut = not self._live and len(history.charges.events) > self._most_charges

    def events(self) -> list[tuple[float, str]]:
        """The incidents, the halts and the failure, in words."""
        events = [(time, words) for time, words, routine, _ in self._events if not routine]
        events += [(time, base.hold_text) for time, base in self._history.holds if base.hold]
        events += [(status.time, _phase(status)) for status in self._statuses()]
        return sorted(events, key=lambda event: event[0])

    def routine(self) -> list[tuple[float, str]]:
        """What batteries caused. There is too much of it to mark on a curve."""
        return [(time, words) for time, words, routine, _ in self._events if routine]

    def alerts(self) -> list[tuple[float, str]]:
        """From when on the run is halted or has failed, and from when on it is neither."""
        return [(each.time, _phase(each) * (each.phase != RUNNING)) for each in self._statuses()]

    def holds(self) -> dict[str, list[tuple[float, str]]]:
        """By name, from when on a base is released, stopped, or neither."""
        holds = defaultdict(list)
        for time, base in self._history.holds:
            holds[base.name].append((time, base.hold))
        return holds

    def charges(self) -> dict[int, list[list[Any]]]:
        """By robot: at the end, and if `charges_cut` also at the start and around the miss."""
        history, fleet = self._history, self._history.coverage.fleet
        charges, parts = history.charges, []
        if self.charges_cut:
            parts.append(charge_spans(fleet, charges.opening, charges.opening[-1].time))
            if self._excerpt:
                parts.append(charge_spans(fleet, self._excerpt.charges, self._excerpt.window.end))
        parts.append(charge_spans(fleet, charges.events, history.end, self._most_charges))
        longest: dict[int, dict[float, ChargeSpan]] = defaultdict(dict)  # by robot and start
        for robot, span in ((r, s) for part in parts for r, spans in part.items() for s in spans):
            if span.until >= longest[robot].get(span.start, span).until:
                longest[robot][span.start] = span
        return {
            robot: [
                [*s[:3], s.last and round(s.last, 4), s.relieved] for _, s in sorted(spans.items())
            ]
            for robot, spans in sorted(longest.items())
        }

    def left_out(self) -> str:
        """What the page lacks of the run, or else nothing."""
        frames, miss, count = self.frames, self._summary.target_missed, self._history.log.count
        gaps = [(a.time, b.time) for a, b in pairwise(frames) if not a.runs_on and a.time < b.time]
        sentences = []
        if gaps:
            until, step = (time_text(t, '.3g') for t in (gaps[0][0], max(b - a for a, b in gaps)))
            also = ', and around the worst miss' * bool(self._excerpt)
            sentences.append(
                f'This long run is thinned. It plays in full until t = {until}{also}. Of the rest '
                f'there are snapshots, up to {step} apart.'
            )
            if miss and any(start < miss.time < end for start, end in gaps):
                sentences.append('The time around the worst miss could not be kept.')
        sentences += ['The chart of the charges leaves out the middle.'] * self.charges_cut
        if missing := count - len(self._events):
            sentences.append(
                f'The list leaves out {missing:,} of {count:,} incidents and reliefs, evenly from '
                'the middle of the run.'
            )
        return ' '.join(sentences)

    def _statuses(self) -> list[Status]:
        """A simulation has none, but may fail too."""
        statuses, summary = self._history.statuses[-_MOST_HALTS:], self._summary
        if summary.failure and not any(each.phase == FAILED for each in statuses):
            statuses.append(
                Status(FAILED, summary.failure, min(summary.duration, self._history.end))
            )
        return statuses


def _with_gaps_told(events: list[Event]) -> Iterator[Event]:
    ordered = sorted(events, key=lambda event: event.number)
    for event, after in pairwise([*ordered, *ordered[-1:]]):
        skipped = after.number - event.number - 1
        yield event._replace(words=event.words + f' (then {skipped:,} left out)' * (skipped > 0))


def _phase(status: Status) -> str:
    reason = 'on request (fence/stop)' if status.reason == STOP_REASON else status.reason
    return ': '.join(filter(None, [_PHASES[status.phase], reason]))
