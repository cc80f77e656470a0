"""Find the fewest robots that hold a target idleness, with their spares and the best mode."""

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


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_fleet(parser)
    text = "the target outside the zones, as in 10min; default: the file's own"
    parser.add_argument('--idleness', metavar='T', help=text)
    text = 'the fewest robots including spares; default: the fewest on the fence'
    parser.add_argument('--fewest-in-all', action='store_true', help=text)
    parser.add_argument('--mode', help=', '.join(MODES) + '; default: the best schedule')
    parser.add_argument('-o', '--output', metavar='F.yaml', help='write the fleet to this file')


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
