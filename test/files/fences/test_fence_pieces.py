"""Choosing among a file's lines, and joining them."""

import itertools
import math

import pytest
from pytest import approx
from support.surveys import (
    DEGREES,
    EAST,
    NORTH,
    collection,
    crs,
    kml,
    placemark,
    plan,
    read,
    waypoint,
)

from fence_patrol import InputError

CORNERS = [(0, 0), (4, 0), (4, 3), (0, 3)]
SIDES = [[a, b] for a, b in zip(CORNERS, CORNERS[1:] + CORNERS[:1])]
BOTH_WAYS = [edge for side in SIDES for edge in (side, side[::-1])]
GRAPH = collection(*BOTH_WAYS, names=range(100, 108), **crs('EPSG:3857'))
YARD = [[48.2, 11.5], [48.2, 11.501], [48.2005, 11.501], [48.2005, 11.5]]
MISSION = [waypoint(None, None, 22), *(waypoint(*p) for p in DEGREES), waypoint(9, 9, 201)]


@pytest.mark.parametrize('ways', list(itertools.product((1, -1), repeat=3)))
def test_pieces_are_turned_as_needed(ways):
    text = collection(*(side[::way] for side, way in zip(SIDES, ways)))
    fence = read(text, feature=[1, 2, 3], units='m')
    assert (list(fence.points), fence.warnings) == (CORNERS, ())
    assert list(read(text, feature=[3, 2, 1], units='m').points) == CORNERS[::-1]


def test_the_origin_is_the_first_point_after_turning():
    text = kml(placemark('a', DEGREES[1::-1]) + placemark('b') + placemark('c', DEGREES[1:]))
    assert read(text, feature=['A', 3]) == read(text, feature='b')


def test_a_gap_is_bridged_with_a_warning():
    fence = read(collection(SIDES[0], [(9, 0), (6, 0)]), feature=[1, 2], units='m')
    assert fence.length == 9 and '2.00 m between features 1 and 2' in fence.warnings[0]
    near = read(collection(SIDES[0], [(3.98, 0), (9, 0)]), feature=[1, 2], units='m')
    assert (near.points, near.warnings) == (((0, 0), (4, 0), (9, 0)), ())


def test_edges_of_a_route_graph_close_a_ring():
    fence = read(GRAPH, feature=[1, 4, 5, 8])
    assert (fence.length, fence.closed) == (14, False) and 'closed: true' in fence.warnings[0]
    ring = read(GRAPH, feature=[100, 102, 'id 104', 107], closed=True)
    assert (ring.points, ring.closed, ring.warnings) == (fence.points, True, ())


def test_an_id_never_takes_the_place_of_a_number():
    text = collection(*SIDES, names=[2, 3, 4, 5])
    assert read(text, feature=2, units='m').length == 3
    assert read(text, feature='id 2', units='m').length == 4
    with pytest.raises(InputError, match="no line is called '5'"):
        read(text, feature=5, units='m')


def test_a_shared_name_in_a_list_stands_for_all_its_lines():
    text = collection(*(BOTH_WAYS[n] for n in (0, 5, 1, 7, 2)), names=['wire'] * 5)
    assert list(read(text, feature=['wire'], units='m').points) == [*CORNERS, (0, 0)]
    with pytest.raises(InputError, match=r'join them all with "feature: \[wire\]"'):
        read(text, feature='wire', units='m')
    with pytest.raises(InputError, match='gaps or branches'):
        read(collection(SIDES[0], SIDES[2], names='aa'), feature=['a'], units='m')


@pytest.mark.parametrize(
    ('feature', 'words'),
    [
        (None, '2: unnamed, id 101, a line of 2 points, 4.0 m, the reverse of 1'),
        ([1, 2], 'features 1 and 2 are the same line'),
        ([1, 3, 1], 'feature 1 is named twice'),
        ([1, 5, 3], r'write "feature: \[1, 3, 5\]"'),
        ([1, 9], "no line is called '9'"),
        ([], 'feature lists 0 lines'),
        ([[1]], 'an entry of feature is of type list'),
    ],
)
def test_pieces_that_make_no_fence(feature, words):
    with pytest.raises(InputError, match=words):
        read(GRAPH, feature=feature)


BAD = [(10, 'north'), (10, 1)]
ROUTES = (''.join(f'<rtept lon="{x}" lat="{y}"/>' for x, y in each) for each in (BAD, DEGREES))


@pytest.mark.parametrize(
    'text',
    [
        collection(BAD, DEGREES),
        kml(placemark(points=BAD) + placemark()),
        '<gpx><rte>{}</rte><rte>{}</rte></gpx>'.format(*ROUTES),
        plan(MISSION, polygons=[{'polygon': [p[::-1] for p in BAD]}]),
    ],
)
def test_a_bad_line_refuses_only_those_who_ask_for_it(text):
    assert read(text, feature=2).length == approx(EAST + NORTH)
    for feature in (None, 1, [1, 2]):
        with pytest.raises(InputError, match="latitude is 'north'"):
            read(text, feature=feature)


def test_a_geofence_is_closed_and_has_latitude_first():
    for text in (plan(polygons=[{'inclusion': True, 'polygon': YARD}]), plan(polygon=YARD)):
        fence = read(text)
        assert (fence.closed, fence.length, fence.warnings) == (
            True,
            approx(259.866, abs=1e-3),
            (),
        )
        assert fence.points[1] == approx((74.336, 0), abs=1e-3)
        assert read(text, closed=False).length == fence.length


def test_the_other_things_in_a_plan():
    pond = {'inclusion': False, 'circle': {'center': [48.2002, 11.5005], 'radius': 10}}
    text = plan(MISSION, polygons=[{'inclusion': True, 'polygon': YARD}], circles=[pond])
    assert read(text).length == approx(259.866, abs=1e-3)
    assert 'feature: 1' in read(text).warnings[0] and not read(text, feature=1).warnings
    assert read(text, feature='exclusion circle').length == approx(20 * math.pi, rel=2e-5)
    assert (
        read(text, feature='mission').length == read(plan(MISSION)).length == approx(EAST + NORTH)
    )
    with pytest.raises(InputError, match='polygon, which has no end'):
        read(text, feature=[1, 3])
    with pytest.raises(InputError, match="1: 'exclusion circle'"):
        read(plan(circles=[pond]))
    scan = plan([*MISSION, {'complexItemType': 'CorridorScan', 'polyline': YARD[:3]}])
    assert read(scan, feature='corridorscan').length == approx(129.934, abs=1e-3)
    with pytest.raises(InputError, match='mission item 6: this is a flight pattern'):
        read(scan)
