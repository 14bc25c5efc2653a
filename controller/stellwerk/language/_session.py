"""Carrying out the command language on a box."""

import copy
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import lru_cache, partial
from typing import Protocol

from stellwerk.books import UNCLEAR
from stellwerk.interlocking.kernel import Interlocking
from stellwerk.interlocking.model import Event
from stellwerk.interlocking.model import events as ev
from stellwerk.interlocking.views import VIEWS
from stellwerk.language._field_commands import hurry, simulate
from stellwerk.language._grammar import FORMS, BadCommand, Grammar, split
from stellwerk.language._state_text import describe_state
from stellwerk.layout import Kind, Position
from stellwerk.layout.source import Wrong, as_seconds
from stellwerk.line_block import BAD_NUMBER, END_ACTIONS
from stellwerk.runtime import Box
from stellwerk.text import Language, Refusal, quoted
from stellwerk.text import Message as M
from stellwerk.timetable import TRAIN_NUMBER
from stellwerk.zlb import REGISTER_ACTIONS, WAIT, is_request

LONGEST_WAIT = 86400
LONGEST_TEXT = 200

_BAD_TIME = M(
    "{word} is not a time up to 24 hours; write 5s, 300ms or 2min",
    "{word} ist keine Zeit bis 24 Stunden; richtig ist 5s, 300ms oder 2min",
)
_NO_AUTOPILOT = M("only the demo has an autopilot", "nur die Demo läuft von selbst")
_BAD_TEXT = M("a text has up to {most} ordinary characters", "ein Text hat bis zu {most} gewöhnliche Zeichen")
_BAD_COUNT = M("{word} is not a number", "{word} ist keine Zahl")
_NOT_SIMULATED = M(
    "this command is for the simulation, and the box is working real hardware",
    "dieser Befehl gilt nur in der Simulation, und das Stellwerk steuert eine echte Anlage",
)
_NO_POWER_SWITCH = M("no bus of this layout switches track power", "kein Bus dieser Anlage schaltet den Fahrstrom")
_EXPECTED = M(
    "expected {kind} {name} {wanted}, but it is {found}", "erwartet: {kind} {name} {wanted}; gefunden: {found}"
)
_ACCEPTED = M("expected a refusal, but the command was accepted", "der Befehl wurde angenommen statt abgewiesen")
_UNSTORED = M(
    "taken, but not stored, since the journal cannot be written; a restart would lose it",
    "angenommen, aber nicht gespeichert, weil sich das Journal nicht schreiben lässt; ein Neustart verlöre es",
)
_NOT_REFUSABLE = M("'refused' needs a command that a rule could refuse", "'refused' braucht einen Stellbefehl")

_EVENTS: dict[str, Callable[..., Event]] = {
    "route": ev.SetRoute,
    "shunt": lambda start, end: ev.SetRoute(start, end, shunt=True),
    "stop": ev.Stop,
    "clear_again": ev.ClearAgain,
    "cancel": ev.Cancel,
    "release": ev.Release,
    "zs1": ev.GiveZs1,
    "move": lambda name, position: ev.Move(name, Position(position)),
    "force": lambda _, name, position: ev.Force(name, Position(position)),
    "block": lambda kind, name: ev.Block(Kind(kind), name, True),
    "unblock": lambda kind, name: ev.Block(Kind(kind), name, False),
    "reset": lambda kind, name: ev.Reset(name, Kind(kind)),
    "confirm": lambda word, *sections: ev.Confirm(sections, word == "clear"),
    "confirm_route": lambda _, start, end: ev.ConfirmRoute(start, end),
    "confirm_arrival": lambda _, signal, end=None: ev.ConfirmArrival(signal, end),
    "remind": lambda _, kind, name, *words: ev.Remind(Kind(kind), name, _text(words)),
    "unremind": lambda _, number: ev.RemoveReminder(_number(number)),
    "permit": lambda _, limit: ev.PermitShunting(limit, True),
    "forbid": lambda _, limit: ev.PermitShunting(limit, False),
    "permit_passing": lambda _, signal: ev.PermitPassing(signal, True),
    "forbid_passing": lambda _, signal: ev.PermitPassing(signal, False),
    "confirm_stop": lambda _, signal: ev.ConfirmStop(signal),
    "hand_over": lambda area: ev.HandOver(area, True),
    "take_back": lambda area: ev.HandOver(area, False),
    "release_key": lambda word, site: ev.ReleaseKey(site, word == "release"),
    "issue_key": lambda _, key, *words: ev.IssueKey(key, _text(words)),
    "return_key": lambda _, key: ev.IssueKey(key, None),
    "lose_key": lambda word, key: ev.LoseKey(key, word == "lost"),
    "turn_key": lambda word, site, key=None: ev.TurnKey(site, word == "insert", key),
    "panel": lambda site, name, position: ev.WorkLocally(site, name, Position(position)),
    "throw": lambda name, position: ev.WorkLocally(None, name, Position(position)),
    "press": lambda site, *buttons: ev.Press(site, buttons),
    "emergency_stop": ev.EmergencyStop,
    "emergency_lift": ev.LiftEmergency,
    "acknowledge": ev.Acknowledge,
    "clock": ev.SetClock,
    "number": lambda section, train: ev.Number(section, None if train.lower() == "off" else _train(train)),
}


class Failure(StrEnum):
    REFUSED = "refused"  # by a rule
    INVALID = "invalid"  # no command, or an unknown name
    UNEXPECTED = "unexpected"  # a check did not hold
    UNSTORED = "unstored"  # carried out, but it would not outlast a restart
    LATE = "late"  # not carried out, since it was held up on its way


@dataclass(frozen=True)
class Reply:
    failure: Failure | None = None
    reason: str = ""
    rule: str = ""
    element: str = ""
    text: str = ""  # what was asked for, such as help
    wait: float = 0  # whoever owns the clock lets this much time pass
    quit: bool = False
    answer: str | None = None  # the Zugleiter's, to `say`
    lasting: bool = False  # it promises something, and so is not given before the journal has that

    @property
    def ok(self) -> bool:
        return self.failure is None

    def as_json(self) -> dict[str, object]:
        """Without the state, which the caller adds."""
        body: dict[str, object] = {"ok": self.ok}
        if self.failure:
            body |= {"reason": self.reason, "rule": self.rule, "error": self.failure.value, "element": self.element}
        if self.answer is not None:
            body["answer"] = self.answer
        return body | ({"text": self.text} if self.text else {})


class Autopilot(Protocol):
    on: bool

    def switch(self, on: bool) -> None: ...


class Session:
    def __init__(self, box: Box, language: Language = "en", by_person: bool = False) -> None:
        """With `by_person`, requests wait for a person's answer, and orders for the crew's."""
        self.by_person = by_person
        self.box = box
        self.language = language
        self.grammar = Grammar(box.kernel)
        self.autopilot: Autopilot | None = None

    def speaking(self, language: Language) -> "Session":
        """The same session, for someone who reads another language."""
        other = copy.copy(self)
        other.language = language
        return other

    def execute(self, line: str) -> Reply:
        try:
            words = split(line)
            return self._execute(words) if words else Reply()
        except BadCommand as error:
            return Reply(Failure.INVALID, error.message.render(self.language))

    def once_stored(self, reply: Reply, give: Callable[[Reply], None]) -> None:
        if reply.lasting:
            unstored = Reply(Failure.UNSTORED, _UNSTORED.render(self.language))
            self.box.when_stored(lambda stored: give(reply if stored else unstored))
        else:
            give(reply)

    def _execute(self, words: Sequence[str]) -> Reply:
        action, values = self.grammar.parse(words)
        if action in _EVENTS:
            refusal = self.box.command(_EVENTS[action](*values))
            return self._refusal(refusal) if refusal else Reply(lasting=action not in ("stop", "emergency_stop"))
        if action in REGISTER_ACTIONS:
            return self._dispatch(ev.Dispatch(words[0].lower(), action, tuple(values), self.by_person))
        if action in END_ACTIONS:
            end = values[2 if action.endswith("order") else 0]
            refusal = self.box.command(ev.Telegraph(end, words[0].lower(), action, tuple(values)))
            return self._refusal(refusal) if refusal else Reply(lasting=True)
        match action:
            case "expect":
                return self._expect(values[0], values[1], values[2:])
            case "refused":
                return self._refused(values)
            case "wait":
                return Reply(wait=_seconds(values[0]))
            case "power":
                if not self.box.set_power(values[0] == "on"):
                    raise BadCommand(_NO_POWER_SWITCH)
            case "autopilot":
                if self.autopilot is None:
                    raise BadCommand(_NO_AUTOPILOT)
                self.autopilot.switch(values[0] == "on")
            case "show" | "help":
                return _text_reply(action, values, self.language, self.box.kernel)
            case "quit":
                return Reply(quit=True)
            case _:
                if self.box.channels.simulation is None:
                    raise BadCommand(_NOT_SIMULATED)
                if action == "hurry":
                    hurry(self.box, self.box.channels.simulation, *values)
                else:
                    simulate(self.box.channels.simulation, action, values)
        return Reply()

    def _dispatch(self, event: ev.Dispatch) -> Reply:
        if refusal := self.box.command(event):
            waits = WAIT if is_request(event.action, event.values) else ""
            return replace(self._refusal(refusal), answer=waits if event.action == "say" else None)
        answer = self.box.kernel.state.answer
        return Reply(text=answer, answer=answer if event.action == "say" else None, lasting=True)

    def _refusal(self, refusal: Refusal) -> Reply:
        if refusal.rule == UNCLEAR:
            raise BadCommand(refusal.cause)
        reason, rule = refusal.message.render(self.language), refusal.rule.render(self.language)
        return Reply(Failure.REFUSED, reason, rule, refusal.element)

    def _refused(self, words: Sequence[str]) -> Reply:
        if self.grammar.parse(words).action not in _EVENTS | REGISTER_ACTIONS | END_ACTIONS:
            raise BadCommand(_NOT_REFUSABLE)
        reply = self._execute(words)
        return (
            Reply(Failure.UNEXPECTED, _ACCEPTED.render(self.language))
            if reply.ok
            else Reply(text=reply.reason, answer=reply.answer)
        )

    def _expect(self, kind: str, name: str, wanted: Sequence[str]) -> Reply:
        facts, word = VIEWS[kind].facts(self.box.kernel, name), wanted[-1]
        if not VIEWS[kind].words:
            word = str(_number(word))
        if word in ("locked", "unlocked"):
            found = "locked" if facts["locked"] else "unlocked"
        elif word in VIEWS[kind].flags:
            found = word if facts.get(word) else f"not {word}"
        else:
            found = str(facts["state"])
        if (found == word) == (len(wanted) == 1):
            return Reply()
        reason = _EXPECTED(kind=kind, name=name, wanted=" ".join(wanted), found=found)
        return Reply(Failure.UNEXPECTED, reason.render(self.language), element=name)


def printout(grammar: Grammar, line: str, language: Language) -> Callable[[Interlocking], Reply] | None:
    """What answers a line that asks for text, or is no command; None for any other. It may be given a copy.

    The work for both grows with the layout, so a live box keeps it off its loop.
    """
    try:
        if not (words := split(line)):
            return None
        action, values = grammar.parse(words)
        if action == "refused":
            grammar.parse(values)
    except BadCommand as error:
        reply = Reply(Failure.INVALID, error.message.render(language))
        return lambda _: reply
    return partial(_text_reply, action, values, language) if action in ("show", "help") else None


def _text_reply(action: str, values: Sequence[str], language: Language, kernel: Interlocking) -> Reply:
    if action == "show":
        return Reply(text=describe_state(kernel, values or list(VIEWS), language))
    return Reply(text="\n".join(f"{form.pattern:56} {form.help.render(language)}" for form in FORMS))


def _number(word: str) -> int:
    if not re.fullmatch("[0-9]{1,9}", word):
        raise BadCommand(_BAD_COUNT(word=quoted(word)))
    return int(word)


def _train(word: str) -> str:
    if not re.fullmatch(TRAIN_NUMBER, word):
        raise BadCommand(BAD_NUMBER(word=quoted(word)))
    return word


def _text(words: Sequence[str]) -> str:
    text = " ".join(words)
    if len(text) > LONGEST_TEXT or not text.isprintable():
        raise BadCommand(_BAD_TEXT(most=LONGEST_TEXT))
    return text


@lru_cache(maxsize=64)
def _seconds(word: str) -> float:
    try:
        return as_seconds("wait", word.lower(), most=LONGEST_WAIT)
    except Wrong as error:
        raise BadCommand(_BAD_TIME(word=quoted(word))) from error
