"""The launch files' common body: the node list as launch actions."""

import atexit
import contextlib
import os
import shutil
import signal
import sys
import tempfile
import threading
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction, Shutdown
from launch_ros.actions import Node

from fence_patrol.analysis.warning import warnings_for
from fence_patrol.bringup.arguments import DEFAULTS, check_names, typed_for
from fence_patrol.bringup.environment import claim, require_packages
from fence_patrol.bringup.node_list import node_list
from fence_patrol.bringup.processes import ending
from fence_patrol.bringup.rviz import rviz_config, wants_rviz
from fence_patrol.errors import FencePatrolError
from fence_patrol.files.fleet_reader import load_fleet
from fence_patrol.model.fleet import Fleet
from fence_patrol.monitor.report import read_report
from fence_patrol.options import Options, meaning
from fence_patrol.stop import PARENT_VARIABLE
from fence_patrol.views.text import summary_text


def describe(mode: str, /, **defaults: str) -> LaunchDescription:
    """A launch description. `defaults` changes those of the common arguments, or adds more."""
    defaults = {**DEFAULTS, **defaults}
    arguments = [
        DeclareLaunchArgument(name, default_value=value, description=meaning(name))
        for name, value in defaults.items()
    ]
    rviz = 'true, false, or auto: if RViz is installed and there is a display'
    arguments.append(DeclareLaunchArgument('rviz', default_value='auto', description=rviz))

    def bring_up(context: Any) -> list[Any]:
        given = context.launch_configurations
        options = Options.parse({'mode': mode, **{name: given[name] for name in defaults}})
        fleet = load_fleet(options.fleet)
        typed = typed_for(getattr(context.locals, 'current_launch_file_path', ''), sys.argv)
        warnings = check_names(typed, [*defaults, 'rviz'], fleet, options)
        options.check(fleet)
        warnings += warnings_for(fleet, options.mode)
        nodes = _Launch(fleet, options, wants_rviz(given['rviz'])).nodes
        return [*(LogInfo(msg=f'warning: {warning}') for warning in warnings), *nodes]

    return LaunchDescription([*arguments, OpaqueFunction(function=bring_up)])


class _Launch:
    """Ends with the world, fails if the world does, and prints the summary last of all."""

    def __init__(self, fleet: Fleet, options: Options, rviz: bool) -> None:
        require_packages(options)
        self._claim = claim(options.namespace)
        self._folder = Path(tempfile.mkdtemp(prefix='fence-patrol-'))
        self._report = self._folder / 'report.json'
        self._namespace = options.namespace or None
        self.nodes = [
            self._node(
                'fence_patrol',
                spec.executable,
                name=spec.name,
                parameters=[spec.parameters],
                on_exit=self._on_world_exit if spec.executable == 'fence_world' else None,
            )
            for spec in node_list(fleet, replace(options, report=str(self._report)))
        ]
        if rviz:
            config = self._folder / 'fence_patrol.rviz'
            config.write_text(rviz_config(fleet.fence, options.namespace))
            # Without any transform, RViz warns that the frame `map` does not exist.
            frames = ['--frame-id', 'map', '--child-frame-id', 'fence_patrol_view']
            self.nodes += [
                self._node('rviz2', 'rviz2', arguments=['-d', str(config)]),
                self._node('tf2_ros', 'static_transform_publisher', arguments=frames),
            ]
        atexit.register(self._finish)
        if threading.current_thread() is threading.main_thread():
            # launch sees SIGTERM only if Python does not die of it first.
            signal.signal(signal.SIGTERM, lambda *_: None)

    def _node(self, package: str, executable: str, **more: Any) -> Node:
        return Node(
            package=package,
            executable=executable,
            namespace=self._namespace,
            output='screen',
            additional_env={PARENT_VARIABLE: str(os.getpid()), 'OPENBLAS_NUM_THREADS': '1'},
            **more,
        )

    def _on_world_exit(self, event: Any, context: Any) -> list[Any]:
        if context.is_shutdown:
            return []
        if event.returncode:
            # An exception is the one way to give `ros2 launch` a failing status.
            raise FencePatrolError(f'the run failed: fence_world {ending(event.returncode)}')
        return [Shutdown(reason='the run is over')]

    def _finish(self) -> None:
        # On SIGTERM, launch exits without ending its processes.
        left = [node for node in self.nodes if node.process_details and node.return_code is None]
        for node in left:
            with contextlib.suppress(OSError):
                os.kill(node.process_details['pid'], signal.SIGTERM)
        deadline = time.monotonic() + 5.0
        while (report := read_report(self._report)) and left and not report.final:
            if time.monotonic() > deadline:
                break
            time.sleep(0.05)
        if report:
            print(summary_text(report.summary), flush=True)
        shutil.rmtree(self._folder, ignore_errors=True)
