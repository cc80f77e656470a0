"""The exceptions that fence_patrol raises, and the warning that it issues."""

import warnings
from collections.abc import Iterable
from typing import Any


class FencePatrolError(Exception):
    """The base of all the package's errors."""

    exit_status = 1


class InputError(FencePatrolError, ValueError):
    """A fleet, an option or a path that cannot be used. It is also a `ValueError`."""

    exit_status = 2


class RuleError(FencePatrolError):
    """A rule raised an exception, or gave an answer that cannot be used.

    If `simulate` raised it, its `summary` has the run so far.
    """

    summary: Any = None


class RuleInterrupt(KeyboardInterrupt):
    """Ctrl-C while a rule was running. It names the rule and its line, and has a `summary` too."""

    summary: Any = None


class WriteError(FencePatrolError, OSError):
    """An output that could be opened, but not written to its end."""


class FleetError(InputError):
    """A value that breaks a rule of the model, with its place for the file reader."""

    def __init__(
        self, message: str, key: str = '', robot: str = '', incident: int = -1, zone: int = -1
    ) -> None:
        super().__init__(message)
        self.key = key
        self.robot = robot
        self.incident = incident
        self.zone = zone


class FenceWarning(UserWarning):
    """A fence was read, but may not be the one that was meant."""


class StudyWarning(UserWarning):
    """A sweep or a comparison was cut short, or some of its runs were not as asked."""


def warn_about_fence(texts: Iterable[str]) -> None:
    """Issue warnings, at the line that called the function that calls this."""
    for text in texts:
        warnings.warn(text, FenceWarning, stacklevel=3)
