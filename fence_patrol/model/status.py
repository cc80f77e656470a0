"""The phase of a live run, as the world tells it on `fence/status`."""

import json
from dataclasses import asdict, dataclass

from fence_patrol.model.summary import Jam

WAITING, RUNNING, HALTED, FINISHED, FAILED = 'waiting', 'running', 'halted', 'finished', 'failed'
ENDINGS = (FINISHED, FAILED)
STOP_REASON = 'fence/stop'  # of the one halt that is no fault
_ENDED_HALTED = 'halted: '


@dataclass(frozen=True)
class Status:
    """What the world knows and motion does not show."""

    phase: str = WAITING
    reason: str = ''
    time: float = 0.0
    contacts: int = 0
    jam: Jam | None = None
    notes: tuple[str, ...] = ()

    @property
    def over(self) -> bool:
        """Whether the run has ended."""
        return self.phase in ENDINGS

    @property
    def fault(self) -> str:
        """The fault that keeps the fleet halted, or did so until the run's end."""
        if self.phase == FAILED and self.reason.startswith(_ENDED_HALTED):
            return self.reason.removeprefix(_ENDED_HALTED)
        return self.reason if self.phase == HALTED and self.reason != STOP_REASON else ''

    @property
    def failure(self) -> str:
        """Why the run has failed, or would have if it ended now."""
        if self.fault:
            return _ENDED_HALTED + self.fault
        return self.reason if self.phase == FAILED else ''

    @classmethod
    def from_json(cls, text: str) -> 'Status | None':
        """Read back what `to_json` wrote. Anything else gives None."""
        try:
            data = json.loads(text)
            return cls(
                str(data['phase']),
                str(data['reason']),
                float(data['time']),
                int(data['contacts']),
                Jam.from_dict(data['jam']) if data['jam'] else None,
                tuple(map(str, data['notes'])),
            )
        except (KeyError, TypeError, ValueError):
            return None

    def to_json(self) -> str:
        """One JSON object."""
        return json.dumps(asdict(self))
