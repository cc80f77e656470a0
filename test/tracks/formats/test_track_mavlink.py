"""The logs of autopilots."""

import random
from datetime import datetime, timezone

import pytest
from pytest import approx
from support.logs import NOON, dataflash, only, read, refusal, save, tlog

from fence_patrol.errors import InputError

pytest.importorskip('pymavlink')

WEEK, MILLIS = 2418, (4 * 24 + 12) * 3_600_000 + 18_000  # NOON, by the GPS


def gps(t, system=1, fix_type=3):
    return NOON + t, system, 'gps_raw_int', {'lat': -335_000_000, 'lon': t, 'fix_type': fix_type}


def estimate(t, system=1):
    return NOON + t, system, 'global_position_int', {'lat': 515_000_000, 'lon': 60_000_000}


@pytest.mark.parametrize(('version', 'signed'), [(1, False), (2, False), (2, True)])
def test_a_tlog_has_a_guard_for_each_vehicle(version, signed):
    rows = [
        gps(0, fix_type=1),
        gps(1),
        estimate(1.5),
        (NOON, 1, 'attitude', {}),
        gps(2, fix_type=2),
    ]
    rows += [estimate(3, 2), gps(3, 255), (NOON, 255, 'heartbeat', {'type': 6})]
    tracks, _ = read(save('yard.tlog', tlog(rows, version, signed)))
    assert list(tracks) == ['yard system 1', 'yard system 2']
    first, second = tracks.values()
    assert ((first.times - NOON).tolist(), first.no_fix) == ([1, 2], 1)
    assert (first.places[1].tolist(), second.places.tolist()) == ([-33.5, 2e-7], [[51.5, 6]])


def test_an_estimate_counts_only_while_the_gps_has_a_fix():
    rows = [gps(0), estimate(1), gps(2, fix_type=1), estimate(3), estimate(4), gps(5), estimate(6)]
    track, _ = only(tlog(rows), 'rover.tlog')
    assert (track.name, (track.times - NOON).tolist(), track.no_fix) == ('rover', [1, 6], 2)


@pytest.mark.parametrize('name', ['udpin:localhost', 'rover.elf'])
def test_a_name_like_an_address_or_a_program_is_only_a_file(name):
    assert only(tlog([gps(1)]), name)[0].times[0] == NOON + 1


def test_damage_to_a_tlog_costs_only_the_packets_in_it():
    data = bytearray(tlog(gps(t) for t in range(1, 11)))
    data[len(data) // 2 + 30] ^= 0xFF
    track, _ = only(bytes(data[:-3]), 'rover.tlog')
    assert (track.times - NOON).tolist() == [1, 2, 3, 4, 5, 7, 8, 9]
    assert 'no GPS_RAW_INT' in refusal(save('rover.tlog', tlog([(NOON, 1, 'attitude', {})])))


def test_an_ardupilot_log_gives_the_first_gps_in_utc():
    rows = [(0, 1, 0, 0, 0, 0), (0, 3, WEEK, MILLIS, 51.5, -6.07), (1, 3, WEEK, MILLIS, 52, 7)]
    rows += [(0, 1, WEEK, MILLIS + 200, 51.5, -6.07), (0, 6, WEEK, MILLIS + 400, 51.5, -6.07)]
    track, _ = only(dataflash(rows), 'rover.BIN')
    assert (track.times - NOON, track.no_fix) == (approx([0, 0.4], abs=1e-6), 2)
    assert track.places[0] == approx([51.5, -6.07], abs=1e-9)
    assert 'no GPS records' in refusal(save('rover.bin', dataflash([])))


def test_an_older_log_has_fewer_leap_seconds():
    track, _ = only(dataflash([(0, 3, 1900, 17_000, 51.5, 6)]), 'rover.bin')
    assert track.times[0] == datetime(2016, 6, 5, tzinfo=timezone.utc).timestamp()


def test_a_damaged_ardupilot_log_gives_what_is_left_or_a_message_and_prints_nothing(capfd):
    whole = dataflash([(0, 3, WEEK, MILLIS + 200 * n, 51.5, 6) for n in range(10)])
    draw, counts = random.Random(3), set()
    for _ in range(300):
        at = draw.randrange(len(whole))
        rest = draw.choice([b'', bytes(2) + whole[at + 2 :], draw.randbytes(2) + whole[at + 2 :]])
        try:
            counts.add(len(only(whole[:at] + rest, 'rover.bin')[0].times))
        except InputError as error:
            assert 'rover' in str(error)
    assert counts == set(range(1, 11)) and capfd.readouterr() == ('', '')
