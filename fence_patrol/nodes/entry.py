"""The executables. Each catches its stop signals first, and only then imports ROS."""

import pkgutil
from collections.abc import Callable

from fence_patrol.bringup import exit_reason
from fence_patrol.errors import FencePatrolError
from fence_patrol.stop import Stop


def _executable(name: str, maker: str) -> Callable[[], int]:
    """The main function of `fence_<name>`, whose node or nodes `maker` returns."""

    def main() -> int:
        stop = Stop()
        try:
            from fence_patrol.nodes.common.spinning import spin

            return spin(pkgutil.resolve_name(f'fence_patrol.nodes.{maker}'), stop)
        except ImportError as error:
            exit_reason.leave(f'fence_{name}', f'cannot start: {error}')
            return 1
        except FencePatrolError as error:
            exit_reason.leave(f'fence_{name}', str(error))
            return error.exit_status
        finally:
            stop.ignore_signals()

    return main


world = _executable('world', 'patrol.world_node:WorldNode')
robot = _executable('robot', 'patrol.robot:RobotNode')
monitor = _executable('monitor', 'patrol.monitor:make_monitor')
planner = _executable('planner', 'patrol.planner:PlannerNode')
follower = _executable('follower', 'patrol.follower:FollowerNode')
crew = _executable('crew', 'patrol.robot_container:make_container')
driver = _executable('driver', 'bases.driver:DriverNode')
testbed = _executable('testbed', 'bases.testbed:TestbedNode')
onboard = _executable('onboard', 'bases.onboard:OnboardNode')
watcher = _executable('watcher', 'bases.watcher:WatcherNode')
audit = _executable('audit', 'auditing.audit:AuditNode')
web = _executable('web', 'outputs.web:WebNode')
