"""From what the channels report to the kernel's events."""

from collections.abc import Callable
from functools import partial

from stellwerk.interlocking.model import Event, Reading
from stellwerk.interlocking.model import events as ev
from stellwerk.layout import Layout
from stellwerk.runtime import _bus_news as bus_news
from stellwerk.runtime._channels import Channels
from stellwerk.runtime._controls import Buttons, KeySwitch
from stellwerk_hardware.channels import BusStatus, Chatter, Meddled, Sensed, Trouble
from stellwerk_hardware.scheduling import Scheduler


class Inputs:
    """A current detector reads clear while the track has no power, so then it counts as unknown (rule 27)."""

    def __init__(self, layout: Layout, channels: Channels, scheduler: Scheduler, post: Callable[[Event], None]) -> None:
        self._layout = layout
        self._channels = channels
        self._scheduler = scheduler
        self._post = post
        self._occupied: dict[str, bool | None] = dict.fromkeys(channels.detectors)
        # They are made beforehand, since a stop would wait for that.
        self._occupations = {name: ev.SectionRead(name, Reading.OCCUPIED) for name in channels.detectors}
        self._unpowered: set[object] = {name for name, bus in channels.buses.items() if bus.feeds_track}
        self.buses_in_trouble: set[str] = set()
        # Trouble on a bus that only has inputs and lamps need not stop every train: its inputs become unknown.
        drives = (*(it.drive for it in layout.signals.values()), *(it.drive for it in layout.movables.values()))
        switches = (*(it.magnet for it in layout.sites.values()), *(it.stop_section for it in layout.signals.values()))
        self._vital = self._unpowered | {wire.bus for wire in (*drives, *switches) if wire}

    def start(self) -> None:
        channels = self._channels
        if channels.track_power:
            self._unpowered.add(channels.track_power)
            channels.track_power.watch(partial(self.power_changed, channels.track_power))
        for name, detector in channels.detectors.items():
            detector.watch(partial(self._detector_changed, name))
        for name, sensor in channels.feedback.items():
            sensor.watch(partial(self._point_changed, name))
        for name, proof in channels.stop_proofs.items():
            proof.watch(partial(self._signal_changed, name))
        for name, switch in channels.key_switches.items():
            KeySwitch(name, switch, self._scheduler, self._post)
        for name, buttons in channels.buttons.items():
            Buttons(self._layout.sites[name], buttons, self._scheduler, self._post)
        for name in (name for name in channels.buses if name in self._vital):
            self._bus_changed(name, BusStatus(Trouble.STARTING))
        for name, bus in channels.buses.items():
            bus.start(partial(self._heard, name))

    def power_changed(self, source: object, on: bool | None) -> None:
        before = bool(self._unpowered)
        (self._unpowered.discard if on else self._unpowered.add)(source)
        if before != bool(self._unpowered):
            for name, occupied in self._occupied.items():
                self._detector_changed(name, occupied)

    def _detector_changed(self, name: str, occupied: bool | None) -> None:
        self._occupied[name] = occupied
        if occupied is None or (self._unpowered and self._layout.sections[name].needs_track_power):
            self._post(ev.SectionRead(name, Reading.UNKNOWN))
        else:
            self._post(self._occupations[name] if occupied else ev.SectionRead(name, Reading.CLEAR))

    def _point_changed(self, name: str, sensed: Sensed) -> None:
        first, second = self._layout.movables[name].sides
        if sensed is Sensed.FORCED:
            self._post(ev.PointForced(name))
        else:
            self._post(ev.PointRead(name, {Sensed.SIDE_0: first, Sensed.SIDE_1: second}.get(sensed)))

    def _signal_changed(self, name: str, at_stop: bool | None) -> None:
        self._post(ev.SignalRead(name, at_stop))

    def _heard(self, bus: str, news: BusStatus | Chatter | Meddled) -> None:
        if isinstance(news, BusStatus):
            self._bus_changed(bus, news)
        elif isinstance(news, Chatter):
            self._post(bus_news.chatter(self._layout, bus, news))
        else:
            for event in bus_news.meddling(self._layout, bus, news):
                self._post(event)
                if isinstance(event, ev.Stop):  # the kernel may have thought it at stop all along
                    self._channels.displays[event.signal].show(self._layout.signals[event.signal].rest, urgent=True)

    def _bus_changed(self, name: str, status: BusStatus) -> None:
        trouble = bus_news.trouble(name, status)
        (self.buses_in_trouble.add if trouble and name in self._vital else self.buses_in_trouble.discard)(name)
        self._post(ev.BusChanged(name, trouble) if name in self._vital else ev.FaultChanged(f"bus {name}", trouble))
        if self._channels.buses[name].feeds_track:
            self.power_changed(name, trouble is None)
