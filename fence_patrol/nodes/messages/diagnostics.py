"""The monitor's report, and the status of a robot on board, as diagnostic messages."""

import contextlib

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from rclpy.node import Node

from fence_patrol.hardware.onboard.onboard_status import FAULT, STATES, OnboardStatus
from fence_patrol.hardware.sensing.battery_monitor import low_text
from fence_patrol.model.checks import finite
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.hardware import Hardware
from fence_patrol.model.status import FAILED, HALTED
from fence_patrol.model.summary import Summary, ZoneMiss
from fence_patrol.monitor.report import Report
from fence_patrol.monitor.target_text import zone_line
from fence_patrol.nodes.messages.hardware import read_values, write_values


def source(node: Node) -> str:
    """A node's name for its statuses. An aggregator's rules match none with a leading slash."""
    return str(node.get_fully_qualified_name()).lstrip('/')


def diagnose(report: Report, fleet: Fleet, source: str) -> DiagnosticArray:
    """A status for the idleness, for the run, and for each base that has a battery topic."""
    summary = report.summary
    stalled = [name for name, does in zip(fleet.names, report.activities) if does == 'stalled']
    held = {name: f'{name} is stalled' for name in stalled}
    held |= {base.name: base.hold_text for base in report.bases if base.released}
    level = 'WARN' if held or report.phase == HALTED else 'OK'
    parts = [report.phase, report.reason, *held.values()]
    run = _status(
        f'{source}: run',
        'ERROR' if report.phase == FAILED or summary.fault else level,
        '; '.join(filter(None, parts)),
        time=summary.duration,
        contacts=summary.contacts,
    )
    charges = {base.name: base.charge for base in report.bases}
    batteries = [
        battery(f'{source}: {robot.name} battery', robot.hardware, charges.get(robot.name))
        for robot in fleet.robots
        if robot.hardware and robot.hardware.battery
    ]
    return DiagnosticArray(status=[_idleness(report, source), run, *batteries])


def diagnose_audit(report: Report, source: str) -> DiagnosticArray:
    """The same two for a live audit, whose run is a warning while a guard is silent."""
    words = '; '.join(filter(None, [report.phase, report.reason]))
    level = 'WARN' if report.reason else 'OK'
    run = _status(f'{source}: run', level, words, time=report.summary.duration)
    return DiagnosticArray(status=[_idleness(report, source), run])


def _idleness(report: Report, source: str) -> DiagnosticStatus:
    summary, miss = report.summary, report.summary.target_missed
    return _status(
        f'{source}: idleness',
        report.level,
        report.message,
        target_met=summary.target_met,
        target_idleness=summary.target_idleness,
        target_ratio=summary.target_ratio,
        missed_zone=miss.zone if isinstance(miss, ZoneMiss) else None,
        missed_at=miss.time if miss else None,
        missed_position=miss.position if miss else None,
        idleness=summary.idleness,
        optimal_idleness=summary.optimal_idleness,
        ratio=summary.ratio,
        position=report.position,
        **{f'zone {zone.name}': zone_line(zone) for zone in summary.zones},
    )


def battery(name: str, base: Hardware, charge: float | None) -> DiagnosticStatus:
    """A base's charge. An unknown one is a warning only if a release depends on it."""
    if charge is None:
        level = 'WARN' if base.release_below else 'OK'
        return _status(name, level, f'its charge on {base.battery} is not known')
    if charge < (base.release_below or 0.0):
        return _status(name, 'WARN', low_text(charge, base.release_below), charge=charge)
    return _status(name, 'OK', f'its charge is {charge:.0%}', charge=charge)


def on_board(
    node: Node, patrol: OnboardStatus, base: Hardware, charge: float | None
) -> DiagnosticArray:
    """The status of a robot's patrol on board, and its charge."""
    statuses = [_status(f'{source(node)}: patrol', patrol.level, patrol.text, **patrol._asdict())]
    if base.battery:
        statuses.append(battery(f'{source(node)}: battery', base, charge))
    array = DiagnosticArray(status=statuses)
    array.header.stamp = node.get_clock().now().to_msg()
    return array


def read_on_board(status: DiagnosticStatus) -> OnboardStatus:
    """Read back the patrol's status. A robot that runs an older release sends only its text."""
    values, text = read_values(status), status.message
    if values.get('state') in STATES:
        return OnboardStatus(values['state'], values.get('detail', ''))
    fitting = (state for state, start in STATES.items() if f'{text}; '.startswith(start))
    state = max(fitting, key=lambda each: len(STATES[each]), default=None)
    return OnboardStatus(state or FAULT, text[len(STATES[state]) :] if state else text)


def read_charge(status: DiagnosticStatus) -> float | None:
    """Read back the charge that `battery` wrote."""
    with contextlib.suppress(KeyError, ValueError):
        return finite(float(read_values(status)['charge']))
    return None


def deliveries(summary: Summary) -> DiagnosticStatus:
    """The delivery figures that are known so far."""
    return _status(
        'deliveries',
        'OK',
        '',
        count=summary.deliveries,
        interval=summary.delivery_interval,
        jitter=summary.delivery_jitter,
        transit_time=summary.transit_time,
    )


def _status(name: str, level: str, message: str, **values: float | str | None) -> DiagnosticStatus:
    return DiagnosticStatus(
        name=name,
        level=getattr(DiagnosticStatus, level),
        message=message,
        hardware_id='fence',
        values=write_values(values),
    )
