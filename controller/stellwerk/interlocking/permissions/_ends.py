"""Where train messages and the interlocking meet: what the track tells an end, and what follows from its changes."""

import json

from stellwerk.interlocking.elements import UNDER_VEHICLES, why_not_clear
from stellwerk.interlocking.model import Level, Reading, Step
from stellwerk.interlocking.model import events as ev
from stellwerk.interlocking.trains import by_word
from stellwerk.layout import Aspect, Kind, LineEnd
from stellwerk.line_block import WHOLLY_IN, EndDraft, EndState, Trip, TripStage, commands, report_from
from stellwerk.table import Role
from stellwerk.text import Message as M
from stellwerk.text import Refusal

_NOT_IN = M(
    "{train} has not been seen to come in whole; if it has, 'line {end} clear' frees the line",
    "{train} ist nicht vollständig eingefahren; wenn doch, gibt 'line {end} clear' die Strecke frei",
)
_NOT_AT_STOP = M("the entry signal {name} is not at stop", "das Einfahrsignal {name} steht nicht auf Halt")
_SHUNTING = M("shunting route {route} leads onto the line", "Rangierstraße {route} führt auf die Strecke")
_BY_HAND = M("Line block {name} worked by hand (no. {count})", "Streckenblock {name} von Hand bedient (Nr. {count})")
_HEARD_AGAIN = M("{name} is heard", "{name} meldet sich")
_SAID = M("{speaker} to {listener}: {text}", "{speaker} an {listener}: {text}")


class _Field:
    def __init__(self, step: Step, end: LineEnd) -> None:
        self._step = step
        self._end = end

    def why_not_clear(self, track: int, nearest_only: bool = False, unless_unknown: bool = False) -> M | None:
        """What has no detector is the signaller's to look at."""
        step = self._step
        for section in self._end.tracks[track].sections[: 1 if nearest_only else None]:
            unseen = section in step.equipment.undetected
            unseen |= unless_unknown and step.state.sections[section].reading is Reading.UNKNOWN
            if not unseen and (refusal := why_not_clear(step, section, UNDER_VEHICLES)):
                return refusal.cause
        return None

    def why_not_arrived(self, track: int, trip: Trip) -> M | None:
        state, found = self._step.state, self._end.tracks[track]
        if found.sections and self._step.equipment.undetected.isdisjoint((found.inner, found.sections[0])):
            if trip.progress < WHOLLY_IN:
                return _NOT_IN(train=trip.label, end=self._end.name)
        elif trip.stage is not TripStage.GONE:
            return _NOT_IN(train=trip.label, end=self._end.name)
        coming = state.ends[self._end.name].coming_on(self._end, track)
        followed = any(it.progress and it.id != trip.id for it in coming)  # by one that our own post has let on
        if not followed and (why := self.why_not_clear(track, nearest_only=True)):
            return why
        shared = trip.on_sight or any(it.under_way and it.is_journey and it.id != trip.id for it in coming)
        if not (followed or shared) and (why := self.why_not_clear(track, unless_unknown=True)):
            return why
        if (entry := found.entry) is None:
            return None
        at_stop = state.aspects[entry] in (Aspect.HP0, Aspect.SH1) and state.at_stop.get(entry, not state.troubles)
        return None if at_stop else _NOT_AT_STOP(name=entry)

    def sees_departure(self, track: int) -> bool:
        return not all(map(self._step.cannot_report_entry, self._end.tracks[track].sections[:1]))

    def why_in_use(self, track: int) -> M | None:
        step, found = self._step, self._end.tracks[track]
        for section in filter(None, (found.inner, *found.sections)):
            for hold in step.state.held(Kind.SECTION, section):
                use = step.table.line_uses.get(hold.route)
                if (
                    hold.role is Role.PATH
                    and step.table.routes[hold.route].shunts
                    and use
                    and use.end == self._end.name
                ):
                    return _SHUNTING(route=hold.route)
        return None


def end_draft(step: Step, name: str) -> EndDraft:
    state, end = step.state, step.layout.ends[name]
    place = step.layout.schedule.by_name.get(end.station)
    return EndDraft(end, state.ends[name], _Field(step, end), state.clock.minute, state.plan, place, state.life)


def put_back(step: Step, draft: EndDraft) -> None:
    """Where the other end is in this box too, it hears at once."""
    end, before, after = draft.end, step.state.ends[draft.end.name], draft.state
    if after == before:
        return
    step.state.ends[end.name] = after
    step.touched[Kind.END, end.name] = None
    if after.rings != before.rings:
        step.touched[Kind.BELL, end.name] = None
    _free_behind_trains_reported_back(step, end, before, after)
    last = before.register.book[-1].number if before.register.book else 0
    for entry in after.register.book:
        if entry.number > last and (entry.way >= 0 or end.name in step.equipment.linked):
            speaker, listener = (end.neighbour, end.station) if entry.way < 0 else (end.station, end.neighbour)
            text = (
                _SAID(speaker=speaker, listener=listener, text=entry.text)
                if entry.way
                else M.verbatim(entry.text, entry.text)
            )
            step.tell(Level.FAULT if entry.kind == "Gefahr" else Level.INFO, text)
    for route in step.state.runs:
        if (use := step.table.line_uses.get(route)) and use.end == end.name:
            step.routes_to_review[route] = None
    if end.opposite in step.state.ends:
        other = end_draft(step, end.opposite)
        commands.hear(other, after.report())
        put_back(step, other)


def _free_behind_trains_reported_back(step: Step, end: LineEnd, before: EndState, after: EndState) -> None:
    """Rule 41. Not if a second train has followed into the last block, since the two cannot be told apart."""
    for index, track in enumerate(end.tracks if end.remote and step.table.has_unseen_wagons else ()):
        still_out = [it for it in after.own_on(end, index) if it.stage is TripStage.GONE]
        were_out = {it.id for it in before.own_on(end, index) if it.stage is TripStage.GONE and it.is_journey}
        is_back = were_out - {it.id for it in still_out}
        if is_back and track.sections and all(it.posts < len(track.posts) for it in still_out):
            by_word.report_back(step, track.sections)


def telegraph(step: Step, event: ev.Telegraph) -> Refusal | None:
    draft = end_draft(step, event.end)
    if refusal := commands.carry_out(draft, event.action, event.values):
        return refusal
    if event.action in commands.COUNTED:
        step.tell(Level.COUNTED, _BY_HAND(name=event.end, count=step.count("block")))
    put_back(step, draft)
    return None


def heard(step: Step, name: str, text: str) -> None:
    draft = end_draft(step, name)
    if draft.state.silent:
        step.tell(Level.INFO, _HEARD_AGAIN(name=draft.end.neighbour))
        step.touched[Kind.FAULT, ""] = None
    draft.state = draft.state._replace(silent=None)
    commands.hear(draft, report_from(json.loads(text)))
    put_back(step, draft)


def silent(step: Step, name: str, why: M) -> None:
    draft = end_draft(step, name)
    if why != draft.state.silent:
        step.tell(Level.FAULT, why)
        step.touched[Kind.FAULT, ""] = None
    draft.state = draft.state._replace(silent=why)
    put_back(step, draft)
