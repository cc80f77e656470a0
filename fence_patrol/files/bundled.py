"""Find the example fleets and the RViz configuration that come with the package."""

import os
from pathlib import Path

from fence_patrol.errors import FencePatrolError, InputError
from fence_patrol.model.checks import suggestion


def config_folder() -> Path:
    """`config/` of a checkout, or else `share/fence_patrol/config` of the install prefix."""
    here = Path(__file__)
    candidates = [here.resolve().parents[2] / 'config']
    candidates += [parent / 'share' / 'fence_patrol' / 'config' for parent in here.parents]
    for folder in candidates:
        if (folder / 'fence_patrol.rviz').is_file():
            return folder
    raise FencePatrolError('the bundled files are missing; install fence_patrol again')


def bundled_fleets() -> list[str]:
    """The names of the example fleets."""
    return sorted(path.stem for path in config_folder().glob('*.yaml'))


def locate(fleet: str | Path) -> Path:
    """The file that a path, or the name of a bundled fleet, stands for."""
    try:
        path = Path(fleet).expanduser()
        if path.exists() and not path.is_dir():
            return path
    except (OSError, RuntimeError) as error:
        raise InputError(f'cannot read {fleet}: {error}') from None
    name, known = str(fleet).lower().removesuffix('.yaml'), bundled_fleets()
    if name in known:
        return config_folder() / f'{name}.yaml'
    nearby = os.path.isfile(f'{fleet}.yaml')
    advice = f"did you mean '{fleet}.yaml'?" if nearby else suggestion(name, known)
    raise InputError(f'{str(fleet)!r} is neither a file nor a bundled fleet; {advice}')
