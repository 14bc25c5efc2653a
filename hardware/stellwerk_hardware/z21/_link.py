"""The conversation with the station: one command at a time, each read back, and every on followed by its off.

UDP loses datagrams, and the Z21 numbers none. So each of ours ends with a question about another accessory address,
its receipt. A datagram arrives whole or not at all, so that answer proves the rest, even an off or a repeat, which
change nothing that could be read back.
"""

import itertools
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Protocol

from stellwerk_hardware.channels import Trouble
from stellwerk_hardware.real_time import Port
from stellwerk_hardware.scheduling import Countdown, Handle, Scheduler
from stellwerk_hardware.z21 import _protocol as wire
from stellwerk_hardware.z21._queue import PULSE, Command, Lane, Queue, Turn

ANSWER_TIME = 0.25
TRIES = 4  # so many pulses, each with its wait, take less than the 2 s that a point is given
PROBE = 0.4
GAP = 0.05  # between commands, for the rails
LATE_OFF = 0.5
MOST_OFFS = 32  # in one datagram
RECEIPTS = range(961, 1017)


class Station(Protocol):
    @property
    def powered(self) -> bool: ...

    def questions(self) -> tuple[bytes, set[int]]:
        """What to ask along with the next command or probe, and the R-Bus groups that must answer."""

    def link_up(self) -> None: ...

    def link_down(self, trouble: Trouble, detail: str) -> None: ...

    def heard(self, reply: wire.Track | wire.Memory | wire.Levels) -> None: ...

    def working(self, command: Command, done: bool) -> None:
        """A command goes out, or has been read back."""


@dataclass(slots=True)
class _Flight:
    turn: Turn
    tries: int = 0
    replaced: bool = False  # its owner wants something else by now, so it must not go out again
    pulsing: bool = False
    on: wire.Output | None = None  # the receipts that have not come yet
    receipt: wire.Output | None = None
    offs: list[bytes] = field(default_factory=list)
    missing: set[object] = field(default_factory=set)  # answers to the questions
    proved: bool = False


class Link:
    def __init__(self, port: Port, scheduler: Scheduler, station: Station) -> None:
        self._port = port
        self._scheduler = scheduler
        self._station = station
        self._queue = Queue()
        self._alarm = Countdown(scheduler)  # whatever comes next: a pulse's end, an answer's deadline, a turn, a probe
        self._receipts = itertools.cycle(map(wire.Output, RECEIPTS))
        self._flight: _Flight | None = None
        self._owed: dict[bytes, None] = {}  # offs that have no receipt yet; they go with every datagram but an on
        self._ons: dict[wire.Output, bytes] = {}  # the off of each recent on, by that on's receipt
        self._late_off: Handle | None = None
        self._mask = 0
        self._free_at = self._probe_at = float("-inf")
        self._open = self._closed = self._locked = self._finishing = self.up = False
        self._when_idle: Callable[[], None] | None = None

    def open(self, mask: int) -> None:
        self._mask = mask
        self._port.open(self)

    def close(self) -> None:
        if self._open:
            for _ in range(TRIES if self._owed else 1):
                self._port.write(b"".join(self._newest_offs()) + wire.SIGN_OFF)
        self._open = self.up = False
        self._closed = True
        self._alarm.cancel()
        self._cancel_late_off()
        self._port.close()

    def send(
        self, owner: Hashable, lane: Lane, commands: Iterable[Command], started: Callable[[], None] | None = None
    ) -> None:
        """While the link is down, what is urgent goes out once and blind. The rest is dropped."""
        # A move that has been reported as started is seen through, since its successor may yet be withdrawn.
        if self._flight and self._flight.turn.owner == owner and not self._flight.turn.started:
            self._flight.replaced = True
        if self._open and (lane is not Lane.NORMAL or (self.up and not self._finishing)):
            self._queue.put(owner, lane, commands, started)
            self._pump()
        else:
            self._queue.drop(owner)

    def send_at_once(self, owner: Hashable, command: Command) -> None:
        """It does not even wait for a pulse to end. It is sent again in its turn, to be read back."""
        if self._open:
            self._port.write(command.data)
        self.send(owner, Lane.EMERGENCY, [command])

    def owe(self, offs: Iterable[bytes]) -> None:
        for off in offs:
            self._owed.pop(off, None)  # to the end, among the newest
            self._owed[off] = None

    def cooling(self, commands: Iterable[Command]) -> float:
        """The seconds until all their coils can take a pulse."""
        now = self._scheduler.now()
        return max([0.0, *(self._queue.heat[it.output].free_at(PULSE) - now for it in commands if it.off)])

    @property
    def idle(self) -> bool:
        return self.up and not self._queue and not (self._flight and self._flight.turn.command.data)

    def drop(self, owner: Hashable) -> None:
        self._queue.drop(owner)

    def drop_normal(self) -> None:
        self._queue.drop_normal()
        if self._flight and self._flight.turn.lane is Lane.NORMAL:
            self._flight.replaced = True

    def finish(self, done: Callable[[], None]) -> None:
        self.drop_normal()
        self._finishing, self._when_idle = True, done
        self._pump()

    # From the port

    def opened(self) -> None:
        self._open = not self._closed
        self._pump()

    def lost(self, why: str) -> None:
        if not self._closed:
            self._open = False
            self._fail(Trouble.NO_NETWORK, why)

    def received(self, data: bytes) -> None:
        for reply in wire.parse(data):
            if not self._open:
                return
            if isinstance(reply, wire.Lock):
                self._locked = reply.locked
            elif isinstance(reply, wire.Mask):
                if reply.flags != self._mask and self.up:  # a station forgets its clients when it starts
                    self._fail(Trouble.RESTARTED)
            else:
                self._station.heard(reply)
            if isinstance(reply, wire.Memory) and (off := self._ons.get(reply.output)):
                self._on_arrived(off)
            if self._flight:
                self._tick_off(self._flight, reply)

    def _on_arrived(self, off: bytes) -> None:
        """An on that was held up or doubled on its way may have come after its off."""
        if not (self._flight and self._flight.pulsing and self._flight.turn.command.off == off):
            self.owe([off])
            self._port.write(off)

    def _tick_off(self, flight: _Flight, reply: wire.Reply) -> None:
        match reply:
            case wire.Memory(flight.on) if flight.pulsing or flight.receipt:  # any later, it has overtaken its off
                flight.on = None
            case wire.Memory(flight.receipt):
                flight.receipt = None
                for off in flight.offs:
                    self._owed.pop(off, None)
            case wire.Levels(group=group):
                flight.missing.discard(group)
            case wire.Track():
                flight.missing.discard(wire.Track)
            case _:
                flight.missing.discard(reply)
        flight.proved |= reply in flight.turn.command.proofs
        if not (flight.pulsing or flight.on or flight.receipt or flight.missing) and self._is_proved(flight):
            self._succeed(flight)

    def _is_proved(self, flight: _Flight) -> bool:
        """A station need not remember what it cannot put on the rails."""
        command = flight.turn.command
        return flight.proved or not command.proofs or (command.output is not None and not self._station.powered)

    def _succeed(self, flight: _Flight) -> None:
        if self._locked:
            self._fail(Trouble.LOCKED)
            return
        self._end_flight()
        if flight.proved:
            self._station.working(flight.turn.command, True)
        if not self.up:
            self.up = True
            self._station.link_up()
        self._pump()

    def _fail(self, trouble: Trouble, detail: str = "") -> None:
        if self._flight and self._flight.pulsing:
            self._port.write(self._flight.turn.command.off)
        self._end_flight()
        self.up = False
        self._queue.drop_normal()
        self._station.link_down(trouble, detail)
        self._pump()

    def _end_flight(self) -> None:
        now = self._scheduler.now()
        if self._flight and self._flight.turn.command.output:
            self._free_at = now + GAP
        self._flight, self._probe_at = None, now + PROBE
        self._alarm.cancel()
        self._cancel_late_off()

    def _pump(self) -> None:
        if self._flight:
            return
        now = self._scheduler.now()
        if self._when_idle and not (self._open and self._queue):
            self._scheduler.later(GAP, self._when_idle)
            self._when_idle = None
        if not self._open:
            return
        if now < self._free_at - 1e-6:
            self._alarm.set(self._free_at - now, self._pump)
        elif turn := self._queue.take(now):
            self._launch(turn)
        elif now < self._probe_at - 1e-6:
            self._alarm.set(self._probe_at - now, self._pump)
        else:
            self._launch(Turn(None, Lane.URGENT, Command()))

    def _launch(self, turn: Turn) -> None:
        self._flight = flight = _Flight(turn, missing={wire.Track, wire.Mask(self._mask)})
        self._try(flight, again=True)
        if turn.started:
            turn.started()

    def _try(self, flight: _Flight, again: bool) -> None:
        """Without `again` the command has arrived, and only its off and the questions are repeated."""
        command = flight.turn.command
        flight.tries += 1
        if again:
            flight.proved = False
            self._station.working(command, False)
        if not (again and command.off):
            self._ask(flight, command.data if again else b"")
            return
        flight.pulsing, flight.on, flight.receipt = True, self._next_receipt(command), None
        self._ons[flight.on] = command.off
        self.owe([command.off])
        self._queue.heat[command.output].pulsed(self._scheduler.now(), PULSE)
        self._late_off = self._scheduler.failsafe(LATE_OFF, partial(self._port.write, command.off))
        self._port.write(command.data + wire.ask(flight.on))
        self._alarm.set(PULSE, partial(self._ask, flight, b""))

    def _ask(self, flight: _Flight, data: bytes) -> None:
        command = flight.turn.command
        questions, groups = self._station.questions()
        if flight.tries == 1:
            flight.missing |= groups
        if flight.pulsing:
            flight.pulsing = flight.proved = False
        flight.offs, flight.receipt = self._newest_offs(), flight.receipt or self._next_receipt(command)
        hello = b"" if self.up else wire.subscribe(self._mask) + wire.ASK_LOCK
        read_back = wire.ask(command.output) if command.output else b""
        # The mask comes first, so that nothing is believed of a station that has just started.
        asked = wire.ASK_MASK + wire.ASK_TRACK + questions + read_back + wire.ask(flight.receipt)
        self._port.write(b"".join(flight.offs) + data + hello + asked)
        self._cancel_late_off()
        self._alarm.set(ANSWER_TIME, partial(self._overdue, flight))

    def _overdue(self, flight: _Flight) -> None:
        command = flight.turn.command
        if flight.replaced:
            # It goes on as a probe, so that a stream of new commands cannot hide a dead link.
            flight.turn, flight.on, command = Turn(None, Lane.URGENT, Command()), None, Command()
            if not (flight.receipt or flight.missing):
                self._succeed(flight)
                return
        if flight.tries < TRIES and (self.up or not (command.data or self._queue)):
            lost = (flight.on if command.off else flight.receipt) or not self._is_proved(flight)
            # An off that may be lost is mended before any new pulse.
            self._try(flight, again=bool(lost) and not (command.off and flight.receipt))
        elif flight.receipt or not command.name:
            self._fail(Trouble.NO_ANSWER)
        else:
            self._fail(Trouble.LOCKED if self._locked else Trouble.UNCONFIRMED, command.name)

    def _next_receipt(self, command: Command) -> wire.Output:
        receipt = next(it for it in self._receipts if it != command.output)
        self._ons.pop(receipt, None)
        return receipt

    def _newest_offs(self) -> list[bytes]:
        return list(self._owed)[-MOST_OFFS:]

    def _cancel_late_off(self) -> None:
        if self._late_off:
            self._late_off.cancel()
            self._late_off = None
