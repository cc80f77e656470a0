"""The interface by which anything but a contact happens to a patrol."""

from typing import Protocol

from fence_patrol.model.state import Duty
from fence_patrol.model.status import Status


class Robots(Protocol):
    """What a source may do to a patrol's robots, by index. `Patrol` says what each method does."""

    def act(self, action: str, robot: int) -> None: ...
    def set_vacant(self, robot: int, vacant: bool) -> None: ...
    def put_back(self, robot: int) -> None: ...
    def plan_without(self, robot: int) -> None: ...
    def request_plan(self) -> None: ...
    def cue_followers(self) -> None: ...


class EventSource:
    """The patrol stops at `next_time`, and calls `fire`. The other methods are optional."""

    @property
    def next_time(self) -> float:
        """When the next event is due."""
        raise NotImplementedError

    def fire(self, robots: Robots) -> None:
        """Carry out the event that is due."""
        raise NotImplementedError

    @property
    def revision(self) -> int:
        """A number that changes when `report` has news that cannot wait."""
        return 0

    def catch_up(self, time: float) -> None:
        """Take in that the patrol has come to this time."""

    def on_request(self, robot: int, wanted: bool, time: float) -> None:
        """Take in that an incident or a user wants a robot on duty, or off it."""

    def on_duty(self, robot: int, duty: Duty, time: float) -> None:
        """Take in a change of duty."""

    def expects_loss(self, until: float) -> bool:
        """Whether the robots themselves can tell that one of them will have left by then."""
        return False

    def report(self, status: Status, time: float, halted: float) -> Status:
        """Add to a status. A live run's clock is ahead by the seconds that it was `halted`."""
        return status
