"""Where train messages and the interlocking meet: what the track tells an end, and what follows from its changes."""

import json

from stellwerk.interlocking.model import Level, Step
from stellwerk.interlocking.model import events as ev
from stellwerk.interlocking.permissions._line_field import LineField
from stellwerk.interlocking.trains import by_word
from stellwerk.layout import Kind, LineEnd
from stellwerk.line_block import Answer, EndDraft, EndState, TripStage, commands, report_from
from stellwerk.text import Message as M
from stellwerk.text import Refusal

_BY_HAND = M("Line block {name} worked by hand (no. {count})", "Streckenblock {name} von Hand bedient (Nr. {count})")
_HEARD_AGAIN = M("{name} is heard", "{name} meldet sich")
_SAID = M("{speaker} to {listener}: {text}", "{speaker} an {listener}: {text}")


def end_draft(step: Step, name: str) -> EndDraft:
    state, end = step.state, step.layout.ends[name]
    place = step.layout.schedule.by_name.get(end.station)
    return EndDraft(end, state.ends[name], LineField(step, end), state.clock.minute, state.plan, place, state.life)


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
    _use_up_word_on_entry_signal(step, end, before, after)
    if after.watch.waits_for and after.watch.waits_for != before.watch.waits_for:
        step.tell(Level.INFO, after.watch.waits_for)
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
        were_out, are_out = (
            [it for it in state.own_on(end, index) if it.stage is TripStage.GONE] for state in (before, after)
        )
        still_out = [it for it in are_out if not it.past_post]  # the neighbour's block post reports back too
        is_back = {it.id for it in were_out if it.is_journey} - {it.id for it in still_out}
        if is_back and track.sections and all(it.posts < len(track.posts) for it in still_out):
            by_word.report_back(step, track.sections)


def _use_up_word_on_entry_signal(step: Step, end: LineEnd, before: EndState, after: EndState) -> None:
    """Rule 25: `confirm stop` is good for one train."""
    reported = {it.id for it in after.theirs if it.answer is Answer.BACK}
    for index, track in enumerate(end.tracks if step.state.seen_at_stop else ()):
        if track.entry and any(it.id in reported for it in before.coming_on(end, index)):
            step.state.seen_at_stop.discard(track.entry)
            step.touched[Kind.SIGNAL, track.entry] = None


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
