"""Write the files of an export into a folder: all of them, or none."""

from collections.abc import Sequence
from pathlib import Path

from fence_patrol.errors import InputError
from fence_patrol.files.output import outputs, write_errors
from fence_patrol.missions.firmware import Firmware
from fence_patrol.missions.formats import MISSION_FORMATS, stretches_text
from fence_patrol.missions.mission import Mission
from fence_patrol.model.fence import Fence

STRETCHES = 'stretches.geojson'


def save_missions(
    fence: Fence,
    missions: Sequence[Mission],
    firmware: Firmware,
    folder: Path,
    spare: Sequence[Path],
) -> list[Path]:
    """Return the files that were written. None of them replaces one to `spare`."""
    _check_names(missions)
    texts = {
        folder / f'{mission.name}{suffix}': text_of(mission, firmware)
        for mission in missions
        for suffix, text_of in MISSION_FORMATS.items()
    }
    texts[folder / STRETCHES] = stretches_text(fence, missions)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = 'it is a file' if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f'cannot write into the folder {folder}: {cause}') from None
    with outputs(*map(str, texts), spare=spare, quiet=True) as opened:
        for output, text in zip(filter(None, opened), texts.values()):
            # No draft is marked as finished, so an error in one drops them all.
            with write_errors(output.path):
                output.draft.write_text(text, encoding='utf-8')
    return list(texts)


def other_missions(folder: Path, known: Sequence[Path]) -> list[str]:
    """The names of the mission files in the folder, other than these."""
    ours = {path.resolve() for path in known}
    found = (path for suffix in MISSION_FORMATS for path in folder.glob(f'*{suffix}'))
    return sorted(path.name for path in found if path.resolve() not in ours)


def _check_names(missions: Sequence[Mission]) -> None:
    seen: dict[str, str] = {}
    for name in (mission.name for mission in missions):
        if (other := seen.setdefault(name.casefold(), name)) != name:
            raise InputError(
                f'the names {other} and {name} differ only in case, so on Windows or macOS one '
                "robot's mission would replace the other's; rename one"
            )
