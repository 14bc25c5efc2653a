"""A report from a section that a train is in already: contact regained, a lit coach, or a loco setting back."""

from stellwerk.interlocking.model import Entered, Follower, Purpose, Step, Stirred, Timer, Train
from stellwerk.interlocking.trains._occupation import put, trains_in
from stellwerk.interlocking.trains._origins import Origin
from stellwerk.interlocking.trains._sight import MOMENT, has_just_reported, hides_wagons, is_seen, sees
from stellwerk.interlocking.trains._track import is_at_line_end, passages, way_back
from stellwerk.layout import Sees
from stellwerk.table import OFF_LAYOUT


def seen_again(step: Step, section: str, present: list[Train], origins: list[Origin]) -> None:
    step.movements.append(Stirred(section))
    if train := next((it for it in present if it.front == section), None):
        _front_is_seen(step, train, alone=len(present) == 1)
        return
    for follower in (it.train for it in origins if it.train and it.train.follower is Follower.TRAIN_OR_TAIL):
        put(
            step, follower, follower._replace(follower=Follower.TAIL)
        )  # it keeps up with the train, so it is part of it
    train = present[0]
    if not hides_wagons(step, section) or train.came_from is None or has_just_reported(step, train.front):
        return
    behind = train.behind(train.sections.index(section))
    if behind == OFF_LAYOUT and is_at_line_end(step, section):
        _another_comes_from_the_line(step, section)
    elif not (_is_a_lit_coach(step, train, section, behind) or _loco_is_still_behind(train, section)):
        put(step, train, train._replace(set_back_into=section))
        step.start(Timer(Purpose.MOMENT, section), MOMENT)


def loco_catches_up(step: Step, train: Train, section: str, alone: bool) -> None:
    """It has come as far as this section, so none further back is still to report it."""
    step.movements.append(Stirred(section))
    ahead = train.sections[: train.sections.index(section)]
    new = train._replace(yet_to_report=tuple(it for it in train.yet_to_report if it in ahead))
    is_right_behind_its_front = alone and ahead == (train.front,) and not new.yet_to_report
    put(step, train, new._replace(front_confirmed=True) if is_right_behind_its_front else new)
    if section == train.front:
        _front_is_seen(step, new, alone)


def explains_it(step: Step, train: Train, section: str) -> bool:
    """Whether ordinary working could have made this train give a new report in one of its sections."""
    index = train.sections.index(section)
    if not index or not hides_wagons(step, section):
        return not index
    on_two_sections = index == 1 and (_may_have_stalled(step, train) or has_just_reported(step, train.front))
    shunts_back = any(it.route.shunts and it.run.entered for it in passages(step, train.front))
    lit_coach = section != train.sections[-1] and _is_a_lit_coach(step, train, section, train.behind(index))
    return on_two_sections or shunts_back or lit_coach or _loco_is_still_behind(train, section)


def _loco_is_still_behind(train: Train, section: str) -> bool:
    """Its wagons are seen beyond a detector that the loco has yet to come to, so the loco may be here."""
    return any(it in train.yet_to_report for it in train.sections[1 : train.sections.index(section)])


def _may_have_stalled(step: Step, train: Train) -> bool:
    """A detector that sees all would see its loco just the same."""
    kind = sees(step, train.front)
    return kind is Sees.ALL or (kind is Sees.LOCOS and not is_seen(step, train.front))


def _front_is_seen(step: Step, train: Train, alone: bool) -> None:
    """Its loco has contact again; or it was presumed to have got here, and now that is known."""
    if alone and not train.front_confirmed:
        step.movements.append(Entered(train.front, (train.behind(0) or OFF_LAYOUT,), presumed_before=True))
    reach = tuple(dict.fromkeys((*train.reach, *_may_turn_into(step, train))))
    put(step, train, train._replace(front_confirmed=train.front_confirmed or alone, set_back_into=None, reach=reach))
    if sees(step, train.front) is Sees.LOCOS and len(train.sections) > 1:
        # Rule 44: when the power comes back, its lit coaches are seen again in the same moment.
        step.start(Timer(Purpose.MOMENT, train.front), MOMENT)
        rear = train.sections[-1]
        for other in trains_in(step, rear) if has_just_reported(step, rear) else ():
            if other.follower is Follower.TRAIN_OR_TAIL:
                put(step, other)


def _may_turn_into(step: Step, train: Train) -> list[str]:
    """A second pulse from the same contact: it may have turned, and be on its way into the section behind it."""
    if not train.front_confirmed or len(train.sections) > 1 or sees(step, train.front) is not Sees.PASSING:
        return []
    behind = way_back(step, train)
    return [behind] if behind and hides_wagons(step, behind) else []


def _another_comes_from_the_line(step: Step, section: str) -> None:
    """A current detector would see the last train's lit coach just the same."""
    if sees(step, section) is Sees.LOCOS:
        put(step, None, Train((section,), OFF_LAYOUT, follower=Follower.TRAIN_OR_TAIL))
        step.start(Timer(Purpose.MOMENT, section), MOMENT)
    else:
        put(step, None, Train((section,), OFF_LAYOUT))
        step.state.passing.difference_update(step.table.signals_after.get(section, ()))  # it has not been let go


def _is_a_lit_coach(step: Step, train: Train, section: str, behind: str | None) -> bool:
    """A coach that draws current comes in from behind. It is seen there, unless no detector there could see it."""
    if sees(step, section) is not Sees.LOCOS or not behind:
        return False
    if behind not in train.sections and trains_in(step, behind):
        return False  # what is seen there is another train
    return is_seen(step, behind) or sees(step, behind) in (None, Sees.PASSING)
