"""Optimal fence patrolling with two-speed robots.

The names here are the public API, and everything else is internal. They are imported on first
use, so that a robot's process loads none of what it does not need.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fence_patrol.analysis.recurrence import Recurrence as Recurrence
    from fence_patrol.analysis.sizing import Sizing as Sizing
    from fence_patrol.analysis.sizing import size as size
    from fence_patrol.analysis.tuning import Tuning as Tuning
    from fence_patrol.analysis.tuning import tune as tune
    from fence_patrol.analysis.verdict import Analysis as Analysis
    from fence_patrol.analysis.verdict import analyze as analyze
    from fence_patrol.auditing.audit import audit as audit
    from fence_patrol.auditing.result import Audit as Audit
    from fence_patrol.errors import FencePatrolError as FencePatrolError
    from fence_patrol.errors import InputError as InputError
    from fence_patrol.errors import RuleError as RuleError
    from fence_patrol.files.fences.survey import load_fence as load_fence
    from fence_patrol.files.fleet_reader import load_fleet as load_fleet
    from fence_patrol.files.fleet_writer import save_fleet as save_fleet
    from fence_patrol.missions.exporting import Export as Export
    from fence_patrol.missions.exporting import export as export
    from fence_patrol.model.contact import Contact as Contact
    from fence_patrol.model.fence import Fence as Fence
    from fence_patrol.model.fleet import Disturbances as Disturbances
    from fence_patrol.model.fleet import Fleet as Fleet
    from fence_patrol.model.fleet import Incident as Incident
    from fence_patrol.model.hardware import Hardware as Hardware
    from fence_patrol.model.rehearsal import Door as Door
    from fence_patrol.model.rehearsal import Rehearsal as Rehearsal
    from fence_patrol.model.robot import Robot as Robot
    from fence_patrol.model.summary import Summary as Summary
    from fence_patrol.model.zone import Zone as Zone
    from fence_patrol.modes import longest_fence as longest_fence
    from fence_patrol.modes import plan as plan
    from fence_patrol.planner.planning import Plan as Plan
    from fence_patrol.rules.rule import Leg as Leg
    from fence_patrol.rules.rule import Rule as Rule
    from fence_patrol.rules.rule import Touch as Touch
    from fence_patrol.simulation import simulate as simulate
    from fence_patrol.studies.comparing import compare as compare
    from fence_patrol.studies.sweeping import sweep as sweep
    from fence_patrol.studies.tracing import trace as trace

__version__ = '0.1.0'

_MODULES = {
    'analysis.recurrence': ('Recurrence',),
    'analysis.sizing': ('Sizing', 'size'),
    'analysis.tuning': ('Tuning', 'tune'),
    'analysis.verdict': ('Analysis', 'analyze'),
    'auditing.audit': ('audit',),
    'auditing.result': ('Audit',),
    'missions.exporting': ('Export', 'export'),
    'model.contact': ('Contact',),
    'model.fleet': ('Disturbances', 'Fleet', 'Incident'),
    'model.rehearsal': ('Door', 'Rehearsal'),
    'model.fence': ('Fence',),
    'files.fences.survey': ('load_fence',),
    'planner.planning': ('Plan',),
    'modes': ('longest_fence', 'plan'),
    'model.hardware': ('Hardware',),
    'model.robot': ('Robot',),
    'rules.rule': ('Leg', 'Rule', 'Touch'),
    'simulation': ('simulate',),
    'model.summary': ('Summary',),
    'model.zone': ('Zone',),
    'errors': ('FencePatrolError', 'InputError', 'RuleError'),
    'files.fleet_reader': ('load_fleet',),
    'files.fleet_writer': ('save_fleet',),
    'studies.comparing': ('compare',),
    'studies.sweeping': ('sweep',),
    'studies.tracing': ('trace',),
}
__all__ = sorted(name for names in _MODULES.values() for name in names)


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names:
            return getattr(importlib.import_module(f'{__name__}.{module}'), name)
    raise AttributeError(f'module {__name__!r} has no attribute {name!r}')


def __dir__() -> list[str]:
    return [*__all__, '__version__']
