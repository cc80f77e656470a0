"""Run a fleet without ROS, as fast as possible."""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace

from fence_patrol.acceleration.callback import RuleCallback
from fence_patrol.acceleration.policy import Accelerator
from fence_patrol.core.arrays import Floats
from fence_patrol.errors import InputError, RuleError, RuleInterrupt
from fence_patrol.model import checks
from fence_patrol.model.contact import Contact, named_contacts
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.status import ALL_STAND, Status
from fence_patrol.model.summary import Summary
from fence_patrol.modes import DEFAULT_MODE, Mode, mode_for
from fence_patrol.monitor.batteries import with_batteries
from fence_patrol.monitor.meter import Meter
from fence_patrol.monitor.report import failure_note
from fence_patrol.monitor.traces.history import History
from fence_patrol.rules.loading import load_rule, own_imports
from fence_patrol.rules.rule import Rule, speaks
from fence_patrol.world.events.batteries import Batteries
from fence_patrol.world.kernel import commands
from fence_patrol.world.patrol import Patrol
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
    """Run the fleet without ROS, as fast as possible.

    The run ends at `duration` or `contacts`, whichever comes first. With neither, it lasts 200
    optimal periods past the last incident. If more than 100 robots bounce from one end, it lasts
    two periods for each robot instead. A jam ends it too, and is a result, not an error: see
    `Summary.jam`.

    Args:
        mode: `'distributed'` (bouncing), `'centralized'`, `'delivery'` or `'circling'`. The
            default is the fleet's own, or else `'distributed'`.
        duration: The most seconds to simulate.
        contacts: The most contacts to simulate.
        on_contact: Is called with each `Contact`.
        rule: Replaces the fleet's rule. It is a name, a subclass of `Rule`, or `'FILE.py:Class'`.
        dwell: Also measure the `detection` of intruders who stay for this many seconds.

    Raises:
        RuleError: If the rule fails.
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


class SimulatedPatrol(Patrol):
    """A patrol whose kernel asks the rules and follows the schedules itself, with no questions.

    A built-in rule is a record that is compiled with the kernel. Any other is called back.
    """

    takes_requests = False

    def __init__(self, fleet: Fleet, mode: Mode, repeat_time: float) -> None:
        super().__init__(fleet, mode, repeat_time, tick=0.0)
        self._starting: dict[int, int] = {}  # the heading of each robot that is to set off
        self._callback, rule, state = None, self.rule, self.world.state
        if self.scheduled:
            return
        if rule.compiles:
            self.world.adopt([rule(r, **rule.settings(fleet, r)).record() for r in fleet.robots])
        else:
            self._callback = RuleCallback(fleet, state.reply)
            state.common.callback, state.common.speaks = self._callback.address, speaks(rule)

    def proceed(self) -> None:
        """Make the plan that is wanted, and start the robots that wait to set off."""
        if self.wants_plan:
            self.wants_plan = False
            schedules = self.mode.schedules(self.fleet, self.roster_state())
            self.schedules.adopt(schedules, self.roster, self._following())
        starting, self._starting = self._starting, {}
        for robot, heading in starting.items():
            self.world.obey(robot, -heading)
            self._check_rules()

    def step(self, until: float, events: int = BATCH) -> bool:
        arrived = super().step(until, events)
        self._check_rules()
        return arrived

    def status(self, halted: float = 0.0) -> Status:
        """As for any patrol, and name the robots whose rule was too fast."""
        status, capped = super().status(halted), self._callback.capped if self._callback else ()
        who = checks.listed([self.fleet.robots[index].name for index in sorted(capped)])
        note = f"The rule's velocities for {who} were capped at walk_speed."
        return replace(status, notes=(*status.notes, note)) if who else status

    def cue_followers(self) -> None:
        self.schedules.answer_due()

    def _advance(self, until: float, stop: float, events: int) -> int:
        if not self.scheduled:
            return self.world.advance(stop, 0.0, events, True)
        other = min([until, *(s.next_time for s in self.sources if s is not self.schedules)])
        if stop < other:
            return self.schedules.follow_on(other, min(events, BATCH))
        return super()._advance(until, stop, events)

    def _set_off(self, robot: int, heading: int) -> None:
        self._starting[robot] = heading

    def _check_rules(self) -> None:
        if self._callback and self.world.state.common.failed:
            raise self._callback.error


class Simulation:
    """A simulated patrol, with a meter of its moves.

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
        self.fleet, self.mode = fleet.simulated(), (mode := mode.for_fleet(fleet))
        self._own_imports = own_imports(fleet.rule)
        with self._own_imports():
            self.patrol = SimulatedPatrol(self.fleet, mode, repeat_time)
        self.world = self.patrol.world
        dwell = None if dwell is None else checks.number('dwell', dwell, checks.SMALLEST)
        self.meter = Meter(self.fleet, self.patrol.state(), True, history, mode, dwell)
        self.meter.expect_only_the_fleets_incidents()
        self.on_contacts: Callable[[Floats], None] | None = None  # takes the world's rows
        self._history, self._standstill = history, False
        parts: list[object] = [self.world, self.meter.coverage]
        parts += [self.patrol.schedules] if mode.scheduled else []
        unused = None if fleet.incidents else commands.command
        self._accelerator = Accelerator(parts, unused, self.fleet, mode.scheduled, mode.ring)
        if history:
            history.add_status(self.patrol.status())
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
        """Go on in machine code now. A study does, since its many short runs share the cost."""
        self._accelerator.compile()

    def never_compile(self) -> None:
        """Stay in plain Python."""
        self._accelerator.never()

    def run(self, until: float, contacts: float = math.inf) -> None:
        """Go on to this time or count of contacts, or to a jam."""
        for _ in self.steps(until, contacts):
            pass

    def steps(self, until: float, contacts: float) -> Iterator[float]:
        """Do the same a batch at a time, and yield the share done after each."""
        world, arrived = self.world, False
        self._accelerator.before(world.time, until, contacts - world.contacts, BATCH)
        while not (arrived or self.patrol.jam) and world.contacts < contacts:
            arrived = self._step(until, int(min(contacts - world.contacts, BATCH)))
            self._standstill = arrived and until == math.inf
            done = max(world.time / until, world.contacts / contacts)
            self._accelerator.after_batch(done, world.contacts)
            yield done

    def summary(self) -> Summary:
        """The figures so far."""
        status = self.patrol.status()
        summary = self.meter.summary(status.time, status.contacts, status.jam)
        if self.fleet.has_batteries:
            summary = with_batteries(summary, self.meter, status.batteries)
        summary = replace(summary, notes=(*summary.notes, *status.notes))
        return summary.cut_short(ALL_STAND) if self._standstill else summary

    def _step(self, until: float | None, events: int) -> bool:
        """Go on for one batch, if there is an `until`, and measure it."""
        patrol = self.patrol
        try:
            with self._own_imports():
                arrived = until is not None and patrol.step(until, events)
            for source in patrol.sources:
                if self._history and isinstance(source, Batteries):
                    self._history.charges.add(*source.latest())  # A whole status would cost O(n).
            if patrol.duties is not self.meter.duties:
                self.meter.feed(self.world.take_moves())
                self.meter.set_duties(patrol.state())
            with self._own_imports():
                patrol.proceed()
        except (RuleError, RuleInterrupt) as error:
            self._measure()
            summary = self.summary().failed(str(error))
            error.summary = replace(summary, notes=(*summary.notes, failure_note(str(error))))
            raise
        self._measure()
        return arrived

    def _measure(self) -> None:
        self.meter.feed(moves := self.world.take_moves())
        self._accelerator.moves += len(moves)
        rows = self.world.take_contacts()
        if self.on_contacts and len(rows):
            self.on_contacts(rows)
