"""A live audit, from messages to readings and the report."""

import gc
import json
import sys

import numpy as np
import pytest
from pytest import approx
from support.live import (
    FIX,
    NOON,
    POSE,
    Listener,
    assert_agree,
    comparable,
    in_order,
    message,
    without,
    yard_rows,
)
from support.marks import seeds

from fence_patrol import audit
from fence_patrol.auditing.live.ending import final_audit
from fence_patrol.errors import FencePatrolError, InputError
from fence_patrol.tracks.formats import spool
from fence_patrol.views.page.audit_content import audit_state
from fence_patrol.views.rviz.audit_scene import audit_scene
from fence_patrol.views.text.audit import audit_report

A, B = TOPICS = '/a/pose', '/b/pose'


def of_logs(listener, rows, **more):
    logs = {topic[1]: own + np.array([NOON, 0, 0]) for topic, own in rows.items()}
    return audit(listener.site, logs, reach=3, **more)


@pytest.mark.parametrize('seed', seeds(8))
def test_the_readings_and_the_report_are_those_of_the_logs(tmp_path, seed):
    """With noise, holes short and long, wild fixes, and a guard whose messages come late."""
    draw = np.random.default_rng(seed)
    rows = yard_rows(900, [0.2, 1, 2, 5][seed % 4], 0.3, seed)
    for topic in TOPICS:
        rows[topic][draw.integers(20, len(rows[topic]) - 20, 3), 1:] += 300
        for since, seconds in zip(draw.uniform(50, 600, 2), (20, draw.uniform(40, 250))):
            rows[topic] = without(rows[topic], since, since + seconds)
    listener = Listener(tmp_path, TOPICS, every=17).play(rows, late={B: 4.0 * (seed % 3)})
    summary, report = listener.end(900 + 4.0 * (seed % 3))
    assert comparable(report.to_dict()) == comparable(of_logs(listener, rows).to_dict())
    assert_agree(summary, report)


@pytest.mark.parametrize('rule', [{'max_speed': 1.0}, {'direction': 'left'}])
def test_legs_that_earn_nothing_in_a_log_earn_nothing_live(tmp_path, rule):
    rows = yard_rows(900, noise=0.1)
    listener = Listener(tmp_path, TOPICS, every=20, **rule).play(rows)
    summary, report = listener.end(900)
    assert report.zones[0].worst_idleness > of_logs(listener, rows).zones[0].worst_idleness + 10
    assert_agree(summary, report, seconds=2)


def test_a_silent_guard_is_named_and_its_zone_raises_the_alarm_until_it_is_back(tmp_path):
    rows = yard_rows(760)
    rows[A] = without(rows[A], 248, 620)  # It last sees the gate's 30 m at 248 - 27 / 1.613.
    listener = Listener(tmp_path, TOPICS, every=2).play(rows)
    reports = [reading.report for reading in listener.readings]
    silent = [r.summary.duration for r in reports if r.reason]
    assert (silent[0], silent[-1]) == (approx(254, abs=2), approx(619, abs=2))
    assert {r.reason for r in reports} == {'', 'a is silent since Mon 12:04:08 UTC'}
    alarms = [r for r in reports if r.level == 'WARN']
    gate = next(r for r in alarms if 'zone gate' in r.message.partition(';')[0])
    assert gate.summary.duration == approx(248 - 27 * 0.62 + 150 + 1, abs=1.5)
    assert (reports[-1].level, reports[-1].summary.target_met) == ('OK', False)
    assert listener.log[-1].endswith('nothing is overdue any more')
    assert sum('a is heard' in line for line in listener.log) == 2
    assert listener.end(760)[1].guards[0].time_in_holes == 620 - 248


def test_no_alarm_comes_of_a_fix_that_is_only_on_its_way(tmp_path):
    rows = yard_rows(260, rate=0.5)
    site = 'fence: {points: [[0, 0], [100, 0]]}'
    worst = Listener(tmp_path, TOPICS, site, every=300).play(rows).end(260)[1].worst_idleness
    listener = Listener(tmp_path, TOPICS, site, every=1.3, idleness=worst + 0.01)
    summary, _ = listener.play(rows, late={A: 6}).end(266)
    assert summary.target_met
    assert not [each.alarm for each in listener.readings if each.alarm]


def test_the_time_in_which_all_are_silent_is_judged(tmp_path):
    rows = yard_rows(400)
    summary, report = (listener := Listener(tmp_path, TOPICS).play(rows)).end(700)
    assert_agree(summary, report)
    assert (report.target_met, report.settings.end) == (False, NOON + 700)
    expected = of_logs(listener, rows, end=NOON + 700)
    assert comparable(report.to_dict()) == comparable(expected.to_dict())
    assert [text[:11] for text in report.warnings] == ['a is silent', 'b is silent', 'no guard wa']
    assert Listener(tmp_path, TOPICS).play(rows).end(410)[1].settings.end == NOON + 400


@pytest.mark.parametrize(
    ('asked', 'window'),
    [
        ({'duration': 300}, (0, 300)),
        ({'duration': 700}, (0, 700)),
        ({'start': NOON + 50, 'duration': 300}, (50, 350)),
        ({'start': NOON - 300, 'end': '2026-05-04T12:06:50Z'}, (-300, 410)),
    ],
)
def test_it_ends_by_itself(tmp_path, asked, window):
    listener = Listener(tmp_path, TOPICS, **asked).play(yard_rows(400))
    listener.wait(5000)
    assert listener.audit.over
    summary, report = listener.end(5000)
    assert (report.settings.start - NOON, report.settings.end - NOON) == window
    assert summary.duration == window[1] - window[0]
    assert_agree(summary, report)


CLOCKS = {  # from the true time to a stamp, and what the report says of it
    'zero': (lambda t: 0, 'are unusable'),
    'boot': (lambda t: 5000 + t, 'are unusable'),
    'simulator': (lambda t: 5000 + 1.05 * t, 'are unusable'),
    'hours': (lambda t: NOON + t + 7200, 'are 2 h ahead'),
    'behind': (lambda t: NOON + t - 40, 'are 40 s behind'),
    'set late': (lambda t: NOON + t - 86_400 * (t < 5), 'jump'),
    'step back': (lambda t: NOON + t - 30 * (t > 100), 'jump'),
    'glitch': (lambda t: NOON + t + 50 * (t == 100), 'jump'),
    'stuck': (lambda t: NOON + min(t, 100), 'stand still at times'),
}


@pytest.mark.parametrize('clock', CLOCKS)
@pytest.mark.parametrize('topic', TOPICS)
def test_a_guard_with_a_bad_clock_is_judged_by_its_arrivals(tmp_path, topic, clock):
    (stamp, fault), rows = CLOCKS[clock], yard_rows(300)
    listener = Listener(tmp_path, TOPICS, every=15.5)
    listener.play(rows, stamp=lambda own, time: stamp(time) if own == topic else NOON + time)
    summary, report = listener.end(300)
    assert comparable(report.to_dict()) == comparable(of_logs(listener, rows).to_dict())
    assert report.warnings == (f'the stamps on {topic} {fault}, so times are those of recording',)
    assert_agree(summary, report, seconds=16 if clock == 'simulator' else 2)
    assert not [each for each in listener.readings if each.alarm or each.report.reason]
    assert any(f'the clock of {topic[1]} is' in line for line in listener.log) == (clock != 'zero')


def test_fixes_that_a_link_holds_back_keep_their_stamps(tmp_path):
    rows, listener = yard_rows(300), Listener(tmp_path, TOPICS, every=7)
    rows[A] = without(rows[A], 110, 120)  # as from a queue that overflows
    held = [(150 if t == A and 100 < r[0] < 150 else r[0], t, r) for _, t, r in in_order(rows)]
    for arrival, topic, (time, x, y) in sorted(held):
        listener.hear(arrival, topic, message(NOON + time, x, y))
    summary, report = listener.end(300)
    assert comparable(report.to_dict()) == comparable(of_logs(listener, rows).to_dict())
    assert_agree(summary, report)
    assert not report.warnings


@pytest.mark.parametrize('speed', [1, 20, 500])
@pytest.mark.parametrize('rate', [0.2, 2])
def test_it_follows_the_stamps_of_a_bag_that_is_played(tmp_path, speed, rate):
    rows = {t: without(own, 300, 500) / [speed, 1, 1] for t, own in yard_rows(700, rate).items()}
    listener = Listener(tmp_path, TOPICS, every=20 / speed)
    summary, report = listener.play(rows, stamp=lambda _, t: NOON - 1e6 + speed * t).end(
        700 / speed
    )
    assert (report.settings.start, report.target_met) == (NOON - 1e6, False)
    assert_agree(summary, report, seconds=1 / rate)


def test_a_simulator_without_a_clock_is_waited_for_and_no_fix_is_lost(tmp_path):
    listener = Listener(tmp_path, TOPICS, simulated=True)
    for _, topic, (time, x, y) in in_order(yard_rows(300)):
        listener.audit.feeds[index := TOPICS.index(topic)].topic.kind = POSE
        listener.audit.hear(index, 0, message(1 + time, x, y))
    report = listener.audit.read(0.0, 300.0).report
    assert (report.phase, report.level) == ('waiting', 'WARN')
    assert final_audit(listener.criteria, listener.folder, None, lambda _: None).target_met


def test_the_fixes_of_an_audit_that_was_killed_are_a_log(tmp_path):
    listener = Listener(tmp_path, TOPICS, every=100).play(yard_rows(300))
    report = listener.end(300)[1]
    again = audit(listener.site, listener.folder, reach=3)
    assert comparable(again.to_dict()) == comparable(report.to_dict())


def test_a_guard_without_a_fix_or_in_the_wrong_frame_is_named_and_the_rest_go_on(tmp_path):
    listener = Listener(tmp_path, [*TOPICS, '/c/fix', '/d/pose', '/e/pose'])
    listener.hear(0, '/c/fix', message(NOON, 51.0, 6.0), FIX)
    listener.hear(0, '/d/pose', message(NOON, np.nan, 0.0))
    _, report = listener.play(yard_rows(300)).end(300)
    assert (report.target_met, [guard.name for guard in report.guards]) == (True, ['a', 'b'])
    left_out, lost, unheard = listener.readings[-1].report.reason.replace('; r', '').split('; ')
    assert left_out.startswith('c is left out: the fixes of c are latitudes')
    assert (lost, unheard) == ('d is silent: /d/pose says that it has no fix', 'e is silent')
    assert {lost, unheard} <= set(report.warnings)


def test_what_cannot_be_judged_is_refused_at_once(tmp_path):
    with pytest.raises(InputError, match='say how far a guard sees'):
        Listener(tmp_path, TOPICS, reach=None).play(yard_rows(20))
    listener = Listener(tmp_path, TOPICS, duration=1, every=5)
    with pytest.raises(FencePatrolError, match=r'no fix was heard.*a is silent; b is silent'):
        listener.end(100)
    assert [reading.report.phase for reading in listener.readings] == ['waiting', 'finished']


def test_a_short_audit_judges_no_ground_whose_target_is_longer(tmp_path):
    _, report = Listener(tmp_path, TOPICS).play(yard_rows(180)).end(180)
    lines = audit_report(report).splitlines()
    gate, rest = (next(x for x in lines if x.startswith(name)) for name in ('gate', '(rest'))
    assert gate.endswith(' met') and rest.endswith('not judged')


def test_a_long_wait_for_the_first_fix_is_told_and_an_end_cuts_it_short(tmp_path):
    rows = {topic: own + np.array([600, 0, 0]) for topic, own in yard_rows(50).items()}
    (warning,) = Listener(tmp_path, TOPICS, every=50).play(rows).end(650)[1].warnings
    assert warning.startswith('it listened for 500 s before the first fix')
    (listener := Listener(tmp_path, TOPICS, every=50, end=NOON + 300)).wait(600)
    assert (listener.audit.over, len(listener.readings)) == (True, 6)


def test_more_fixes_than_an_audit_takes_are_thinned_and_not_lost(tmp_path, monkeypatch):
    monkeypatch.setattr(spool, 'MAX_FIXES', 1000)
    _, report = Listener(tmp_path, TOPICS).play(yard_rows(600, rate=2)).end(600)
    assert (report.target_met, report.guards[0].fixes_used) == (True, 401)
    assert 'one in 3 is judged' in report.warnings[0]


def size_of(root):
    """The bytes of all that an object holds."""
    seen, waiting = {}, [root]
    while waiting:
        if id(each := waiting.pop()) not in seen and not callable(each):
            seen[id(each)] = each
            waiting += gc.get_referents(each)
    return sum(map(sys.getsizeof, seen.values()))


def test_its_memory_is_flat(tmp_path):
    listener, rows, sizes = Listener(tmp_path, TOPICS, every=50), yard_rows(9000, 1, 0.3), []
    for since in (0, 3000, 6000):
        listener.play({topic: own[since : since + 3000] for topic, own in rows.items()})
        sizes.append(size_of(listener.audit))
    assert 50_000 < sizes[0] < 2_000_000
    assert sizes[2] - sizes[0] < 8 * 12_000  # less than a number for each of those fixes


@pytest.mark.parametrize('site', [{}, {'site': 'fence: {length: 100, closed: true}'}])
def test_the_page_and_the_scene_show_every_reading(tmp_path, site):
    rows = yard_rows(600)
    rows[A] = without(rows[A], 100)
    listener = Listener(tmp_path, [*TOPICS, '/c/pose'], every=100, **site)
    listener.readings.append(listener.audit.read(NOON, 0.0))
    listener.play(rows).end(600)
    for reading in listener.readings:
        state = json.loads(audit_state(listener.criteria.site, reading))
        shapes = [each for each in audit_scene(listener.criteria.site, reading) if not each.hidden]
    assert state['frames'][0]['duties'] == ('srs' if site else 'sws')
    assert state['failure'].startswith(
        'Overdue: the fence outside the zones and zone gate'
    ) != bool(site)
    assert [each.at[:2] for each in shapes if each.group == 'robots'] == [
        tuple(rows[topic][-1, 1:]) for topic in TOPICS
    ]
    assert any(each.text.endswith('silent: a and c') for each in shapes)
