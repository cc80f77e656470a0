"""The fleets that are measured."""

import json
import math
import random
from dataclasses import replace
from pathlib import Path

from fence_patrol import Fence, Fleet, Incident, Robot


def monotone(size: int) -> Fleet:
    """Algorithm 3 with evenly graded speeds, on one metre of fence for each robot."""
    robots = [Robot(f'r{i + 1}', 1 - 0.6 * i / size, 1.2 + 2 * i / size) for i in range(size)]
    return Fleet(Fence(size), robots)


def identical(size: int) -> Fleet:
    """Robots of one kind, scattered over as many metres."""
    draw = random.Random(1)
    robots = [Robot(f'r{i + 1}', 1, 2, start=i + draw.random()) for i in range(size)]
    return Fleet(Fence(size), robots)


def ring(size: int) -> Fleet:
    """The same robots on a square."""
    side = size / 4
    corners = [(0, 0), (side, 0), (side, side), (0, side)]
    return replace(monotone(size), fence=Fence(points=corners, closed=True))


def troubled(size: int) -> Fleet:
    """Evenly spread robots, with half as many incidents as robots in the first minute."""
    fleet, incidents = monotone(size), []
    for number, name in enumerate(random.Random(1).sample(fleet.names, size // 4)):
        time = 1 + 200 * number / size
        incidents += [Incident(time, 'remove', name), Incident(time + 5, 'restore', name)]
    robots = [replace(robot, start=index + 0.5) for index, robot in enumerate(fleet.robots)]
    return replace(fleet, robots=robots, incidents=sorted(incidents, key=lambda each: each.at))


def uncertified(size: int) -> Fleet:
    """Jittered speeds: stable, but without the certificate, so Algorithm 4 runs to its end."""
    draw = random.Random(1)
    robots = [
        Robot(robot.name, robot.patrol_speed, robot.walk_speed * (1 + draw.uniform(-2, 2) / size))
        for robot in monotone(size).robots
    ]
    middle = size // 2
    robots[middle] = Robot('odd', robots[middle].patrol_speed, robots[middle].walk_speed * 0.97)
    return Fleet(Fence(size), robots)


def surveys(folder: Path, count: int) -> list[str]:
    """Write a wavy track of this many points in three kinds of file, and return their names."""
    points = [(6 + step * 1e-6, 51 + 1e-4 * math.sin(step / 50)) for step in range(count)]
    fixes = ''.join(f'<trkpt lat="{y}" lon="{x}"><ele>9</ele></trkpt>\n' for x, y in points)
    texts = {
        'track.csv': 'lon,lat\n' + ''.join(f'{x},{y}\n' for x, y in points),
        'track.gpx': f'<gpx><trk><trkseg>{fixes}</trkseg></trk></gpx>',
        'track.geojson': json.dumps({'type': 'LineString', 'coordinates': points}),
    }
    for name, text in texts.items():
        (folder / name).write_text(text)
    return list(texts)
