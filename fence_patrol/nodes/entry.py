"""The executables. Each catches its stop signals first, and only then imports ROS."""

import importlib
import sys
from collections.abc import Callable

from fence_patrol.errors import FencePatrolError
from fence_patrol.stop import Stop


def executable(name: str) -> Callable[[], int]:
    """Return the main function of `fence_<name>`."""

    def main() -> int:
        stop = Stop()
        try:
            module = importlib.import_module(f'fence_patrol.nodes.{name}')
        except ImportError as error:
            print(f'fence_{name} cannot start: {error}', file=sys.stderr)
            return 1
        from fence_patrol.nodes.spinning import spin

        try:
            return spin(module.make_nodes, stop)
        except FencePatrolError as error:
            print(f'fence_{name}: {error}', file=sys.stderr)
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
