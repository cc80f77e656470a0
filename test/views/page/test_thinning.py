"""What a page keeps of a long run is true, and it says what it left out."""

import base64
import math
import re
from bisect import bisect_right
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx
from support.browser import browser_page, until_text
from support.fleets import DEFAULT, closed, make_fleet
from support.pages import content_of, saved

from fence_patrol import Disturbances, Incident, load_fleet, simulate
from fence_patrol.model.state import Duty
from fence_patrol.model.status import LEAVES, RELIEVED, BatteryEvent, Charge
from fence_patrol.modes import MODES
from fence_patrol.monitor.traces.charges import charge_spans
from fence_patrol.monitor.traces.event_log import Event, EventLog
from fence_patrol.monitor.traces.frames import FrameRecorder
from fence_patrol.monitor.traces.history import History
from fence_patrol.monitor.traces.thinning import thinned
from fence_patrol.simulation import Simulation
from fence_patrol.views.finished_run import FinishedRun
from fence_patrol.views.pictures import page_of

TRACES = 'fence_patrol.monitor.traces'
BATTERIES = {'endurance': [None, 100, 170], 'recharge': [None, 100, 130]}
RING = closed(make_fleet([(1, 2), (0.8, 2), (1, 2)], 12, **BATTERIES))
END = 6000


def run_of(fleet, mode, **kept):
    simulation = Simulation(fleet, MODES[mode], history := History(FrameRecorder(fleet), **kept))
    simulation.run(END)
    return FinishedRun(fleet, history, simulation.summary())


def shrink(monkeypatch):
    """Make a run of a few hundred periods a long one."""
    for name, value in {
        f'{TRACES}.history._ROSTERS': 8,
        f'{TRACES}.frames._OPENING': (40, 1000),
        f'{TRACES}.frames._INCIDENTS': 1,
        f'{TRACES}.frames._SNAPSHOTS': 50,
        f'{TRACES}.charges._KEPT': 30,
        f'{TRACES}.charges._OPENING': 5,
        f'{TRACES}.event_log._KEPT': 8,
        'fence_patrol.views.page.timeline._CHARGES': 10,
    }.items():
        monkeypatch.setattr(name, value)


def latest(entries, time):
    return entries[bisect_right([each[0] for each in entries], time) - 1]


def test_every_frame_has_the_optimum_and_the_charges_of_its_time(monkeypatch):
    whole = run_of(RING, 'circling').history
    rosters = [(each.time, each.optimum, each.reference) for each in whole.rosters]
    spans = charge_spans(RING, whole.charges.events, END)
    shrink(monkeypatch)
    page = content_of(page_of(run_of(RING, 'circling')))
    assert len(page['optima']) < len(rosters) and len({name for *_, name in rosters}) > 1
    assert {tuple(each) for each in page['optima']} <= set(rosters)
    for frame in page['frames']:
        time, percents = frame['time'], base64.b64decode(frame['charges'])
        assert tuple(latest(page['optima'], time)) == latest(rosters, time)
        for robot, own in spans.items():
            start, until, first, last, _ = latest(own, time)
            wanted = 254 if first is None else 100 * np.interp(time, (start, until), (first, last))
            assert percents[robot] == approx(wanted, abs=0.51)
    told = len(page['routine'])
    assert f'leaves out {whole.log.count - told} of {whole.log.count} ' in page['leftOut']
    gaps = re.findall(r'then (\d+) left out', str(page['routine']))
    assert sum(map(int, gaps)) == whole.log.count - told
    assert page['events'] == [] and [100, 'r2 leaves to charge'] in page['routine']


def stalling(fleet, target):
    """The longest of several stalls is in the middle."""
    spans = (500, 505), (900, 905), (3000, 3040), (4000, 4010)
    pauses = [Incident(*each, 'r1') for span in spans for each in zip(span, ('stall', 'restore'))]
    return replace(fleet, incidents=pauses, target_idleness=target)


@pytest.mark.parametrize(
    ('fleet', 'mode'),
    [
        (stalling(make_fleet(DEFAULT, 10, body_length=0.1), 9), 'distributed'),
        (stalling(make_fleet(DEFAULT, 10, body_length=0.1), 9), 'delivery'),
        (
            stalling(replace(RING, robots=[replace(r, body_length=0.1) for r in RING.robots]), 20),
            'circling',
        ),
        (
            replace(make_fleet([(1, 2)], 4), disturbances=Disturbances(3, 0.5), target_idleness=7),
            'distributed',
        ),
    ],
)
def test_the_worst_miss_plays_in_full_as_it_was(fleet, mode, monkeypatch):
    shrink(monkeypatch)
    run = run_of(fleet, mode, most_moves=1500)
    page, miss = content_of(page_of(run)), run.summary.target_missed
    assert 'around the worst miss. ' in page['leftOut'] and 1000 < miss.time < END - 100
    near = [f for f in page['frames'] if -miss.idleness - 10 < f['time'] - miss.time < 20]
    assert all(frame['runsOn'] for frame in near) and len(near) > 15
    assert max(frame['recent'] for frame in near) == approx(miss.idleness)
    moves = [move for frame in page['frames'] for move in frame['moves']]
    assert [move[0] for move in moves] == sorted(move[0] for move in moves)
    truth, cells = (
        Simulation(fleet, MODES[mode]),
        (np.arange(240) + 0.5) * fleet.fence.length / 240,
    )
    for frame in near:
        recent = []  # An age may leave the window at that very time.
        for time in (frame['time'] - 1e-7, frame['time'] + 1e-7):
            truth.run(time)
            recent.append(approx(truth.summary().recent_idleness, abs=1e-5))
        assert frame['recent'] in recent
        ages = 100 * (time - truth.meter.coverage.last_patrols(cells)) / fleet.target_idleness
        off = abs(np.minimum(ages, 255) - list(base64.b64decode(frame['ages'])))
        state = truth.patrol.state()
        for cell in cells[off > 1.001]:  # A robot may be just setting off, with this under it.
            away = [abs(math.remainder(cell - x, fleet.fence.length)) for x in state.positions]
            assert min(away) <= 0.05
        for robot in np.flatnonzero(state.duty_codes != Duty.REMOVED):
            then, _, x, v, *_ = latest([move for move in moves if move[1] == robot], time)
            apart = math.remainder(
                x + v * (time - then) - state.positions[robot], fleet.fence.length
            )
            assert abs(apart) < 0.1


def test_a_miss_that_could_not_be_kept_is_owned_up_to(monkeypatch):
    shrink(monkeypatch)
    run = run_of(stalling(make_fleet(DEFAULT, 10, body_length=0.1), 9), 'distributed')
    monkeypatch.setattr(run.history, 'excerpt', lambda miss: None)
    assert 'worst miss could not be kept' in content_of(page_of(run))['leftOut']


def test_a_short_run_is_whole(tmp_path):
    assert saved(tmp_path, stalling(RING, 5), '--duration=600')[1]['leftOut'] == ''


def test_thinning_again_and_again_stays_even():
    kept = []
    for time in range(100_000):
        kept.append(Event(time, '', True))
        kept = thinned(kept, 50) if len(kept) > 200 else kept
    times = [each.time for each in thinned(kept, 50)]
    assert times[:50] == list(range(50)) and times[-50:] == list(range(99_950, 100_000))
    assert {after - before for before, after in pairwise(times[50:-51])} == {2048}


@pytest.mark.parametrize('order', [1, -1])
def test_a_departure_to_charge_is_one_event_and_routine_hides_no_incident(order):
    log, empty = EventLog(), Charge('a', None, False)
    for tell in (
        lambda: log.add_change(10.000000001, 'a', Duty.REMOVED),
        lambda: log.add_battery_event(BatteryEvent(10, LEAVES, empty)),
    )[::order]:
        tell()
    assert (log.count, log.events()) == (1, [(10, 'a leaves to charge', True, 0)])
    for time in range(20, 9000):
        log.add_battery_event(BatteryEvent(time, RELIEVED, empty))
        if time == 4321:
            log.add_change(time, 'b', Duty.STALLED)
    assert (4321, 'b stalls', False, 4303) in log.events() and len(log.events()) < 2000


@pytest.mark.slow
def test_hour_two_of_sixty_days_is_as_it_was_and_the_miss_is_marked(tmp_path):
    depot = load_fleet('depot')
    fleet = replace(depot, robots=[replace(robot, spares=2) for robot in depot.robots])
    saved(tmp_path, fleet, '--duration=60d')
    with browser_page(viewport={'width': 360, 'height': 700}) as page:
        page.goto((tmp_path / 'p.html').as_uri())
        page.click('#play')
        slider = page.locator('#slider').bounding_box()
        page.fill('#slider', '14')
        until_text(page, '#status', 't = 2 h ')
        assert '1.60' in page.text_content('#headline')
        assert 'rover3 (charging)' in page.text_content('#robots')
        assert 'still being missed' in page.text_content('#verdict')
        assert page.text_content('#notes').endswith('raise spares to 3 for rover.')
        assert 'snapshots' in page.text_content('#left-out')
        for place in range(2000, 8000, 700):
            before = page.text_content('#status')
            page.fill('#slider', str(place))
            until_text(page, '#status', f'^(?!{before[:16]})')
            assert 'lifted' not in page.text_content('#robots')
            assert page.locator('#slider').bounding_box() == slider
            row, box = (page.locator(each).bounding_box() for each in ('.latest', '#events'))
            assert box['y'] <= row['y'] < box['y'] + box['height']
        page.click('#worst')
        until_text(page, '#status', 't = 1 h 57 min 14 s')
        assert '18 min 27 s' in page.text_content('#headline') and page.is_visible('#miss-mark')


@pytest.mark.slow
def test_a_failure_comes_first_and_a_loss_is_not_held_against_the_new_optimum(tmp_path):
    jam = replace(make_fleet([(0.5, 2), (0.8, 1.5)], start=[0.5, 0.6]), target_idleness=10)
    saved(tmp_path, jam, '--duration=1h', status=1)
    with browser_page() as page:
        page.goto((tmp_path / 'p.html').as_uri())
        until_text(page, 'header', r'distributed\s+The run failed: r1 and r2 jam at 0\.33')
        assert page.get_attribute('#verdict', 'data-met') == 'null'
        until_text(page, '#events', r'^0\.3333 s: Failed: r1 and r2 jam')
        loss = make_fleet([(0.8, 1.5)] * 5, 1000, incidents=[(1150, 'remove', 'r1')])
        saved(tmp_path, loss, '--mode=centralized', '--duration=4h')
        assert simulate(loss, mode='centralized', duration=1152).recent_ratio < 0.9
        page.reload()
        page.click('#play')
        page.fill('#slider', '800')
        until_text(page, '#headline', 'just after a loss$')


@pytest.mark.slow
def test_the_diagram_of_a_large_fleet_goes_to_the_worst_miss(tmp_path):
    fleet = make_fleet([(1, 2)] * 40, 40, incidents=[(9, 'remove', 'r40')])
    saved(tmp_path, replace(fleet, target_idleness=2), '--duration=20', '--mode=centralized')
    with browser_page() as page:
        page.goto((tmp_path / 'p.html').as_uri())
        assert page.input_value('#part') == '50'
        page.click('#worst')
        assert page.input_value('#part') == '100'  # The miss is at the end that was lost.
