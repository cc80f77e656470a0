"""The parsers of the command line."""

from fence_patrol.cli.main import make_parser


def command_parsers():
    """Each command's own parser, by its name."""
    return next(each.choices for each in make_parser()._actions if each.metavar == 'COMMAND')
