"""Where zones are, as fleet files and survey files say it."""

import json
import pickle
import re
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from shapely.geometry import LineString, MultiPoint, Point, Polygon
from support.marks import slow
from support.surveys import DEGREES, EAST, NORTH, ROBOTS, geojson, gpx, kml, placemark

from fence_patrol import Fence, Fleet, InputError, Robot, Zone, load_fleet, save_fleet
from fence_patrol.files.fleet_editor import revised
from fence_patrol.files.perimeter import load_perimeter
from fence_patrol.files.recording.label import Label
from fence_patrol.model.shape.nearness import Shape, stretches_near

GATE = (10.0005, 0.0)  # half way along the first side
YARD = [(10.0008, 0.0002), (10.0012, 0.0002), (10.0012, 0.0008), (10.0008, 0.0008)]
TRACK = [(10.0002, -0.001), (10.0002, 0.001)]
SITE = kml(
    placemark('Gate', [GATE], 'Point')
    + placemark('Fence')
    + placemark('Yard', YARD, 'LinearRing')
    + placemark('Track', TRACK)
    + placemark('Mast', [(10.0005, -0.001)], 'Point')
)
SURVEYED, RING = '{file: site.kml, feature: Fence}', '{length: 100, closed: true}'


def write(*zones, fence=SURVEYED, robots=ROBOTS):
    Path('site.kml').write_text(SITE)
    entries = ''.join(f'  - {{{zone}}}\n' for zone in zones)
    Path('f.yaml').write_text(f'fence: {fence}\ntarget_idleness: 15min\nzones:\n{entries}{robots}')
    return 'f.yaml'


def held(place, fence=SURVEYED):
    fleet = load_fleet(write(f'name: a, target_idleness: 3min, {place}', fence=fence))
    return np.ravel(fleet.targets.zones[0].stretches).tolist()


@pytest.mark.parametrize(
    ('place', 'ends'),
    [
        ('from: 10, to: 20 m', [10, 20]),
        ('from: 200, to: 221.8938', [200, EAST + NORTH]),
        ('stretches: [[30, 40], [1, 2], [35, 50]]', [1, 2, 30, 50]),
        ('near: [0, 10.0005], radius: 5', [EAST / 2 - 5, EAST / 2 + 5]),
        ('near: [0, 10.001], radius: 5', [EAST - 5, EAST + 5]),
        ('feature: gate, radius: 5', [EAST / 2 - 5, EAST / 2 + 5]),
        ('feature: Track, radius: 2', [EAST / 5 - 2, EAST / 5 + 2]),
        ('feature: Yard, radius: 0', [EAST + 0.2 * NORTH, EAST + 0.8 * NORTH]),
        ('feature: Yard, radius: 3', [EAST + 0.2 * NORTH - 3, EAST + 0.8 * NORTH + 3]),
        (
            'feature: [Gate, 3], radius: 1',
            [EAST / 5 - 1, EAST / 5 + 1, EAST / 2 - 1, EAST / 2 + 1],
        ),
    ],
)
def test_where_a_zone_is(place, ends):
    assert held(place) == approx(ends, abs=1e-3)


def test_on_a_ring_a_zone_may_pass_the_first_point():
    assert held('from: 90, to: 5', RING) == [0, 5, 90, 100]
    assert held('from: 100, to: 5', RING) == [0, 5]
    whole = EAST + NORTH + np.hypot(EAST, NORTH)
    ring = '{file: site.kml, feature: Fence, closed: true}'
    assert held('near: [0, 10], radius: 4', ring) == approx([0, 4, whole - 4, whole], abs=1e-3)


@pytest.mark.parametrize('seed', range(30))
def test_stretches_agree_with_the_distances_of_sampled_points(seed):
    draw = np.random.default_rng(seed)
    # On a grid, sides are often parallel to edges, or pass through corners.
    line = Fence(points=draw.integers(0, 12, (9, 2)), closed=bool(seed % 2)).geometry
    points, radius = draw.integers(2, 10, ((1, 4, 3)[seed % 3], 2)) * 1.0, draw.choice([1, 2.5])
    other = (MultiPoint, LineString, Polygon)[seed % 3](points)
    shape = Shape(np.vstack([points, points[:1]]), True) if seed % 3 == 2 else Shape(points)
    ends = np.ravel(stretches_near(line, [shape], radius))
    places = draw.uniform(0, line.length, 300)
    beyond = np.array([other.distance(Point(*xy)) for xy in line.xy(places)]) - radius
    inside = np.searchsorted(ends, places) % 2 == 1
    assert (inside == (beyond < 0))[abs(beyond) > 1e-9].all()


def test_the_strictest_holds_in_an_overlap():
    zones = [Zone('river', None, 0, 6), Zone('gate', 3, 4, 8), Zone('field', 50, 7, 10)]
    targets = Fleet(Fence(12), [Robot('a', 1, 2)], target_idleness=18, zones=zones).targets
    assert targets.edges.tolist() == [0, 4, 6, 7, 8, 10, 12]
    assert targets.limits.tolist() == [np.inf, 3, 3, 3, 50, 18]
    assert targets.names == ['river', 'gate', 'gate', 'gate', 'field', '']


@pytest.mark.parametrize(
    ('place', 'fence', 'problem'),
    [
        ('from: 90, to: 110', RING, 'beyond the end of the fence at 100 m; .* write to: 10'),
        ('from: 300, to: 320', SURVEYED, 'from is 300, beyond the end of the fence at 221.89'),
        ('from: 20, to: 10', SURVEYED, 'the fence is not closed; swap them'),
        ('from: 7, to: 7', RING, 'has no length'),
        ('from: 100, to: 0', RING, 'has no length'),
        ('from: -1, to: 7', RING, 'from is -1'),
        ('from: 7', RING, 'lacks to'),
        ('to: 7', RING, 'lacks from'),
        ('radius: 7', RING, 'does not say where it is'),
        ('start: 1, to: 7', RING, "no key 'start'; did you mean 'from'"),
        ('from: 1, to: 7, radius: 3', RING, 'radius does not go with from'),
        ('near: [0, 10], feature: Gate, radius: 3', SURVEYED, 'feature does not go with near'),
        ('near: [0, 10]', SURVEYED, 'lacks radius'),
        ('near: [0, 10], radius: 5', RING, 'the fence is not on the Earth'),
        ('near: [-0.001, 10], radius: 5', SURVEYED, 'is 110.6 m away, .* raise radius$'),
        ('near: [10, 0], radius: 5', SURVEYED, r'1,56\d km away.*swapped.*\[0.0, 10.0\]'),
        ('near: [0, -170], radius: 5', SURVEYED, '20,0.. km away'),
        ('near: [100, 10], radius: 5', SURVEYED, 'latitude 100 is not on Earth'),
        ('feature: Mast, radius: 5', SURVEYED, 'misses the fence, which is 110.6 m away'),
        ('feature: Pump, radius: 5', SURVEYED, "(?s:nothing is called 'Pump'.*'Gate', a point)"),
        ('feature: Gate, radius: 5', RING, 'the fence is not read from one'),
    ],
)
def test_a_bad_zone_is_named_with_its_line(place, fence, problem):
    good = 'name: a, from: 1, to: 2, target_idleness: none'
    path = write(good, f'name: north gate, target_idleness: 60, {place}', fence=fence)
    for load in (load_fleet, load_perimeter):
        with pytest.raises(InputError, match=f"f.yaml, line 5: zone 'north gate': .*{problem}"):
            load(path)


@pytest.mark.parametrize(
    ('second', 'problem'),
    [
        ('name: a, from: 3, to: 4, target_idleness: 9', "zone 'a': another zone has this name"),
        ('from: 3, to: 4, target_idleness: 9', 'zone 2: it lacks name'),
        ('name: b, from: 3, to: 4', "zone 'b': it lacks target_idleness"),
        ('name: b, from: 3, to: 4, target_idleness: 0', "zone 'b': target_idleness is 0"),
        ('name: b, from: 2, to: 1, target_idleness: None', "zone 'b': no part of the fence"),
    ],
)
def test_names_and_targets_are_checked(second, problem):
    with pytest.raises(InputError, match=f'line 5: {problem}'):
        load_fleet(write('name: a, from: 1, to: 2, target_idleness: none', second, fence=RING))


def with_gate_in_geojson():
    gate = {'type': 'Point', 'coordinates': GATE}
    features = [{'properties': {'name': 'Gate'}, 'geometry': gate}, json.loads(geojson())]
    Path('site').write_text(json.dumps({'type': 'FeatureCollection', 'features': features}))


def with_gate_in_gpx():
    gate = '<wpt lon="{}" lat="{}"><name>Gate</name></wpt><wpt lat="?"/>'.format(*GATE)
    Path('site').write_text(gpx().replace('<trk>', f'{gate}<trk>'))


def with_gate_in_osm():
    pytest.importorskip('pyogrio')
    nodes = ''.join(f'<node id="{n}" lon="{x}" lat="{y}"/>' for n, (x, y) in enumerate(DEGREES, 1))
    gate = '<node id="9" lon="{}" lat="{}"><tag k="barrier" v="gate"/></node>'.format(*GATE)
    way = '<way id="9"><nd ref="1"/><nd ref="2"/><nd ref="3"/></way>'
    Path('site').write_text(f'<osm version="0.6">{nodes}{gate}{way}</osm>')


def with_gate_in_a_geopackage():
    from support import gis

    gis.write('site.gpkg', 4326, 'gates', Gate=Point(GATE))
    gis.write('site.gpkg', 4326, 'fences', Fence=LineString(DEGREES))
    Path('site.gpkg').rename('site')


def with_gate_in_shapefiles():
    from support import gis

    gis.write('gates.shp', 4326, Gate=Point(GATE))
    gis.write('fences.shp', 4326, Fence=LineString(DEGREES))
    with zipfile.ZipFile('site', 'w') as archive:
        for part in Path().glob('*es.*'):
            archive.write(part)


def with_gate_in_a_drawing():
    pytest.importorskip('pyogrio')
    line = f'0 LINE 8 Fence 10 0 20 0 11 {EAST} 21 0'
    words = f'0 SECTION 2 ENTITIES {line} 0 POINT 8 Gate 10 {EAST / 2} 20 0 0 ENDSEC 0 EOF'
    Path('site').write_text('\n'.join(words.split()))
    return ', units: m'


@pytest.mark.parametrize(
    'make',
    [
        with_gate_in_geojson,
        with_gate_in_gpx,
        slow(with_gate_in_osm),
        slow(with_gate_in_shapefiles),
        slow(with_gate_in_a_drawing),
        slow(with_gate_in_a_geopackage),
    ],
)
def test_a_point_of_a_survey_is_a_feature_and_no_rival_to_the_fence(make):
    fence = f'{{file: site{make() or ""}}}'
    assert held('feature: Gate, radius: 5', fence) == approx(
        [EAST / 2 - 5, EAST / 2 + 5], abs=1e-3
    )


EVERY_KIND = (
    'name: 7, from: 0, to: 10, target_idleness: none',
    'name: Tor Süd, feature: Gate, radius: 5, target_idleness: 3min',
    'name: pump, near: [0.00005, 10.00095], radius: 6, target_idleness: 2h',
)


def test_a_saved_fleet_keeps_its_zones_as_they_were_given():
    fleet = load_fleet(write(*EVERY_KIND))
    save_fleet(fleet, 'saved.yaml')
    assert load_fleet('saved.yaml') == fleet
    assert fleet.zones[1] == Zone('Tor Süd', 180, feature='Gate', radius=5)
    faster = replace(fleet, robots=[replace(fleet.robots[0], walk_speed=3)])
    assert EVERY_KIND[1] in revised(Path('f.yaml').read_text(), Path('f.yaml'), faster)


def test_copies_and_recordings_need_no_survey_file():
    fleet = load_fleet(write(*EVERY_KIND))
    zones = fleet.targets.zones
    assert len(zones[2].stretches) == 2
    Path('site.kml').unlink()
    save_fleet(fleet, 'saved.yaml')
    recorded = Label.from_record(Label(fleet, 'distributed').to_record(), Path('bag')).fleet
    sent = replace(pickle.loads(pickle.dumps(fleet)), rule='talk')
    assert [f.targets.zones for f in (load_fleet('saved.yaml'), recorded, sent)] == [zones] * 3


def test_zones_follow_a_fleet_to_another_fence_or_are_refused():
    fleet = Fleet(Fence(12), [Robot('a', 1, 2)], zones=[Zone('gate', 3, 9, 11)])
    assert fleet.mirrored().targets.zones[0].stretches == ((1, 3),)
    assert replace(fleet, fence=Fence(20)).targets.edges.tolist() == [0, 9, 11, 20]
    with pytest.raises(InputError, match="zone 'gate': to is 11, beyond the end"):
        replace(fleet, fence=Fence(10))


def test_a_perimeter_needs_no_robots_but_a_fleet_does():
    targets = load_perimeter(write(*EVERY_KIND, robots='')).targets
    assert (targets.default, [z.target_idleness for z in targets.zones]) == (
        900,
        [None, 180, 7200],
    )
    with pytest.raises(InputError, match='lacks robots'):
        load_fleet('f.yaml')
    assert load_perimeter('depot').targets.default == 600


@pytest.mark.parametrize(
    ('name', 'text'),
    [
        ('a.kml', kml()),
        ('a.json', geojson(properties={'fence': 'yes'})),
        ('a.yaml', 'waypoints:\n' + ''.join(f'- {{lon: {x}, lat: {y}}}\n' for x, y in DEGREES)),
    ],
)
def test_a_survey_file_is_a_perimeter_with_no_target(name, text):
    Path(name).write_text(text)
    found = load_perimeter(name)
    assert (found.fence.length, bool(found.targets)) == (approx(EAST + NORTH), False)


def test_a_survey_of_several_lines_says_how_to_choose_one():
    write()
    with pytest.raises(InputError, match="1: 'Fence'") as caught:
        load_perimeter('site.kml')
    Path('own.yaml').write_text('\n'.join(re.findall(r'(?m)^  (\w\w+: .*)', str(caught.value))))
    assert load_perimeter('own.yaml').fence.length == approx(EAST + NORTH)
