"""Events as JSON, and as lines of the command language. The names of events and their fields are stored format."""

import dataclasses
import json
from enum import Enum
from typing import Any, get_args, get_type_hints

from stellwerk.interlocking.kernel import Outcome
from stellwerk.interlocking.model import Event
from stellwerk.interlocking.model import events as ev
from stellwerk.text import Message

_EVENTS = {kind.__name__: kind for kind in get_args(Event)}


def encode(event: Event) -> str:
    values = {field.name: _plain(getattr(event, field.name)) for field in dataclasses.fields(event)}
    return json.dumps({"event": type(event).__name__, **values})


def _plain(value: object) -> object:
    if isinstance(value, Message):
        return value.in_all_languages()
    return value.name.lower() if isinstance(value, ev.Level) else value


def decode(text: str) -> Event:
    values = json.loads(text)
    kind = _EVENTS[values.pop("event")]
    hints = get_type_hints(kind)
    event: Event = kind(**{name: _typed(value, hints[name]) for name, value in values.items()})
    return event


def _typed(value: Any, hint: Any) -> object:
    if isinstance(value, dict):
        return Message.verbatim(**value)
    if hint is ev.Timer:
        return ev.Timer(ev.Purpose(value[0]), value[1])
    if hint is ev.Level:
        return ev.Level[value.upper()]
    enums = [it for it in (hint, *get_args(hint)) if isinstance(it, type) and issubclass(it, Enum)]
    return enums[0](value) if enums and value is not None else tuple(value) if isinstance(value, list) else value


def summary(outcome: Outcome) -> str:
    """What an event did to the railway, free of any wording. A replay must come to the same."""
    if outcome.refusal:
        return "refused"
    shown = [f"{it.signal} {it.aspect}" for it in outcome.effects if isinstance(it, ev.Show)]
    return ", ".join(shown + [f"{it.name} {it.position}" for it in outcome.effects if isinstance(it, ev.Throw)])


def as_command(event: Event) -> str | None:
    """None for what nobody types."""
    match event:
        case ev.SetRoute(start, end, shunt):
            return f"{'shunt' if shunt else 'route'} {start} {end}"
        case ev.Stop(signal) | ev.ClearAgain(signal) | ev.Cancel(signal) | ev.GiveZs1(signal):
            return f"{_VERBS[type(event)]} {signal}"
        case ev.Release(signal, end) | ev.ConfirmArrival(signal, end):
            return f"{_VERBS[type(event)]} {signal} {end or ''}".rstrip()
        case ev.Move(name, position) | ev.Force(name, position):
            throw = f"{'point' if position in ('left', 'right') else 'derailer'} {name} {position}"
            return f"force {throw}" if isinstance(event, ev.Force) else throw
        case ev.Block(kind, name, blocked):
            return f"{'block' if blocked else 'unblock'} {kind} {name}"
        case ev.Reset(name, kind):
            return f"reset {kind} {name}"
        case ev.Confirm(sections, clear):
            return f"confirm {'clear' if clear else 'occupied'} {' '.join(sections)}"
        case ev.ConfirmRoute(start, end):
            return f"confirm route {start} {end}"
        case ev.PermitShunting(limit, permitted):
            return f"{'permit' if permitted else 'forbid'} shunting {limit}"
        case ev.PermitPassing(signal, permitted):
            return f"{'permit' if permitted else 'forbid'} passing {signal}"
        case ev.ConfirmStop(signal):
            return f"confirm stop {signal}"
        case ev.Remind(kind, name, text):
            return f"reminder add {kind} {name} {text}"
        case ev.RemoveReminder(number):
            return f"reminder remove {number}"
        case ev.HandOver(area, over):
            return f"{'hand-over' if over else 'take-back'} {area}"
        case ev.WorkLocally(site, name, position):
            return f"panel {site} {name} {position}" if site else f"throw {name} {position}"
        case ev.Press(site, buttons):
            return f"press {site} {' '.join(buttons)}"
        case ev.TurnKey(site, inserted, key):
            return f"key {'insert' if inserted else 'remove'} {site} {key or ''}".rstrip()
        case ev.ReleaseKey(site, released):
            return f"key {'release' if released else 'withhold'} {site}"
        case ev.IssueKey(key, signature):
            return f"key issue {key} {signature}" if signature else f"key return {key}"
        case ev.Number(section, train):
            return f"number {section} {train or 'off'}"
        case ev.Dispatch(verb, _, values) | ev.Telegraph(_, verb, _, values):
            return " ".join((verb, *values))
        case ev.SetClock(word, rate):
            return f"clock {word} {rate}".rstrip()
        case ev.LoseKey(key, lost):
            return f"key {'lost' if lost else 'found'} {key}"
    return _VERBS.get(type(event))


_VERBS: dict[type, str] = {
    ev.Stop: "stop",
    ev.ClearAgain: "clear-again",
    ev.Cancel: "cancel",
    ev.GiveZs1: "zs1",
    ev.Release: "release",
    ev.ConfirmArrival: "confirm arrival",
    ev.EmergencyStop: "emergency-stop",
    ev.LiftEmergency: "emergency-lift",
    ev.Acknowledge: "acknowledge",
}
