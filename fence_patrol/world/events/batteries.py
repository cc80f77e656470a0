"""When each robot's battery runs out, and which charged robot takes its place."""

import heapq
import math
from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from fence_patrol.model.fleet import Fleet
from fence_patrol.model.state import Duty
from fence_patrol.model.status import (
    BACK,
    LEAVES,
    PAUSES,
    RELIEVED,
    WORKS,
    BatteryEvent,
    BatteryStatus,
    Charge,
    Status,
)
from fence_patrol.world.events.source import EventSource, Robots

TOLD = 32  # latest events in a status
_AHEAD = TOLD // 2  # the most reliefs before the patrol stops for the batteries
_ROUNDING = 1e-9  # share of the time by which a robot may seem to be charged too late


@dataclass(eq=False)
class _Reserve:
    """The robots of one kind that are off the fence, and the places that wait for one."""

    charged: int  # spares that have not been used yet
    charging: deque[float] = field(default_factory=deque)  # when each is done
    waiting: deque[int] = field(default_factory=deque)
    kept_for: float = 0.0  # seconds that a charged robot may wait to relieve one, not fill a place
    woken_at: float = -math.inf  # the latest time at which a place is due to be filled

    def has(self, count: int, time: float) -> bool:
        """Whether so many of these robots are charged by this time."""
        lacking = count - self.charged
        return lacking <= 0 or (
            lacking <= len(self.charging) and self.charging[lacking - 1] <= time * (1 + _ROUNDING)
        )

    def take(self, time: float) -> bool:
        """Take a charged robot, if there is one by this time."""
        found = self.has(1, time)
        if self.charged:
            self.charged -= 1
        elif found:
            self.charging.popleft()
        return found


@dataclass
class _RobotPlace:
    """A robot's place in the order. The spare that relieves the robot also takes its name."""

    reserve: _Reserve
    endurance: float
    recharge: float
    left: float  # seconds of charge, while it does not work
    empty_at: float = math.inf  # while it works
    vacant: bool = False
    wanted: bool = True


class Batteries(EventSource):
    """A battery drains only while its robot works. Real bases have real ones, and are left out.

    Of the k robots of a kind, the i-th from the left starts with i/k of a charge, so that they
    leave one at a time. If several places will be vacant at once, the robots get these charges in
    an order that spreads those places out. The patrol does not notice a relief, so it need not
    stop for each: `catch_up` takes those.

    A spare takes over at the same place and speed, and keeps what the robot's rule remembered.

    Where robots run down less than a `period` apart, a relief comes before a vacant place. To
    fill that place would only open another, before the patrol had gained anything.
    """

    def __init__(self, fleet: Fleet, period: float = 0.0) -> None:
        self._events = 0  # so far
        self._names = fleet.names
        self._places: dict[int, _RobotPlace] = {}
        self._due: list[tuple[float, bool, int]] = []  # time, whether a battery ends, robot
        self._stop: float | None = None  # `next_time`, if it is known
        self._latest: deque[BatteryEvent] = deque(maxlen=TOLD)
        self._reliefs = self._missing = 0
        self._short_handed = self._counted_to = 0.0
        on_batteries = [(i, r, r.endurance) for i, r in enumerate(fleet.robots) if r.has_battery]
        sizes = Counter(robot.kind_name for _, robot, _ in on_batteries)
        turns: dict[str, Iterator[int]] = {}
        reserves = {robot.kind_name: _Reserve(robot.spares) for _, robot, _ in on_batteries}
        for index, robot, endurance in on_batteries:
            assert endurance and robot.recharge is not None
            size = sizes[kind := robot.kind_name]
            if kind not in turns:
                turns[kind] = _turns(size, robot.spares_for(size) - robot.spares > 1)
                reserves[kind].kept_for = 0.999 * endurance / size * (endurance / size < period)
            left = endurance * next(turns[kind]) / size
            self._places[index] = _RobotPlace(reserves[kind], endurance, robot.recharge, left)
            self._drain(index, 0.0)

    @property
    def next_time(self) -> float:
        """When a robot may next leave or come back. Before then there are only reliefs."""
        if self._stop is None:
            self._stop = self._look_ahead()
        return self._stop

    @property
    def revision(self) -> int:
        """A status holds only the latest events, so a fast run must send more of them."""
        return self._events // (TOLD // 4)

    def fire(self, robots: Robots) -> None:
        self.catch_up(self.next_time)
        self._stop = None
        for robot, vacant in self._take():
            robots.set_vacant(robot, vacant)

    def catch_up(self, time: float) -> None:
        while self._due and self._due[0][0] <= time and self._due[0][0] < self.next_time:
            self._take()

    def on_request(self, robot: int, wanted: bool, time: float) -> None:
        """Nobody is sent to a place that is not wanted."""
        place = self._places.get(robot)
        if place and place.wanted != wanted:
            place.wanted, self._stop = wanted, None
            if place.vacant:
                self._wait(robot, time, wanted)
                if wanted:
                    heapq.heappush(self._due, (time, False, robot))

    def on_duty(self, robot: int, duty: Duty, time: float) -> None:
        place, working = self._places.get(robot), duty == Duty.WORKING
        if place is None or working == (place.empty_at < math.inf):
            return
        self._stop = None
        if working:
            self._drain(robot, time)
        else:
            place.left, place.empty_at = max(place.empty_at - time, 0.0), math.inf
        self._note(time, robot, WORKS if working else PAUSES)

    def expects_loss(self, until: float) -> bool:
        needed = Counter(each.reserve for each in self._places.values() if each.empty_at < until)
        return not all(reserve.has(count, until) for reserve, count in needed.items())

    def report(self, status: Status, time: float, halted: float) -> Status:
        batteries = BatteryStatus(
            self._reliefs,
            self._short_handed + (time - self._counted_to) * bool(self._missing),
            tuple(self._charge(robot, time) for robot in self._places),
            *self.latest(halted),
        )
        return replace(status, batteries=batteries)

    def latest(self, halted: float = 0.0) -> tuple[int, tuple[BatteryEvent, ...]]:
        """How many events there have been, and the last few."""
        return self._events, tuple(each._replace(time=each.time + halted) for each in self._latest)

    def _look_ahead(self) -> float:
        """The first time that is not sure to bring a mere relief, or else a few reliefs on."""
        needed, stop, time = Counter[_Reserve](), math.inf, math.inf
        for time, ends, robot in heapq.nsmallest(_AHEAD, self._due):
            place = self._places[robot]
            if not ends or time != place.empty_at:
                return min(stop, time)
            needed[reserve := place.reserve] += 1
            if reserve.waiting or not reserve.has(needed[reserve], time):
                return min(stop, time)
            stop = min(stop, time + place.endurance)  # when the spare is empty in its turn
        return min(stop, time)

    def _take(self) -> list[tuple[int, bool]]:
        """Do the next thing that is due. Return the places that it left vacant, or filled."""
        time, ends, robot = heapq.heappop(self._due)
        place = self._places[robot]
        reserve = place.reserve
        changes = self._fill(reserve, time)
        if ends and time == place.empty_at:  # It has not paused since.
            reserve.charging.append(time + place.recharge)
            place.left, place.empty_at = place.endurance, math.inf
            if (reserve.kept_for or not reserve.waiting) and reserve.take(time):
                self._reliefs += 1
                self._drain(robot, time)
                self._note(time, robot, RELIEVED)
            else:
                place.vacant = True
                self._wait(robot, time, True)
                self._note(time, robot, LEAVES)
                changes.append((robot, True))
        if reserve.waiting:
            first_free = max(self._reliefs_due(reserve, time) - reserve.charged, 0)
            if first_free < len(reserve.charging):
                self._wake(reserve, max(reserve.charging[first_free], time))
        return changes

    def _fill(self, reserve: _Reserve, time: float) -> list[tuple[int, bool]]:
        """Send charged robots to the places that have waited longest."""
        changes = []
        while reserve.waiting and reserve.has(self._reliefs_due(reserve, time) + 1, time):
            reserve.take(time)
            robot = reserve.waiting[0]
            self._wait(robot, time, False)
            self._places[robot].vacant = False
            self._note(time, robot, BACK)
            changes.append((robot, False))
        return changes

    def _reliefs_due(self, reserve: _Reserve, time: float) -> int:
        """For how many reliefs charged robots are kept."""
        places, until = self._places.values() if reserve.kept_for else (), time + reserve.kept_for
        return sum(place.reserve is reserve and place.empty_at < until for place in places)

    def _wake(self, reserve: _Reserve, time: float) -> None:
        if reserve.woken_at != time:
            reserve.woken_at = time
            heapq.heappush(self._due, (time, False, reserve.waiting[0]))

    def _wait(self, robot: int, time: float, waits: bool) -> None:
        self._short_handed += (time - self._counted_to) * bool(self._missing)
        self._counted_to = time
        self._missing += 1 if waits else -1
        queue = self._places[robot].reserve.waiting
        (queue.append if waits else queue.remove)(robot)

    def _drain(self, robot: int, time: float) -> None:
        place = self._places[robot]
        place.empty_at = time + place.left
        heapq.heappush(self._due, (place.empty_at, True, robot))

    def _charge(self, robot: int, time: float) -> Charge:
        place = self._places[robot]
        drains = place.empty_at < math.inf
        left = place.empty_at - time if drains else place.left
        share = None if place.vacant else round(max(left, 0.0) / place.endurance, 6)
        return Charge(self._names[robot], share, drains)

    def _note(self, time: float, robot: int, what: str) -> None:
        self._events += 1
        self._latest.append(BatteryEvent(time, what, self._charge(robot, time)))


def _turns(count: int, spread: bool) -> Iterator[int]:
    """For each place from the left, which to run down it is, from 1 on.

    Steps of the golden ratio `spread` any run of successive turns evenly over the places.
    """
    step = (math.sqrt(5) - 1) / 2 if spread else 0.0
    return iter(sorted(range(1, count + 1), key=lambda turn: (turn - 1) * step % 1))
