"""A part of the fence with a target idleness of its own."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from fence_patrol.errors import FleetError
from fence_patrol.model import checks
from fence_patrol.model.fence import Feature, Point, check_feature
from fence_patrol.model.targets import Stretch

_LONGEST_NAME = 64
# The ways to say where a zone is.
_FORMS = (('from', 'to'), ('near', 'radius'), ('feature', 'radius'), ('stretches',))


@dataclass(frozen=True)
class Zone:
    """A part of the fence with its own target, as in `Zone('gate', 180, from_=300, to=320)`.

    With a `target_idleness` of None, it needs no patrol. Give its place in one of these ways, of
    which the last two need a fence from `load_fence`:

    - `from_` and `to`, in metres along the fence. On a ring it may pass the first point.
    - `stretches`, which are several such pairs.
    - all within `radius` metres of the latitude and longitude `near`.
    - all within `radius` metres of a `feature` of the fence's survey file.
    """

    name: str
    target_idleness: float | None
    from_: float | None = None
    to: float | None = None
    near: Point | None = None
    radius: float | None = None
    feature: Feature | None = None
    stretches: Sequence[Stretch] | None = None

    def __post_init__(self) -> None:
        checks.instance("a zone's name", self.name, str)
        try:
            self._check_name()
            self._check_form()
            self._check_values()
        except FleetError as error:
            raise FleetError(about(self.name, error), error.key) from None

    def _check_name(self) -> None:
        name = self.name
        if not (name.strip() and name.isprintable() and len(name) <= _LONGEST_NAME):
            raise FleetError(f'a name needs 1 to {_LONGEST_NAME} characters, on one line', 'name')

    def _check_form(self) -> None:
        given = [key.rstrip('_') for key, value in vars(self).items() if value is not None]
        given = [key for key in given if any(key in form for form in _FORMS)]
        form = next((form for form in _FORMS if form[0] in given or given == ['to']), None)
        if form is None:
            raise FleetError(
                'it does not say where it is; add from and to, near and radius, or feature and '
                'radius'
            )
        for stray in (key for key in given if key not in form):
            raise FleetError(f'{stray} does not go with {form[0]}; keep one of them', stray)
        for missing in (key for key in form if key not in given):
            raise FleetError(f'it has {given[0]}, but lacks {missing}; add it', given[0])

    def _check_values(self) -> None:
        for key, value in list(vars(self).items()):
            if key in _CHECKS and value is not None:
                object.__setattr__(self, key, _CHECKS[key](key.rstrip('_'), value))


def about(name: str, problem: object) -> str:
    """A message that names its zone."""
    return f'zone {name[:_LONGEST_NAME]!r}: {problem}'


def _check_stretches(key: str, stretches: Collection[Stretch]) -> tuple[Stretch, ...]:
    checks.instance(key, stretches, list, Collection)
    if not len(stretches):
        raise FleetError(f'{key} is empty; list pairs of [from, to]', key)
    pairs = (checks.pair(key, each, '[from, to]') for each in stretches)
    return tuple((checks.number('from', low), checks.number('to', high)) for low, high in pairs)


_CHECKS: dict[str, Callable[[str, Any], Any]] = {
    'target_idleness': partial(checks.number, low=checks.SMALLEST),
    **dict.fromkeys(('from_', 'to', 'radius'), checks.number),
    'near': partial(checks.pair, form='[latitude, longitude]'),
    'feature': lambda _, feature: check_feature(feature),
    'stretches': _check_stretches,
}
