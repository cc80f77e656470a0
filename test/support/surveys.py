"""Small survey files of each kind."""

import io
import json
import zipfile
from pathlib import Path

from fence_patrol.files.fences.survey import read_fence

# At the equator a thousandth of a degree is 111.319 m east and 110.574 m north.
EAST, NORTH = 111.3195, 110.5743
DEGREES = [(10.0, 0.0), (10.001, 0.0), (10.001, 0.001)]
ROBOTS = 'robots: [{patrol_speed: 1, walk_speed: 2}]\n'


def geojson(points=DEGREES, **more):
    geometry = {'type': 'LineString', 'coordinates': [[x, y, 12.5] for x, y in points]}
    return json.dumps({'type': 'Feature', 'properties': None, 'geometry': geometry, **more})


def placemark(name='', points=DEGREES, kind='LineString'):
    words = ' '.join(f'{x},{y},3' for x, y in points)
    shape = f'<{kind}><coordinates>{words}</coordinates></{kind}>'
    return f'<Placemark><name>{name}</name>{shape}</Placemark>'


def kml(body=None):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://earth.google.com/kml/2.0">\n'
        f'<Document><Folder><name>Zäune</name>\n{body or placemark()}</Folder></Document></kml>'
    )


def kmz(text, name='doc.kml', method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(archive := io.BytesIO(), 'w', method) as files:
        files.writestr('files/icon.png', 'x')
        files.writestr(name, text)
    return archive.getvalue()


def gpx(tag='trkpt', around='<trk><trkseg>{}</trkseg><trkseg>{}\n{}</trkseg></trk>'):
    points = (f'<{tag} lat="{y}" lon="{x}"><ele>n/a</ele></{tag}>' for x, y in DEGREES)
    return f'<gpx xmlns="http://www.topografix.com/GPX/1/0">{around.format(*points)}</gpx>'


def crs(name):
    return {'crs': {'type': 'name', 'properties': {'name': name}}}


def collection(*lines, names=(), **more):
    labels = [
        *({'name': n} if isinstance(n, str) else {'id': n} for n in names),
        *[{}] * len(lines),
    ]
    features = [json.loads(geojson(line, properties=p)) for line, p in zip(lines, labels)]
    return json.dumps({'type': 'FeatureCollection', 'features': features, **more})


def table(header, points):
    return '\n'.join([header, *(f'{x},{y}' for x, y in points)])


def waypoint(longitude, latitude, command=16):
    params = [0, 0, 0, None, latitude, longitude, 5]
    return {'type': 'SimpleItem', 'command': command, 'frame': 3, 'params': params}


def plan(items=(), **geofence):
    return json.dumps({'fileType': 'Plan', 'geoFence': geofence, 'mission': {'items': items}})


def read(content, name='f', **how):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_fence(name, **how)


# Each writes longitudes and latitudes in one format.
MAKERS = [
    lambda points: table('lon,lat', points),
    geojson,
    lambda points: kml(placemark(points=points)),
    lambda points: '<gpx><rte>{}</rte></gpx>'.format(
        ''.join(f'<rtept lon="{x}" lat="{y}"/>' for x, y in points)
    ),
    lambda points: 'waypoints:\n' + ''.join(f'- {{lon: {x}, lat: {y}}}\n' for x, y in points),
]
