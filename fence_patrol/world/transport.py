"""What a session needs from the world node."""

from typing import Protocol

from fence_patrol.core.arrays import Floats
from fence_patrol.model.state import State
from fence_patrol.world.questions import Cue, Prompt
from fence_patrol.world.retransmitter import Echo


class Transport(Protocol):
    """Outgoing messages."""

    def ask(self, robot: int, echo: Echo, question: Prompt | Cue) -> None:
        """Send a contact or a cue."""

    def request_schedules(self, roster: int, state: State) -> None:
        """Ask the planner for schedules."""

    def show(self, state: State) -> None:
        """Publish the state."""

    def record(self, rows: Floats) -> None:
        """Keep the world's rows of contacts."""

    def absent(self) -> list[str]:
        """Who is not listening for their questions."""

    def info(self, text: str) -> None:
        """Log news."""

    def warn(self, text: str) -> None:
        """Log a warning."""
