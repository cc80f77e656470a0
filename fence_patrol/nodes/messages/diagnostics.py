"""The monitor's report as diagnostic messages."""

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node

from fence_patrol.model.fleet import Fleet
from fence_patrol.model.status import FAILED, HALTED
from fence_patrol.model.summary import Summary
from fence_patrol.monitor.report import Report


def source(node: Node) -> str:
    """A node's name for its statuses. An aggregator's rules match none with a leading slash."""
    return str(node.get_fully_qualified_name()).lstrip('/')


def diagnose(report: Report, fleet: Fleet, source: str) -> DiagnosticArray:
    """One status for the idleness and one for the run."""
    summary, miss = report.summary, report.summary.target_missed
    idleness = _status(
        f'{source}: idleness',
        report.level,
        report.message,
        target_met=summary.target_met,
        target_idleness=summary.target_idleness,
        missed_at=miss.time if miss else None,
        missed_position=miss.position if miss else None,
        idleness=summary.idleness,
        optimal_idleness=summary.optimal_idleness,
        ratio=summary.ratio,
        position=report.position,
    )
    stalled = [name for name, does in zip(fleet.names, report.activities) if does == 'stalled']
    level = 'WARN' if stalled or report.phase == HALTED else 'OK'
    parts = [report.phase, report.reason, *(f'{name} is stalled' for name in stalled)]
    run = _status(
        f'{source}: run',
        'ERROR' if report.phase == FAILED or summary.fault else level,
        '; '.join(filter(None, parts)),
        time=summary.duration,
        contacts=summary.contacts,
    )
    return DiagnosticArray(status=[idleness, run])


def one_status(node: Node, what: str, level: str, message: str) -> DiagnosticArray:
    """A node's only status."""
    array = DiagnosticArray(status=[_status(f'{source(node)}: {what}', level, message)])
    array.header.stamp = node.get_clock().now().to_msg()
    return array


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


def _status(name: str, level: str, message: str, **figures: float | None) -> DiagnosticStatus:
    return DiagnosticStatus(
        name=name,
        level=getattr(DiagnosticStatus, level),
        message=message,
        hardware_id='fence',
        values=[KeyValue(key=k, value=repr(v)) for k, v in figures.items() if v is not None],
    )
