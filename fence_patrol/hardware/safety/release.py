"""Stop publishing a base's `cmd_vel`, so that other software can drive it."""

ON_REQUEST = 'on request'  # as the cause of a release
RELEASED_REPLY = 'released; on_duty: true takes it back'
_LAST_ZEROS = 3  # A base may take its commands best effort, and so miss one.


class Release:
    """A released base is sent a few zeros, and then nothing. `why` is the cause."""

    def __init__(self) -> None:
        self.why = ''
        self._zeros = 0

    @property
    def active(self) -> bool:
        """Whether the base is released."""
        return bool(self.why)

    @property
    def done(self) -> bool:
        """Whether the last zero has gone out."""
        return self.active and not self._zeros

    def begin(self, why: str = ON_REQUEST) -> None:
        """Release the base, unless it is released already."""
        if not self.active:
            self.why, self._zeros = why, _LAST_ZEROS

    def end(self) -> None:
        """Take the base back."""
        self.why = ''

    def may_send(self) -> bool:
        """Whether the command that is due now goes out. Ask once for each."""
        sends, self._zeros = not self.done, max(self._zeros - 1, 0)
        return sends
