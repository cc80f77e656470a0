"""Whether to open RViz, and with what view."""

import math
import shutil

import yaml

from fence_patrol.bringup.environment import has_display
from fence_patrol.errors import FencePatrolError
from fence_patrol.files import values
from fence_patrol.files.bundled import config_folder
from fence_patrol.model.fence import Fence
from fence_patrol.views.rviz.framing import Framing


def wants_rviz(choice: str) -> bool:
    """Read the `rviz` argument: true, false or auto."""
    installed = shutil.which('rviz2') is not None
    if choice.strip().lower() == 'auto':
        return installed and has_display()
    wanted = values.switch('rviz', choice)
    if wanted and not installed:
        raise FencePatrolError('rviz is true, but rviz2 is not installed')
    return wanted


def rviz_config(fence: Fence, namespace: str) -> str:
    """The bundled configuration, with its camera on this fence and its topic in this namespace."""
    config = yaml.safe_load((config_folder() / 'fence_patrol.rviz').read_text())
    manager = config['Visualization Manager']
    manager['Displays'][0]['Topic']['Value'] = f'{namespace}/fence/markers'
    framing, view = Framing.of(fence), manager['Views']['Current']
    view['Focal Point'].update(X=framing.centre.x, Y=framing.centre.y)
    distance = 1.1 * framing.width + 0.8 * framing.depth
    view.update(Distance=distance, Yaw=(framing.centre.yaw - math.pi / 2) % math.tau)
    return yaml.safe_dump(config, sort_keys=False)
