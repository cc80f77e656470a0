"""An analysis and a tuning as a few plain sentences."""

from collections import Counter
from collections.abc import Iterator

from fence_patrol.analysis.creep_trial import creeping
from fence_patrol.analysis.outlook import Outlook, outlook_for
from fence_patrol.analysis.recurrence import Recurrence
from fence_patrol.analysis.tuning import Tuning
from fence_patrol.analysis.verdict import Analysis, starts_settled
from fence_patrol.hardware.safety.file_check import Findings, check_file
from fence_patrol.model.checks import counted, listed
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.partition import optimal_partition
from fence_patrol.model.times import time_text
from fence_patrol.modes import DEFAULT_MODE
from fence_patrol.monitor.batteries import spares_notes
from fence_patrol.planner import orbit
from fence_patrol.planner.planning import obstruction_text
from fence_patrol.views.text.outlook import mode_advice, outlook_lines
from fence_patrol.views.text.plans import bases_lines
from fence_patrol.views.text.results import cut_name, seconds, table

_HEADLINES = {
    'converges': 'This fleet settles on',
    'does_not_converge': 'This fleet does not settle on',
    'jams': 'This fleet jams before it reaches',
    'unknown': 'It is not known whether this fleet settles on',
}
_HOPEFUL = 'converges', 'unknown'
_SLOW = 50  # rounds
_TESTS = {'certificate': 'the certificate', 'algorithm_4': 'Algorithm 4'}


def analysis_text(
    fleet: Fleet,
    analysis: Analysis,
    findings: Findings | None = None,
    with_creep: Analysis | None = None,
    outlook: Outlook | None = None,
) -> str:
    """The verdict, what it rests on, and what to do. `with_creep` is as from `try_creep`."""
    findings = findings or check_file(fleet)
    outlook = outlook or outlook_for(fleet, DEFAULT_MODE, analysis)
    mode, bouncing = outlook.mode, list(_bouncing(fleet, analysis))
    lead = outlook_lines(fleet, outlook) if mode.scheduled or outlook.target else []
    if outlook.meets_target and not (mode.scheduled or analysis.starts_settled):
        lead.append(
            'Until the robots have settled they may miss it; simulate shows whether they do.'
        )
    notes = [*bases_lines(fleet, mode), *findings_lines(findings)]
    advice = f'Advice: {_advice(fleet, analysis, with_creep, outlook)}.'
    if findings.problems:
        advice = 'Advice: mend the fleet file as said above, and analyze again.'
    if mode.scheduled:
        instead = f'If the robots bounce instead, in the mode {DEFAULT_MODE}:'
        missed = 'That cannot meet the target.'
        bouncing += [missed] * (not outlook.allows(outlook.planned.get(DEFAULT_MODE)))
        return '\n'.join([*lead, *notes, advice, '', instead, *bouncing])
    turning = 'The robots turn at the first point. For circling, see fence-patrol plan.'
    return '\n'.join([*lead, *bouncing, *notes, advice, *[turning] * fleet.fence.closed])


def _bouncing(fleet: Fleet, analysis: Analysis) -> Iterator[str]:
    if analysis.in_the_way:
        yield from _obstructed(fleet, analysis)
        return
    reference = DEFAULT_MODE.reference(fleet)
    best = 'optimal' if reference == 'optimum' else f"{reference}'s"
    idleness = f'the {best} idleness, {seconds(analysis.optimal_idleness)}'
    yield f'{_HEADLINES[analysis.verdict]} {idleness}.'
    yield from _grounds(fleet, analysis, reference)


def findings_lines(findings: Findings) -> list[str]:
    """What the check before the start will say of a fleet with bases."""
    lines = [f'Note: {notice}.' for notice in findings.notices]
    if findings.problems:
        lines.append('The check before the start will refuse to drive these bases:')
    return lines + [f'- {problem}.' for problem in findings.problems]


def _obstructed(fleet: Fleet, analysis: Analysis) -> Iterator[str]:
    yield 'This fleet has no optimal partition to settle on.'
    yield f'{obstruction_text(fleet)}.'
    if analysis.jam:
        yield f'When they bounce, {analysis.jam.text}.'
    else:
        yield f'Bouncing has a simulated idleness of {seconds(analysis.simulated_idleness)}.'


def _evidence(fleet: Fleet, analysis: Analysis) -> Iterator[str]:
    if not analysis.oblivious:
        source = 'this verdict comes from a simulation of this start, and is no proof'
        yield f'Under the rule {analysis.rule}, {source}.'
        return
    kind = 'strongly ' * analysis.strongly_monotone + 'not ' * (not analysis.monotone) + 'monotone'
    radius = analysis.spectral_radius
    rate = '' if radius is None else f'spectral radius {radius:.6g}, '
    if analysis.stable is None:
        yield f'It is {kind}. Whether errors in its meeting points shrink could not be decided.'
    else:
        shrink, test = 'do not ' * (not analysis.stable), _TESTS[str(analysis.stable_by)]
        yield f'It is {kind}. Errors in its meeting points {shrink}shrink ({rate}by {test}).'
    if analysis.evidence == 'proof':
        yield 'No robot can catch up with another, so this verdict is proven.'
    else:
        yield f'The verdict rests on a simulation of this start: {_doubt(fleet, analysis)}.'


def _grounds(fleet: Fleet, analysis: Analysis, reference: str) -> Iterator[str]:
    yield from _evidence(fleet, analysis)
    if analysis.oblivious and (catch_up := analysis.first_catch_up):
        who = f'{catch_up.left} and {catch_up.right}'
        where = f'{seconds(catch_up.time)}, {catch_up.position:.6g} m along the fence'
        yield f'One robot catches up with another: first {who}, at {where}.'
    if analysis.jam:
        yield f'Then {analysis.jam.text}.'
    elif analysis.simulated_idleness and analysis.optimal_idleness:
        ratio = analysis.simulated_idleness / analysis.optimal_idleness
        after = seconds(analysis.simulated_seconds)
        locked = f'it repeats itself every {seconds(analysis.cycle)}, and ' * bool(analysis.cycle)
        outcome = f'its idleness is {ratio:.4f} times the {reference}'
        yield f'After a simulated {after} {locked}{outcome}.'
    yield from _settling(analysis, reference)
    if fleet != fleet.undisturbed():
        on_batteries = any(robot.endurance for robot in fleet.robots)
        causes = listed(['Incidents', 'disturbances', *['batteries'] * on_batteries])
        yield f'{causes} are left out here; simulate shows their effect.'


def _doubt(fleet: Fleet, analysis: Analysis) -> str:
    if any(robot.turnaround for robot in fleet.robots):
        return 'the proof does not cover turnarounds'
    if analysis.verdict == 'converges' and not analysis.stable:
        return 'the robots start with no error, so there is none to shrink'
    return 'the proof does not hold if one robot can catch up with another'


def _settling(analysis: Analysis, reference: str) -> Iterator[str]:
    if analysis.starts_settled and analysis.verdict == 'converges':
        state = 'optimal' if reference == 'optimum' else 'settled'
        yield f'It starts settled, so it is {state} from the first period.'
    elif analysis.rounds:
        near = f'within {analysis.within:.3g} m of the {cut_name(reference)}s'
        rounds, time = counted(analysis.rounds, 'round'), time_text(analysis.seconds or 0, ',.0f')
        yield f'Its meeting points come {near} in about {rounds}, or {time}.'


def _advice(
    fleet: Fleet, analysis: Analysis, with_creep: Analysis | None, outlook: Outlook
) -> str:
    mode, planned = outlook.mode, outlook.planned.get(outlook.mode)
    if planned is None and (blockers := mode.plan(fleet).in_the_way or analysis.in_the_way):
        return f'leave out {listed(blockers)}, and analyze again'
    if not outlook.allows(planned):
        return mode_advice(fleet, outlook, DEFAULT_MODE if analysis.holds else None)
    if outlook.target and (mode.scheduled or analysis.holds) and spares_notes(fleet):
        return 'add those spares, and analyze again'
    if mode.scheduled:
        events = '; simulate shows what its incidents cost' * bool(fleet.incidents)
        return f'run it as it is{events}'
    if analysis.holds:
        if not analysis.starts_settled and _placing_helps(fleet, analysis):
            return 'that is slow; fence-patrol tune --place makes it start settled'
        how = 'as it is' if analysis.oblivious else f'with the rule {analysis.rule}'
        caveat = ', and analyze again if you change the start' * (analysis.evidence != 'proof')
        return f'run it {how}{caveat}'
    fragile = 'any disturbance would unsettle it, so ' if analysis.verdict == 'converges' else ''
    remedies = _remedies(fleet, analysis, with_creep, outlook)
    return '.\n- '.join([f'{fragile}do one of these', *remedies])


def _remedies(
    fleet: Fleet, analysis: Analysis, with_creep: Analysis | None, outlook: Outlook
) -> Iterator[str]:
    """The best first, each with what it costs."""
    if creeping(fleet) != fleet and (not with_creep or with_creep.verdict in _HOPEFUL):
        change = 'Set rule: creep' + ', with no creep_speed' * bool(fleet.creep_speed)
        shown = 'Check it with --rule creep'
        if with_creep and with_creep.seconds:
            shown = f'In a simulation it then settled in about {with_creep.seconds:,.0f} s'
        elif with_creep and not with_creep.holds:
            shown = 'A simulation was too short to tell whether it then settles'
        yield f'{change}. It costs no idleness, but each robot needs an odometer.\n  {shown}'
    if analysis.oblivious and outlook.allows(1.05 * outlook.planned.get(DEFAULT_MODE, 0.0)):
        yield (
            'Let fence-patrol tune reorder or slow the robots. They need nothing new,\n'
            '  but it costs up to 5% more idleness'
        )
    if analysis.jam and fleet.rule == 'reverse':
        yield 'Try rule: retreat, which needs nothing new but may not settle either'
    if analysis.stable is not False:
        yield 'Give the robots other starts'
    if mode := outlook.schedule:
        yield f'Use --mode {mode}. Each robot then needs a clock, a position and a radio'


def _placing_helps(fleet: Fleet, analysis: Analysis) -> bool:
    """Whether it is slow to settle, and `tune --place` would make it start settled."""
    # A fleet too large for a prediction needs at least a round for each robot.
    slow = (len(fleet.robots) if analysis.rounds is None else analysis.rounds) > _SLOW
    return slow and all(optimal_partition(fleet).strokes) and starts_settled(orbit.placed(fleet))


def recurrence_text(recurrence: Recurrence) -> str:
    """The matrices and the characteristic polynomial."""
    blocks = [
        f'{name} =\n' + table([f'{value + 0.0:.6g}' for value in row] for row in matrix.tolist())
        for name, matrix in zip('AB', recurrence.matrices())
    ]
    numbers = recurrence.polynomial()
    terms = (str(each) if each.denominator < 10**6 else f'{float(each):.9g}' for each in numbers)
    return '\n\n'.join([*blocks, 'Polynomial, constant term first: ' + ', '.join(terms)])


def tuning_text(before: Fleet, tuning: Tuning, placed: bool = False) -> str:
    """What changed, what it costs, and how soon the result settles."""
    after, analysis = tuning.fleet, tuning.analysis
    old = {robot.name: robot for robot in before.robots}
    lines = ['This fleet settles as it is, so nothing was changed.'] if after == before else []
    if after.names != before.names:
        lines.append(f'New order, left to right: {listed(after.names)}.')
    rows = [
        (robot.name, key, ' -> '.join(_value(getattr(r, key)) for r in (old[robot.name], robot)))
        for robot in after.robots
        for key in ('patrol_speed', 'walk_speed', 'start', 'start_state')
        if getattr(robot, key) != getattr(old[robot.name], key)
    ]
    if placed and not after.fence.is_straight:
        poses = zip(after.names, map(after.fence.geometry.pose, after.starts()))
        rows += [(name, 'in the map', f'x {at.x:.3f}, y {at.y:.3f}') for name, at in poses]
    if len(rows) > 40:
        changed = Counter(key for _, key, _ in rows)
        speeds, starts = changed['patrol_speed'] + changed['walk_speed'], changed['start']
        lowered = counted(speeds, 'speed was', 'speeds were')
        lines.append(f'{lowered} lowered, and {counted(starts, "start")} changed.')
    elif rows:
        lines.append(table(rows))
    cost = f'{max(tuning.cost, 0.0):.2%} more idleness, now {seconds(analysis.optimal_idleness)}'
    radius = analysis.spectral_radius
    rate = '' if radius is None else f' Spectral radius: {radius:.4f}.'
    lines.append(f'Cost: {cost}.{rate} Evidence: {analysis.evidence}.')
    lines += _settling(analysis, DEFAULT_MODE.reference(after))
    if not (placed or analysis.starts_settled) and _placing_helps(after, analysis):
        lines.append('With --place it would start settled.')
    return '\n'.join(lines)


def _value(value: float | str | None) -> str:
    return f'{value:.6g}' if isinstance(value, float) else value or 'none'
