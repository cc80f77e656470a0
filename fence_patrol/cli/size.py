"""Find the fewest robots that hold a target idleness.

It gives the robots on the fence, their spares and the best mode. The file's robots are the kinds
on offer. A kind's count is the most of that kind that may be on the fence, and its spares come on
top.
"""

import argparse

from fence_patrol.analysis.sizing import size_site
from fence_patrol.cli import common
from fence_patrol.files import values
from fence_patrol.files.fleet_reader import files_of, load_inventory
from fence_patrol.files.fleet_writer import fleet_text
from fence_patrol.files.output import outputs
from fence_patrol.hardware.safety.file_check import check_file
from fence_patrol.modes import MODES
from fence_patrol.views.text.advice import findings_lines
from fence_patrol.views.text.sizing import sizing_text

EPILOG = """
Of the choices with the fewest robots on the fence, size takes the one with the fewest spares, and
then the lowest idleness. A fast kind that charges for long can need more robots in all than a slow
one. The last line then shows the choice that --fewest-in-all would take.

It counts bodies, turnarounds and speed noise. For robots with a hardware block, it also counts the
time lost in braking and at corners. It ignores the file's incidents, and simulates its answer
before it gives it.

It chooses among the schedules, since bouncing robots can miss a target while they settle. With
--mode distributed, which robots on board need, it therefore gives each robot a settled start. It
also puts the rule creep in place of the paper's rules, under which identical robots do not stay
settled.

It searches all mixes of the kinds, up to a limit on effort. Only dozens of kinds, hundreds of
robots or many corners reach that limit, and the answer is then the best that was found. If the
target is out of reach, the error names one that can be met. Above 2,000 robots, that figure is
computed without a simulation.

With zones, it also chooses which kind goes where, and writes a start for each robot to keep that
order. A zone's cost is the number of robots that could go if the zone had the target of the rest.
If more than 20 zones are stricter than the rest, it finds the cost of only the five that ask for
the most patrol. Above 30 robots of several kinds, it tries adding and losing a robot at only some
places.
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_fleet(parser)
    text = "the target outside the zones, as in 10min; default: the file's target_idleness"
    parser.add_argument('--idleness', metavar='T', help=text)
    text = 'find the fewest robots including spares, even if more are then on the fence'
    parser.add_argument('--fewest-in-all', action='store_true', help=text)
    text = f'size for this mode alone: {", ".join(MODES)}; default: the best schedule'
    parser.add_argument('--mode', help=text)
    text = 'write the fleet to this file, with its mode and target_idleness'
    parser.add_argument('-o', '--output', metavar='F.yaml', help=text)


def main(given: argparse.Namespace) -> int:
    """Size the fleet, write its file, and print what it holds."""
    target = None if given.idleness is None else values.seconds('idleness', given.idleness)
    mode = None if given.mode is None else values.choice('mode', given.mode, MODES)
    site, robots = load_inventory(given.fleet)
    with outputs(given.output, spare=files_of(given.fleet, site)) as (output,):
        sizing = size_site(site, robots, target, given.fewest_in_all, mode)
        if output:
            output.write_text(fleet_text(sizing.fleet, output.path))
        findings = check_file(sizing.fleet)
        data = {**sizing.to_dict(), 'output': given.output, **findings.to_dict()}
        common.show(given, data, '\n'.join([sizing_text(sizing), *findings_lines(findings)]))
    return 0
