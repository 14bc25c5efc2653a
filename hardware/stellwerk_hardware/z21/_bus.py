"""The Z21 bus: bringing the station into a known state, and saying when it is not in one."""

from collections import deque
from collections.abc import Callable
from functools import partial

from stellwerk_hardware.channels import BusStatus, Display, Drive, Input, Meddled, Report, Trouble, specs
from stellwerk_hardware.real_time import Port
from stellwerk_hardware.scheduling import Countdown, Scheduler
from stellwerk_hardware.z21 import _protocol as wire
from stellwerk_hardware.z21._channels import AccessoryDisplay, AccessoryDrive
from stellwerk_hardware.z21._detectors import Detectors
from stellwerk_hardware.z21._link import Link
from stellwerk_hardware.z21._memory import Memories
from stellwerk_hardware.z21._port import UdpPort
from stellwerk_hardware.z21._protocol import Track
from stellwerk_hardware.z21._queue import Command, Lane

SETTLE = 1.0  # for decoders to start, and for the station to scan its detectors, which read clear until then
REFRESH_GAP = 0.5
LATE = 3.0  # so long a `power on` of ours may be on its way
CUT_SHORT = 2  # so many of the last pulses may have had their off while the rails were already dead

_DEAD = (Track.OFF, Track.OVERLOAD, Track.PROGRAMMING)
_TROUBLES = {Track.OFF: Trouble.POWER_OFF, Track.OVERLOAD: Trouble.OVERLOAD, Track.PROGRAMMING: Trouble.PROGRAMMING}
_STOP = Command(wire.STOP, (Track.STOPPED, *_DEAD), name="emergency-stop")
_POWER_OFF = Command(wire.POWER_OFF, _DEAD, name="power off")


class Z21Bus:
    feeds_track = True

    def __init__(self, spec: specs.Z21Spec, scheduler: Scheduler, port: Port | None = None) -> None:
        self._spec, self._now = spec, scheduler.now
        self._link = Link(port or UdpPort(spec.host, spec.port, scheduler), scheduler, self)
        self._detectors = Detectors(scheduler, lambda chatter: self._report(chatter))
        self._memories = Memories()
        self._displays: list[AccessoryDisplay] = []
        self._report: Report = lambda _: None
        self._status: BusStatus | None = None
        self._scan, self._resend, self._refresh = Countdown(scheduler), Countdown(scheduler), Countdown(scheduler)
        self._last_offs: deque[bytes] = deque(maxlen=CUT_SHORT)
        self._track = Track.OFF
        self._barrier: Command | None = None  # it waits behind the pictures that are being sent again
        self._in_step = self._holding = self._power_refused = self._finishing = self._cannot_stop = False
        self._asked_on = float("-inf")
        self._power_due = spec.power_on  # to be switched on when the link is next up

    def input(self, spec: specs.Sense) -> Input:
        return self._detectors.add(spec)

    def drive(self, spec: specs.DriveSpec, last: specs.Side | None = None) -> Drive:
        drive = AccessoryDrive(self._link, spec)
        self._memories.watch(drive.commands)
        return drive

    def display(self, spec: specs.DisplaySpec, first: str) -> Display:
        self._displays.append(AccessoryDisplay(self._link, spec, first))
        self._memories.watch(self._displays[-1].commands)
        return self._displays[-1]

    def start(self, report: Report) -> None:
        self._report = report
        self._set_status(Trouble.STARTING)
        self._link.open(wire.mask_for(set(self._detectors.inputs)))

    def set_power(self, on: bool) -> None:
        self._power_refused, self._power_due = not on, on and not self._link.up
        if not on:
            self._link.send_at_once("power", _POWER_OFF)
        elif not self._link.up or (self._holding and (self.powered or self._cannot_stop)):
            self._link.drop("power")
        else:
            self._asked_on = self._now()
            data = wire.POWER_ON + (wire.STOP if self._holding else b"")
            self._link.send("power", Lane.URGENT, [Command(data, name="power on")])

    def emergency_stop(self, on: bool) -> None:
        """Locos may run on when the station's stop ends, so lifting ours leaves that to a `power on`."""
        self._holding, self._cannot_stop = on, self._cannot_stop and on
        if on and not self._power_refused:
            self._link.send("power", Lane.EMERGENCY, [Command()])  # in place of a `power on`, which would end it
        if on and (self.powered or not self._link.up):
            self._link.send_at_once("halt", _STOP)
        self._judge()

    def finish(self, done: Callable[[], None]) -> None:
        self._finishing = True
        self._stop_timers()
        self._link.finish(done)

    def close(self) -> None:
        self._stop_timers()
        self._link.close()

    # From the link

    @property
    def powered(self) -> bool:
        return self._track not in _DEAD

    def questions(self) -> tuple[bytes, set[int]]:
        data, groups = self._detectors.questions()
        return data + self._memories.questions(), groups

    def link_up(self) -> None:
        if self._finishing:
            return
        if self._power_refused:
            self.set_power(False)
        elif self._holding and self.powered:
            self._link.send_at_once("halt", _STOP)
        if self._power_due and self._track is Track.OFF:
            self.set_power(True)
        else:
            self._judge()
        self._power_due = False
        self._scan.set(SETTLE, self._scanned)
        if self.powered:
            self._power_came()

    def link_down(self, trouble: Trouble, detail: str) -> None:
        was_in_step, self._in_step, self._barrier = self._in_step, False, None
        if trouble is Trouble.RESTARTED:
            running = self._track is Track.RUNNING or (self.powered and self._holding)  # not a throttle's stop
            self._power_due = running and not self._power_refused
        elif detail == _STOP.name:
            self._cannot_stop = True
            self.set_power(False)
        self._stop_timers()
        self._set_status(trouble, detail)
        self._detectors.forget()
        if was_in_step:
            self._send_pictures()  # the last stop may be the very command that was lost

    def heard(self, reply: wire.Track | wire.Memory | wire.Levels) -> None:
        if isinstance(reply, Track):
            self._track_changed(reply)
            self._detectors.expire()
        elif isinstance(reply, wire.Levels):
            self._detectors.heard(reply, self._link.up)
        elif self._memories.is_foreign(reply):
            self._report(Meddled(*reply.output))

    def working(self, command: Command, done: bool) -> None:
        self._memories.working(command, done)
        if command.off and not done and self.powered:
            self._last_offs.append(command.off)
        if command is self._barrier and done:
            self._in_step = True
            self._judge()
            self._refresh_next(0)

    def _track_changed(self, track: Track) -> None:
        before, self._track = self._track, track
        if track is before or not self._link.up:
            return
        if track is Track.RUNNING and self._holding:
            self._link.send_at_once("halt", _STOP)
        if not self.powered:
            self._in_step, self._barrier = False, None
            self._resend.cancel()
            self._refresh.cancel()
        elif self._power_refused and self._now() - self._asked_on < LATE:
            self.set_power(False)
        elif before in _DEAD:
            self._power_refused = False  # someone has switched it on: a reconnection must not undo that
            self._power_came()
        self._judge()

    def _scanned(self) -> None:
        self._detectors.listen()
        self._judge()

    def _power_came(self) -> None:
        self._link.owe(self._last_offs)
        if not self._finishing:
            self._resend.set(SETTLE, self._resynchronise)

    def _resynchronise(self) -> None:
        """A fault that keeps coming back must not burn a coil with repeats, so a hot one is waited for."""
        self._link.owe(self._last_offs)  # once more, for decoders that have only just started
        self._detectors.listen()
        waits = {display: self._link.cooling(display.commands) for display in self._displays}
        for display in (display for display, wait in waits.items() if not wait):
            display.send()
        if any(waits.values()):
            self._resend.set(max(waits.values()) + SETTLE, self._resynchronise)
            return
        self._barrier = Command(proofs=(Track.RUNNING, Track.STOPPED, *_DEAD))
        self._link.send("pictures sent", Lane.URGENT, [self._barrier])

    def _send_pictures(self) -> None:
        for display in self._displays:
            display.send()

    def _refresh_next(self, index: int) -> None:
        if self._spec.refresh and self._displays and not self._finishing:
            interval = max(REFRESH_GAP, self._spec.refresh / len(self._displays))
            self._refresh.set(interval, partial(self._refresh_one, index % len(self._displays)))

    def _refresh_one(self, index: int) -> None:
        """One picture at a time, and only when nothing else waits."""
        if idle := self._link.idle:
            self._displays[index].refresh()
        self._refresh_next(index + idle)

    def _judge(self) -> None:
        if not self._link.up:
            return
        if not self.powered:
            self._set_status(_TROUBLES[self._track])
        elif self._track is Track.STOPPED and not self._holding:
            self._set_status(Trouble.STOPPED)
        elif self._in_step:
            self._set_status(None)

    def _stop_timers(self) -> None:
        for alarm in self._scan, self._resend, self._refresh:
            alarm.cancel()

    def _set_status(self, trouble: Trouble | None, detail: str = "") -> None:
        status = BusStatus(trouble, detail)
        if status != self._status:
            self._status = status
            if trouble:
                self._link.drop_normal()
            self._report(status)
