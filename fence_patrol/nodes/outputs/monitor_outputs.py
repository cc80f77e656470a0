"""The topics on which the monitor shows what it has measured."""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import PoseArray
from nav_msgs.msg import Path
from rclpy.node import Node
from std_msgs.msg import Float64
from visualization_msgs.msg import MarkerArray

from fence_patrol.model.fence import Fence
from fence_patrol.monitor.report import Report
from fence_patrol.nodes.messages import basics, diagnostics, places
from fence_patrol.nodes.messages.markers import marker_array
from fence_patrol.views.rviz.fence_scene import Shape

_Record = Callable[[str, Any, bool], None]
_DIAGNOSTICS_PERIOD = 1.0
_RECORDED_SCENE_PERIOD = 0.3  # A scene is large, and slow to make.
_FIGURES = {
    'fence/idleness': 'idleness',
    'fence/recent_idleness': 'recent_idleness',
    'fence/optimal_idleness': 'optimal_idleness',
    'fence/idleness_ratio': 'ratio',
}


class Makers(NamedTuple):
    """What is costly, and so is made only for a listener or the recording."""

    poses: Callable[[], PoseArray]
    scene: Callable[[], Iterable[Shape]]
    diagnostics: Callable[[str], DiagnosticArray]  # from the node's name


class MonitorOutputs:
    """With `record`, each message is passed to that too."""

    def __init__(self, node: Node, fence: Fence, record: _Record | None = None) -> None:
        self._node, self._record, self._level = node, record, 'OK'
        self._diagnostics_at = self._scene_at = -math.inf
        kinds = {
            **dict.fromkeys(_FIGURES, (Float64, 10)),
            'fence/deliveries': (DiagnosticStatus, 10),
            'fence/markers': (MarkerArray, 1),
            'fence/poses': (PoseArray, 10),
            'fence/path': (Path, basics.LATCHED),
            '/diagnostics': (DiagnosticArray, 10),
        }
        self._publishers = {
            t: node.create_publisher(kind, t, qos) for t, (kind, qos) in kinds.items()
        }
        self._send('fence/path', places.path(fence), latched=True)

    def publish(self, report: Report, now: float, make: Makers, items: bool = False) -> None:
        """Publish a report, with its deliveries if the robots carry `items`."""
        for topic, name in _FIGURES.items():
            if (figure := getattr(report.summary, name)) is not None:
                self._send(topic, Float64(data=figure))
        if items:
            self._send('fence/deliveries', diagnostics.deliveries(report.summary))
        if recorded := self._record and now >= self._scene_at:
            self._scene_at = now + _RECORDED_SCENE_PERIOD
        if recorded or self._publishers['fence/poses'].get_subscription_count():
            self._send('fence/poses', make.poses())
        if recorded or self._publishers['fence/markers'].get_subscription_count():
            self._send('fence/markers', marker_array(make.scene()))
        if report.level != self._level or now >= self._diagnostics_at or report.final:
            self._level, self._diagnostics_at = report.level, now + _DIAGNOSTICS_PERIOD
            array = make.diagnostics(diagnostics.source(self._node))
            array.header.stamp = self._node.get_clock().now().to_msg()
            self._send('/diagnostics', array)

    def _send(self, topic: str, message: Any, latched: bool = False) -> None:
        self._publishers[topic].publish(message)
        if self._record:
            self._record(topic, message, latched)
