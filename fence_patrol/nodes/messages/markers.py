"""The scene's shapes as RViz markers in the map frame."""

from collections.abc import Iterable

from geometry_msgs.msg import Point
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from fence_patrol.model.shape.pose import Pose
from fence_patrol.nodes.messages.hardware import write_pose
from fence_patrol.views.palette import Colour
from fence_patrol.views.rviz.fence_scene import Shape

_TYPES = {
    'box': Marker.CUBE,
    'balls': Marker.SPHERE_LIST,
    'lines': Marker.LINE_LIST,
    'text': Marker.TEXT_VIEW_FACING,
}


def marker_array(shapes: Iterable[Shape]) -> MarkerArray:
    """The whole scene. Stamps are zero, so it shows whatever clock RViz runs on."""
    return MarkerArray(markers=[_marker(shape) for shape in shapes])


def _marker(shape: Shape) -> Marker:
    marker = Marker(ns=shape.group, id=shape.number, type=_TYPES[shape.kind], text=shape.text)
    marker.header.frame_id = 'map'
    marker.action = Marker.DELETE if shape.hidden else Marker.ADD
    x, y, z = shape.at
    write_pose(Pose(x, y, shape.yaw), marker.pose)
    marker.pose.position.z = z
    marker.scale.x, marker.scale.y, marker.scale.z = shape.size
    marker.color = _colour(shape.colour)
    marker.points = [Point(x=x, y=y, z=z) for x, y, z in shape.points]
    marker.colors = [_colour(colour) for colour in shape.colours]
    return marker


def _colour(colour: Colour) -> ColorRGBA:
    return ColorRGBA(r=colour[0], g=colour[1], b=colour[2], a=1.0)
