"""The fence and the robots in the map frame, for other ROS tools."""

from collections.abc import Iterable

from geometry_msgs.msg import Point, Pose, PoseArray, PoseStamped
from nav_msgs.msg import Path
from std_msgs.msg import Header

from fence_patrol.model.fence import Fence
from fence_patrol.model.state import Duty, State
from fence_patrol.nodes.messages import basics
from fence_patrol.nodes.messages.hardware import write_pose

MOST_POSES = 5000


def path(fence: Fence) -> Path:
    """The fence's corners from left to right. A closed one ends where it began."""
    header, distances = Header(frame_id='map'), fence.geometry.outline(MOST_POSES).tolist()
    corners = [PoseStamped(header=header, pose=_pose(fence, each)) for each in distances]
    return Path(header=header, poses=corners)


def poses(fence: Fence, state: State) -> PoseArray:
    """The robots that are on the fence, facing its right."""
    header = Header(frame_id='map', stamp=basics.stamp(round(state.time * 1e9)))
    present = (x for x, duty in zip(state.positions, state.duties) if duty != Duty.REMOVED)
    return PoseArray(header=header, poses=[_pose(fence, distance) for distance in present])


def points(places: Iterable[tuple[float, float]], time: float) -> PoseArray:
    """Places in the map that have no heading."""
    header = Header(frame_id='map', stamp=basics.stamp(round(time * 1e9)))
    return PoseArray(header=header, poses=[Pose(position=Point(x=x, y=y)) for x, y in places])


def _pose(fence: Fence, distance: float) -> Pose:
    write_pose(fence.geometry.pose(distance), message := Pose())
    return message
