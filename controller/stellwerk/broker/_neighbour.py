"""One line end's packets: its whole report at each change and every second, and only once the journal has it."""

import json
from collections.abc import Callable
from functools import partial
from typing import Any

from stellwerk.broker._client import Connection, level
from stellwerk.interlocking.model import events as ev
from stellwerk.layout import LineEnd
from stellwerk.line_block import Envelope, Link, report_from
from stellwerk.runtime import Box
from stellwerk.text import Message as M
from stellwerk_hardware.scheduling import Countdown

VERSION = 1
BEAT = 1.0
GREETING = 0.05  # before a new challenge is answered, so that two boxes of one name cannot start a flood
SILENCE = 4.0
_PHONE = M(
    "{why}. No exit towards {name}; after a word by telephone, 'line {end} send TRAIN' lets one train go",
    "{why}. Keine Ausfahrt nach {name}; nach Absprache am Fernsprecher lässt 'line {end} send ZUG' einen Zug ab",
)
_SILENT = M("{name} is silent", "{name} meldet sich nicht")
_GARBLED = M("what {name} sends is not understood; is its release another?", "was {name} sendet, ist unverständlich")
_OTHER_TRACKS = M(
    "{name} has another number of tracks for this line", "{name} hat für diese Strecke eine andere Gleiszahl"
)
_MIXED = M("of this box and {name}, one is only simulated", "von diesem Stellwerk und {name} ist eines nur simuliert")
_TWIN = M("another box also calls itself {name}", "ein zweites Stellwerk nennt sich auch {name}")


class Neighbour:
    def __init__(self, box: Box, end: LineEnd, connection: Connection, life: str) -> None:
        self._box, self._end, self._connection = box, end, connection
        self._link = Link(life)
        self._topic = f"{level(end.station)}/line/{level(end.neighbour)}"
        self._about = {"version": VERSION, "tracks": len(end.tracks), "simulated": box.channels.simulation is not None}
        self._beat, self._silence = Countdown(box.scheduler), Countdown(box.scheduler)
        self._due = self._greeting = False
        self._told: str | M = ""  # the last report that the kernel was given, or why it gets none
        self._twin_until = float("-inf")
        connection.subscribe(f"{level(end.neighbour)}/line/{level(end.station)}", partial(self._unpack, self._received))
        connection.subscribe(self._topic, partial(self._unpack, self._own_seen))

    def broker_changed(self, trouble: M | None) -> None:
        if trouble:
            self._fall_silent(trouble)
        else:
            self._silence.set(SILENCE, partial(self._fall_silent, _SILENT(name=self._end.neighbour)))
            self.send()

    def send(self) -> None:
        """What is asked for while one packet waits for the disk goes into the next."""
        if not self._due:
            self._due = True
            self._box.scheduler.post(self._pack)

    def stop(self) -> None:
        self._due = True
        self._beat.cancel()

    def _pack(self) -> None:
        self._due = self._greeting = False
        self._beat.set(BEAT, self.send)
        self._link, envelope = self._link.sending()
        packet = json.dumps(
            self._about | envelope._asdict() | {"report": self._box.kernel.state.ends[self._end.name].report()}
        )
        self._box.when_stored(lambda stored: self._connection.publish(self._topic, packet) if stored else None)

    def _unpack(self, then: Callable[[dict[str, Any]], None], payload: bytes, retained: bool) -> None:
        if retained:
            return
        try:
            packet = json.loads(payload)
            if not isinstance(packet, dict):
                raise ValueError("it is no packet")
            then(packet)
        except (ValueError, RecursionError):
            self._fall_silent(_GARBLED(name=self._end.neighbour))

    def _own_seen(self, packet: dict[str, Any]) -> None:
        if packet.get("life") != self._link.life:
            self._twin_until = self._box.scheduler.now() + SILENCE
            self._fall_silent(_TWIN(name=self._end.station))

    def _received(self, packet: dict[str, Any]) -> None:
        values = [packet.get(key) for key in Envelope._fields]
        if (
            packet.get("version") != VERSION
            or list(map(type, values)) != [str, int, str, str]
            or len(str(values)) > 300
        ):
            raise ValueError("its envelope is wrong")
        report = json.dumps(report_from(packet.get("report")))
        for key, why in ("tracks", _OTHER_TRACKS), ("simulated", _MIXED):
            if packet.get(key) != self._about[key]:
                return self._fall_silent(why(name=self._end.neighbour))
        before = self._link
        self._link, counts = before.receiving(Envelope(*values))  # type: ignore[arg-type]
        if (self._link.round, self._link.their_challenge) != (
            before.round,
            before.their_challenge,
        ) and not self._greeting:
            self._greeting = True
            self._beat.set(GREETING, self.send)
        if counts and self._box.scheduler.now() > self._twin_until:
            self._silence.set(SILENCE, partial(self._fall_silent, _SILENT(name=self._end.neighbour)))
            self._tell(report)
        return None

    def _fall_silent(self, why: M) -> None:
        self._silence.cancel()
        self._tell(_PHONE(why=why, name=self._end.neighbour, end=self._end.name))

    def _tell(self, news: str | M) -> None:
        if news != self._told:
            self._told = news
            self._box.report(
                ev.Heard(self._end.name, news) if isinstance(news, str) else ev.Silent(self._end.name, news)
            )
