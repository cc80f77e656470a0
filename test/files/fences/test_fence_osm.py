"""OpenStreetMap files, in XML and PBF."""

import pytest
from pytest import approx
from support.gis import field, pbf, varint
from support.marks import slow
from support.surveys import DEGREES, EAST, NORTH, read

from fence_patrol import InputError


def test_osm_ways_as_an_editor_saves_them():
    nodes = ''.join(
        f'<node id="-{n}" lon="{x + 360 * (n - 2)}" lat="{y}"/>'
        for n, (x, y) in enumerate(DEGREES, 1)
    )
    ways = {101: '12', 102: '32', 103: '193'}
    body = ''.join(
        '<way id="{}">{}</way>'.format(way, ''.join(f'<nd ref="-{n}"/>' for n in refs))
        for way, refs in ways.items()
    )
    text = f'<?xml version="1.0"?>\n<osm version="0.6">{nodes}{body}</osm>'
    assert read(text, feature=[101, 102]).length == approx(EAST + NORTH)
    with pytest.raises(InputError, match='some nodes of this way are not in the file'):
        read(text, feature=3)


@pytest.mark.parametrize('dense', [slow(False), True])
def test_osm_in_pbf(dense):
    assert read(pbf(dense=dense), feature='fence').length == approx(EAST + NORTH)
    with pytest.raises(InputError, match='way 70: some nodes of this way are not in the file'):
        read(pbf(b'\2\2\2\2', dense), feature='fence')


RING, RING_WITH_A_MISSING_NODE = b'\2\2\2\3', b'\2\2\2\2\5'


@pytest.mark.parametrize('tag', [slow((b'landuse', b'farmyard')), (b'area', b'yes')])
def test_an_area_in_pbf_is_refused_if_it_lacks_nodes(tag):
    assert read(pbf(RING, tag=tag)).closed
    with pytest.raises(InputError, match='way 70: some nodes of this way are not in the file'):
        read(pbf(RING_WITH_A_MISSING_NODE, tag=tag))


@pytest.mark.slow
def test_a_relation_in_pbf_is_never_read_silently_beside_incomplete_ways():
    tags = field(2, b'\1\3') + field(3, b'\2\4')
    member = field(8, b'\5') + field(9, varint(2 * 70)) + field(10, b'\1')
    relation = field(2, field(4, field(1, 90) + tags + member))
    stub = field(2, field(3, field(1, 71) + field(8, b'\2\20')))
    assert not read(pbf(RING, more=relation), feature='id 90').warnings
    (warning,) = read(pbf(RING, more=stub + relation), feature='id 90').warnings
    assert 'some ways in the file lack nodes' in warning
    with pytest.raises(InputError, match='way 70: some nodes of this way are not in the file'):
        read(pbf(RING_WITH_A_MISSING_NODE, more=relation), feature='id 90')


def test_a_pbf_file_that_is_cut_short_is_refused():
    with pytest.raises(InputError, match='cannot be read'):
        read(pbf()[:-3])


@pytest.mark.slow
def test_an_osm_area_is_refused_only_for_its_own_missing_nodes():
    corners = enumerate(DEGREES, 1)
    body = ''.join(f'<node id="{n}" lon="{x}" lat="{y}"/>' for n, (x, y) in corners)
    for way, refs in {7: '12391', 8: '1231'}.items():
        body += '<way id="{}">{}</way>'.format(way, ''.join(f'<nd ref="{n}"/>' for n in refs))
    for relation, way, name in ((7, 8, 'whole'), (8, 7, 'cut')):
        tags = f'<tag k="type" v="multipolygon"/><tag k="name" v="{name}"/>'
        tags += '<tag k="landuse" v="farmyard"/>'
        body += f'<relation id="{relation}"><member type="way" ref="{way}" role="outer"/>{tags}'
        body += '</relation>'
    assert read(f'<osm version="0.6">{body}</osm>', feature='whole').closed
    with pytest.raises(InputError, match='some nodes of this way are not in the file'):
        read(f'<osm version="0.6">{body}</osm>', feature='cut')
