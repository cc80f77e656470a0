"""Print the optimal partition and schedule, or the longest fence for a given idleness."""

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


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_fleet(parser)
    parser.add_argument('--mode', help=', '.join(MODES) + "; default: the file's, or centralized")
    text = 'also give the longest fence for this idleness'
    parser.add_argument('--idleness', metavar='T', help=text)
    text = 'draw the schedule, or play it in .html or .gif'
    parser.add_argument('--plot', metavar='F', help=text)
    common.add_options(parser, 'plot_size dpi')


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
