"""The signal box: the kernel, joined to its channels and to time. All of it runs on the scheduler's thread."""

from collections import deque
from collections.abc import Callable
from functools import partial

from stellwerk.interlocking.kernel import Interlocking, Outcome
from stellwerk.interlocking.model import Event, Reading, Show, State
from stellwerk.interlocking.model import events as ev
from stellwerk.journal import Folder, Journal
from stellwerk.layout import SignalKind
from stellwerk.runtime._channels import Channels
from stellwerk.runtime._early_stops import EarlyStops
from stellwerk.runtime._indicators import Indicators
from stellwerk.runtime._inputs import Inputs
from stellwerk.runtime._outputs import Outputs
from stellwerk.runtime._signs_of_life import Heartbeat
from stellwerk.table import Table
from stellwerk.text import Message, Refusal
from stellwerk_hardware.scheduling import Scheduler

_ACCIDENT = Message("Accident: {what}", "Unfall: {what}")


class Box:
    def __init__(self, table: Table, channels: Channels, scheduler: Scheduler, folder: Folder | None = None) -> None:
        """Without a `folder`, nothing is stored."""
        self.layout = layout = table.layout
        self.channels = channels
        self.scheduler = scheduler
        equipment = channels.equipment(layout)
        if folder:
            state, evening = folder.begin(table, equipment)
        else:
            state = (State.at_rest if channels.simulation else State.unknown)(layout, equipment)
        self.kernel = Interlocking(table, equipment, state)
        self._journal = folder and Journal(folder.store, evening, self.kernel, scheduler, self._post, self._stored)
        if channels.simulation:
            channels.simulation.lay({name: point.detected for name, point in state.points.items()})
        self.listeners: list[Callable[[Event, Outcome], None]] = []  # told after the effects have gone out
        self.inputs = Inputs(layout, channels, scheduler, self._post)
        self._outputs = outputs = Outputs(layout, channels, scheduler, self._post)
        self._early_stops = EarlyStops(table)
        self._indicators = Indicators(self.kernel, channels.lamps, scheduler, lambda: not outputs.held_back)
        self._heartbeat = channels.heartbeat and Heartbeat(channels.heartbeat, scheduler)
        self._waiting: deque[Event] = deque()
        self._busy = False
        self._stopped = False

    def start(self) -> None:
        if simulation := self.channels.simulation:
            simulation.report = lambda what: self.tell(_ACCIDENT(what=what), ev.Level.FAULT)
        self.inputs.start()
        if timetable := self.kernel.table.timetable:
            self._post(ev.Timetable(timetable))
        self._post(ev.Started())
        self._indicators.start()
        if self._heartbeat:
            self._heartbeat.beat()

    def command(self, event: Event) -> Refusal | None:
        assert not self._busy, "a listener must post its commands through the scheduler"
        self._waiting.append(event)
        return self._work(typed=event)

    def when_stored(self, callback: Callable[[bool], None]) -> None:
        """Calls back once all that has happened so far would outlast a kill; or with False, if the disk is failing."""
        if self._journal:
            self._journal.when_stored(callback)
        else:
            callback(True)

    def tell(self, message: Message, level: ev.Level = ev.Level.INFO) -> None:
        self._post(ev.Told(level, message))

    def report(self, event: Event) -> None:
        """A fact from somewhere other than the channels."""
        self._post(event)

    def set_power(self, on: bool) -> bool:
        """False if nothing here can switch track power."""
        feeding = [bus for bus in self.channels.buses.values() if bus.feeds_track]
        for bus in feeding:
            bus.set_power(on)
        if simulation := self.channels.simulation:
            simulation.set_power(on)
            self.inputs.power_changed(simulation, on)
        return bool(feeding or simulation)

    def shut_down(self, done: Callable[[], None]) -> None:
        """Rule 29. It asks nothing of the kernel, which may be what has failed. Then call `close`."""
        self._stopped = True
        self._outputs.held_back.clear()
        signals, aspects = self.layout.signals, self.kernel.state.aspects
        # Every signal is told, but those believed to show more than stop go first.
        for name in sorted(self.channels.displays, key=lambda name: aspects[name] is signals[name].rest):
            self.channels.displays[name].show(signals[name].rest, urgent=True)
        for magnet in self.channels.magnets.values():
            magnet.show("off", urgent=True)
        self._indicators.stop()
        unfinished = {*self.channels.buses, ""}  # the last is the journal

        def finished(name: str) -> None:
            unfinished.discard(name)
            if not unfinished:
                done()

        for name, bus in self.channels.buses.items():
            bus.finish(partial(finished, name))
        self.when_stored(lambda _: finished(""))

    def close(self) -> None:
        """The heartbeat lasts until now, since decoders need track power to hear their stop."""
        if self._heartbeat:
            self._heartbeat.stop()
        for bus in self.channels.buses.values():
            bus.close()
        if self._journal:
            self._journal.close()

    def _post(self, event: Event) -> None:
        """An output may report back while it is being worked. That waits until the present event is done."""
        self._waiting.append(event)
        if not self._busy:
            self._work()

    def _work(self, typed: Event | None = None) -> Refusal | None:
        """Returns the refusal of a typed command. That of a button has nobody to go back to, and becomes a notice."""
        refusal = None
        self._busy = True
        try:
            while self._waiting and not self._stopped:
                event = self._waiting.popleft()
                early = self._stop_early(event)
                outcome = self.kernel.handle(event)
                sent = self._outputs.stops_first(outcome.effects, early)
                if early:  # should the kernel ever think otherwise, it must not believe in a proceed that is gone
                    self._waiting.extendleft(ev.Stop(it.signal) for it in early if it not in outcome.effects[:sent])
                entry = self._journal.note(event, outcome) if self._journal else None
                if event is typed:
                    refusal = outcome.refusal
                elif outcome.refusal:
                    outcome = outcome._replace(effects=(ev.Notice(ev.Level.FAULT, outcome.refusal.message),))
                for effect in outcome.effects[sent:]:
                    self._outputs.apply(effect, entry)
                if isinstance(event, ev.DiskChanged) and event.trouble:
                    self._withdraw_permissions()
                self._indicators.update(outcome.touched)
                for listener in self.listeners:
                    listener(event, outcome)
        finally:
            self._busy = False
            self._waiting.clear()
        return refusal

    def _stop_early(self, event: Event) -> list[Show]:
        if type(event) is not ev.SectionRead or event.reading is Reading.CLEAR:
            return []
        stops = self._early_stops.if_not_clear(self.kernel.state, event.name)
        for stop in stops:
            self._outputs.stop(stop)
        return stops

    def _stored(self, entry: int) -> None:
        self._outputs.stored(entry)
        self._indicators.permit()

    def _withdraw_permissions(self) -> None:
        """A signal that was waiting for the disk must not clear at whatever moment the disk comes back."""
        for kind, name in self._outputs.held_back:
            if kind == "signal" and self.layout.signals[name].kind in (SignalKind.MAIN, SignalKind.SHUNT):
                self._waiting.append(ev.Stop(name))
