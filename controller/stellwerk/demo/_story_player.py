"""Playing a story on a simulated layout, with only the commands that people have.

A story is a generator. It yields whenever it has to wait, and is woken a moment later to look again.
"""

from collections.abc import Callable, Iterator

from stellwerk.interlocking.model import Phase, Reading
from stellwerk.language import Failure, Session
from stellwerk.layout import SiteKind
from stellwerk.simulation import SimulatedTrain, formation
from stellwerk.text import Message as M

SPEED = 80.0  # cm/s
MOMENT = 1.0
LONG_WAIT = 10  # moments before a signal that has dropped, or a train that was halted, is seen to
HOPELESS = 90  # moments before the story is started afresh

Waiting = Iterator[None]

_TYPED = M("> {line}", "> {line}")
_WAITS = M("  waiting: {why}", "  wartet: {why}")
_YOURS = M("The trains are lifted off, and the line is yours.", "Die Züge werden abgeräumt, die Strecke gehört Ihnen.")
_AFRESH = M(
    "The trains are lifted off, and the story starts afresh.", "Die Züge werden abgeräumt, es geht von vorn los."
)


class StoryPlayer:
    def __init__(self, session: Session, story: Callable[["StoryPlayer"], Waiting]) -> None:
        assert session.box.channels.simulation
        self._session = session
        self._field = session.box.channels.simulation
        self._story = story
        self.tell = session.box.tell
        self.on = True
        self.completed = 0
        session.autopilot = self
        self._waited = 0
        self._playing = self._for_ever()
        session.box.scheduler.post(self._wake)

    def switch(self, on: bool) -> None:
        """Either way the trains are lifted off, and what they had set is released."""
        self.on = on
        self._field.accidents.clear()
        self.tell(_AFRESH if on else _YOURS)
        self._playing, self._waited = self._for_ever() if on else self._tidy_up(once=True), 0
        next(self._playing, None)

    def do(self, script: str) -> Waiting:
        """Commands, separated by semicolons. Each is tried until it is accepted."""
        for line in map(str.strip, script.split(";")):
            told = ""
            while not (reply := self._session.execute(line)).ok:
                if reply.failure is Failure.INVALID:
                    raise ValueError(f"{line}: {reply.reason}")
                if reply.failure is Failure.REFUSED and reply.reason != told:
                    told = reply.reason
                    self.tell(_WAITS(why=told))
                yield
            self._waited = 0
            if not line.startswith("expect"):
                self.tell(_TYPED(line=line))
                yield

    def train(self, name: str, signal: str, length: float) -> SimulatedTrain:
        """A loco with unlit wagons, or a railcar, that stands in front of a signal until it is sent somewhere."""
        train = SimulatedTrain(self._field, name, signal, formation(length), SPEED)
        train.park()
        return train

    def run(self, train: SimulatedTrain, section: str) -> Waiting:
        train.run_to(section)
        while not train.parked:
            if self._waited > LONG_WAIT and train.waiting_at:
                self._session.execute(f"clear-again {train.waiting_at}")
            yield
        self._waited = 0

    def stall(self, train: SimulatedTrain, moments: int) -> Waiting:
        train.stall()
        for _ in range(moments):
            yield
        train.resume()

    def _wake(self) -> None:
        self._waited += not self._field.held
        if self.on and (self._waited > HOPELESS or self._field.accidents):
            self.switch(on=True)
        for train in self._field.trains if self.on and self._waited > LONG_WAIT else ():
            if train.halted:
                train.resume()
        next(self._playing, None)
        self._session.box.scheduler.later(MOMENT, self._wake)

    def _for_ever(self) -> Waiting:
        while True:
            yield from self._tidy_up()
            self._waited = 0
            yield from self._story(self)
            self.completed += 1

    def _tidy_up(self, once: bool = False) -> Waiting:
        """A visitor who has taken over must not find it releasing the routes that he sets."""
        for train in list(self._field.trains):
            train.remove()
        while lines := self._untidy():
            for line in lines:
                self._session.execute(line)
            if once:
                return
            yield

    def _untidy(self) -> list[str]:
        """The commands that would bring routes, sections, points and keys back to rest."""
        kernel = self._session.box.kernel
        state, layout = kernel.state, kernel.table.layout
        routes = [kernel.table.routes[name] for name, run in state.runs.items() if run.state is not Phase.ARRIVED]
        lines = [f"release {route.start} {route.target}" for route in routes]
        unseen = (name for name, it in state.sections.items() if it.seen is Reading.CLEAR is not it.reading)
        lines += [f"confirm clear {name}" for name in unseen]
        for name, site in layout.sites.items():
            if site.kind is SiteKind.AREA and state.slots[name].released:
                lines.append(f"take-back {name}")
            elif site.kind is not SiteKind.RELEASE and state.slots[name].inserted:
                moved = (it for it in map(layout.movables.__getitem__, site.points) if not state.points[it.name].target)
                lines += [*(f"throw {it.name} {it.normal}" for it in moved), f"key remove {name}"]
        lines += [f"train {unit.name} off" for unit in state.register.units if not unit.gone]
        return lines + [f"key return {name}" for name, key in state.keys.items() if key.holder and not key.lost]
