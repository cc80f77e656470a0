"""Noisy lines, lines that end where they begin, and keeping the keys that settle them."""

import math
import random
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from support.surveys import ROBOTS, collection, read, table

from fence_patrol import InputError, load_fleet, save_fleet
from fence_patrol.cli.main import main
from fence_patrol.files.fleet_reader import parse_fleet

LOOP = [[0, 0], [4, 0], [4, 3], [0, 0]]
CIRCLE = [(5 * math.cos(n / 50), 5 * math.sin(n / 50)) for n in range(300)]


def walk(seed, noise=0.5):
    """A point each metre, 70 m east and then 50 m north."""
    draw, true = random.Random(seed), [(min(n, 70), max(n - 70, 0)) for n in range(121)]
    return [(draw.gauss(x, noise), draw.gauss(y, noise)) for x, y in true]


def fence_of(keys):
    return parse_fleet(f'fence: {{{keys}}}\n{ROBOTS}', 'fleet.yaml').fence


@pytest.mark.parametrize('seed', range(5))
def test_noise_draws_a_warning_whose_advice_gives_the_true_length(seed):
    points = walk(seed)
    text = table('x,y', points)
    raw = read(text)
    advised = float(raw.warnings[0].split('"simplify: ')[1].partition('"')[0])
    fence = read(text, simplify=advised)
    assert raw.length > 140 and (fence.length, fence.warnings) == (approx(120, abs=3), ())
    assert (fence.points[0], fence.points[-1]) == (points[0], points[-1])
    dense = np.vstack([np.linspace(a, b, 2000) for a, b in zip(fence.points, fence.points[1:])])
    assert max(np.hypot(*(dense - each).T).min() for each in points) < advised + 0.02
    assert read(text, simplify=0) == raw and not read(text, simplify=0).warnings
    assert 'simplify' in read(text, simplify=0.1).warnings[0]


@pytest.mark.parametrize(
    'points',
    [
        walk(0, noise=0),
        walk(0, noise=0.02),
        CIRCLE,
        [(n / 5, 3 * math.sin(n / 10)) for n in range(300)],
        [(n // 2, (n + 1) // 2) for n in range(40)],
        [(10 * n, 6 * (n % 2)) for n in range(40)],
    ],
    ids=['straight', 'accurate', 'round', 'winding', 'steps', 'zigzag'],
)
def test_a_clean_line_draws_no_warning(points):
    assert read(table('x,y', points)).warnings == ()


def test_simplifying_keeps_the_start_of_a_ring_and_leaves_a_fence():
    ring = [[2, 0], [4, 0], [4, 1], [4, 3], [0, 3], [0, 0], [2, 0]]
    fence = fence_of(f'points: {ring}, closed: true, simplify: 0.5')
    assert (fence.points[0], len(fence.points), fence.length) == ((2, 0), 6, 14)
    with pytest.raises(InputError, match='simplify is 9, which leaves no fence'):
        fence_of(f'points: {ring}, closed: true, simplify: 9')
    with pytest.raises(InputError, match='simplify is -1'):
        fence_of(f'points: {ring}, simplify: -1')
    long = read(table('x,y', [(n / 100, 0) for n in range(5001)]), simplify=1)
    assert long.length == 50 and len(long.points) < 5


@pytest.mark.filterwarnings('ignore::fence_patrol.errors.FenceWarning')
@pytest.mark.parametrize('shape', [f'points: {LOOP}', 'file: loop.csv'])
def test_a_line_that_ends_at_its_start_is_open_with_a_hint(shape):
    Path('loop.csv').write_text(table('x,y', LOOP))
    for key, closed, hints in (('', False, 1), ('closed: no', False, 0), ('closed: yes', True, 0)):
        fleet = parse_fleet(f'fence: {{{shape}, {key}}}\n{ROBOTS}', 'fleet.yaml')
        save_fleet(fleet, 'saved.yaml')
        for fence in (fleet.fence, load_fleet('saved.yaml').fence):
            assert (fence.length, fence.closed) == (12, closed)
            assert ['"closed: true"' in text for text in fence.warnings] == [True] * hints


def test_the_keys_survive_saving_and_tuning():
    Path('out').mkdir()
    Path('site.json').write_text(collection(walk(1)[:61], LOOP, walk(1)[:59:-1], names=['west']))
    keys = 'file: site.json, feature: [west, 3], units: us_ft, simplify: 1 m'
    Path('f.yaml').write_text(f'fence: {{{keys}}}\n{ROBOTS}')
    fleet = load_fleet('f.yaml')
    assert fleet.fence.length == approx(120 * 0.3048, abs=1)
    save_fleet(fleet, 'out/s.yaml')
    assert main(['tune', 'f.yaml', '-o', 'out/t.yaml']) == 0
    for name in ('out/s.yaml', 'out/t.yaml'):
        assert load_fleet(name).fence.survey == fleet.fence.survey
        assert 'feature: [west, 3]' in Path(name).read_text()
