"""The live page, in real Chromium."""

import json
import signal
import socket
import sys
import urllib.error
import urllib.request
from urllib.parse import urlsplit

import pytest
from support.browser import address_of, browser_page, picture, until_text
from support.fleets import DEFAULT, lab_fleet, make_fleet
from support.ros import wait_until


def fetch(address, path, press=None):
    body, headers = press and json.dumps(press).encode(), {'Content-Type': 'application/json'}
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(urllib.request.Request(address + path, body, headers), timeout=100) as reply:
        return json.load(reply)


@pytest.mark.slow
def test_the_live_page_moves_and_a_click_lifts_a_robot(run):
    with browser_page() as page:
        process = run(make_fleet(DEFAULT, 10), '--web', speed=5)
        page.goto(address_of(process))
        until_text(page, '#status', r't = [1-9].*optimum 5\.704 s')
        first = picture(page, '#map')
        wait_until(lambda: picture(page, '#map') != first)
        page.get_by_role('button', name='r2').click()
        until_text(page, '#status', r'optimum 7\.897 s')
        page.reload()
        until_text(page, '#events', 'r2 leaves the fence')
        page.get_by_role('button', name='r2 (lifted)').click()
        until_text(page, '#status', r'optimum 5\.704 s')
        page.click('#stop')
        until_text(page, '#alert', 'Halted: on request')
        where = fetch(page.url, 'state')['frames'][0]
        # The picture glides, and so comes to the halt a little after the words.
        wait_until(lambda: float(page.text_content('#status').split()[2]) > where['time'] - 0.1)
        time, _, x, v = [move for move in where['moves'] if move[1] == 0][-1]
        box = page.locator('#map').bounding_box()
        across = 28 + (box['width'] - 56) * (x + v * (where['time'] - time)) / 10
        page.click('#map', position={'x': across, 'y': box['height'] / 2})
        until_text(page, '#robots', 'lifted')
        page.click('#resume')
        until_text(page, '#events', 'Going on')
    assert len(process.finish(stop=signal.SIGINT)['incidents']) == 3


@pytest.mark.slow
def test_robots_stopped_on_board_are_shown_so_and_can_go_on(run):
    pytest.importorskip('mujoco')
    with browser_page() as page:
        process = run('wall', '--rehearse', '--watch', '--start', '--web', speed=2, wait=100)
        page.goto(address_of(process))
        until_text(page, '#status', r't = [1-9]')
        page.click('#stop')
        until_text(page, '#robots', r'^(tb\d \(stopped\)){3}$')
        until_text(page, '#events', 'tb2 is stopped: by its service')
        page.click('#resume')
        until_text(page, '#robots', '^tb1tb2tb3$')
    assert process.finish(stop=signal.SIGINT)['rehearsal']['collisions'] == 0


@pytest.mark.thorough
def test_a_stop_that_nobody_answers_is_said_on_the_page(run):
    with browser_page() as page:
        process = run(lab_fleet(), '--watch', '--web')
        page.goto(address_of(process))
        until_text(page, '#alert', 'Waiting')
        page.click('#stop')
        until_text(page, '#alert', r'not carried out: no answer from \w+/stop')


@pytest.mark.slow
def test_replay_serves_a_recording(run, spawn, tmp_path):
    with browser_page() as page:
        run('bent', speed='max', duration=100, record=tmp_path / 'rec').finish()
        process = spawn(
            [sys.executable, '-m', 'fence_patrol', 'replay', tmp_path / 'rec', '--web']
        )
        page.goto(address_of(process))
        until_text(page, '#status', r't = [1-9]')
    process.finish(stop=signal.SIGINT)


@pytest.mark.thorough
def test_a_stuck_browser_holds_nothing_up_and_a_stopped_rehearsal_can_go_on(run):
    pytest.importorskip('mujoco')
    process = run(lab_fleet(), '--rehearse', '--start', '--web', speed=2)
    address = address_of(process)
    with socket.create_connection(('127.0.0.1', urlsplit(address).port)) as stuck:
        stuck.sendall(b'GET / HTTP/1.1\r\nHost: localhost\r\n\r\n' * 500)
        wait_until(lambda: fetch(address, 'state').get('end', 0) > 1, lambda: process.log)
    fetch(address, 'act', {'action': 'stop'})
    wait_until(lambda: fetch(address, 'state')['phase'] == 'halted')
    with pytest.raises(urllib.error.HTTPError, match='409'):
        fetch(address, 'act', {'action': 'restore', 'robot': 'a'})
    fetch(address, 'act', {'action': 'resume'})
    wait_until(lambda: fetch(address, 'state')['phase'] == 'running')


@pytest.mark.thorough
def test_an_open_page_shows_the_end_of_a_run(run):
    with browser_page() as page:
        process = run(make_fleet([(1, 2)] * 2, 10), '--web', speed=5)
        page.goto(address_of(process))
        until_text(page, '#status', r't = [1-9]')
        assert page.is_visible('#hint') and 'not expected' in page.text_content('#warnings')
        process.finish(stop=signal.SIGINT)
        until_text(page, '#alert', 'has ended')
        assert not (page.is_visible('#hint') or page.is_enabled('#robots button'))
        page.errors[:] = [each for each in page.errors if 'ERR_CONNECTION' not in each]


@pytest.mark.slow
def test_a_short_run_reaches_the_page_before_it_ends(run):
    pytest.importorskip('aiohttp')
    process = run('default', '--web', speed='max', duration=30)
    address = address_of(process)
    wait_until(lambda: fetch(address, 'state').get('final'), lambda: process.log)
    assert process.finish()['duration'] == 30
