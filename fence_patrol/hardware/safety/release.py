"""Let go of a base's `cmd_vel`, so that other software can drive it."""

ON_REQUEST = 'on request'  # as the cause of a release
RELEASED_REPLY = 'released; on_duty: true takes it back'
_LAST_ZEROS = 3  # A base may take its commands best effort, and so miss one.


class Release:
    """A released base is sent a few zeros, and then nothing."""

    def __init__(self) -> None:
        self.active = False
        self._zeros = 0

    @property
    def done(self) -> bool:
        """Whether the last zero has gone out."""
        return self.active and not self._zeros

    def set(self, active: bool) -> None:
        """Let go of the base, or take it back."""
        if active and not self.active:
            self._zeros = _LAST_ZEROS
        self.active = active

    def may_send(self) -> bool:
        """Whether the command that is due now goes out. Ask once for each."""
        sends, self._zeros = not self.done, max(self._zeros - 1, 0)
        return sends
