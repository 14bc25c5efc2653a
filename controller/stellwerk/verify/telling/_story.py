"""What leads up to an accident, in a few sentences. Reports of detectors and plain waiting are left out."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from stellwerk.interlocking.model import Reading
from stellwerk.text import Message, listed
from stellwerk.verify.telling._replay import Frame
from stellwerk.verify.world import Pause, World

_POSITIONS = {
    "left": Message("to the left", "nach links"),
    "right": Message("to the right", "nach rechts"),
    "on": Message("onto the rail", "auf das Gleis"),
    "off": Message("off the rail", "vom Gleis"),
}
_ASPECTS = {"hp1": "Hp 1", "hp2": "Hp 2", "zs1": "Zs 1", "sh1": "Sh 1", "kennlicht": "Kennlicht"}
_MOVABLE = r"(?:point|derailer) (?P<name>\S+)"
_TO = r"(?P<position>left|right|on|off)"
# By the command in the case. The first that fits is told.
_DEEDS: dict[str, Message | None] = {
    r"(occupy|vacate|refused|key issue|confirm occupied|number) .*": None,
    r"route (?P<name>\S+) (?P<end>.+)": Message(
        "The signaller sets the route from {name} to {end}.",
        "Der Fahrdienstleiter stellt die Fahrstraße von {name} nach {end} ein.",
    ),
    r"shunt (?P<name>\S+) (?P<end>.+)": Message(
        "The signaller sets the shunting route from {name} to {end}.",
        "Der Fahrdienstleiter stellt die Rangierstraße von {name} nach {end} ein.",
    ),
    r"zs1 (?P<name>\S+)": Message("The signaller gives Zs 1 at {name}.", "Der Fahrdienstleiter gibt Zs 1 an {name}."),
    r"stop (?P<name>\S+)": Message(
        "The signaller puts {name} to stop.", "Der Fahrdienstleiter stellt {name} auf Halt."
    ),
    r"clear-again (?P<name>\S+)": Message(
        "The signaller clears {name} again.", "Der Fahrdienstleiter stellt {name} wieder auf Fahrt."
    ),
    r"cancel (?P<name>\S+)": Message(
        "The signaller cancels the route from {name}.", "Der Fahrdienstleiter nimmt die Fahrstraße ab {name} zurück."
    ),
    r"release (?P<name>\S+).*": Message(
        "The signaller releases the route from {name} by hand.",
        "Der Fahrdienstleiter gibt die Hilfsauflösung für die Fahrstraße ab {name}.",
    ),
    r"confirm arrival (?P<name>\S+).*": Message(
        "The signaller confirms that the train from {name} has arrived.",
        "Der Fahrdienstleiter bestätigt, dass der Zug ab {name} angekommen ist.",
    ),
    r"confirm clear (?P<names>.+)": Message(
        "The signaller finds {names} empty, and confirms that.",
        "Der Fahrdienstleiter sieht nach und meldet {names} frei.",
    ),
    rf"{_MOVABLE} {_TO}": Message(
        "The signaller throws {name} {position}.", "Der Fahrdienstleiter stellt {name} {position}."
    ),
    rf"force {_MOVABLE} {_TO}": Message(
        "The signaller forces {name} {position}.", "Der Fahrdienstleiter stellt {name} hilfsweise {position}."
    ),
    rf"throw (?P<name>\S+) {_TO}": Message(
        "The crew throws {name} {position}.", "Das Zugpersonal stellt {name} {position}."
    ),
    r"hand-over (?P<name>.+)": Message(
        "{name} is handed over for local working.", "{name} wird zur Nahbedienung freigegeben."
    ),
    r"take-back (?P<name>.+)": Message(
        "Local working in {name} is taken back.", "Die Nahbedienung in {name} wird zurückgenommen."
    ),
    r"key insert (?P<name>.+)": Message("The key goes in at {name}.", "Bei {name} wird der Schlüssel eingesteckt."),
    r"key remove (?P<name>.+)": Message("The key comes out at {name}.", "Bei {name} wird der Schlüssel abgezogen."),
    r"key release (?P<name>.+)": Message(
        "The signaller frees the key in {name}.", "Der Fahrdienstleiter gibt den Schlüssel in {name} frei."
    ),
    r"press (?P<name>.+) route": Message(
        "The crew asks for its route at {name}.", "Das Zugpersonal fordert bei {name} seine Fahrstraße an."
    ),
    rf"fault {_MOVABLE} stuck": Message("The motor of {name} sticks.", "Der Antrieb von {name} klemmt."),
    rf"fault {_MOVABLE} lost": Message("{name} loses its detection.", "{name} verliert die Endlage."),
    rf"fault {_MOVABLE} trailed": Message("{name} is trailed.", "{name} wird aufgefahren."),
    r"fault section (?P<name>\S+) lost": Message("The detector of {name} fails.", "Der Melder von {name} fällt aus."),
    r"repair section (?P<name>\S+)": Message(
        "The detector of {name} works again.", "Der Melder von {name} arbeitet wieder."
    ),
    rf"(?:repair|reset) {_MOVABLE}": Message("{name} is repaired.", "{name} wird entstört."),
    r"permit shunting (?P<name>.+)": Message(
        "Shunting past {name} is permitted.", "Rangieren über {name} hinaus wird erlaubt."
    ),
    r"tell (?P<name>\S+) (?P<words>.+)": Message(
        'Train message on {name}: "{words}".', "Zugmeldung auf {name}: „{words}“."
    ),
    r"say (?P<words>.+)": Message('To the Zugleiter: "{words}".', "An den Zugleiter: „{words}“."),
    r"train (?P<number>\S+) at (?P<name>.+)": Message(
        "The Zugleiter has Zug {number} on record in {name}.", "Der Zugleiter führt Zug {number} in {name}."
    ),
    r"(?P<command>.+)": Message("The box is given '{command}'.", "Das Stellwerk erhält '{command}'."),
}
_PASSES = Message(
    "Train {number} passes {signal}, and runs as far as {section}.",
    "Zug {number} fährt an {signal} vorbei bis {section}.",
)
_RUNS_ON = Message("Train {number} runs as far as {section}.", "Zug {number} fährt bis {section}.")
_SHOWS = Message("{name} shows {aspect}.", "{name} zeigt {aspect}.")
_FREED = Message("The box frees the route {name}.", "Das Stellwerk löst die Fahrstraße {name} auf.")
_WAITS = Message("The waiting time of route {name} runs out.", "Die Wartezeit der Fahrstraße {name} läuft ab.")
_AT_REST = Message("Nothing has been set or thrown yet.", "Noch ist nichts gestellt oder umgestellt.")
_STILL_THERE = Message(
    "Train {number} still stands in {sections}, but the box takes that track to be clear.",
    "Zug {number} steht noch in {sections}, doch das Stellwerk hält das Gleis dort für frei.",
)


def story_of(world: World, frames: Sequence[Frame]) -> tuple[Message, ...]:
    told: list[Message] = []
    for before, frame in pairwise(frames):
        for it in _told(world, before, frame):
            if told and _continues(told[-1], it):
                told[-1] = told[-1](**dict(told[-1].values + it.values))
            else:
                told.append(it)
    return (*(told or [_AT_REST]), *_overlooked(world, frames[-1]))


def _continues(last: Message, new: Message) -> bool:
    return new.en == _RUNS_ON.en and last.en in (_PASSES.en, _RUNS_ON.en) and last.values[0] == new.values[0]


def _told(world: World, before: Frame, frame: Frame) -> Iterator[Message]:
    moved = {
        index: (old, new)
        for index, new in frame.trains.items()
        if (old := before.trains.get(index)) and (old.sections, old.loco) != (new.sections, new.loco)
    }
    for index, (old, new) in moved.items():
        if new.body and new.sections[0] not in old.sections and not new.halted:
            if old.waits_at:
                yield _PASSES(number=index + 1, signal=old.waits_at, section=new.sections[0])
            else:
                yield _RUNS_ON(number=index + 1, section=new.sections[0])
    for line in frame.script:
        if isinstance(line, str):
            yield from filter(None, [_deed(world, line)])
        elif isinstance(line, Pause):
            routes = (it.removeprefix("route ") for it in line.elements if it.startswith("route "))
            yield from (_WAITS(name=it) for it in routes if frame.seen["route", it] != "idle")
        elif not (moved and "section" in dict(line.values)):  # what a running train does in each section is summed up
            yield line
    for (kind, name), word in frame.seen.items():
        if word == before.seen[kind, name]:
            continue
        if kind == "route" and word == "idle":
            yield _FREED(name=name)
        elif kind == "signal" and word in _ASPECTS:
            yield _SHOWS(name=name, aspect=_ASPECTS[word])


def _deed(world: World, command: str) -> Message | None:
    for key in world.layout.keys if command.startswith("key insert ") else ():
        command = command.removesuffix(f" {key}")
    for pattern, deed in _DEEDS.items():
        if found := re.fullmatch(pattern, command):
            words = found.groupdict()
            position, names = _POSITIONS.get(words.pop("position", "")), listed(words.pop("names", "").split())
            return deed and deed(**words, position=position, names=names)
    return None


def _overlooked(world: World, frame: Frame) -> Iterator[Message]:
    world.store.look_at(frame.values)
    for index, train in frame.trains.items():
        if sections := [it for it in train.sections if world.state.sections[it].reading is Reading.CLEAR]:
            yield _STILL_THERE(number=index + 1, sections=listed(dict.fromkeys(sections)))
