"""One node as a bus: its session, from the hello to the first silence."""

import random
from collections import deque
from collections.abc import Callable
from functools import partial

from stellwerk_hardware.channels import (
    BusStatus,
    Display,
    Drive,
    DrivenDisplay,
    HardwareError,
    Input,
    Report,
    ReportedInput,
    Trouble,
    specs,
)
from stellwerk_hardware.node import _frames as frames
from stellwerk_hardware.node import _plan as plans
from stellwerk_hardware.node._cable import NodeCable
from stellwerk_hardware.node._channels import Command, NodeDrive, NodeLamps, Put
from stellwerk_hardware.scheduling import Countdown, Scheduler

POLL = 0.02
USB_POLL = 0.2  # there the node speaks up by itself
PATIENCE = 0.7  # less than the second after which the node gives up
RETRY = 0.5
_HELLO = Command("H", (frames.VERSION,))


class NodeBus:
    feeds_track = False

    def __init__(self, spec: specs.NodeSpec, scheduler: Scheduler, cable: NodeCable) -> None:
        self.address = spec.address
        self._spec, self._scheduler, self._cable = spec, scheduler, cable
        self._plan: list[plans.Record] = []
        self._inputs: dict[int, ReportedInput] = {}
        self._outputs: dict[int, NodeLamps | NodeDrive] = {}
        self._report: Report = lambda _: None
        self._status: BusStatus | None = None
        self._setup = deque([_HELLO])  # empty once the session stands
        self._waiting: dict[int, Command] = {}
        self._session = self._levels = self._busy = 0
        self._sequence = random.randrange(65536)  # so that a hello is not taken for a repeat of the last box's
        self._restoring: deque[int] = deque()  # channels
        self._sent: Callable[[bool], None] | None = None
        self._request: bytes | None = None  # until it is answered
        self._asked_at = self._due = 0.0
        self._finished: Callable[[], None] | None = None
        self._last_word = Countdown(scheduler)

    def input(self, spec: specs.Sense) -> Input:
        self._add(plans.input_record(spec))
        self._inputs[spec.pin] = ReportedInput(spec, self._scheduler, lambda chatter: self._report(chatter))
        return self._inputs[spec.pin]

    def drive(self, spec: specs.DriveSpec, last: specs.Side | None = None, safe: int = plans.STAYS) -> Drive:
        put = self._add(plans.drive_record(spec, safe, self._spec.recharge))
        drive = NodeDrive(put, spec, last)
        if safe == plans.STAYS:  # a signal's drive has gone to stop, and is not restored
            self._outputs[len(self._plan) - 1] = drive
        return drive

    def display(self, spec: specs.DisplaySpec, first: str) -> Display:
        """The `first` picture is its safe state."""
        match spec:
            case specs.Lamps(pictures):
                return self._lamps(spec, first, 0 if "on" in pictures else self._spec.fade)
            case specs.DrivenPictures(specs.Relay(pin, swapped, inverted), sides):
                lit = {picture: (pin,) * (bool(side) != swapped) for picture, side in sides.items()}
                return self._lamps(specs.Lamps(lit, inverted), first, 0)
            case specs.DrivenPictures(mechanism, sides):
                return DrivenDisplay(self.drive(mechanism, safe=sides[first]), sides)
        raise HardwareError(f"a node cannot work {spec}")

    def start(self, report: Report) -> None:
        plans.share_out_pwm(self._plan)
        self._report = report
        self._set_status(BusStatus(Trouble.STARTING))
        self._cable.join(self)

    def set_power(self, on: bool) -> None:
        """A node does not feed the track."""

    def emergency_stop(self, on: bool) -> None:
        """A node drives no trains."""

    def finish(self, done: Callable[[], None]) -> None:
        """A hello puts the node into its safe state; if none arrives, the silence does."""
        self._finished = done
        self._start_over(0)
        self._last_word.set(PATIENCE, self._end)

    def close(self) -> None:
        self._cable.leave(self)

    # From the cable

    def port_changed(self, trouble: str | None) -> None:
        if trouble is not None:
            self._fail(Trouble.NO_PORT, trouble, pause=0)

    def next_request(self) -> bytes | float:
        now = self._scheduler.now()
        dead = self._status == BusStatus(Trouble.NODE_SILENT) and not self._session  # it gets one try at a time
        if self._request and (dead or now - self._asked_at > PATIENCE):
            self._fail(Trouble.NODE_SILENT, pause=0 if self._session else RETRY)
        if self._request:
            return self._request
        command = None if self._setup else self._take()
        if command is None and now < self._due - 1e-6:
            return self._due - now
        command = command or (self._setup[0] if self._setup else Command("P", ()))
        self._sequence, self._asked_at = (self._sequence + 1) % 65536, now
        self._request = frames.request(command.verb, (self.address, self._session, self._sequence, *command.values))
        self._sent = command.sent
        return self._request

    @property
    def urgent(self) -> bool:
        return not self._request and any(it.urgent and not self._busy >> at & 1 for at, it in self._waiting.items())

    def heard(self, reply: frames.Reply) -> bool:
        if reply.verb == "N":
            self._due = 0
        if reply.verb == "N" or not self._request or (reply.session, reply.sequence) != (self._session, self._sequence):
            return False
        self._request = None
        match reply.verb, reply.values:
            case "V", _ if self._finished:
                self._end()
            case "V", [frames.VERSION, session]:
                self._session = session
                self._setup = deque([*(Command("D", tuple(it)) for it in self._plan), Command("C", (len(self._plan),))])
            case "V", [version, *_]:
                self._fail(Trouble.NODE_VERSION, str(version))
            case "A", [] if len(self._setup) > 1:
                self._setup.popleft()
            case "A", [levels, changed, busy]:
                self._take_status(levels, changed, busy)
                self._tell_sent(acknowledged=True)
            case "L", _:
                self._fail(Trouble.NODE_LOST, pause=0)
            case _:
                self._fail(Trouble.NODE_REFUSED)
        return True

    def _add(self, record: plans.Record) -> Put:
        self._plan.append(record)
        return partial(self._put, len(self._plan) - 1)

    def _lamps(self, spec: specs.Lamps, first: str, fade: float) -> Display:
        masks = {picture: plans.mask(pins) for picture, pins in spec.pictures.items()}
        lamps = NodeLamps(self._add(plans.lamps_record(spec, first, fade)), masks, first)
        self._outputs[len(self._plan) - 1] = lamps
        return lamps

    def _put(self, channel: int, command: Command | None) -> None:
        """Outside a session nothing waits: the node is safe, and lamps are restored afterwards."""
        self._waiting.pop(channel, None)
        if command and not self._setup:
            self._waiting[channel] = command
            self._due = min(self._due, self._scheduler.now() + POLL)
            self._cable.wake()

    def _take(self) -> Command | None:
        """A coil's command stays here until the node can start it at once, so that it can still be withdrawn."""
        while self._restoring and not self.urgent:
            channel = self._restoring.popleft()
            if command := self._outputs[channel].restoring():
                return command._replace(values=(channel, *command.values))
        ready = [channel for channel in self._waiting if not self._busy >> channel & 1]
        if not ready:
            return None
        channel = min(ready, key=lambda channel: not self._waiting[channel].urgent)
        command = self._waiting.pop(channel)
        return command._replace(values=(channel, *command.values))

    def _take_status(self, levels: int, changed: int, busy: int) -> None:
        beginning, before = bool(self._setup), self._levels
        self._setup.clear()
        self._levels, self._busy = levels, busy
        self._due = self._scheduler.now() + (POLL if self.address or self._waiting else USB_POLL)
        for pin, sensor in self._inputs.items():
            high = bool(levels >> pin & 1)
            if (changed & ~(levels ^ before)) >> pin & 1 and not beginning:
                sensor.set_level(not high)  # it has been there and back since the last reply
            sensor.set_level(high)
        if beginning:
            self._restoring = deque(self._outputs)
            self._set_status(BusStatus())

    def _tell_sent(self, acknowledged: bool) -> None:
        """A move counts as started only now, or its travel time could run out while the frame was being lost."""
        sent, self._sent = self._sent, None
        if sent:
            sent(acknowledged)

    def _start_over(self, pause: float) -> None:
        self._session, self._request, self._setup = 0, None, deque([_HELLO])
        self._waiting.clear()
        self._due = self._scheduler.now() + pause
        self._cable.wake()

    def _fail(self, trouble: Trouble, detail: str = "", pause: float = RETRY) -> None:
        self._start_over(pause)
        self._tell_sent(acknowledged=False)
        self._set_status(BusStatus(trouble, detail))
        for sensor in self._inputs.values():
            sensor.set_level(None)

    def _set_status(self, status: BusStatus) -> None:
        if status != self._status:
            self._status = status
            self._report(status)

    def _end(self) -> None:
        self._last_word.cancel()
        self._cable.leave(self)
        if done := self._finished:
            self._finished = None
            done()
