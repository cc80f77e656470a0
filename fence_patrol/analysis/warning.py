"""The one-line warnings that come before and after a run."""

from functools import lru_cache

from fence_patrol.analysis.verdict import judge
from fence_patrol.model.fleet import RULES, Fleet
from fence_patrol.model.summary import Summary
from fence_patrol.modes import Mode
from fence_patrol.rules import rule_of

_QUICK_CONTACTS = 10_000
_QUICK_ROBOTS = 50
_FAR = 1.05  # times the optimum

_REMEDIES = (
    'try rule: creep (no loss of idleness, but each robot needs an odometer), '
    'or else fence-patrol tune (up to 5% more idleness); '
)
_OUTLOOK = {
    'jams': 'this fleet is not expected to settle: it jams',
    'does_not_converge': 'this fleet is not expected to settle on its best partition',
    'unknown': 'a quick check cannot tell whether this fleet settles',
}


def warnings_for(fleet: Fleet, mode: Mode) -> list[str]:
    """What a user should know before running this fleet. It takes a fraction of a second."""
    if (found := mode.warnings(fleet)) or mode.scheduled or fleet.rule not in RULES:
        return found
    verdict = _verdict(fleet)
    if verdict == 'converges':
        return []
    remedies = _REMEDIES * (verdict != 'unknown' and rule_of(fleet).oblivious)
    return [f'{_OUTLOOK[verdict]}; {remedies}see fence-patrol analyze']


def warnings_after(fleet: Fleet, mode: Mode, summary: Summary) -> list[str]:
    """Say so if a fleet that will settle was only stopped too early."""
    if mode.scheduled or summary.incidents or (summary.ratio or 0.0) <= _FAR:
        return []
    plain = fleet.rule in RULES and fleet == fleet.simulated().undisturbed()
    if plain and _verdict(fleet) == 'converges':
        return ['the run ended before this fleet settled; fence-patrol analyze says when it will']
    return []


def all_warnings(fleet: Fleet, mode: Mode, summary: Summary) -> list[str]:
    """Both kinds, for a page that shows a finished run."""
    return [*warnings_for(fleet, mode), *warnings_after(fleet, mode, summary)]


@lru_cache(maxsize=1)  # It is asked for before a run and again after it.
def _verdict(fleet: Fleet) -> str:
    return judge(fleet, _QUICK_CONTACTS, _QUICK_ROBOTS).verdict
