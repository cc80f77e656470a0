"""Each press on the live page gets an answer."""

from concurrent.futures import Future
from types import SimpleNamespace

import pytest

from fence_patrol.views.page.presses import Call, Presses

BUTTONS = {('stop', ''): [Call('a/stop'), Call('b/stop')], ('resume', ''): [Call('a/start')]}


@pytest.fixture
def nodes():
    def send(call):
        found.sent.append(call.service)
        reply = Future()
        if call.service in found.replies:
            success, message = found.replies[call.service]
            reply.set_result(SimpleNamespace(success=success, message=message))
        return reply

    found = SimpleNamespace(sent=[], replies={}, presses=Presses(BUTTONS, send))
    return found


def wait(nodes, start, end):
    for tick in range(10 * start, 10 * end):
        nodes.presses.tick(tick / 10)


@pytest.mark.parametrize(
    ('second', 'wanted'),
    [
        ({'b/stop': (True, 'stopped')}, (True, 'stopped')),
        ({'b/stop': (False, 'no')}, (False, 'b/stop was refused: no')),
        ({}, (False, 'no answer from b/stop')),
    ],
)
def test_a_stop_has_worked_only_if_all_say_so(nodes, second, wanted):
    nodes.replies = {'a/stop': (True, 'stopped'), **second}
    answer = nodes.presses.press('stop', '')
    wait(nodes, 0, 4)
    assert answer.result(0) == wanted and nodes.sent.count('a/stop') == 1


def test_no_repeat_of_a_start_undoes_a_stop(nodes):
    start = nodes.presses.press('resume', '')
    wait(nodes, 0, 1)
    assert nodes.sent.count('a/start') > 1 and nodes.presses.press('lift', 'a') is None
    nodes.presses.press('stop', '')
    nodes.sent.clear()
    wait(nodes, 1, 3)
    assert set(nodes.sent) == {'a/stop', 'b/stop'} and not start.result(0).done
