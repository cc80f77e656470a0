"""The page as a file, and its server."""

import http.client
import socket
from concurrent.futures import Future
from dataclasses import replace
from urllib.parse import urlsplit

import pytest
from pytest import approx
from support.browser import browser_page, picture, until_text
from support.fleets import closed, lab_fleet, make_fleet
from support.pages import saved
from support.ros import wait_until

from fence_patrol import load_fleet, simulate
from fence_patrol.bringup.stages import stage_of
from fence_patrol.cli.main import main
from fence_patrol.model.status import HALTED, RUNNING, Status
from fence_patrol.options import Options
from fence_patrol.simulation import Simulation
from fence_patrol.views.finished_run import FinishedRun
from fence_patrol.views.page.presses import Answer
from fence_patrol.views.pictures import history_for, page_of


@pytest.mark.slow
def test_a_long_run_is_thinned_and_keeps_its_peak_and_its_incident(tmp_path):
    pause = [(20_000, 'stall', 'r1'), (20_100, 'restore', 'r1')]
    fleet = make_fleet([(1, 1.5), (0.6, 2), (0.4, 3)], 20, incidents=pause)
    text, run = saved(tmp_path, fleet, '--duration=40000')
    assert len(text) < 1_500_000
    worst = simulate(fleet, duration=40_000).worst_idleness
    assert max(value for _, value in run['curve']) == approx(worst, rel=1e-5)
    assert run['events'] == [[20_000, 'r1 stalls'], [20_100, 'r1 is back']]
    assert all(frame['runsOn'] for frame in run['frames'] if 20_000 <= frame['time'] < 20_200)
    assert run['frames'][-1]['time'] == 40_000 and not run['frames'][-2]['runsOn']


@pytest.mark.slow
def test_the_saved_file_plays_and_a_name_stays_text(tmp_path):
    name = '<img src=x onerror=alert(1)><!--@SCRIPT@.yaml'
    saved(tmp_path, load_fleet('leave_and_return'), '--duration=440', name=name)
    with browser_page(viewport={'width': 360, 'height': 700}) as page:
        page.goto((tmp_path / 'p.html').as_uri())
        until_text(page, '#status', r't = [1-9]')
        first = picture(page, '#map')
        wait_until(lambda: picture(page, '#map') != first)
        assert page.text_content('#title').startswith(name)
        page.click('#play')
        page.fill('#slider', '5000')
        until_text(page, '#status', r't = 220\.0 s · optimum 7\.897 s')
        assert page.text_content('#robots') == 'r1r2 (lifted)r3r4'
        assert page.locator('html').evaluate('root => root.scrollWidth') == 360
        page.select_option('#speed', index=5)
        page.click('#play')
        until_text(page, '#status', r't = 440\.0 s')
        until_text(page, '#headline', r'1\.00 × the optimum')  # noqa: RUF001


@pytest.mark.slow
def test_the_saved_file_shows_a_halt_while_it_lasts_and_the_summary(tmp_path):
    fleet = load_fleet('default')
    (simulation := Simulation(fleet, history=(history := history_for(fleet, 'p.html')))).run(100)
    history.add_status(Status(phase=HALTED, time=30, reason='fence/stop'))
    history.add_status(Status(phase=RUNNING, time=60))
    summary = replace(simulation.summary(), notes=('Two  spaces.',))
    (tmp_path / 'p.html').write_text(page_of(FinishedRun(fleet, history, summary)), 'utf-8')
    with browser_page() as page:
        page.goto((tmp_path / 'p.html').as_uri())
        page.click('#play')
        until_text(page, '#summary', '^Duration100 s, ')
        assert page.text_content('#notes') == 'Two  spaces.'
        page.fill('#slider', '5000')
        until_text(page, '#alert', r'^Halted: on request \(fence/stop\)$')
        page.fill('#slider', '7000')
        until_text(page, '#alert', '^$')


@pytest.fixture
def ask():
    server = pytest.importorskip('fence_patrol.views.page.server')
    pressed = []
    (answer := Future()).set_result(Answer(True, 'halted'))
    served = server.PageServer('the page', 0, lambda *press: pressed.append(press) or answer)
    port = urlsplit(served.address).port

    def request(method, path, body=None, **headers):
        connection = http.client.HTTPConnection('127.0.0.1', port, timeout=100)
        connection.request(
            method, path, body, {k.replace('_', '-'): v for k, v in headers.items()}
        )
        return connection.getresponse().status

    request.pressed, request.port = pressed, port
    return request


def test_the_server_refuses_other_sites(ask):
    press = {'method': 'POST', 'path': '/act', 'body': '{"action": "stop"}'}
    as_json = {**press, 'Content_Type': 'application/json'}
    for host in ('example.invalid', f'127.0.0.1.example.invalid:{ask.port}', ''):
        assert ask('GET', '/state', Host=host) == ask(**as_json, Host=host) == 403
    for origin in ('http://example.invalid', 'null', 'http://127.0.0.1:1'):
        assert ask(**as_json, Origin=origin) == 403
    assert (ask(**press), ask(**{**as_json, 'body': '[]'}), ask.pressed) == (415, 400, [])
    assert (
        ask('GET', '/', Host='localhost:9')
        == ask(**as_json, Origin=f'http://127.0.0.1:{ask.port}')
        == 200
    )
    assert ask.pressed == [('stop', '')]


def test_no_button_arms_a_real_base():
    mixed, wall = load_fleet('diff_drive'), load_fleet('wall')
    for fleet, watch in ((mixed, False), (wall, True)):
        rehearsed = stage_of(fleet, Options(rehearse=True, watch=watch)).buttons()
        assert list(rehearsed) == [('stop', ''), ('resume', '')]
        assert all(call.service.startswith('testbed/') for call in rehearsed['resume', ''])
    for options in (Options(), Options(watch=True)):
        assert list(stage_of(lab_fleet(), options).buttons()) == [('stop', '')]
    assert ('restore', 'alpha') in stage_of(mixed.simulated(), Options()).buttons()


@pytest.mark.parametrize('command', ['run', 'replay nowhere'])
def test_a_port_that_is_taken_is_an_error_before_the_run(command, capsys):
    pytest.importorskip('aiohttp')
    with socket.create_server(('127.0.0.1', 0)) as taken:
        assert main([*command.split(), '--web', str(taken.getsockname()[1])]) == 2
    assert 'address already in use' in capsys.readouterr().err


@pytest.mark.slow
def test_the_page_leads_with_the_verdict_and_shows_hours(tmp_path):
    fleet = make_fleet([(1, 2)], 400, incidents=[(700, 'stall', 'r1')])
    saved(tmp_path, replace(fleet, target_idleness=900), '--duration=2h')
    with browser_page() as page:
        page.goto((tmp_path / 'p.html').as_uri())
        until_text(page, '#verdict', r'^Target of 15 min missed: the point at 300\.0 m')
        until_text(page, '#events', '11 min 40 s: r1 stalls')
        page.fill('#slider', '10000')
        until_text(page, '#status', '^t = 2 h')


@pytest.mark.slow
def test_the_page_shows_each_charge_and_who_is_away_to_charge(tmp_path):
    depot = load_fleet('depot')
    fleet = replace(depot, robots=[replace(robot, spares=2) for robot in depot.robots])
    saved(tmp_path, fleet, '--duration=4h')
    with browser_page() as page:
        page.goto((tmp_path / 'p.html').as_uri())
        page.click('#play')
        page.fill('#slider', '5000')
        until_text(page, '#status', 't = 2 h ')
        wanted = 'rover1 53%rover2 73%rover3 (charging)rover4 13%rover5 33%'
        assert page.text_content('#robots') == wanted
        assert '36 min: a spare relieves rover1' in page.text_content('#events')
        assert page.text_content('#events .latest') == '1 h 48 min: rover3 leaves to charge'


@pytest.mark.parametrize(
    ('fleet', 'duration', 'words'),
    [('default', 30, 'before this fleet settled'), ('identical', 30, 'not expected to settle')],
)
def test_the_page_has_the_warnings_of_the_command(tmp_path, capsys, fleet, duration, words):
    (warning,) = saved(tmp_path, load_fleet(fleet), f'--duration={duration}')[1]['warnings']
    assert words in warning and f'warning: {warning}' in capsys.readouterr().err


def stalled_ring():
    pause = [(50, 'stall', 'r1'), (100, 'restore', 'r1')]
    return closed(make_fleet([(1, 2), (0.9, 2), (0.8, 3), (0.2, 3)], 12, incidents=pause))


def test_the_best_idleness_is_named_for_its_own_time(tmp_path):
    run = saved(tmp_path, stalled_ring(), '--mode=circling', '--duration=150')[1]
    assert [name for *_, name in run['optima']] == [
        'best circling',
        'best partition',
        'best circling',
    ]
    assert run['warnings'] == []


@pytest.mark.slow
def test_the_page_names_a_partition_warns_and_thins_a_crowd(tmp_path):
    with browser_page() as page:
        saved(tmp_path, stalled_ring(), '--mode=circling', '--duration=150')
        page.goto((tmp_path / 'p.html').as_uri())
        page.click('#play')
        page.fill('#slider', '6000')
        until_text(page, '#headline', 'the best partition')
        assert not page.is_visible('#warnings') and not page.is_visible('#sample')
        saved(tmp_path, make_fleet([(1, 2)] * 300, 300), '--duration=10')
        page.reload()
        until_text(page, '#sample', r'only one robot in \d+ is drawn')
        assert page.is_visible('#sample') and page.is_visible('#warnings')
