"""Say whether a fleet settles, and whether it meets its target.

Not every fleet finds its optimum by bouncing. This says whether yours will, on what evidence, and
how long it takes. It can prove its verdict for the rules reverse and retreat. For any other rule,
it can only simulate the fleet's own start.
"""

import argparse

from fence_patrol.analysis.creep_trial import try_creep
from fence_patrol.analysis.outlook import outlook_for
from fence_patrol.analysis.recurrence import Recurrence
from fence_patrol.analysis.verdict import analyze
from fence_patrol.cli import common
from fence_patrol.errors import InputError
from fence_patrol.files import values
from fence_patrol.files.fleet_reader import files_of, load_fleet
from fence_patrol.files.output import outputs
from fence_patrol.hardware.safety.file_check import check_file
from fence_patrol.options import Options
from fence_patrol.simulation import external_warnings
from fence_patrol.views.plots import analysis_plot, figure
from fence_patrol.views.text.advice import analysis_text, recurrence_text
from fence_patrol.views.text.progress import progress

EPILOG = """
If the file has a scheduled mode or a target_idleness, analyze first says what idleness that mode
holds. That figure counts speed noise under a schedule, but neither the start nor incidents. It
never advises a mode that misses the target. With zones, it names those that are missed, the mode
that would hold them, and how many such robots that would take.

For a fleet with bases, it also says what the check before the start will find in the file, such as
a corner that is too sharp, and how to mend it.
"""
_MATRICES_UP_TO = 40  # robots


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_fleet(parser)
    text = (
        'the fleet counts as settled once its robots meet within this many metres of the optimal '
        'cuts; default: a thousandth of the fence'
    )
    parser.add_argument('--within', metavar='M', help=text)
    text = (
        'also print the matrices A and B of the recurrence, and its polynomial, for up to '
        f'{_MATRICES_UP_TO} robots'
    )
    parser.add_argument('--matrices', action='store_true', help=text)
    plot = f'draw the eigenvalues, and the predicted and simulated error, {common.STILL_PICTURE}'
    common.add_options(parser, 'rule plot', plot=plot)


def main(given: argparse.Namespace) -> int:
    """Analyze, and print the verdict."""
    options = Options.parse({'rule': given.rule})
    fleet = options.ruled(load_fleet(given.fleet))
    mode = options.for_fleet(fleet).mode
    within = None if given.within is None else values.number('within', given.within, 'm')
    small = len(fleet.robots) <= _MATRICES_UP_TO
    if given.matrices and not small:
        raise InputError(f'matrices are printed for up to {_MATRICES_UP_TO} robots')
    size = common.picture_size(given, given.plot)
    if given.plot:
        analysis_plot.check_size(fleet)
    with outputs(given.plot, spare=files_of(given.fleet, fleet)) as (plot,):
        common.warn(external_warnings(fleet))
        with progress('analyzing') as update:
            analysis = analyze(fleet, within, progress=update)
            with_creep = try_creep(fleet, analysis)
        findings, outlook = check_file(fleet), outlook_for(fleet, mode, analysis)
        data = analysis.to_dict() | outlook.to_dict(fleet) | findings.to_dict()
        text = analysis_text(fleet, analysis, findings, with_creep, outlook)
        data.update(matrices=None, polynomial=None, with_creep=with_creep and with_creep.to_dict())
        if small:
            recurrence = Recurrence(fleet)
            data['matrices'] = dict(zip('AB', (each.tolist() for each in recurrence.matrices())))
            data['polynomial'] = [float(each) for each in recurrence.polynomial()]
            text = f'{recurrence_text(recurrence)}\n\n{text}' if given.matrices else text
        common.show(given, data, text)
        if plot:
            with plot.writing() as draft:
                figure.save(analysis_plot.analysis_figure(fleet, analysis, size), draft)
    return 0
