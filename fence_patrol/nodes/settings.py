"""The options and the fleet of a node that takes a fleet file."""

from rclpy.node import Node

from fence_patrol.files.fleet_reader import load_fleet
from fence_patrol.hardware.rehearsal import rehearsed
from fence_patrol.model.fleet import Fleet
from fence_patrol.nodes.parameters import parameter
from fence_patrol.options import PARAMETERS, Options, meaning


def settings(node: Node, kind: str) -> tuple[Options, Fleet]:
    """Declare, read and check the parameters of this kind of node."""
    options = Options.parse({n: parameter(node, n, meaning(n), '') for n in PARAMETERS[kind]})
    fleet = load_fleet(options.fleet)
    options.check(fleet)
    return options, rehearsed(fleet) if options.rehearse else fleet
