"""Who works from a change of duty on, and how well they can."""

from dataclasses import dataclass

from fence_patrol.model.state import State


@dataclass(frozen=True, kw_only=True)
class Roster(State):
    """The state at a change of duty, with the best idleness from then on and what to call it.

    `period` is that `optimum`, or the one before if no robot is working.
    """

    optimum: float
    reference: str
    period: float

    @classmethod
    def of(cls, state: State, optimum: float, reference: str, period: float) -> 'Roster':
        """From a state."""
        motion = state.time, state.positions, state.velocities, state.duties
        return cls(*motion, optimum=optimum, reference=reference, period=period)
