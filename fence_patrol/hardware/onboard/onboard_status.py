"""What a robot on board reports about itself: as data for a watcher, and as text for people."""

from typing import NamedTuple

# It is READY if nothing forbids a start, STOPPED if a user did that, and FAILED if its rule has.
PATROLLING, READY, STOPPED = 'patrolling', 'ready', 'stopped'
RELEASED, FAULT, FAILED = 'released', 'fault', 'failed'
STATES = {  # and the text that comes before a detail
    PATROLLING: 'patrolling; ',
    READY: 'ready; ',
    STOPPED: 'ready; stopped ',
    RELEASED: 'released: ',
    FAULT: 'stopped: ',
    FAILED: 'stopped for good: ',
}


class OnboardStatus(NamedTuple):
    """One of the `STATES`. The `detail` has its cause, and any notices."""

    state: str
    detail: str = ''

    @property
    def level(self) -> str:
        """OK, WARN or ERROR."""
        return 'ERROR' if self.state in (FAULT, FAILED) else 'WARN' if self.detail else 'OK'

    @property
    def text(self) -> str:
        """What the robot is doing, or why it is not."""
        return STATES[self.state] + self.detail if self.detail else self.state
