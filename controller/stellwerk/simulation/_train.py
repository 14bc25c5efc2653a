"""A simulated train. It goes where the points lead it and stops at signals; it knows nothing of routes."""

import math
from collections.abc import Sequence
from typing import Protocol

from stellwerk.layout import End, Kind, Layout, Position, Sees, Signal, Spot
from stellwerk.simulation._body import HAIR, Body
from stellwerk.simulation._devices import Blades, Detector, SignalHead
from stellwerk.simulation._driver import Driver
from stellwerk.simulation._rails import Rails
from stellwerk.simulation._survey import PLAIN, Survey
from stellwerk.simulation._vehicles import Vehicle, formation, usual_length
from stellwerk_hardware.scheduling import Countdown, Scheduler

SPEED = 25.0  # cm/s
_BUFFERS = 1.0  # cm within which two vehicles can be coupled


class Surroundings(Protocol):
    """What a train meets on its way."""

    layout: Layout
    scheduler: Scheduler
    survey: Survey
    rails: Rails
    blades: dict[str, Blades]
    detectors: dict[str, Detector]
    signals: dict[str, SignalHead]
    trains: list["SimulatedTrain"]
    powered: bool
    held: bool

    def accident(self, what: str) -> None: ...


class SimulatedTrain:
    """Coupled vehicles, which run at one speed and stop dead. Time is spent only where something changes.

    With no length from the layout or the caller, it is a railcar that goes by whole cells: it rests only at the end of
    one, and needs each to itself.
    """

    def __init__(
        self,
        field: Surroundings,
        name: str,
        at: str | End | Body,
        vehicles: Sequence[Vehicle] = (),
        speed: float = SPEED,
    ) -> None:
        """It is put on the track in front of a signal, or comes in over a line end."""
        self._field = field
        self._speed = speed
        self._alarm = Countdown(field.scheduler)
        self._by_cells = not (vehicles or field.survey.measured or field.layout.settings.tail_time)
        self._to_go = self._since = 0.0  # of the stretch that it is running
        self._depth = math.inf
        self._seen: list[str] = []
        self._contact = True
        self._wants_power = False
        self.name = name
        self.driver = Driver(field.signals)
        self.waiting_at: str | None = None
        self.destination: str | None = None  # the section in which it stops by itself
        self.parked = False  # it has come to where it was sent, or up to other vehicles, or was told to stay
        self.at_buffer = self.stalled = self.gone = self.wrecked = False
        self.halted = field.held
        self._body = self._placed(at, vehicles or formation(usual_length(field.layout, name)))
        field.trains.append(self)
        self._report()
        if isinstance(at, str):
            self._push_over_reed()
        self._alarm.set(0 if isinstance(at, End) else PLAIN / speed, self._go)

    @property
    def sections(self) -> list[str]:
        """Where its vehicles really are, front first."""
        return list(dict.fromkeys(span.cell.section for span in self._body.spans if span.cell.section))

    @property
    def vehicles(self) -> tuple[Vehicle, ...]:
        return self._body.vehicles

    @property
    def length(self) -> float:
        return self._body.length

    @property
    def has_loco(self) -> bool:
        return any(it.loco for it in self.vehicles)

    @property
    def front(self) -> Spot | None:
        """The end of the cell that it is running through; None once it is out over a line end."""
        cell = self._body.spans[0].cell
        return cell.ahead if cell.section or self._body.room < HAIR else None

    @property
    def standing(self) -> bool:
        """Of its own accord, and so neither stalled nor halted on its way."""
        return self.waiting_at is not None or self.at_buffer or self.parked

    def covers(self, place: object) -> bool:
        """A cell, a point, a crossing or a derailer."""
        body = self._body
        return any(span.cell.place == place for span in body.spans) or any(it == place for it, _ in body.derailers)

    def run_to(self, section: str | None, depth: float = math.inf) -> None:
        """It stops with its front `depth` cm into that section, or at the end of its first cell."""
        self.destination, self._depth = section, depth
        self.at_buffer = self.parked = False
        self._alarm.set(0 if self._to_go else PLAIN / 2 / self._speed, self._go)

    def park(self) -> None:
        self.parked, self.waiting_at = True, None
        self._go()

    def halt(self) -> None:
        self.halted = True
        self._look_again()

    def stall(self) -> None:
        """It stands on dirt until it is resumed."""
        self.stalled = True
        self._go()

    def set_contact(self, on: bool) -> None:
        """Without it, its locos roll on but draw no current."""
        self._contact = on
        self._catch_up()
        self._report()

    def resume(self) -> None:
        """After a halt or a stall."""
        self.halted, self.stalled = self._field.held, False
        self._start_at_once()

    def power_changed(self) -> None:
        if self._wants_power:
            self._alarm.set(0, self._go)
        else:
            self._look_again()

    def turn_round(self) -> None:
        """Its last vehicle leads from now on."""
        self._rest()
        self._body = self._body.turned()
        self.waiting_at, self.at_buffer = None, False
        self._start_at_once()

    def uncouple(self, count: int, name: str) -> "SimulatedTrain":
        """Both parts stand. The new one has `count` vehicles: the last ones, or the first if they are being pushed."""
        if not 0 < count < len(self.vehicles):
            raise ValueError(f"train {self.name} cannot leave {count} of its {len(self.vehicles)} vehicles")
        self.park()
        if self.vehicles[-1].loco and not self.vehicles[0].loco:
            left, self._body = self._body.split(count)
        else:
            self._body, left = self._body.split(len(self.vehicles) - count)
        other = SimulatedTrain(self._field, name, left, left.vehicles, self._speed)
        other.park()
        self._report()
        return other

    def couple(self) -> "SimulatedTrain":
        """With the vehicles that it touches, in front or else behind. Returns what they were; the whole stands."""
        self._catch_up()
        for backwards in False, True:
            body = self._body.turned() if backwards else self._body.turned().turned()
            if body.room < _BUFFERS and body.spans[0].cell.section:
                self._field.rails.extend(body, self._field.rails.look(body.spans[0].cell.ahead))
            other, ahead = self._nearest(body)
            if other and ahead and other is not self and ahead.tail - body.front <= _BUFFERS:
                self._rest()
                self._body = body.joined(ahead).turned() if backwards else body.joined(ahead)
                self._by_cells = self.at_buffer = False
                self.park()
                other.remove()
                return other
        raise ValueError(f"train {self.name} touches no other vehicle")

    def remove(self) -> None:
        self._rest()
        self.gone = True
        self._body.spans.clear()
        self._report()
        self._field.trains.remove(self)

    def _placed(self, at: str | End | Body, vehicles: Sequence[Vehicle]) -> Body:
        if isinstance(at, Body):
            return at
        if isinstance(at, End):
            return self._field.rails.beyond(at, vehicles)
        body = self._field.rails.before(at, vehicles)
        if body is None or any(it.covers(span.cell.place) for it in self._field.trains for span in body.spans):
            raise ValueError(f"there is no free track for a train in front of {at}")
        return body

    def _push_over_reed(self) -> None:
        """Whoever puts a train on where a reed contact watches makes it known so."""
        section = self.sections[0]
        if self._field.survey.sees(section) is Sees.PASSING and section not in self._seen:
            self._field.detectors[section].occupy(self, True)
            self._field.detectors[section].occupy(self, False)

    def _start_at_once(self) -> None:
        self._rest()
        if self._by_cells and not (self.stalled or self.parked or self._nearest(self._body)[0]):
            self._body.front += self._body.room if self._body.spans[0].cell.section else 0
        self._alarm.set(0, self._go)

    def _look_again(self) -> None:
        if self._to_go and not self._by_cells:
            self._catch_up()
            self._to_go = 0
            self._alarm.set(0, self._go)

    def _wake(self) -> None:
        if self.waiting_at:
            self._alarm.set(PLAIN / 2 / self._speed, self._go)

    def _catch_up(self) -> None:
        now = self._field.scheduler.now()
        # The last hair is left for the alarm, so that it counts as running until then.
        run = max(0, min(self._to_go - HAIR / 2, (now - self._since) * self._speed))
        self._body.front += run
        self._to_go, self._since = self._to_go - run, now

    def _rest(self) -> None:
        self._catch_up()
        self._to_go = 0
        self._alarm.cancel()

    def _arrive(self) -> None:
        self._body.front += self._to_go
        self._to_go = 0
        self._go()

    def _go(self) -> None:
        """Look ahead, and run as far as nothing changes."""
        if self.gone:
            return
        self._rest()
        distance = self._clear_run()
        self._body.draw_up()
        if self.front is None and (self._by_cells or len(self._body.spans) == 1):
            self.remove()
            return
        if distance:
            self._to_go = min(distance, self._body.uneventful())
            self._alarm.set(self._to_go / self._speed, self._arrive)
        self._report()

    def _clear_run(self) -> float:
        """How far it may go, having entered the next cell if it is at the end of one."""
        body = self._body
        self._wants_power = False
        if self.stalled or self.parked:
            return 0
        if self.halted or self.wrecked or not self._field.powered:
            self._wants_power = not (self.halted or self.wrecked or (self._by_cells and body.room > HAIR))
            return body.room if self._by_cells and body.room > HAIR else 0
        self.waiting_at = None
        if body.room < HAIR and self._to_destination() > HAIR and not self._enter_next():
            return 0
        if self.wrecked:
            return body.room if self._by_cells else 0
        distance = min(self._to_destination(), self._to_obstacle())
        self.parked = distance < HAIR and not self.wrecked
        return distance if distance >= HAIR else 0

    def _to_destination(self) -> float:
        head = self._body.spans[0]
        if head.cell.section != self.destination:
            return math.inf
        return min(head.end, head.start + self._depth) - self._body.front

    def _to_obstacle(self) -> float:
        """Half the way to the next vehicle, since that may be coming too."""
        if self._by_cells and not self.driver.on_sight:
            return math.inf
        other, ahead = self._nearest(self._body)
        if other is None or ahead is None:
            return math.inf
        gap = ahead.tail - self._body.front
        if gap < HAIR and not self.driver.on_sight:
            self._collide(other)
        return gap if gap <= _BUFFERS else gap / 2

    def _nearest(self, body: Body) -> tuple["SimulatedTrain | None", Body | None]:
        found: tuple[SimulatedTrain | None, Body | None] = None, None
        for other in self._sharing(body):
            other._catch_up()
            ahead = body.ahead(body if other is self else other._body)
            if ahead and (found[1] is None or ahead.tail < found[1].tail):
                found = other, ahead
        return found

    def _sharing(self, body: Body) -> list["SimulatedTrain"]:
        """The trains in the cell under the front; this one too, if it has come round to its own tail."""
        place = body.spans[0].cell.place
        return [
            train
            for train in self._field.trains
            for span in (body.spans[1:] if train is self else train._body.spans)
            if span.cell.place == place
        ]

    def _enter_next(self) -> bool:
        """Not at a signal at stop, a buffer, or a point or derailer that throws it off."""
        rails, layout = self._field.rails, self._field.layout
        marks, cell, end = ahead = rails.look(self._body.spans[0].cell.ahead)
        signals: list[Signal] = []
        for mark in marks:
            if mark.kind is Kind.DERAILER and rails.lies(mark.name) is not Position.OFF:
                self._wreck(f"was derailed by {mark.name}")
                return False
            if mark.applies and self.has_loco and self.driver.obeys(signal := layout.signals[mark.name]):
                if not self.driver.may_go(signal):
                    self.waiting_at = mark.name
                    self._field.signals[mark.name].waiting.append(self._wake)
                    return False
                signals.append(signal)
        self.driver.go_past(signals)
        self.at_buffer = cell is None and end.kind is Kind.BUFFER
        if not rails.extend(self._body, ahead):
            if end.kind is Kind.POINT:
                lies = rails.lies(end.name)
                self._wreck(f"ran through {end.name}" if lies else f"was derailed on {end.name}, which was moving")
                if lies:
                    self._field.blades[end.name].force()
            return False
        for other in self._sharing(self._body):
            if self._body.fouls(other._body) or (self._by_cells and other is not self and not self.driver.on_sight):
                self._collide(other)
            elif other is not self:
                other._look_again()
        return True

    def _collide(self, other: "SimulatedTrain") -> None:
        whom = "its own tail" if other is self else f"train {other.name}"
        self._wreck(f"ran into {whom} in {self._body.spans[0].cell.section}")
        if not other._by_cells:
            other.wrecked = True
            other._look_again()

    def _wreck(self, what: str) -> None:
        self.wrecked = True
        self._field.accident(f"train {self.name} {what}")

    def _report(self) -> None:
        """A section that it enters is reported before one that it leaves."""
        before, self._seen = self._seen, self._body.seen(self._contact and not self.stalled)
        if before != self._seen:
            for section in dict.fromkeys((*reversed(self._seen), *reversed(before))):
                if (section in before) != (section in self._seen):
                    self._field.detectors[section].occupy(self, section in self._seen)
