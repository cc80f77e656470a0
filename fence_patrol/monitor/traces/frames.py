"""What a page needs to play a run: frames of the fence's ages, and the robots' paths."""

import math
from collections import deque
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from fence_patrol.core.arrays import Floats
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.status import BatteryEvent
from fence_patrol.model.targets import middles
from fence_patrol.modes import Mode
from fence_patrol.monitor.coverage import Coverage, fastest_patrol
from fence_patrol.monitor.traces.creep_detector import CreepDetector
from fence_patrol.monitor.traces.roster import Roster

CELLS = 240
_FRAMES_A_PERIOD = 4
_OPENING = 1200, 30_000  # frames and moves that are kept in full from the start
_AFTER_AN_INCIDENT = 80, 3000  # the same after an incident: 20 periods
_INCIDENTS = 10  # that are kept in full after the opening
_SNAPSHOTS = 400
_LIVE_MOVES = 2500
_NEAR = 0.02  # share of a mean stretch by which a path may be off
_MOST_ITEMS = 50

Move = tuple[float, int, float, float, bool]  # time, robot, position, velocity, creeping


class Frame(NamedTuple):
    """The fence at one time. Unless it `runs_on`, the paths up to the next frame are not kept."""

    time: float
    ages: Floats  # of each cell
    roster: Roster
    recent: float | None
    charges: dict[str, BatteryEvent]  # each robot's latest
    carriers: list[int]
    items: list[float]
    moves: list[Move]  # since the frame before
    runs_on: bool


class FrameRecorder:
    """Keeps the start of a run and what follows its incidents in full, and snapshots of the rest.

    `room` multiplies how much. A `live` recorder keeps only its last frame, and the latest moves.
    """

    def __init__(self, fleet: Fleet, live: bool = False, room: int = 1) -> None:
        self._fleet, self.live, self._room = fleet, live, room
        self._cells = middles(fleet.targets.cells(CELLS))
        self._fastest = [fastest_patrol(robot) for robot in fleet.robots]
        self._near = _NEAR * fleet.fence.length / len(fleet.robots)

    def begin(self, time: float, period: float, mode: Mode, coverage: Coverage) -> None:
        """Start afresh at this time."""
        self._coverage, self._creep_detector = coverage, CreepDetector(self._fleet, mode)
        self.frames: list[Frame] = []
        self.due = math.inf if self.live else time
        self._period = self._stride = period
        most = _LIVE_MOVES + 4 * len(self._fastest) if self.live else None
        self._moves: deque[Move] = deque(maxlen=most)
        self._kept: dict[int, Move] = {}
        self._frames_left, self._moves_left = (self._room * each for each in _OPENING)
        self._incidents_left = self._room * _INCIDENTS
        self._snapshots = 0

    @property
    def _in_full(self) -> bool:
        return self.live or (self._frames_left > 0 and self._moves_left > 0)

    def add_moves(self, moves: Floats) -> None:
        """Keep those moves that change a path visibly. A real base makes many that do not."""
        for move in self._marked(moves) if self._in_full else ():
            time, robot, position, velocity, creeps = move
            then, _, there, before, crept = self._kept.get(robot, (-math.inf, 0, 0.0, 0.0, False))
            recent = time - then < 2 * self._period and creeps == crept
            same = self._kind_of_motion(robot, before) == self._kind_of_motion(robot, velocity)
            near = abs(there + before * (time - then) - position) < self._near
            if not (recent and same and near):
                self._kept[robot] = move
                self._moves.append(move)
                self._moves_left -= 1

    def on_incident(self, time: float, leavers: list[int]) -> None:
        """End each leaver's path in a move with no velocity, and keep what follows in full."""
        for robot in leavers if self._in_full else ():
            self._moves.append((time, robot, 0.0, math.nan, False))
            self._kept.pop(robot, None)
        frames, moves = _AFTER_AN_INCIDENT
        if self._incidents_left and (self._frames_left < frames or self._moves_left < moves):
            self._incidents_left -= 1
            self._frames_left, self._moves_left = frames, moves
        if self._in_full and not self.live:
            self.due = time

    def capture(
        self, time: float, roster: Roster, recent: float | None, charges: dict[str, BatteryEvent]
    ) -> None:
        """Add a frame, and work out when the next is `due`."""
        coverage, self._period = self._coverage, roster.period
        latest = coverage.advance_to(time)
        if self.live or (self.frames and self.frames[-1].runs_on):
            self.add_moves(latest)
        else:  # The paths begin anew.
            rows = self._marked(latest)
            self._moves, self._kept = deque(rows), {row[1]: row for row in rows}
        self._frames_left -= 1
        ages = time - coverage.last_patrols(self._cells)
        items = [position for _, position in coverage.lying_items()[:_MOST_ITEMS]]
        carriers, moves = list(coverage.carried_items()), list(self._moves)
        frame = Frame(time, ages, roster, recent, charges, carriers, items, moves, self._in_full)
        if self.live:
            self.frames = [frame]
            return
        self.frames.append(frame)
        self._moves.clear()
        self._snapshots += not frame.runs_on
        if self._snapshots > self._room * max(min(_SNAPSHOTS, 40_000 // len(roster.duties)), 10):
            self._thin()
        self.due = time + (roster.period / _FRAMES_A_PERIOD if frame.runs_on else self._stride)

    def _thin(self) -> None:
        """Drop every second snapshot, and take them half as often."""
        pairs = enumerate(pairwise(self.frames), 1)
        lone = [index for index, (before, frame) in pairs if not (before.runs_on or frame.runs_on)]
        dropped = set(lone[::2])
        self.frames = [frame for index, frame in enumerate(self.frames) if index not in dropped]
        self._snapshots, self._stride = len(lone) - len(dropped), 2 * self._stride

    def _marked(self, moves: Floats) -> list[Move]:
        rows = zip(moves.tolist(), self._creep_detector.feed(moves).tolist())
        return [(t, int(robot), x, v, creeps) for (t, robot, x, v), creeps in rows]

    def _kind_of_motion(self, robot: int, velocity: float) -> tuple[bool, bool, bool]:
        patrols = 0 < velocity * self._fleet.robots[robot].direction <= self._fastest[robot]
        return velocity > 0, velocity < 0, patrols


def spliced(frames: Sequence[Frame], inset: Sequence[Frame]) -> list[Frame]:
    """The frames of a run, with those of the `inset` in place of any between its two ends."""
    start, end = inset[0].time, inset[-1].time
    before = [frame for frame in frames if frame.time < start]
    after = [frame for frame in frames if frame.time > end]
    rest, upto = frames[len(before) :], frames[: len(frames) - len(after)]
    lead = [move for move in rest[0].moves if move[0] < start]
    joined = [inset[0]._replace(moves=lead + inset[0].moves), *inset[1:]]
    joined[-1] = joined[-1]._replace(runs_on=upto[-1].runs_on and inset[-1].runs_on)
    later = [f._replace(moves=[move for move in f.moves if move[0] > end]) for f in after[:1]]
    return [*before, *joined, *later, *after[1:]]
