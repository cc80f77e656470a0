"""The options of a live run. The command line, launch files and nodes all read this one table."""

import dataclasses
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from fence_patrol.errors import InputError
from fence_patrol.files import values
from fence_patrol.files.picture_size import PictureSize
from fence_patrol.model import checks
from fence_patrol.model.fleet import Fleet
from fence_patrol.modes import DEFAULT_MODE, MODES, Mode, mode_for
from fence_patrol.rules import load_rule


def _time(key: str, text: str) -> float:
    return checks.number(key, values.seconds(key, text), checks.SMALLEST)


def _speed(key: str, text: str) -> float:
    if text.strip().lower() == 'max':
        return math.inf
    try:
        return checks.number(key, values.number(key, text, 'x'), checks.SMALLEST)
    except InputError as error:
        raise InputError(f'{error}; or write max') from None


def _namespace(key: str, text: str) -> str:
    name = text.strip().strip('/')
    if '__' in name:
        raise InputError(f'{key} is {values.shown(text)}; ROS cannot use two underscores in a row')
    return '/' + checks.topic(key, name) if name else ''


def _port(key: str, text: str) -> int | None:
    if text.strip().isdecimal():
        return values.integer(key, text, 0, 65535)
    try:
        return 0 if values.switch(key, text) else None
    except InputError:
        raise InputError(
            f'{key} is {values.shown(text)}; write a port, or nothing after it'
        ) from None


def _text(_: str, text: str) -> str:
    return text


def _option(default: Any, read: Callable[[str, str], Any], meaning: str) -> Any:
    return field(default=default, metadata={'read': read, 'meaning': meaning})


@dataclass(frozen=True)
class Options:
    """None stands for no limit, or for the usual choice."""

    fleet: str = _option('default', _text, 'a fleet file, or the name of a bundled fleet')
    mode: Mode = _option(  # noqa: RUF009
        DEFAULT_MODE,
        lambda k, t: MODES[values.choice(k, t, MODES)],
        f'one of {", ".join(MODES)}; distributed is bouncing, centralized is Algorithm 1, '
        'delivery is the same timed to hand items on, and circling needs a closed fence; '
        "default: the fleet's mode, or else distributed",
    )
    speed: float = _option(
        1.0,
        _speed,
        'simulated seconds per real second, or max; not for physical robots; default: 1',
    )
    timing: str | None = _option(
        None,
        lambda k, t: values.choice(k, t, ('lockstep', 'realtime')),
        "lockstep: simulated time waits for each node's answer, so the result equals that of "
        'simulate; realtime: time goes on, and a robot stands until its node has answered; '
        'default: lockstep, but hardware is always realtime',
    )
    duration: float | None = _option(
        None, _time, 'end after this simulated time, as in 90 or 24h; default: no limit'
    )
    contacts: int | None = _option(
        None,
        lambda k, t: values.integer(k, t, 1, 10**15),
        'end after this many contacts, or at the duration if that comes first',
    )
    namespace: str = _option(
        '', _namespace, 'the ROS namespace of all nodes, so that several systems run side by side'
    )
    start: bool = _option(False, values.switch, 'let the bases move as soon as their check passes')
    rehearse: bool = _option(False, values.switch, 'drive simulated bases instead of real ones')
    wait: float = _option(30.0, _time, 'how long the nodes may take to show up; default: 30s')
    patience: float = _option(
        3.0, _time, 'how long a node may be silent before the run goes on without it; default: 3s'
    )
    warn_idleness: float | None = _option(
        None,
        _time,
        "the idleness above which /diagnostics reports WARN; default: the fleet's target_idleness",
    )
    error_idleness: float | None = _option(
        None, _time, 'the idleness above which /diagnostics reports ERROR; default: no limit'
    )
    events: str = _option(
        '',
        _text,
        'write each contact to this CSV file at full precision, as time,left,right,position; an '
        'end of the fence is named end, and the start is not a contact',
    )
    plot: str = _option(
        '',
        _text,
        'draw the run in this .png, .jpg, .svg or .pdf file, with a map if the fence is not '
        'straight; a .gif animates the first 30 periods, and .html is a page that plays the run',
    )
    plot_size: str = _option(
        '', _text, "the plot's size, as in 7x4 (inches) or 18x10cm; a width alone keeps the shape"
    )
    dpi: float | None = _option(None, values.number, "the plot's dots per inch")
    report: str = _option('', _text, "keep the monitor's latest report in this JSON file")
    monitor: bool = _option(True, values.switch, 'have the world wait for a monitor')
    clock: bool = _option(
        True, values.switch, 'publish /clock, unless another node does; default: true'
    )
    use_sim_time: bool = _option(
        False, values.switch, 'the bases are in a simulator: follow /clock'
    )
    robot: str = _option('', _text, 'the name of the robot that this computer is on')
    watch: bool = _option(False, values.switch, 'only measure robots that patrol on board')
    record: str = _option('', _text, 'record the run in this new folder, for replay and ros2 bag')
    web: int | None = _option(None, _port, 'serve a page on 127.0.0.1, on this port or a free one')
    summary: str = _option('', _text, 'write the summary to this JSON file')
    end_launch: bool = _option(
        True, values.switch, 'end the launch when its last patrol has ended'
    )
    gazebo: bool = _option(
        False, values.switch, 'start Gazebo, and drive its bases, not real ones'
    )
    gui: bool = _option(True, values.switch, "open Gazebo's window; default: true")
    rule: str = _option(
        '', _text, "bounce by this rule: a name, or FILE.py:Class; default: the fleet's rule"
    )
    dwell: float | None = _option(
        None, _time, 'also measure the detection of intruders who stay for this time'
    )
    mode_is_set: bool = field(default=False, compare=False)  # so the fleet's own does not count

    def __post_init__(self) -> None:
        PictureSize.of(self.plot_size, self.dpi)  # Refuse it before the run rather than after.

    @property
    def picture_size(self) -> PictureSize:
        """How large to draw the plot."""
        return PictureSize.of(self.plot_size, self.dpi)

    @classmethod
    def parse(cls, texts: Mapping[str, object]) -> 'Options':
        """Read options as they were typed. An empty one keeps its default."""
        given = {name: str(text) for name, text in texts.items() if text not in (None, '')}
        read = {n: _FIELDS[n].metadata['read'](n, text) for n, text in given.items()}
        return cls(**read, mode_is_set='mode' in read)

    def for_fleet(self, fleet: Fleet) -> 'Options':
        """These options with the fleet's own mode, unless they have a mode or a rule."""
        if self.mode_is_set or self.mode != DEFAULT_MODE or self.rule or not fleet.mode:
            return dataclasses.replace(self, mode=self.mode.for_fleet(fleet))
        return dataclasses.replace(self, mode=mode_for(fleet, None), mode_is_set=True)

    def texts(self, *names: str) -> dict[str, str]:
        """Those of the named options that are not at their defaults, as `parse` reads them."""
        changed = {n: getattr(self, n) for n in names if getattr(self, n) != _FIELDS[n].default}
        changed |= {'mode': self.mode} if self.mode_is_set and 'mode' in names else {}
        return {n: 'max' if value == math.inf else str(value) for n, value in changed.items()}

    def ruled(self, fleet: Fleet) -> Fleet:
        """The fleet with the rule that the options name, if any. That runs the rule's file."""
        if self.rule and self.mode.scheduled:
            raise InputError(f'robots follow a schedule in the mode {self.mode}; leave out rule')
        return dataclasses.replace(fleet, rule=load_rule(self.rule)) if self.rule else fleet

    def realtime(self, fleet: Fleet) -> bool:
        """Whether time goes on without waiting for answers."""
        return fleet.has_hardware or self.timing == 'realtime'


_FIELDS = {each.name: each for each in dataclasses.fields(Options)}

_STAGE = 'rehearse', 'gazebo', 'watch'
# The options that each node takes as parameters.
PARAMETERS = {
    'world': (
        *('fleet', 'mode', 'speed', 'timing', 'duration', 'contacts', 'start', *_STAGE),
        *('wait', 'patience', 'events', 'monitor', 'clock', 'rule'),
    ),
    'monitor': (
        *('plot_size', 'dpi'),
        *('fleet', 'mode', 'warn_idleness', 'error_idleness', 'plot', 'report', *_STAGE),
        *('record', 'web', 'rule', 'dwell'),
    ),
    'web': ('fleet', 'mode', 'web', 'rule', *_STAGE),
    'planner': ('fleet', 'mode'),
    'crew': ('fleet', 'mode', 'rule'),
    'driver': ('fleet', *_STAGE),
    'testbed': ('fleet', 'mode', 'speed', *_STAGE),
    'onboard': ('fleet', 'start', 'rule', *_STAGE),
    'watcher': ('fleet', 'duration', 'wait', 'patience', *_STAGE),
}


def meaning(name: str) -> str:
    """What an option does, for `--help`, a launch file and a node."""
    return str(_FIELDS[name].metadata['meaning'])
