"""The DCC-EX bus: bringing the station into a known state, and saying when it is not in one."""

from collections.abc import Callable
from functools import partial

from stellwerk_hardware.channels import BusStatus, Display, Drive, Input, Meddled, Report, ReportedInput, Trouble, specs
from stellwerk_hardware.dccex import _protocol as wire
from stellwerk_hardware.dccex._channels import CommandDisplay, CommandDrive
from stellwerk_hardware.dccex._link import Link
from stellwerk_hardware.dccex._queue import Command, Lane
from stellwerk_hardware.real_time import Port, SerialPort
from stellwerk_hardware.scheduling import Countdown, Scheduler

SENSOR_SCAN = 0.1  # a sensor that was just defined reads high until the firmware has scanned it
STATUS_POLL = 5.0  # catches a sensor report or a power change that was garbled
DECODER_START = 0.5  # decoders fed from the track need a moment before they hear commands
REFRESH_GAP = 0.2
SHORT_LOOK_BACK = 0.6
WATCHDOG_BEAT = 0.5  # the script waits 2 s
LONGEST_OVERLOAD_PAUSE = 11.0  # the firmware tries again at least every 10 s


class DccExBus:
    feeds_track = True

    def __init__(self, spec: specs.DccExSpec, scheduler: Scheduler, port: Port | None = None) -> None:
        self._spec = spec
        self._scheduler = scheduler
        # Connecting to a socket resets no board.
        boot_wait = 0 if spec.port.startswith("socket://") else spec.boot_wait
        self._link = Link(port or SerialPort(spec.port, spec.baud, scheduler), scheduler, self, boot_wait)
        self._sensors: dict[int, ReportedInput] = {}
        self._drives: list[CommandDrive] = []
        self._displays: list[CommandDisplay] = []
        self._report: Report = lambda _: None
        self._status: BusStatus | None = None
        self._poll = Countdown(scheduler)
        self._resend = Countdown(scheduler)
        self._refresh = Countdown(scheduler)
        self._beat = Countdown(scheduler)
        self._turnouts: dict[int, bool] = {}  # those that others have defined, and whether each is thrown
        self._addresses: dict[int, int] = {}
        self._holding: bool | None = None  # the emergency stop; None until it has been given or lifted
        self._known = False  # a whole status has been asked for since the sensors were defined
        self._power_wanted = spec.power_on
        self._powered = self._power_refused = False
        self._overloaded_at: float | None = None

    def input(self, spec: specs.Sense) -> Input:
        self._sensors[spec.pin] = ReportedInput(spec, self._scheduler, lambda chatter: self._report(chatter))
        return self._sensors[spec.pin]

    def drive(self, spec: specs.DriveSpec, last: specs.Side | None = None) -> Drive:
        self._drives.append(CommandDrive(self._link, spec, self._scheduler, last))
        return self._drives[-1]

    def display(self, spec: specs.DisplaySpec, first: str) -> Display:
        self._displays.append(CommandDisplay(self._link, spec, first))
        return self._displays[-1]

    def start(self, report: Report) -> None:
        self._report = report
        self._set_status(Trouble.STARTING)
        self._link.open()

    def set_power(self, on: bool) -> None:
        self._power_wanted = on
        self._power_refused = not on
        self._link.send("power", Lane.URGENT if on else Lane.EMERGENCY, [Command(wire.power(on))])

    def emergency_stop(self, on: bool) -> None:
        self._holding = on
        self._link.send("halt", Lane.EMERGENCY, [Command(wire.HALT), Command(wire.HOLD if on else wire.LET_GO)])

    def finish(self, done: Callable[[], None]) -> None:
        self._stop_timers()
        self._link.finish(done)

    def close(self) -> None:
        self._stop_timers()
        self._link.close()

    # From the link

    def link_up(self) -> None:
        self._powered, self._overloaded_at = False, None
        self._turnouts.clear()
        self._addresses.clear()
        if self._holding is not None:
            self.emergency_stop(self._holding)
        if self._power_refused:
            self.set_power(False)
        for drive in self._drives:
            drive.restore_pin()
        if self._spec.watchdog:
            self._feed_watchdog()
        setup = [wire.define_sensor(pin, sensor.spec.pull == "up") for pin, sensor in self._sensors.items()]
        setup += [wire.power(True)] if self._power_wanted else []
        self._link.send("setup", Lane.NORMAL, [Command(it) for it in setup])
        self._then("setup done", b"", lambda: self._poll.set(SENSOR_SCAN, self._ask_status))

    def link_down(self, trouble: Trouble, detail: str) -> None:
        was_ready = self._status == BusStatus()
        self._known = False
        self._stop_timers()
        self._set_status(trouble, detail)
        for sensor in self._sensors.values():
            sensor.set_level(None)
        if was_ready and trouble is not Trouble.RESTARTED:
            self._send_pictures()  # the last stop may be the very command that was lost

    def heard(self, reply: wire.News) -> None:
        match reply:
            case wire.Level(pin, high) if self._known and pin in self._sensors:
                self._sensors[pin].set_level(high)
            case wire.Power(track, on) if track in (None, self._spec.track):
                self._power_changed(on)
            case wire.Turnout(number, thrown):
                self._turnout_seen(number, thrown)
            case wire.TurnoutAddress(number, address):
                self._addresses[number] = address
            case wire.Overload(self._spec.track, False) if self._status == BusStatus():
                # A short that ended before the power was cut. It may have eaten what was on the rails just then.
                for drive in self._drives:
                    drive.repeat_if_sent_after(self._scheduler.now() - SHORT_LOOK_BACK)
                self._refresh_next(0, interval=0)
            case wire.Overload(self._spec.track, present):
                self._overloaded_at = self._scheduler.now() if present else None
                self._power_changed(not present)

    def _turnout_seen(self, number: int, thrown: bool) -> None:
        """Throttles work points through turnouts defined in the station. Raw accessory commands cannot be seen."""
        before, self._turnouts[number] = self._turnouts.get(number), thrown
        if before is None:
            self._link.send(("turnout", number), Lane.NORMAL, [Command(wire.describe_turnout(number), may_fail=True)])
        elif before != thrown and number in self._addresses:
            self._report(Meddled(self._addresses[number]))

    def _feed_watchdog(self) -> None:
        self._link.send("watchdog", Lane.EMERGENCY, [Command(wire.set_pin(specs.WATCHDOG_PIN, True))])
        self._beat.set(WATCHDOG_BEAT, self._feed_watchdog)

    def _refresh_next(self, index: int, interval: float) -> None:
        """One picture at a time, and only when nothing else waits. After one round it keeps the usual interval."""
        if self._link.idle and index < len(self._displays):
            self._displays[index].refresh()
            index += 1
        if index < len(self._displays):
            self._refresh.set(max(REFRESH_GAP, interval), partial(self._refresh_next, index, interval))
        else:
            self._start_refreshing()

    def _start_refreshing(self) -> None:
        if self._spec.refresh and self._displays:
            interval = self._spec.refresh / len(self._displays)
            self._refresh.set(max(REFRESH_GAP, interval), partial(self._refresh_next, 0, interval))

    def _stop_timers(self) -> None:
        for alarm in self._poll, self._resend, self._refresh, self._beat:
            alarm.cancel()

    def _power_changed(self, on: bool) -> None:
        if self._overloaded_at is not None:
            # A status may catch one of the firmware's retries. Only a long time with no new overload ends it.
            if on and self._scheduler.now() - self._overloaded_at > LONGEST_OVERLOAD_PAUSE:
                self._overloaded_at = None
            else:
                on = False
        elif self._powered != on and self._known:
            self._power_wanted = on  # someone switched it: a reconnection must not undo that
        before, self._powered = self._powered, on
        if not on:
            self._resend.cancel()
            self._refresh.cancel()
            if self._known:
                if before:
                    self._link.drop_normal()
                    self._poll.set(STATUS_POLL, self._ask_status)
                self._set_status(Trouble.POWER_OFF if self._overloaded_at is None else Trouble.OVERLOAD)
        elif not before:
            self._resend.set(DECODER_START, self._resynchronise)

    def _resynchronise(self) -> None:
        self._send_pictures()
        self._then("pictures sent", wire.STATUS, self._pictures_sent)

    def _pictures_sent(self) -> None:
        if self._powered:
            self._set_status(None)
            self._start_refreshing()

    def _send_pictures(self) -> None:
        for display in self._displays:
            display.send(Lane.URGENT)

    def _ask_status(self) -> None:
        if not self._known and not self._powered:
            self._send_pictures()  # lamps on the station's own pins work without track power
        self._known = True
        self._link.send("status", Lane.NORMAL, [Command(wire.STATUS)])
        self._poll.set(STATUS_POLL, self._ask_status)

    def _then(self, owner: str, data: bytes, callback: Callable[[], None]) -> None:
        """Send `data` behind everything that waits, and call back when it is answered."""
        self._link.send(owner, Lane.NORMAL, [Command(data)], partial(self._link.after_answer, callback))

    def _set_status(self, trouble: Trouble | None, detail: str = "") -> None:
        status = BusStatus(trouble, detail)
        if status != self._status:
            self._status = status
            self._report(status)
