"""A line end with `automatic`: it accepts and reports back by itself, and its block signals clear for each train."""

from stellwerk.interlocking.model import Reading, Step
from stellwerk.interlocking.permissions import end_draft, note_open_locks, put_back
from stellwerk.interlocking.routes import Trigger, fire
from stellwerk.interlocking.routes import selection as routes
from stellwerk.layout import Kind
from stellwerk.line_block import accept_alone, report_back_alone
from stellwerk.table import Role


def act(step: Step) -> None:
    """After each event. Every end that it has touched also looks at its sidings."""
    for name in _touched_ends(step):
        note_open_locks(step, name)
    for name in _touched_ends(step):
        if step.layout.ends[name].automatic:
            _send_messages(step, name)
    # A post may be waiting for anything that its route needs, such as an overlap that reaches into the station.
    for name, state in list(step.state.ends.items()):
        if (state.mine or state.theirs) and step.layout.ends[name].automatic:
            _clear_posts(step, name)
    routes.review(step)


def _touched_ends(step: Step) -> list[str]:
    names = ([it[1]] if it[0] is Kind.END else step.table.ends_of.get(it, ()) for it in step.touched)
    return list(dict.fromkeys(name for found in names for name in found))


def _send_messages(step: Step, name: str) -> None:
    draft, source = end_draft(step, name), f"report back {name}"
    if (fault := report_back_alone(draft)) != step.state.faults.get(source):
        step.set_fault(source, fault)
    put_back(step, draft)
    accept_alone(draft := end_draft(step, name), linked=name in step.equipment.linked)
    put_back(step, draft)


def _clear_posts(step: Step, name: str) -> None:
    """Not while nobody knows what is on the line: something has strayed onto it, or a train may have parted."""
    end, state = step.layout.ends[name], step.state.ends[name]
    if any(it.strayed and it.accepted for it in (*state.mine, *state.theirs)):
        return
    for index, track in enumerate(end.tracks):
        if not any(it.no_tail for it in (*state.own_on(end, index), *state.coming_on(end, index))):
            for signal in (*track.posts, *track.their_posts):
                _clear_post(step, signal)
                routes.review(step)


def _clear_post(step: Step, signal: str) -> None:
    for route in step.table.routes_from[signal][:1]:
        if route.approach and not route.shunts and route.name not in step.state.runs:
            awaited = any(hold.role is Role.PATH for hold in step.state.held(Kind.SECTION, route.approach))
            if awaited or step.state.sections[route.approach].reading is Reading.OCCUPIED:
                fire(Trigger.SET, routes.turn_of(step, route.name))
