"""A line end with `automatic`: it accepts and reports back by itself, and its block signals clear for each train."""

from stellwerk.interlocking.model import Reading, Step
from stellwerk.interlocking.permissions import end_draft, put_back
from stellwerk.interlocking.routes import Trigger, fire
from stellwerk.interlocking.routes import selection as routes
from stellwerk.layout import Kind
from stellwerk.line_block import act_alone
from stellwerk.table import Role


def act(step: Step) -> None:
    touched = (
        name
        for element in list(step.touched)
        for name in ([element[1]] if element[0] is Kind.END else step.table.ends_of.get(element, ()))
    )
    for name in dict.fromkeys(touched):
        end = step.layout.ends[name]
        if end.automatic:
            act_alone(draft := end_draft(step, name))
            put_back(step, draft)
            state = step.state.ends[name]
            if any(it.strayed and it.accepted for it in (*state.mine, *state.theirs)):
                continue  # nobody knows what has strayed onto the line
            for track in end.tracks:
                for signal in (*track.posts, *track.their_posts):
                    _clear_post(step, signal)
                    routes.review(step)
    routes.review(step)


def _clear_post(step: Step, signal: str) -> None:
    for route in step.table.routes_from[signal][:1]:
        if route.approach and not route.shunts and route.name not in step.state.runs:
            awaited = any(hold.role is Role.PATH for hold in step.state.held(Kind.SECTION, route.approach))
            if awaited or step.state.sections[route.approach].reading is Reading.OCCUPIED:
                fire(Trigger.SET, routes.turn_of(step, route.name))
