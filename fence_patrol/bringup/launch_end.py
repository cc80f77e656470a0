"""When a launch that holds several patrols should end, and how."""

from pathlib import Path

from fence_patrol.errors import InputError
from fence_patrol.options import Options


class LaunchEnd:
    """It ends with its last patrol, unless any has `end_launch` off, and fails if any failed."""

    def __init__(self) -> None:
        self.failed = False
        self._wanted = True
        self._files: dict[Options, set[Path]] = {}  # of each running patrol

    def check(self, options: Options) -> None:
        """Refuse a file that another patrol writes, as when a parent's argument reaches both."""
        for other, files in self._files.items():
            for path in sorted(files & _files(options)):
                where = other.namespace or '/'
                raise InputError(f'cannot write {path}: the patrol in {where} does')

    def join(self, options: Options) -> None:
        """Count a patrol in."""
        self._files[options] = _files(options)
        self._wanted &= options.end_launch

    def leave(self, options: Options, failure: str) -> bool:
        """Count a patrol out, and return whether the launch should end now."""
        del self._files[options]
        self.failed |= bool(failure)
        return self._wanted and not self._files


def _files(options: Options) -> set[Path]:
    named = filter(None, (options.events, options.plot, options.summary, options.record))
    return {Path(path).expanduser().resolve() for path in named}
