"""The launch files' common body: the node list as launch actions."""

import atexit
import contextlib
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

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
from fence_patrol.bringup.stages import stage_to_launch
from fence_patrol.errors import FencePatrolError
from fence_patrol.files.fleet_reader import read_fleet
from fence_patrol.model.fence import Fence
from fence_patrol.options import Options, meaning

if TYPE_CHECKING:  # Its libraries are slow to load.
    from fence_patrol.bringup.audit_run import AuditRun

_LAST_WAIT = 5.0  # seconds for nodes that launch has left behind
_END = LaunchEnd()  # One process is one launch, however many patrols it includes.


def describe(mode: str, /, **defaults: str) -> LaunchDescription:
    """A launch description. `defaults` changes those of the common arguments, or adds more."""
    defaults = {**DEFAULTS, **defaults}

    def bring_up(context: Any) -> list[Any]:
        given = context.launch_configurations
        texts = {'mode': mode, **{name: given[name] for name in defaults}}
        texts['namespace'] = full_namespace(given.get('ros_namespace') or '', texts['namespace'])
        options = Options.parse(texts)
        fleet = read_fleet(options.fleet)
        stage = stage_to_launch(fleet, options, on_board='robot' in defaults)
        warnings = check_names(_typed(context), [*defaults, 'rviz'], stage.real) + stage.warnings()
        shown = stage.fleet.fence if wants_rviz(given['rviz']) and stage.measured else None
        nodes = _LaunchedRun(stage.options, partial(Run, stage), shown).nodes
        warnings += [*fleet.fence.warnings, *warnings_for(stage.fleet, stage.options.mode)]
        if 'mode' not in defaults and stage.measured and fleet.mode not in (None, mode):
            warnings.append(f'the fleet is meant for the mode {fleet.mode}, but this is {mode}')
        return [*(LogInfo(msg=f'warning: {warning}') for warning in warnings), *nodes]

    return _description({n: (value, meaning(n)) for n, value in defaults.items()}, bring_up)


def describe_audit() -> LaunchDescription:
    """That of a live audit."""
    from fence_patrol.bringup.audit_run import MEANINGS, AuditRequest, AuditRun

    def bring_up(context: Any) -> list[Any]:
        given = context.launch_configurations
        warnings = check_names(_typed(context), [*MEANINGS, 'rviz'], real=False)
        namespace = full_namespace(given.get('ros_namespace') or '', given['namespace'])
        request = AuditRequest.parse(given, namespace)
        shown = request.criteria.site.fence if wants_rviz(given['rviz']) else None
        nodes = _LaunchedRun(request.options, partial(AuditRun, request), shown).nodes
        return [*(LogInfo(msg=f'warning: {warning}') for warning in warnings), *nodes]

    return _description({name: ('', text) for name, text in MEANINGS.items()}, bring_up)


def _description(
    arguments: dict[str, tuple[str, str]], bring_up: Callable[[Any], list[Any]]
) -> LaunchDescription:
    """Each argument has its default and its meaning."""
    rviz = 'auto', 'true, false, or auto: if RViz is installed and there is a display'
    declared = [
        DeclareLaunchArgument(name, default_value=value, description=text)
        for name, (value, text) in {**arguments, 'rviz': rviz}.items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=bring_up)])


def _typed(context: Any) -> list[str]:
    return typed_for(getattr(context.locals, 'current_launch_file_path', ''), sys.argv)


class _LaunchedRun:
    """Ends its own nodes with its world, and then prints its summary and keeps its files.

    RViz opens if there is a fence to be `shown`.
    """

    def __init__(
        self, options: Options, begin: Callable[[], 'Run | AuditRun'], shown: Fence | None
    ) -> None:
        self._options = options
        _END.check(options)
        self._run = begin()
        self._closed = False
        _END.join(options)
        self.nodes = [self._action(spec) for spec in self._run.nodes]
        if shown:
            config = self._run.folder / 'fence_patrol.rviz'
            config.write_text(rviz_config(shown, options.namespace))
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
        halted = run.halted  # That fails even on Ctrl-C.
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
        if text := run.text():
            print(f'{namespace}:\n' * bool(namespace) + text, flush=True)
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
