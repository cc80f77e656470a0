"""Refuse at once a study that would not fit in memory, or would never end."""

from fence_patrol.errors import InputError

_MOST_RUNS = 10**6
_MOST_ROBOTS = 2 * 10**7  # over all runs, since a row lists its robots
_MOST_CONTACTS = 10**11  # some hours of one core at the very best


def contacts_of_a_run(robots: float, periods: float) -> float:
    """About how many there are. In a period, each of the gaps closes once."""
    return (robots + 1) * periods


def check_size(runs: int, robots: float, periods: float) -> None:
    """Check so many runs, with this mean number of robots, that last so many periods each."""
    contacts = runs * contacts_of_a_run(robots, periods)
    for count, most, what, advice in (
        (runs, _MOST_RUNS, 'runs', 'fewer runs'),
        (runs * robots, _MOST_ROBOTS, 'robots in all runs', 'fewer runs or robots'),
        (contacts, _MOST_CONTACTS, 'contacts or so', 'fewer runs, robots or periods'),
    ):
        if count > most:
            raise InputError(
                f'this study has {count:,.0f} {what}, past the limit of {most:,}; ask for '
                f'{advice}, or split it into several with different seeds'
            )
