"""How trains move, and what the detectors make of it.

A train is as long as it may be. Its tail stays in a section until the lengths say that it cannot, until a detector
sees it go, or until somebody looks. Where tails are seen there is also the short train, of two sections at most.
"""

from collections.abc import Iterator

from stellwerk.interlocking.model import Phase, Reading
from stellwerk.interlocking.model import events as ev
from stellwerk.layout import Cell, Kind, Sees, SignalKind, look_ahead
from stellwerk.text import Message
from stellwerk.verify.judge import (
    SHUNTERS_OBEY,
    Authority,
    Consist,
    Loco,
    Pace,
    Span,
    Way,
    authority_from,
    beyond,
    follow,
    pace_at,
    way_of,
)
from stellwerk.verify.world import _words as say
from stellwerk.verify.world._world import TRAINS, Done, World

SHORT = 2  # sections


def put(world: World, index: int, new: Consist) -> None:
    """The train is now as given. Detectors report its front before its tail."""
    old = world.trains.get(index) or Consist(())
    world.trains[index] = new
    for sections, others, change in (new.sections, old.sections, 1), (old.sections, new.sections, -1):
        for section in {*sections} - {*others}:
            world.vehicles[section] += change
    felt, feels = _felt(world, old), _felt(world, new)
    world.feel((it for it in feels if it not in felt), 1)
    has_passed_contact = not new.before_contact and (old.before_contact or old.loco_in != new.loco_in)
    if new.loco_in and has_passed_contact and world.sees.get(new.loco_in) is Sees.PASSING:
        world.feel([new.loco_in], 1)
        world.feel([new.loco_in], -1)
    world.feel((it for it in felt if it not in feels), -1)
    if world.script is not None:
        world.script += _what_is_not_reported(world, index, old, new)


def _felt(world: World, train: Consist) -> dict[str, None]:
    """The sections whose current detectors feel it, tail first."""
    sees, loco_in = world.sees.get, train.loco_in
    return {
        it: None
        for it in reversed(train.sections)
        if sees(it) is Sees.ALL or (sees(it) is Sees.LOCOS and it == loco_in)
    }


def _what_is_not_reported(world: World, index: int, old: Consist, new: Consist) -> Iterator[Message]:
    number, felt, feels = index + 1, _felt(world, old), _felt(world, new)
    for section in new.sections:
        is_reported = section in feels or (section == new.loco_in and section in world.sees and not new.before_contact)
        if section not in old.sections and old.body and not is_reported:
            yield say.ENTERS_UNSEEN(number=number, section=section)
        elif section == old.loco_in != new.loco_in and section in world.hiding and new.loco is not Loco.LAST:
            yield say.WAGONS_UNSEEN(number=number, section=section)
    for section in old.sections:
        if section not in new.sections and section not in felt:
            yield say.TAIL_LEAVES(number=number, section=section)


# Putting trains on


def place(world: World, index: int, signal: str, stands: bool = True, loco: Loco = Loco.FIRST) -> Done:
    """A train in front of a signal. If it does not stand there, it comes up only when the signal lets it."""
    body = tuple(_room_before(world, signal)) if stands else ()
    if loco is Loco.LAST and not body:
        return None
    world.note(
        (say.COMES_UP if not body else say.PUSHES_BEFORE if loco is Loco.LAST else say.STANDS_BEFORE)(
            number=index + 1, signal=signal
        )
    )
    if not body:
        world.is_coming_up.set(True)
    return _put_down(world, index, Consist(body, waits_at=signal, loco=loco, short=index > 0))


def _room_before(world: World, signal: str) -> Iterator[Span]:
    """One section; and where wagons are unseen, as many more as the longest train needs and finds empty."""
    layout = world.layout
    spot, left, taken = layout.turned(beyond(layout, signal)), layout.settings.train_length, set[str]()
    while (cell := look_ahead(layout, spot, world.lies).cell) and cell.section not in taken:
        if taken and not _may_stand_unseen(world, cell):
            return
        yield (cell.turned(),)
        taken.add(cell.section)
        length = layout.sections[cell.section].length
        spot, left = cell.ahead, left - length
        if cell.section not in world.hiding or not length or left <= 0:
            return


def _may_stand_unseen(world: World, cell: Cell) -> bool:
    is_free = not world.vehicles[cell.section] and not world.state.held(Kind.SECTION, cell.section)
    return cell.section in world.hiding and is_free


def park(world: World, section: str) -> Done:
    """A loco, or a short train, is left there."""
    if world.vehicles[section]:
        return None
    world.note(say.STANDS_IN(number=2, section=section))
    return _put_down(world, 1, Consist((tuple(world.cells[section]),)))


def _put_down(world: World, index: int, train: Consist) -> Done:
    put(world, index, train)
    for section in world.equipment.undetected.intersection(train.sections):
        world.command(ev.Confirm((section,), clear=False))
    return True


# Running


def as_it_runs(world: World, train: Consist) -> Consist | None:
    """None if it has to stand."""
    if train.front or not train.waits_at:
        return train if train.front else None
    signal, authority = train.waits_at, train.authority
    if world.layout.signals[signal].kind is SignalKind.COVERING and authority is None:
        authority = Authority(signal, Pace.CREW)
    elif not train.too_fast:
        if (pace := pace_at(world, signal)) is None:
            return None
        authority = authority_from(world, signal, pace)
    front = beyond(world.layout, signal)
    return train._replace(front=front, waits_at=None, authority=authority, too_fast=False, rolling=False)


def way_ahead(world: World, train: Consist | None) -> Way:
    """As far as it may run now."""
    running = train and as_it_runs(world, train)
    return way_of(world, running.authority, running.front) if running and running.authority and running.front else Way()


def ahead_of_trains(world: World) -> set[str]:
    return {section for index in TRAINS for section in way_ahead(world, world.trains.get(index)).sections}


def advance(world: World, index: int) -> Done:
    """Its front enters the next section."""
    before = world.trains.get(index)
    if before is None or before.before_contact or (before.short and len(_seen_to_leave(world, before)) >= SHORT):
        return None
    if not (train := as_it_runs(world, before)) or not (way := way_ahead(world, train)).spans:
        return None
    assert train.authority
    pace, span, is_last = train.authority.pace, way.spans[0], len(way.spans) == 1 and not way.wrong
    section = span[0].section
    is_taken = world.vehicles[section] > (section in train.sections)
    if is_taken and pace is not Pace.TRAIN and not (is_last and pace is Pace.SHUNTING):
        return None
    movables = world.table.movables_in.get(section, ()) if pace is Pace.CREW else ()
    if any(world.state.points[it].target or not world.lies(it) for it in movables):
        return None  # its lamp is blinking, or the crew sees it move
    if passes_signal := before.front is None:
        _note_passing(world, index, train.authority.signal, section)
    is_new = train.sections[:1] != (section,)
    train = train._replace(
        body=(span, *train.body) if is_new else (train.body[0] + span, *train.body[1:]),
        front=None if is_last else span[-1].ahead,
        waits_at=way.signal if is_last and not is_taken else None,
        rolling=is_last and pace is Pace.TRAIN and way.signal is not None,
        before_contact=is_new and not passes_signal and train.loco is Loco.FIRST and _has_contact(world, section),
    )
    _move(world, index, train)
    return True


def _has_contact(world: World, section: str) -> bool:
    return world.sees.get(section) is Sees.PASSING


def _note_passing(world: World, index: int, signal: str, section: str) -> None:
    world.route_of.put(index, world.asked.get(signal))
    world.noticed.put(index, None)
    if section in world.equipment.undetected:
        world.unseen[signal] = True
    if not index:
        world.is_coming_up.set(False)


def _move(world: World, index: int, train: Consist) -> None:
    """Its front is where `train` says, and its tail follows as far as it must."""
    known, front = world.state.sections, train.sections[0]
    was_clear = known[front].reading is Reading.CLEAR
    put(world, index, train)
    run = world.state.runs.get(world.route_of.get(index, ""))
    if run and run.state is Phase.RELEASING and was_clear and known[front].seen is Reading.OCCUPIED:
        world.noticed[index] = True
    fit(world, index)


def fit(world: World, index: int) -> None:
    """No train reaches over more track than `train_length`. Its front may be at the very beginning of its section."""
    train, longest = world.trains[index], world.layout.settings.train_length
    while longest and train.body:
        between = {*train.sections[train.loco is not Loco.GONE : -1]}
        if sum(world.layout.sections[it].length for it in between) < longest:
            return
        put(world, index, train := train._replace(body=train.body[:-1]))


def pass_contact(world: World, index: int) -> Done:
    """Its loco passes the reed contact of the section that it is in."""
    train = world.trains.get(index)
    if train is None or not train.before_contact or train.halted:
        return None
    put(world, index, train._replace(before_contact=False))
    return True


def _seen_to_leave(world: World, train: Consist) -> list[int]:
    """The places in its body where its tail cannot leave unnoticed, or where the signaller answers for it."""
    return [n for n, it in enumerate(train.sections) if train.loco is Loco.LAST or it not in world.hiding]


def draw_up(world: World, index: int) -> Done:
    """Its tail leaves the hindmost section in which that can be seen. A long train does so only at the end."""
    train = world.trains.get(index)
    seen = _seen_to_leave(world, train) if train else []
    if not train or not seen or not seen[-1] or train.halted or train.going_back:
        return None
    if train.front and len(seen) > SHORT and not train.short:
        return None
    put(world, index, train._replace(body=train.body[: seen[-1]], short=True))
    return True


def leave(world: World, index: int) -> Done:
    """It runs off the layout at a line end: all of it, or where wagons are unseen, its loco first."""
    train = world.trains.get(index)
    if not train or not train.body or train.front or train.waits_at or train.before_contact or train.halted:
        return None
    if not train.authority or train.authority.pace is Pace.SHUNTING:
        return None
    way = way_of(world, train.authority, train.body[0][-1].ahead)
    if way.spans or not way.leaves:
        return None
    if train.loco is Loco.FIRST and train.sections[0] in world.hiding:
        put(world, index, train._replace(loco=Loco.GONE))
        fit(world, index)
    elif _seen_to_leave(world, train) in ([], [0]):
        put(world, index, train._replace(body=(), loco=Loco.FIRST))
    else:
        return None
    return True


def turn_out_short(world: World, index: int) -> None:
    """A standing train's unseen wagons are all in its loco's section. Only a look can show that."""
    train = world.trains.get(index)
    if train and not train.front and train.loco is Loco.FIRST and _seen_to_leave(world, train) in ([], [0]):
        put(world, index, train._replace(body=train.body[:1]))


# Going back


def way_back(world: World, index: int) -> Way:
    """From the tail of a train that has arrived and stands, up to the signal behind it, with no point between."""
    train = world.trains.get(index)
    if not train or not train.body or not train.authority or train.front or train.loco is not Loco.FIRST:
        return Way()
    if train.halted or train.too_fast or train.before_contact or train.going_back:
        return Way()
    within, junctions = train.authority.sections, train.authority.junctions
    if any(cell.section not in within or cell.place in junctions for span in train.body for cell in span):
        return Way()
    way = follow(world.layout, world.lies, train.body[-1][0].behind, SHUNTERS_OBEY)
    from_its_loco = follow(world.layout, world.lies, train.body[0][-1].behind, SHUNTERS_OBEY)
    if from_its_loco.signal != way.signal:
        return Way()  # it stands astride a signal
    is_plain = not way.parts and not any(cell.place in world.layout.crossings for cell in way.cells)
    return way if is_plain and not any(world.vehicles[it] for it in {*way.sections} - {*train.sections}) else Way()


def reverse(world: World, index: int) -> None:
    """It will go the other way, wagons first, when the signal behind it lets it."""
    train, way = world.trains[index], way_back(world, index)
    body = tuple(tuple(cell.turned() for cell in reversed(span)) for span in reversed(train.body))
    world.note(say.TURNS_ROUND(number=index + 1))
    turned = Consist(body, loco=Loco.LAST if world.hiding else Loco.FIRST, short=train.short)
    if way.spans:
        world.trains[index] = turned._replace(front=body[0][-1].ahead, authority=Authority("", Pace.ON_SIGHT))
    else:
        world.trains[index] = turned._replace(waits_at=way.signal)
    del world.route_of[index]


def draw_back(world: World, index: int) -> Done:
    """A shunting move whose tail has not passed its signal goes back out of a section, the way it came."""
    train = world.trains.get(index)
    if not train or not train.authority or train.authority.pace is not Pace.SHUNTING:
        return None
    if train.halted or train.before_contact:
        return None
    within = train.authority.sections
    if len(train.body) < 2 or train.sections[0] not in within or train.sections[-1] in within:
        return None
    if not train.going_back:
        world.note(say.TURNS_ROUND(number=index + 1))
    put(world, index, train._replace(body=train.body[1:], front=None, waits_at=None, going_back=True))
    return True


def halt(world: World, index: int) -> None:
    train = world.trains[index]
    if train.body and not train.halted:
        world.note(say.STOPS(number=index + 1, section=train.sections[0]))
    world.trains[index] = train._replace(front=None, rolling=False, halted=True, going_back=False)
