"""Divide the fence among the robots, and give the idleness.

In the table, Range is the metres of fence that a robot can keep for each second of idleness. Phase
is when in each period it starts to patrol. In the mode centralized, all start at once.
"""

import argparse
from dataclasses import asdict

from fence_patrol.analysis.warning import warnings_for
from fence_patrol.cli import common
from fence_patrol.files import values
from fence_patrol.files.fleet_reader import files_of, load_fleet
from fence_patrol.files.output import outputs
from fence_patrol.hardware.safety.file_check import check_file
from fence_patrol.modes import MODES, longest_fence, mode_for
from fence_patrol.views.pictures import write_plan
from fence_patrol.views.text.advice import findings_lines
from fence_patrol.views.text.plans import plan_text
from fence_patrol.views.text.results import seconds

EPILOG = """
For real bases, the plan counts the time that they lose in braking, in turning and at corners, and
comes within about 10% of what they do. Give the mode that you will run: --mode distributed is the
partition that bouncing bases aim for, at their full speeds. The text calls this figure the planned
idleness, and the JSON optimal_idleness. The optimal idleness of simulate, analyze and run is for
ideal robots, which lose no such time. The plan also says what the check before the start will find
in the file, such as a corner that is too sharp, and how to mend it.

If a robot's two turnarounds take longer than a period, it gets no stretch and stands still, and
the plan names it. If that robot has a body, nobody patrols the fence under it, so the idleness
grows without limit. The plan then gives the idleness of the fleet without that robot.

On a closed fence, the plan compares the best partition with circling, and recommends one of them.

With zones, the mode centralized gives each robot its own stretch and period, so that the largest
ratio of an age to its target is least. The robots keep the order of the file; size finds the best
order. In the other modes, all robots share one period. No plan counts speed noise.
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_fleet(parser)
    text = f"the mode to plan for: {', '.join(MODES)}; default: the fleet's, or else centralized"
    parser.add_argument('--mode', help=text)
    text = 'also give the longest fence that the fleet can keep at this idleness, as in 10min'
    parser.add_argument('--idleness', metavar='T', help=text)
    text = 'draw three periods in this .png, .jpg, .svg or .pdf, or play twelve in .html or .gif'
    common.add_options(parser, 'plot', plot=text)


def main(given: argparse.Namespace) -> int:
    """Plan, and print the plan."""
    fleet = load_fleet(given.fleet)
    asked = None if given.mode is None else values.choice('mode', given.mode, MODES)
    mode = mode_for(fleet, asked or (None if fleet.mode else 'centralized'))
    asked = asked or fleet.mode
    if not mode.scheduled:
        common.warn(['bouncing robots have no schedule; this is the partition that they aim for'])
    result = mode.plan(fleet)
    data, text = asdict(result), plan_text(fleet, result)
    if given.idleness is not None:
        idleness = values.seconds('idleness', given.idleness)
        held = {m: longest_fence(fleet, idleness, m) for m in (result.recommended, mode.name)}
        data['longest_fence'] = held[mode.name]
        data['recommended_longest_fence'] = advised = held[result.recommended]
        differs = held[mode.name] != advised
        text += (
            f'\nAt an idleness of {seconds(idleness)}, this fleet holds {advised:.6g} m of fence '
            f'in the mode {result.recommended if differs else mode}'
        )
        text += f', and {held[mode.name]:.6g} m in the mode {mode}.' if differs and asked else '.'
        text += ' That is without zones.' * bool(fleet.zones)
    findings = check_file(fleet)
    data, text = data | findings.to_dict(), '\n'.join([text, *findings_lines(findings)])
    size = common.picture_size(given, given.plot)
    with outputs(given.plot, spare=files_of(given.fleet, fleet)) as (plot,):
        if given.json or not result.in_the_way:  # The text says that itself.
            common.warn(warnings_for(fleet, mode))
        common.show(given, data, text)
        if plot:
            with plot.writing() as draft:
                write_plan(fleet, result, draft, given.fleet, size)
    return 0
