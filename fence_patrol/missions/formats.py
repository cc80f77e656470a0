"""Missions as the text of files."""

import json
from collections.abc import Sequence

import numpy as np

from fence_patrol.files.fences.geodesy import as_geojson
from fence_patrol.missions.firmware import Firmware
from fence_patrol.missions.mission import SPEED, Mission
from fence_patrol.model.fence import Fence

_ROVER = 10  # MAV_TYPE
_RELATIVE = 1  # QGroundControl's number for altitudes above home
_PROPERTIES = 'name', 'period', 'target_idleness', 'items'


def waypoints_text(mission: Mission, firmware: Firmware) -> str:
    """QGC WPL 110. Row 0 is home for any firmware, and a jump names a row."""
    lines = ['QGC WPL 110']
    for index, (command, frame, params) in enumerate(mission.rows):
        numbers = (np.format_float_positional(float(each), trim='-') for each in params)
        lines.append('\t'.join(map(str, (index, int(not index), frame, command, *numbers, 1))))
    return '\n'.join(lines) + '\n'


def plan_text(mission: Mission, firmware: Firmware) -> str:
    """QGroundControl's format. A jump names a `doJumpId`, which is the item's row."""
    home, *rows = mission.rows
    speed = next(row.params[1] for row in rows if row.command == SPEED)
    items = [
        {'type': 'SimpleItem', 'doJumpId': index, 'autoContinue': True, **row._asdict()}
        for index, row in enumerate(rows, 1)
    ]
    plan = {
        'fileType': 'Plan',
        'version': 1,
        'groundStation': 'fence-patrol',
        'mission': {
            'version': 2,
            'firmwareType': firmware.autopilot,
            'vehicleType': _ROVER,
            'globalPlanAltitudeMode': _RELATIVE,
            'cruiseSpeed': speed,
            'hoverSpeed': speed,
            'plannedHomePosition': home.params[4:],
            'items': items,
        },
        'geoFence': {'version': 2, 'circles': [], 'polygons': []},
        'rallyPoints': {'version': 2, 'points': []},
    }
    return json.dumps(plan, indent=2) + '\n'


MISSION_FORMATS = {'.waypoints': waypoints_text, '.plan': plan_text}


def stretches_text(fence: Fence, missions: Sequence[Mission]) -> str:
    """GeoJSON, with each robot's stretch as a line."""
    origin = fence.on_earth
    assert origin
    features = []
    for mission in missions:
        line = as_geojson(fence.geometry.stretch(*mission.stretch), origin).round(8)
        own = {key: getattr(mission, key) for key in _PROPERTIES}
        own['from_position'], own['to_position'] = mission.stretch
        geometry = {'type': 'LineString', 'coordinates': line.tolist()}
        features.append(json.dumps({'type': 'Feature', 'properties': own, 'geometry': geometry}))
    return '{"type": "FeatureCollection", "features": [\n' + ',\n'.join(features) + '\n]}\n'
