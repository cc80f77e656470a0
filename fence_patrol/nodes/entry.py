"""The executables. Each catches its stop signals first, and only then imports ROS."""

import importlib
from collections.abc import Callable

from fence_patrol.bringup import last_words
from fence_patrol.errors import FencePatrolError
from fence_patrol.stop import Stop

_FOLDERS = {
    **dict.fromkeys(('world', 'robot', 'follower', 'crew', 'planner', 'monitor'), 'patrol'),
    **dict.fromkeys(('driver', 'onboard', 'watcher', 'testbed'), 'bases'),
    'web': 'outputs',
}


def executable(name: str) -> Callable[[], int]:
    """Return the main function of `fence_<name>`."""

    def main() -> int:
        stop = Stop()
        try:
            module = importlib.import_module(f'fence_patrol.nodes.{_FOLDERS[name]}.{name}')
            from fence_patrol.nodes.common.spinning import spin

            return spin(module.make_nodes, stop)
        except ImportError as error:
            last_words.leave(f'fence_{name}', f'cannot start: {error}')
            return 1
        except FencePatrolError as error:
            last_words.leave(f'fence_{name}', str(error))
            return error.exit_status
        finally:
            stop.ignore_signals()

    return main


world = executable('world')
robot = executable('robot')
monitor = executable('monitor')
planner = executable('planner')
follower = executable('follower')
crew = executable('crew')
driver = executable('driver')
testbed = executable('testbed')
web = executable('web')
onboard = executable('onboard')
watcher = executable('watcher')
