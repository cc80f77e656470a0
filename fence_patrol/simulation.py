"""Run a fleet without ROS, as fast as possible."""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace

from fence_patrol.acceleration import compiling
from fence_patrol.acceleration import cost as compile_cost
from fence_patrol.core.arrays import Floats
from fence_patrol.errors import InputError, RuleError
from fence_patrol.model import checks
from fence_patrol.model.contact import Contact, named_contacts
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.summary import Summary
from fence_patrol.modes import DEFAULT_MODE, Mode, mode_for
from fence_patrol.monitor.meter import Meter
from fence_patrol.monitor.report import failure_note
from fence_patrol.monitor.traces.history import History
from fence_patrol.planner.schedule import Schedule, follow
from fence_patrol.rules import load_rule
from fence_patrol.rules.rule import Rule
from fence_patrol.world.kernel import commands, following
from fence_patrol.world.patrol import Patrol
from fence_patrol.world.questions import Cue
from fence_patrol.world.world import BATCH

DEFAULT_PERIODS = 200


def simulate(
    fleet: Fleet,
    *,
    mode: str | None = None,
    duration: float | None = None,
    contacts: int | None = None,
    on_contact: Callable[[Contact], None] | None = None,
    rule: str | type[Rule] | None = None,
    dwell: float | None = None,
) -> Summary:
    """Run for `duration` seconds or `contacts` contacts, whichever ends first, or until a jam.

    With neither, run for 200 optimal periods past the last incident, or for two periods a robot if
    more than 100 bounce from one end. The mode is by default the fleet's own, or else distributed.
    `rule` has the robots bounce by that rule: a name, a subclass of `Rule`, or 'FILE.py:Class'.
    With a `dwell`, the summary has the detection of intruders who stay for that many seconds.
    """
    simulation = set_up(fleet, mode, rule, dwell)
    if on_contact is not None:
        if not callable(on_contact):
            raise InputError('on_contact must be a function that takes a Contact')
        simulation.call_for_each_contact(on_contact)
    simulation.run(*limits(fleet, simulation.mode, duration, contacts))
    return simulation.summary()


def set_up(
    fleet: Fleet,
    mode: str | None,
    rule: str | type[Rule] | None,
    dwell: float | None,
    history: History | None = None,
) -> 'Simulation':
    """A simulation at its start, from the arguments of a public function."""
    chosen = mode_for(fleet, DEFAULT_MODE.name if rule and mode is None else mode)
    ruled = replace(fleet, rule=load_rule(rule)) if rule else fleet
    simulation = Simulation(ruled, chosen, history, dwell=dwell)
    for warning in external_warnings(fleet):
        warnings.warn(warning, stacklevel=3)
    return simulation


def external_warnings(fleet: Fleet) -> list[str]:
    """Say so if the user's own nodes would steer some robots, which a simulation cannot ask."""
    who = checks.listed([robot.name for robot in fleet.robots if robot.external])
    warning = (
        f'external is set for {who}, but a simulation runs no nodes, so the built-in behaviour '
        'is used instead; to try your own node, use fence-patrol run'
    )
    return [warning] if who else []


def limits(
    fleet: Fleet, mode: Mode, duration: float | None, contacts: int | None
) -> tuple[float, float]:
    """Check a run's two limits, and fill in those that are not given."""
    if contacts is not None and checks.number('contacts', contacts, 1, 1e15) % 1:
        raise InputError(f'contacts is {contacts}; it must be a whole number')
    mode.check_limits(duration, contacts)
    if duration is not None:
        duration = checks.number('duration', duration, checks.SMALLEST)
    elif contacts is None:
        last = max((incident.at for incident in fleet.incidents), default=0.0)
        duration = last + max(DEFAULT_PERIODS, mode.periods_to_spread(fleet)) * mode.period(fleet)
    return duration or math.inf, contacts or math.inf


class Simulation:
    """A patrol whose questions are answered on the spot, with a meter of its moves.

    With a `repeat_time`, each lost contact costs its robot that long, as it does in real time.
    """

    def __init__(
        self,
        fleet: Fleet,
        mode: Mode = DEFAULT_MODE,
        history: History | None = None,
        repeat_time: float = 0.0,
        dwell: float | None = None,
    ) -> None:
        self.fleet, self.mode = fleet.simulated(), mode
        self.patrol = Patrol(self.fleet, mode, autopilot=True, repeat_time=repeat_time, tick=0.0)
        self.world = self.patrol.world
        dwell = None if dwell is None else checks.number('dwell', dwell, checks.SMALLEST)
        self.meter = Meter(self.fleet, self.patrol.state(), True, history, mode, dwell)
        self.meter.expect_only_the_fleets_incidents()
        self.on_contacts: Callable[[Floats], None] | None = None  # takes the world's rows
        self._work = 0.0  # so far, in contacts or as costly
        self._work_a_move = mode.cost_of_a_move(fleet)
        self._schedules: dict[int, Schedule] = {}
        self._may_compile = True
        self._charges = history.charges if history and self.fleet.has_batteries else None
        if self._charges and (first := self.patrol.batteries.status(0.0)):
            self._charges.see(0.0, first)
        self.patrol.begin()
        self._step(None, 0)

    def call_for_each_contact(self, function: Callable[[Contact], None]) -> None:
        """Have every contact from now on passed to `function`."""
        names = self.fleet.names

        def each(rows: Floats) -> None:
            for contact in named_contacts(rows, names):
                function(contact)

        self.on_contacts = each

    def compile(self) -> None:
        """Go on in machine code if numba is there.

        A run does this by itself once that pays for this run alone. A study of many short runs
        calls it for each, since they share the cost.
        """
        if self._may_compile and compiling.available():
            self.patrol.compile()
            self.meter.coverage.compile()
        self._may_compile = False

    def never_compile(self) -> None:
        """Stay in plain Python."""
        self._may_compile = False

    def run(self, until: float, contacts: float = math.inf) -> None:
        """Go on to this time or count of contacts, or to a jam."""
        for _ in self.steps(until, contacts):
            pass

    def steps(self, until: float, contacts: float) -> Iterator[float]:
        """Do the same a batch at a time, and yield the share done after each."""
        world, arrived = self.world, False
        # Each incident brings every robot up to date, and under a schedule stops and starts it.
        incidents = sum(world.time <= each.at < until for each in self.fleet.incidents)
        work = incidents * len(self.fleet.robots) * (4.0 if self.patrol.scheduled else 1.0)
        if until == math.inf:
            work += contacts - world.contacts
        cost = self._cost_of_compiling()
        if not cost or (work > cost and contacts > world.contacts + BATCH):
            self.compile()
        while not (arrived or self.patrol.jam) and world.contacts < contacts:
            arrived = self._step(until, int(min(contacts - world.contacts, BATCH)))
            done = max(world.time / until, world.contacts / contacts)
            work = max(world.contacts, self._work)
            if self._may_compile and work * (1 - done) > cost * done > 0:
                self.compile()
            yield done

    def summary(self) -> Summary:
        """The figures so far."""
        summary = self.meter.summary(self.world.time, self.world.contacts, self.patrol.jam)
        summary = self.meter.with_batteries(summary, self.patrol.batteries.status(self.world.time))
        return replace(summary, notes=(*summary.notes, *self.patrol.notes()))

    def _cost_of_compiling(self) -> float:
        """In contacts. It is low if the kernels that this run calls have been compiled before."""
        if not (self._may_compile and compiling.wanted()):
            return math.inf
        kernels: list[compile_cost.Kernel] = [commands.advance]
        kernels += [following.follow_on] * self.patrol.scheduled
        kernels += [commands.command] * bool(self.fleet.incidents)
        world = dict.fromkeys(kernels, self.world.state)
        return compile_cost.cost({**world, **self.meter.coverage.kernels()})

    def _step(self, until: float | None, events: int) -> bool:
        """Go on for one batch, if there is an `until`, and answer what that leaves open."""
        try:
            arrived = until is not None and self.patrol.step(until, events)
            self._answer()
        except RuleError as error:
            self._measure()
            summary = self.summary()
            error.summary = replace(summary, notes=(*summary.notes, failure_note(str(error))))
            raise
        return arrived

    def _answer(self) -> None:
        patrol, fleet = self.patrol, self.fleet
        if patrol.duties is not self.meter.duties:
            self.meter.feed(self.world.take_moves())
            self.meter.set_duties(patrol.state())
        if self._charges:
            self._charges.add(patrol.batteries.events, patrol.batteries.latest())
        if patrol.wants_plan:
            self._schedules = self.mode.schedules(fleet, patrol.roster_state())
            patrol.adopt(self._schedules)
        for index, asked in list(patrol.questions.items()):
            if isinstance(asked, Cue):
                schedule, robot = self._schedules[index], fleet.robots[index]
                patrol.answer(index, follow(schedule, robot, asked.time, asked.position))
            else:
                patrol.obey(index)
        self._measure()

    def _measure(self) -> None:
        self.meter.feed(moves := self.world.take_moves())
        self._work += self._work_a_move * len(moves)
        rows = self.world.take_contacts()
        if self.on_contacts and len(rows):
            self.on_contacts(rows)
