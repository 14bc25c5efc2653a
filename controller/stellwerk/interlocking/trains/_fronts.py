"""A detector reports a vehicle where there was none: a train has gone on, turned back, or appeared (rules 42 to 44)."""

from collections.abc import Sequence

from stellwerk.interlocking.model import Entered, Follower, Purpose, Step, Timer, Train
from stellwerk.interlocking.trains._numbers import has_fahrerlaubnis
from stellwerk.interlocking.trains._occupation import doubt_lengths, leave_wagons, put, trains_in
from stellwerk.interlocking.trains._origins import Origin, is_fresh, likeliest
from stellwerk.interlocking.trains._seen_again import explains_it, loco_catches_up, seen_again
from stellwerk.interlocking.trains._sight import (
    LATE_PULSE,
    MOMENT,
    has_just_reported,
    hides_wagons,
    is_seen,
    lacks_detector,
    sees,
)
from stellwerk.interlocking.trains._track import (
    Passage,
    at_stop,
    borders,
    is_open,
    is_shunted,
    may_be_ahead_of_its_magnet,
    next_in_a_train_route,
    onward,
    passages,
    reach_of,
    stretches,
)
from stellwerk.layout import Sees
from stellwerk.table import OFF_LAYOUT


def reported(step: Step, section: str) -> None:
    """The first of these explanations that fits."""
    origins, present = likeliest(step, section), trains_in(step, section)
    origin = origins[0] if len(origins) == 1 else None
    if present and (train := next((it for it in present if section in it.yet_to_report), None)):
        loco_catches_up(step, train, section, alone=len(present) == 1)
        if len(present) == 1 and section == train.front:
            _take_in_early_reports(step, trains_in(step, section)[0])
    elif origin and origin.needs_pulse and not present:
        appear(step, section, [])
    elif present and not (origin and _runs_into_them(step, origin, section, present)):
        seen_again(step, section, present, origins)
    elif passage := _entered_by_an_unknown_train(step, section, origins):
        _comes_by_route(step, section, passage)
    elif origin is None or origin.train is None:
        appear(step, section, [it.last for it in origins])
    elif is_fresh(step, origin.train) and not _is_let_go(step, section, origin):
        _put_on_with(step, section, origin)
    else:
        _runs_on(step, section, origin, present)


def _runs_on(step: Step, section: str, origin: Origin, present: list[Train]) -> None:
    """It is only presumed to be there if the report could be another train's, or a working detector has missed it."""
    assert origin.train
    missed = [it for it in origin.between if hides_wagons(step, it) and not lacks_detector(step, it)]
    front_confirmed = all(it == origin.train for it in present) and not missed
    train = advance(step, origin.train, origin.end, (*origin.between, section), front_confirmed)
    _take_in_early_reports(step, _await_loco_in(step, train, missed) if origin.loco_is_behind else train)


def presume_in(step: Step, train: Train, section: str, passes_signal: bool) -> Train:
    """It has gone on into the next section, which has not reported it."""
    train = advance(step, train, train.front, (section,), front_confirmed=False, reported=passes_signal)
    return _await_loco_in(step, train, [section]) if hides_wagons(step, section) else train


def _await_loco_in(step: Step, train: Train, sections: Sequence[str]) -> Train:
    """The next report from each of these is its own loco, and no sign that it has turned."""
    put(step, train, new := train._replace(yet_to_report=(*train.yet_to_report, *sections)))
    return new


def found(step: Step, section: str) -> None:
    """After a start or a gap, a detector reports a vehicle that was there all along. Nothing has moved."""
    count = len(step.movements)
    origins = [it for it in likeliest(step, section) if it.train and is_fresh(step, it.train)]
    if origins:
        _put_on_with(step, section, origins[0])
    else:
        appear(step, section, [])
    step.movements[count:] = [it for it in step.movements[count:] if not isinstance(it, Entered)]


def appear(step: Step, section: str, origins: Sequence[str]) -> None:
    """Rule 42. At a line end it has come from the line; anywhere else, its wagons may stand to either side."""
    train = Train((section,), OFF_LAYOUT if OFF_LAYOUT in origins else None)
    may_be_early = not origins and any(it.run.shown for it in passages(step, section))
    put(step, None, train if may_be_early else train._replace(reach=reach_of(step, train)))
    if train.came_from is None:
        step.start(Timer(Purpose.MOMENT, section), LATE_PULSE if may_be_ahead_of_its_magnet(step, section) else MOMENT)
    if not origins and not any(passages(step, section)):
        ways = (it for it in borders(step, section) if it.into != OFF_LAYOUT and is_open(step, section, it))
        origins = [it.into for it in ways if step.state.sections[it.into].wagons]  # what was left there has moved
    step.movements.append(Entered(section, tuple(origins)))


def moment_over(step: Step, section: str) -> None:
    for train in trains_in(step, section):
        if train.came_from is None and not train.reach:
            put(step, train, train._replace(reach=reach_of(step, train)))


def advance(
    step: Step, train: Train, end: str, way: tuple[str, ...], front_confirmed: bool, reported: bool = True
) -> Train:
    """It goes on from one of its ends into the sections of `way`."""
    new = _heading_from(step, train, end, way[0])
    behind = tuple(it for it in new.sections if it not in way)
    new = new._replace(
        sections=(*reversed(way), *behind),
        front_confirmed=front_confirmed,
        set_back_into=None,
        reach=(),
        yet_to_report=new.yet_to_report and tuple(it for it in new.yet_to_report if it in behind),
    )
    if any(it.run.shown and not it.stage for it in passages(step, way[-1])):
        new = new._replace(follower=Follower.OWN_TRAIN)
    # A crew may turn its key for a train that comes in or leaves, and that train does not shunt.
    if is_shunted(step, way[-1]) and (any(passages(step, way[-1])) or not has_fahrerlaubnis(step, train)):
        new = _shunts(step, new, train.reach)
    new = new._replace(reach=reach_of(step, new)) if new.pushes else new
    new = _may_couple(step, new, train) if step.layout.train_lengths else new
    put(step, train, new)
    if end in new.yet_to_report and reported and end == train.front and not train.front_confirmed:
        step.movements.append(Entered(end, (train.behind(0) or OFF_LAYOUT,), presumed_before=True))
    for before, section in zip((end, *way), way, strict=False) if reported else ():
        if not lacks_detector(step, section):
            step.movements.append(Entered(section, (before,)))
    return new


def _may_couple(step: Step, train: Train, as_it_was: Train) -> Train:
    """It has come up to others with no signal between, so none of them need still have its own length."""
    near = (train.front, *(it.into for it in onward(step, train.behind(0), train.front) if not it.facing))
    others = [it for section in near for it in trains_in(step, section) if it != as_it_was]
    doubt_lengths(step, others)
    return train._replace(length_unknown=True) if others else train


def turn_back(step: Step, train: Train, section: str) -> Train:
    """Rule 43: its front has gone back into one of its own sections. It may have left wagons anywhere."""
    index = train.sections.index(section)
    leave_wagons(step, (*train.sections, *train.reach))
    # What is seen behind may be a lit coach, with the loco short of the next contact.
    leave_wagons(step, (it for it in next_in_a_train_route(step, train.front) if sees(step, it) is Sees.PASSING))
    ahead = (it.into for it in onward(step, train.behind(0), train.front))
    sections = tuple(reversed(train.sections[: index + 1]))
    new = train._replace(
        sections=sections,
        came_from=next(ahead, OFF_LAYOUT),
        pushes=True,
        set_back_into=None,
        front_confirmed=True,
        yet_to_report=(),
    )
    new = new._replace(reach=reach_of(step, new))
    rest = train.sections[index + 1 :]
    put(step, train, new, *([Train(rest, train.came_from)] if any(is_seen(step, it) for it in rest) else []))
    step.movements.append(Entered(section, (train.sections[index - 1],)))
    return new


def _heading_from(step: Step, train: Train, end: str, into: str) -> Train:
    """The train with that end as its front."""
    if train.came_from is not None and end == train.front and into != train.behind(0):
        return train
    sections = train.sections if end == train.front else train.sections[::-1]
    rear = onward(step, sections[-2] if len(sections) > 1 else into, sections[-1])
    came_from = next((it.into for it in rear), OFF_LAYOUT)
    if train.came_from is not None:
        leave_wagons(step, (*train.sections, *train.reach))
        return train._replace(
            sections=sections, came_from=came_from, pushes=step.table.has_unseen_wagons, yet_to_report=()
        )
    # Rule 42: its first vehicle leads, so its wagons are behind it.
    held = [_while_in(it, train.reach) for it in stretches(step, train, rear)]
    return _with_wagons(step, train._replace(sections=sections, came_from=came_from), held)


def _while_in(stretch: tuple[str, ...], held: tuple[str, ...]) -> tuple[str, ...]:
    """As far as the signaller has not confirmed it clear."""
    return stretch[: max((index for index, it in enumerate(stretch, 1) if it in held), default=0)]


def _with_wagons(step: Step, train: Train, behind: list[tuple[str, ...]]) -> Train:
    """Where the way behind it forks, only the signaller can say which branch they have left."""
    if len(behind) != 1 or not behind[0]:
        leave_wagons(step, (it for stretch in behind for it in stretch))
        return train
    sections = (*train.sections, *behind[0])
    further = (it.into for it in onward(step, sections[-2], sections[-1]))
    return train._replace(sections=sections, came_from=next(further, OFF_LAYOUT))


def _shunts(step: Step, train: Train, reach: tuple[str, ...]) -> Train:
    """Rule 43: it may leave wagons wherever it is, and wherever it pushes them."""
    if not step.table.has_unseen_wagons:
        return train
    train = train._replace(pushes=True, length_unknown=True)
    ahead = reach_of(step, train)
    for route, _, _ in passages(step, train.front):
        ahead = tuple(it for it in ahead if it in route.sections)
    leave_wagons(step, (*train.sections, *reach, *ahead))
    return train


def _runs_into_them(step: Step, origin: Origin, section: str, present: list[Train]) -> bool:
    """Whether a report from where trains are already means that another has come in."""
    doubts = origin.doubts
    if origin.train is None or not doubts.unrouted:
        return origin.train is not None
    if doubts.not_heading_here or (hides_wagons(step, section) and (doubts.missed or doubts.past_limit)):
        return False
    is_own = any(explains_it(step, it, section) for it in present)
    may_be_a_lit_coach = origin.train.follower is not Follower.OWN_TRAIN  # that has come from the line
    if doubts.past_stop:
        return not (is_own or may_be_a_lit_coach)
    return not (is_own and (may_be_a_lit_coach or origin.train.pushes) and hides_wagons(step, section))


def _is_let_go(step: Step, section: str, origin: Origin) -> bool:
    return any(not it.stage and it.route.approach == origin.last for it in passages(step, section))


def _entered_by_an_unknown_train(step: Step, section: str, origins: list[Origin]) -> Passage | None:
    """A route leads here, and no working detector lies between its signal and this section."""
    if any(not it.doubts.unrouted for it in origins):
        return None
    for passage in passages(step, section):
        route, run, stage = passage
        unseen = all(lacks_detector(step, it) for it in route.sections[:stage])
        others = [it for it in origins if it.train and not (run.shown and it.doubts.against_point)]
        if unseen and (not others or lacks_detector(step, route.before(stage) or section)):
            return passage
    return None


def _comes_by_route(step: Step, section: str, passage: Passage) -> None:
    came_from = passage.route.before(passage.stage) or OFF_LAYOUT
    train = Train((section,), came_from)
    behind = [it for it in step.table.borders.get(section, ()) if it.into == came_from]
    train = _with_wagons(step, train, stretches(step, train, behind))
    train = _shunts(step, train, ()) if passage.route.shunts else train
    put(step, None, train)
    step.start(Timer(Purpose.MOMENT, section), MOMENT)
    step.movements.append(Entered(section, (came_from,) if passage.stage else ()))
    _take_in_early_reports(step, train)


def _put_on_with(step: Step, section: str, origin: Origin) -> None:
    """Rule 44: reports within one moment give no direction."""
    train = origin.train
    assert train
    sections = train.sections if origin.end == train.front else train.sections[::-1]
    new = train._replace(sections=(section, *reversed(origin.between), *sections))
    put(step, train, new._replace(reach=reach_of(step, new) if train.reach else ()))
    step.start(Timer(Purpose.MOMENT, section), MOMENT)
    step.movements.append(Entered(section, (origin.last,), ordered=False))


def _take_in_early_reports(step: Step, train: Train) -> None:
    """Rule 44: what has appeared just ahead of it within the moment was the train itself."""
    for way in onward(step, train.behind(0), train.front) if _has_news_nearby(step, train) else ():
        for early in trains_in(step, way.into):
            if (
                is_fresh(step, early)
                and way.into in (early.sections[0], early.sections[-1])
                and not at_stop(step, way.facing)
            ):
                sections = early.sections if way.into == early.front else early.sections[::-1]
                train = advance(step, train, train.front, sections, front_confirmed=train.front_confirmed)
                put(step, early)
                return _take_in_early_reports(step, train)
    return None


def _has_news_nearby(step: Step, train: Train) -> bool:
    return any(has_just_reported(step, it.into) for it in step.table.borders.get(train.front, ()))
