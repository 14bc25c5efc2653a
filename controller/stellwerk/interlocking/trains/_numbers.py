"""Train numbers, which go from section to section with their trains."""

from stellwerk.interlocking.model import Reading, Step
from stellwerk.layout import Kind
from stellwerk.table import Role


def set_number(step: Step, section: str, train: str | None) -> None:
    """A number is in one section at a time."""
    numbers = step.state.numbers
    for name in [name for name, it in numbers.items() if it == train or name == section]:
        del numbers[name]
        step.touched[Kind.SECTION, name] = None
    if train:
        numbers[section] = train
        step.touched[Kind.SECTION, section] = None


def follow(step: Step, section: str, reading: Reading) -> None:
    """It goes along a route; with no route, only if there is no doubt where the vehicle has come from."""
    state = step.state
    if not state.numbers or reading is Reading.UNKNOWN:
        return
    near = [it for it in step.table.neighbours.get(section, ()) if state.sections[it].reading is Reading.OCCUPIED]
    if reading is Reading.CLEAR:
        train = state.numbers.get(section)
        set_number(step, section, None)
        if train and len(near) == 1 and near[0] not in state.numbers and not state.held(Kind.SECTION, section):
            set_number(step, near[0], train)  # it has drawn back
        return
    for hold in state.held(Kind.SECTION, section):
        if hold.role is Role.PATH:
            route = step.table.routes[hold.route]
            near = [it for it in near if it == (route.sections[hold.stage - 1] if hold.stage else route.approach)]
    if len(near) == 1 and near[0] in state.numbers:
        set_number(step, section, state.numbers[near[0]])
