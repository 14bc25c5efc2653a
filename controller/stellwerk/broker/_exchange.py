"""All that a box has to do with the broker: its neighbours, the shared clock, and its state for anyone to read."""

import json
import secrets
from itertools import islice

from stellwerk.broker._client import Connection, level
from stellwerk.broker._neighbour import Neighbour
from stellwerk.interlocking.elements import FASTEST
from stellwerk.interlocking.kernel import Outcome
from stellwerk.interlocking.model import events as ev
from stellwerk.interlocking.views import VIEWS
from stellwerk.layout import Kind
from stellwerk.runtime import Box
from stellwerk.text import Message as M
from stellwerk.timetable import Clock, time_of_day
from stellwerk_hardware.scheduling import Countdown

PUBLISHED = {
    Kind.SIGNAL: "signal",
    Kind.POINT: "point",
    Kind.DERAILER: "derailer",
    Kind.SECTION: "section",
    Kind.ROUTE: "route",
    Kind.END: "line",
}
PAUSE, AT_ONCE = 0.02, 20  # so a thousand elements cannot hold up a stop
CLOCK_BEAT = 5.0


class Exchange:
    def __init__(self, box: Box, connection: Connection) -> None:
        assert box.layout.broker
        self._box, self._connection = box, connection
        self._name, keeper = level(box.layout.name), box.layout.broker.clock
        self._life = secrets.token_hex(6) + "."
        self._neighbours = {
            name: Neighbour(box, box.layout.ends[name], connection, self._life)
            for name in sorted(box.kernel.equipment.linked)
        }
        self._names = {kind: set(VIEWS[word].names(box.kernel)) for kind, word in PUBLISHED.items()}
        self._unpublished: dict[tuple[Kind, str], None] = {}
        self._published: dict[tuple[Kind, str], str] = {}
        self._clock: Clock | None = None
        self._publishing, self._clock_beat = Countdown(box.scheduler), Countdown(box.scheduler)
        if keeper not in (None, box.layout.name):
            connection.subscribe(f"{level(keeper or '')}/clock", self._clock_heard)
        box.listeners.append(self._changed)

    def start(self) -> None:
        self._box.report(ev.Linked(self._life))
        self._connection.start(self._broker_changed)

    def close(self) -> None:
        for neighbour in self._neighbours.values():
            neighbour.stop()
        self._box.listeners.remove(self._changed)
        self._connection.close()

    def _broker_changed(self, trouble: M | None) -> None:
        if trouble != self._box.kernel.state.faults.get("broker"):
            self._box.report(ev.FaultChanged("broker", trouble))
        for neighbour in self._neighbours.values():
            neighbour.broker_changed(trouble)
        if trouble is None:
            self._published.clear()
            self._queue([(kind, name) for kind, names in self._names.items() for name in sorted(names)])
            self._publish_clock()

    def _changed(self, _: ev.Event, outcome: Outcome) -> None:
        for kind, name in outcome.touched:
            if kind is Kind.END and name in self._neighbours:
                self._neighbours[name].send()
        self._queue([it for it in outcome.touched if it[1] in self._names.get(it[0], ())])
        if self._box.kernel.state.clock != self._clock:
            self._publish_clock()

    def _queue(self, elements: list[tuple[Kind, str]]) -> None:
        if elements and not self._unpublished:
            self._publishing.set(PAUSE, self._publish_some)
        self._unpublished.update(dict.fromkeys(elements))

    def _publish_some(self) -> None:
        for element in list(islice(self._unpublished, AT_ONCE)):
            del self._unpublished[element]
            word = PUBLISHED[element[0]]
            payload = json.dumps(VIEWS[word].facts(self._box.kernel, element[1]))
            if self._published.get(element) != payload:
                self._published[element] = payload
                self._connection.publish(f"{self._name}/state/{word}/{level(element[1])}", payload, retain=True)
        if self._unpublished:
            self._publishing.set(PAUSE, self._publish_some)

    def _publish_clock(self) -> None:
        self._clock = clock = self._box.kernel.state.clock
        self._connection.publish(
            f"{self._name}/clock", json.dumps({"time": time_of_day(clock.minute), **clock._asdict()})
        )
        self._clock_beat.set(CLOCK_BEAT, self._publish_clock)

    def _clock_heard(self, payload: bytes, retained: bool) -> None:
        try:
            data = json.loads(payload)
        except (ValueError, RecursionError):
            return
        match data:
            case {"minute": int(minute), "rate": int(rate) | float(rate), "running": bool(running)} if not retained:
                sound = abs(minute) < 10**7 and 0.1 <= rate <= FASTEST
                if sound and Clock(minute, rate, running) != self._box.kernel.state.clock:
                    self._box.report(ev.ClockHeard(minute, rate, running))
