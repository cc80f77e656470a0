"""Measure a recorded run again, from its motion."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from fence_patrol.errors import InputError
from fence_patrol.files.recording.label import Label
from fence_patrol.files.recording.reader import Bag
from fence_patrol.model.status import Status
from fence_patrol.model.summary import RehearsalReport, Summary
from fence_patrol.model.times import time_text
from fence_patrol.modes import mode_for
from fence_patrol.monitor.joints import JointReader
from fence_patrol.monitor.observer import StateObserver
from fence_patrol.monitor.report import make_report
from fence_patrol.monitor.traces.history import History
from fence_patrol.options import Options

_STATES_A_READING = 500
_LAST_STATE = 1e-6  # seconds by which the last state may be before the end of the run


def replay(
    bag: Bag,
    run: Label,
    namespace: str | None,
    history: History | None,
    progress: Callable[[float], None],
) -> Summary:
    """Feed a bag to the monitor's own code. As live, only what motion cannot show is believed."""
    joints, status = JointReader(run.fleet), Status()
    observer, truth, chosen = None, None, namespace
    for count, (space, topic, message) in enumerate(bag.messages()):
        chosen = space if chosen is None else chosen
        if space != chosen:
            if namespace is None:
                both = ' and '.join(each or '/' for each in (chosen, space))
                raise InputError(f'{bag.path} has patrols in {both}; choose one with --namespace')
        elif topic == 'fence/status':
            status = Status.from_json(message.data) or status
            if history:
                history.add_status(status)
        elif topic == 'testbed/truth':
            truth = RehearsalReport.from_json(message.data) or truth
        elif (state := joints.read(message)) is None or _off_the_fence(state.positions, run):
            raise InputError(f'{bag.path} is of another fleet: its robots do not fit this one')
        elif observer is None:
            mode = mode_for(run.fleet, run.mode)
            observer = StateObserver(run.fleet, state, history, mode, run.dwell)
        else:
            observer.see(state)
        if observer and not count % _STATES_A_READING:
            observer.meter.read(observer.state.time)  # Shows when a late start has been made up.
            progress(bag.done)
    if observer is None:
        raise InputError(_not_a_patrol(bag, namespace))
    lost = 'the recording is cut off' * _ends_early(bag, observer, status)
    lost = lost or 'a part of the recording is lost' * (not bag.whole)
    summary = make_report(observer, status, Options(), truth, lost).summary
    return replace(summary, notes=(*summary.notes, *_flaws(bag, observer, status)))


def check_is_a_patrol(bag: Bag) -> None:
    """Refuse a bag of something else."""
    if not any(topic == 'fence/state' for _, topic, _ in bag.messages()):
        raise InputError(_not_a_patrol(bag, None))


def _off_the_fence(positions: Sequence[float], run: Label) -> bool:
    return not run.fleet.has_hardware and max(positions) > 1.001 * run.fleet.fence.length


def _not_a_patrol(bag: Bag, namespace: str | None) -> str:
    if bag.broken and not bag.topics:
        return f'{bag.path} is damaged, or was cut off before its first message'
    found = ', '.join(sorted(bag.topics)[:8]) or 'none'
    wanted = f'{namespace or ""}/fence/state'
    if bag.broken or bag.flaws():
        return (
            f'{bag.path} is incomplete, and what can be read has nothing on {wanted}. Its topics: '
            f'{found}. {" ".join(bag.flaws())}'
        ).strip()
    return f'{bag.path} is not a bag of a patrol: it has nothing on {wanted}. Its topics: {found}'


def _ends_early(bag: Bag, observer: StateObserver, status: Status) -> bool:
    return bag.cut_off or not status.over or observer.state.time < status.time - _LAST_STATE


def _flaws(bag: Bag, observer: StateObserver, status: Status) -> list[str]:
    notes = []
    if observer.misses:
        gaps = 'a gap' if observer.misses == 1 else f'{observer.misses:,} gaps'
        notes.append(f'The recording has {gaps}; the figures are of what follows the last.')
    if _ends_early(bag, observer, status):
        notes.append(
            f'The recording is cut off at {time_text(observer.state.time)}; the figures end there.'
        )
    notes += bag.flaws()
    if status == Status():
        notes.append('It has no fence/status, so its contacts are not counted.')
    return notes
