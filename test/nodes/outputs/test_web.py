"""The live page, in real Chromium."""

import json
import os
import signal
import socket
import sys
import urllib.error
import urllib.request
from contextlib import contextmanager
from dataclasses import replace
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
        until_text(page, '#answer', r'not carried out: no answer from \w+/stop')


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


def guarded(run, page, **options):
    """A run whose page is green."""
    fleet = replace(make_fleet(DEFAULT, 1000), target_idleness=1e4)
    process = run(fleet, '--web', speed=3000, **options)
    page.goto(address_of(process))
    until_text(page, '#verdict', ' met: ')
    return process


def until_no_news(page, cause):
    until_text(page, '#alert', rf'^No news since \d+:\d\d:\d\d.*{cause}.* those of t = ')
    assert page.text_content('#verdict') == 'Target of 2 h 46 min 40 s not judged: no news'
    assert page.get_attribute('#verdict', 'data-met') == 'null'
    assert page.is_visible('#stop') and 'Duration' in page.text_content('#summary')


@contextmanager
def frozen(process, node):
    os.kill(pid := process.node(node)[0], signal.SIGSTOP)
    try:
        yield
    finally:
        os.kill(pid, signal.SIGCONT)


@pytest.mark.slow
def test_a_hung_server_a_cut_and_a_hung_world_withdraw_the_verdict_until_they_end(run):
    with browser_page() as page:
        process = guarded(run, page)
        with frozen(process, 'fence_web'):
            until_no_news(page, 'cannot be reached')
            page.click('#stop')
            until_text(page, '#answer', 'no answer from the page.* may still be moving')
        until_text(page, '#verdict', '(?<!no news)$')
        page.context.set_offline(True)
        until_text(page, '#alert', 'cannot be reached')
        page.context.set_offline(False)
        until_text(page, '#verdict', '(?<!no news)$')
        with frozen(process, 'fence_world'):
            until_text(page, '#alert', 'the world is silent')
            page.reload()
            until_text(page, '#alert', 'the world is silent')
            assert page.get_attribute('#verdict', 'data-met') != 'true'
            page.click('#stop')
            until_text(page, '#answer', 'no answer from fence/stop')
        until_text(page, '#answer', 'The robots have stopped')
        page.errors[:] = [each for each in page.errors if 'net::ERR_' not in each]


@pytest.mark.slow
def test_without_a_monitor_the_page_has_no_verdict_and_can_still_stop_the_robots(run):
    with browser_page() as page:
        process = guarded(run, page, patience=3)
        os.kill(process.node('fence_monitor')[0], signal.SIGKILL)
        until_no_news(page, 'the monitor is silent')
        page.reload()
        until_no_news(page, 'the monitor is silent')
        page.click('#stop')
        until_text(page, '#answer', '^The robots have stopped')
        page.click('#resume')
        until_text(page, '#answer', '^The robots go on')
    assert process.finish(1, stop=signal.SIGINT)['target_met'] is None


@pytest.mark.slow
def test_a_click_that_can_do_nothing_says_why(run):
    batteries = {'endurance': [None, None, 5, None], 'recharge': [None, None, 1e6, None]}
    with browser_page() as page:
        process = run(make_fleet(DEFAULT, 10, **batteries), '--web', speed=5, patience=3)
        page.goto(address_of(process))
        page.get_by_role('button', name='r3 (charging)').click()
        until_text(page, '#answer', '^r3: returns as soon as a robot is charged')
        until_text(page, '#events', 'r3 leaves to charge')
        os.kill(process.node('r1')[0], signal.SIGKILL)
        page.get_by_role('button', name='r1 (stalled)').click()
        until_text(page, '#answer', '^r1: its node does not answer')
