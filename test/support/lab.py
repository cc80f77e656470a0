"""Start bases on the testbed, spoil what they sense, and judge them by their true positions."""

from support.rig import BaseRig


def started(fleet, spoil=None, **options):
    rig = BaseRig(fleet, start=True, **options)
    rig.spoil = spoil or rig.spoil
    rig.run_until(lambda: rig.session.phase == 'running', 2)
    return rig


def of(robot, key, how):
    return lambda r, k, reading: how(reading) if (r, k) == (robot, key) else reading


def assert_sound(rig, within=0.15):
    assert (rig.session.phase, rig.session.reason, rig.testbed.collisions) == ('running', '', 0)
    assert rig.truth.off_line < within


def assert_halts(rig, words, seconds=0.5):
    """All bases are told to stop within this time, and stay so."""
    rig.run_until(rig.stopped, seconds)
    rig.run_until(lambda: rig.session.phase == 'halted', 0.1)
    for _ in range(50):
        rig.step()
        assert rig.stopped()
    assert words in rig.session.reason
