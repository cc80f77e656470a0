"""The launch files' common body: the node list as launch actions."""

import atexit
import contextlib
import os
import signal
import sys
import threading
import time
from functools import partial
from pathlib import Path
from typing import Any

from launch import LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    EmitEvent,
    ExecuteProcess,
    LogInfo,
    OpaqueFunction,
    Shutdown,
)
from launch.events.process import ShutdownProcess
from launch_ros.actions import Node

from fence_patrol.analysis.warning import warnings_for
from fence_patrol.bringup.arguments import DEFAULTS, check_names, full_namespace, typed_for
from fence_patrol.bringup.launch_end import LaunchEnd
from fence_patrol.bringup.node_list import NodeSpec
from fence_patrol.bringup.run import Run
from fence_patrol.bringup.rviz import rviz_config, wants_rviz
from fence_patrol.bringup.stages import Stage, stage_to_launch
from fence_patrol.errors import FencePatrolError
from fence_patrol.files.fleet_reader import read_fleet
from fence_patrol.options import Options, meaning
from fence_patrol.views.text.results import summary_text

_LAST_WAIT = 5.0  # seconds for nodes that launch has left behind
_END = LaunchEnd()  # One process is one launch, however many patrols it includes.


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
        texts = {'mode': mode, **{name: given[name] for name in defaults}}
        texts['namespace'] = full_namespace(given.get('ros_namespace') or '', texts['namespace'])
        options = Options.parse(texts)
        fleet = read_fleet(options.fleet)
        stage = stage_to_launch(fleet, options, on_board='robot' in defaults)
        typed = typed_for(getattr(context.locals, 'current_launch_file_path', ''), sys.argv)
        warnings = check_names(typed, [*defaults, 'rviz'], stage) + stage.warnings()
        nodes = _LaunchedRun(stage, wants_rviz(given['rviz']) and stage.measured).nodes
        warnings += [*fleet.fence.warnings, *warnings_for(stage.fleet, stage.options.mode)]
        if 'mode' not in defaults and stage.measured and fleet.mode not in (None, mode):
            warnings.append(f'the fleet is meant for the mode {fleet.mode}, but this is {mode}')
        return [*(LogInfo(msg=f'warning: {warning}') for warning in warnings), *nodes]

    return LaunchDescription([*arguments, OpaqueFunction(function=bring_up)])


class _LaunchedRun:
    """Ends its own nodes with its world, and then prints its summary and keeps its files."""

    def __init__(self, stage: Stage, rviz: bool) -> None:
        self._options = options = stage.options
        _END.check(options)
        self._run = Run(stage)
        self._closed = False
        _END.join(options)
        self.nodes = [self._action(spec) for spec in self._run.nodes]
        if rviz:
            config = self._run.folder / 'fence_patrol.rviz'
            config.write_text(rviz_config(stage.fleet.fence, options.namespace))
            # Without any transform, RViz warns that the frame `map` does not exist.
            frames = ['--frame-id', 'map', '--child-frame-id', 'fence_patrol_view']
            self.nodes += [
                self._node('rviz2', 'rviz2', arguments=['-d', str(config)]),
                self._node('tf2_ros', 'static_transform_publisher', arguments=frames),
            ]
        self._left = set(self.nodes)
        atexit.register(self._at_exit)
        if threading.current_thread() is threading.main_thread():
            # launch sees SIGTERM only if Python does not die of it first.
            signal.signal(signal.SIGTERM, lambda *_: None)

    def _action(self, spec: NodeSpec) -> Any:
        if not spec.command:
            told = {'name': spec.name, 'parameters': [spec.parameters]}
            return self._node('fence_patrol', spec.executable, spec, **told)
        return ExecuteProcess(
            cmd=list(spec.command),
            name=spec.executable,
            output='screen',
            additional_env=self._run.variables,
            on_exit=partial(self._on_exit, spec),
        )

    def _node(self, package: str, program: str, spec: NodeSpec | None = None, **more: Any) -> Node:
        return Node(
            package=package,
            executable=program,
            namespace=self._options.namespace or '/',
            output='screen',
            additional_env=self._run.variables,
            on_exit=partial(self._on_exit, spec),
            **more,
        )

    def _on_exit(self, spec: NodeSpec | None, event: Any, context: Any) -> list[Any]:
        run, was_over = self._run, self._run.over
        self._left.discard(event.action)
        if context.is_shutdown and not was_over:
            run.stop()
        news = run.ended(spec, event.pid, event.returncode) if spec else ''
        actions = [LogInfo(msg=news)] if news else []
        if run.over and not was_over and not context.is_shutdown:
            ours = self._left - ({self.nodes[1]} if run.reported else set())  # It is drawing.
            actions.append(EmitEvent(event=ShutdownProcess(process_matcher=ours.__contains__)))
        if self._left:
            return actions
        halted = (report := run.report) and report.summary.fault  # That fails even on Ctrl-C.
        failure = self._close()
        if not _END.leave(self._options, failure) or (context.is_shutdown and not halted):
            return [*actions, LogInfo(msg=f'the run failed: {failure}')] if failure else actions
        if failure or _END.failed:
            # An exception is the one way to give `ros2 launch` a failing status.
            raise FencePatrolError(f'the run failed: {failure}' if failure else 'a patrol failed')
        return [*actions, Shutdown(reason='the run is over')]

    def _close(self) -> str:
        run, namespace = self._run, self._options.namespace
        self._closed, failure = True, run.failure()
        if summary := run.summary():
            print(f'{namespace}:\n' * bool(namespace) + summary_text(summary), flush=True)
        run.close()
        return failure

    def _at_exit(self) -> None:
        """On SIGTERM, launch exits without ending its processes."""
        if self._closed:
            return
        self._run.stop()
        left = [n.process_details['pid'] for n in self._left if n.process_details]
        for process in left:
            with contextlib.suppress(OSError):
                os.kill(process, signal.SIGTERM)
        deadline = time.monotonic() + _LAST_WAIT
        while any(map(_is_running, left)) and time.monotonic() < deadline:
            time.sleep(0.05)
        self._close()


def _is_running(process: int) -> bool:
    try:
        return Path(f'/proc/{process}/stat').read_text().rpartition(')')[2].split()[0] != 'Z'
    except OSError:
        return False
