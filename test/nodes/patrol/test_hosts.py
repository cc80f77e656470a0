"""The world and two robots on three hosts: network namespaces joined only to each other."""

import os
import shutil
import signal
import subprocess
import uuid
from pathlib import Path

import pytest
from support.fleets import THREE, make_fleet, optimum
from support.ros import wait_until

from fence_patrol.bringup.node_list import NodeSpec
from fence_patrol.bringup.processes import command_line
from fence_patrol.modes import DEFAULT_MODE
from fence_patrol.monitor.report import read_report

pytestmark = pytest.mark.slow


def ip(words):
    subprocess.run(['ip', *words.split()], check=True, capture_output=True)


@pytest.fixture
def hosts():
    """Three namespaces on a bridge inside the first. Nothing leads out of them."""
    names = [f'fence-{uuid.uuid4().hex[:8]}-{number}' for number in range(3)]
    if not shutil.which('ip') or not shutil.which('unshare'):
        pytest.skip('making network namespaces needs iproute2 and unshare')
    try:
        for name in names:
            ip(f'netns add {name}')
            ip(f'-n {name} link set lo up')
        ip(f'-n {names[0]} link add eth0 type bridge')
        for number, name in enumerate(names):
            if number:
                ip(f'-n {names[0]} link add to{number} type veth peer name eth0 netns {name}')
                ip(f'-n {names[0]} link set to{number} master eth0 up')
            ip(f'-n {name} address add 192.0.2.{number + 1}/24 dev eth0')
            ip(f'-n {name} link set eth0 up')
            ip(f'-n {name} route add 224.0.0.0/4 dev eth0')
        subprocess.run([*on(names[0]), 'true'], check=True, capture_output=True)
    except subprocess.CalledProcessError as error:
        pytest.skip(f'cannot make network namespaces here: {error.stderr.decode().strip()}')
    else:
        yield names
    finally:
        for name in names:
            subprocess.run(['ip', 'netns', 'delete', name], capture_output=True)


def on(host):
    """A prefix that runs a command on a host, with no shared memory to go round the network."""
    private = 'mount -t tmpfs none /dev/shm && exec "$@"'
    return ['ip', 'netns', 'exec', host, 'unshare', '--mount', 'sh', '-c', private, 'sh']


def test_the_optimum_returns_after_a_link_is_cut_and_mended(hosts, run, spawn, namespace):
    fleet = make_fleet(THREE[:2], external=True)
    process = run(fleet, '--network', prefix=on(hosts[0]), speed=20, patience=2)
    subnet = {**os.environ, 'ROS_AUTOMATIC_DISCOVERY_RANGE': 'SUBNET', 'ROS_LOCALHOST_ONLY': '0'}
    for host, robot in zip(hosts[1:], fleet.robots):
        spec = NodeSpec('fence_robot', robot.name, DEFAULT_MODE.robot_parameters(fleet, robot))
        spawn([*on(host), *command_line(spec, namespace)], env=subnet)

    def reported(condition):
        wait_until(lambda: (r := read_report(path)) and condition(r), lambda: process.log)

    def settled(report):
        return abs((report.summary.idleness or 0) - optimum(fleet)) < 1e-6

    def report_words():
        return [
            w for words in process.children().values() for w in words if w.startswith('report:=')
        ]

    wait_until(report_words, lambda: process.log)
    path = Path(report_words()[0].removeprefix('report:=').strip('"'))
    reported(settled)
    ip(f'-n {hosts[0]} link set to2 nomaster')
    reported(lambda report: report.activities[1] == 'stalled' and not settled(report))
    ip(f'-n {hosts[0]} link set to2 master eth0')
    reported(lambda report: 'stalled' not in report.activities and settled(report))
    incidents = process.finish(stop=signal.SIGTERM)['incidents']
    assert {('stall', 'r2'), ('restore', 'r2')} <= {(i['action'], i['robot']) for i in incidents}
