"""Points and derailers: when they may move, and what is believed about where they lie (rules 16 to 18, 28)."""

from stellwerk.interlocking.model import LATCHED, Level, PointState, Purpose, Reading, Step, Throw, Timer, Withdraw
from stellwerk.interlocking.model import words as say
from stellwerk.layout import Kind, Lie, Position, SiteKind
from stellwerk.table import Route
from stellwerk.text import Refusal, Rule

QUEUE_PATIENCE = 120  # seconds that a throw may wait for its bus; `throw_timeout` runs from when it leaves
MOST_RETRIES = 3

LOCKED = Rule(16, "FV § 23 (6)")
UNDER_VEHICLES = Rule(16, "FV § 81 (4)")
TRAILED = Rule(17, "FV § 81 (7)")
BARRED = Rule(18, "FV § 23 (9)")
EMERGENCY = Rule(31)
JOURNAL = Rule(33)
SITE_RULES = {
    SiteKind.PANEL: Rule(20),
    SiteKind.AREA: Rule(19),
    SiteKind.INTERFACE: Rule(24),
    SiteKind.LOCK: Rule(23),
    SiteKind.RELEASE: Rule(23),
    SiteKind.DESK: Rule(30),
}


def rule_for(route: Route, rule: Rule) -> Rule:
    """What the FV says of routes, it says of trains. A shunting route has only the rule's number."""
    return Rule(rule.number) if route.shunts else rule


def why_not_clear(step: Step, section: str, rule: Rule) -> Refusal | None:
    reading = step.state.sections[section].reading
    if reading is Reading.CLEAR:
        return None
    if section in step.equipment.undetected:
        return Refusal(say.UNCONFIRMED(name=section), Rule(28, "FV § 23 (2)"), section)
    if reading is Reading.UNKNOWN:
        return Refusal(say.UNKNOWN(name=section), Rule(27), section)
    seen = step.state.sections[section].seen is Reading.OCCUPIED
    return Refusal((say.OCCUPIED if seen else say.MAY_HOLD)(name=section), rule, section)


def why_no_bus(step: Step) -> Refusal | None:
    """While any bus is in trouble, a signal on it may still show proceed. So nothing is permitted anywhere."""
    for bus, trouble in step.state.troubles.items():
        return Refusal(trouble, Rule(27), bus)
    return None


def why_no_journal(step: Step) -> Refusal | None:
    return Refusal(step.state.disk_trouble, JOURNAL, "") if step.state.disk_trouble else None


def why_nothing_permitted(step: Step) -> Refusal | None:
    return Refusal(LATCHED, EMERGENCY, "") if step.state.emergency else why_no_journal(step)


def why_barred(step: Step, kind: Kind, name: str) -> Refusal | None:
    for reminder in step.state.reminders.get((kind, name), ()):
        return Refusal(say.REMINDED(name=name, number=reminder.number, text=reminder.text), BARRED, name)
    return Refusal(say.BARRED(name=name), BARRED, name) if (kind, name) in step.state.barred else None


def why_not_the_signallers(step: Step, name: str) -> Refusal | None:
    """Rules 20 and 23: some points answer only to the crew."""
    refusal = None
    if site := step.layout.sites.get(step.table.custody.get(name, "")):
        if site.kind is not SiteKind.AREA or step.state.slots[site.name].released:
            refusal = Refusal(say.IN_CUSTODY[site.kind](site=site.name), SITE_RULES[site.kind], name)
    elif step.layout.movables[name].spring:
        refusal = Refusal(say.SPRING, Rule(23), name)
    return refusal and refusal.within(say.CANNOT_MOVE, name=name)


def why_trailed(step: Step, name: str) -> Refusal | None:
    if step.state.points[name].trailed:
        return Refusal(say.TRAILED(name=name, kind=step.layout.movables[name].kind), TRAILED, name)
    return None


def why_locked(step: Step, name: str) -> Refusal | None:
    for hold in step.state.held(step.layout.movables[name].kind, name):
        return Refusal(say.LOCKED_BY(route=hold.route), rule_for(step.table.routes[hold.route], LOCKED), name)
    return None


def why_unsafe_to_move(step: Step, name: str, forced: bool = False) -> Refusal | None:
    """Everything but locks; it must hold until the command has left the queue."""
    for mate in step.layout.motors[name]:
        movable = step.layout.movables[mate]
        if refusal := why_trailed(step, mate) or why_barred(step, movable.kind, mate):
            return refusal
        for section in () if forced else movable.sections:
            if refusal := why_not_clear(step, section, UNDER_VEHICLES):
                return refusal
    return None


def why_fixed(step: Step, name: str, forced: bool = False) -> Refusal | None:
    """Why a point or derailer cannot move now. A lock on one of a motor's points is a lock on all of them."""
    refusal = why_locked(step, name) or why_no_bus(step) or why_no_journal(step)
    refusal = refusal or why_unsafe_to_move(step, name, forced)
    if not refusal and name in step.equipment.undriven:
        refusal = Refusal(say.NO_DRIVE, Rule(16), name)
    return refusal and refusal.within(say.CANNOT_MOVE, name=name)


def is_bound_for(step: Step, lie: Lie) -> bool:
    """In that position, or on its way there."""
    point = step.state.points[lie.name]
    return (point.target or point.position) is lie.position


def move(step: Step, lie: Lie) -> Refusal | None:
    """Throw it if rule 16 allows. Whether the caller may work it is the caller's to check."""
    lies = step.layout.implied(lie)
    needed = [it for it in lies if not is_bound_for(step, it)]
    for name, _ in (lie, *needed):
        if refusal := why_fixed(step, name):
            return refusal
    if not needed and lie.name in step.equipment.unproven:
        throw(step, lie)  # nobody knows whether it really went
    for it in lies:
        bring(step, it)
    return None


def force(step: Step, lie: Lie) -> Refusal | None:
    """Rule 47: the signaller has looked, and answers for what the section's detector cannot show."""
    lies = step.layout.implied(lie)
    for name, _ in lies:
        if refusal := why_not_the_signallers(step, name) or why_fixed(step, name, forced=True):
            return refusal
    step.tell(Level.COUNTED, say.FORCED(count=step.count("force"), name=lie.name, position=say.POSITION[lie.position]))
    if lie.name in step.equipment.unproven and all(is_bound_for(step, it) for it in lies):
        throw(step, lie)  # nobody knows whether it really went
    for it in lies:
        bring(step, it)
        step.state.points[it.name] = (point := step.state.points[it.name])._replace(forced=point.target is not None)
    return None


def move_for_signaller(step: Step, lie: Lie) -> Refusal | None:
    """Where a lost detector is all that stands in the way, the refusal names the way out."""
    refusal = why_not_the_signallers(step, lie.name) or move(step, lie)
    movable = step.layout.movables[lie.name]
    lost = refusal and refusal.element in movable.sections and refusal.rule == Rule(27)
    if refusal and lost and not why_fixed(step, lie.name, forced=True):
        cause = say.OR_FORCE(cause=refusal.cause, kind=movable.kind, name=lie.name, position=lie.position)
        return Refusal(cause, refusal.rule, refusal.element)
    return refusal


def bring(step: Step, lie: Lie) -> None:
    """Throw it unless it is there or on its way. The caller has seen to it that it may move."""
    point = step.state.points[lie.name]
    _change(step, lie.name, point._replace(restore=None) if point.restore else point)
    if not is_bound_for(step, lie):
        throw(step, lie)


def throw(step: Step, lie: Lie) -> None:
    mates = step.layout.on_one_motor(lie)
    for name, position in mates:
        point = step.state.points[name]
        _change(step, name, point._replace(target=position, sent=False, restore=None, run_over=False, forced=False))
        step.cancel(Timer(Purpose.TRAVEL, name))
        step.start(Timer(Purpose.THROW, name), QUEUE_PATIENCE)
    step.effects.append(Throw(*mates[0]))


def throw_sent(step: Step, lie: Lie) -> None:
    settings = step.layout.settings
    for name, position in step.layout.on_one_motor(lie):
        point = step.state.points[name] = step.state.points[name]._replace(commanded=position)
        if point.target is not position:
            if name in step.equipment.unproven and point.position is position.other:  # withdrawn too late
                _change(step, name, point._replace(detected=None))
            continue
        point = point._replace(
            sent=True, expected=position, restore=None if point.restore is position else point.restore
        )
        if name in step.equipment.unproven:
            point = point._replace(detected=None)
            step.cancel(Timer(Purpose.THROW, name))
        else:
            step.start(Timer(Purpose.THROW, name), settings.throw_timeout)
        # Contacts that show the target already may be about to open for an earlier throw, so they must keep it up.
        if name in step.equipment.unproven or point.detected is position:
            step.start(Timer(Purpose.TRAVEL, name), settings.throw_time)
        _change(step, name, point)


def travel_time_up(step: Step, name: str) -> None:
    point = step.state.points[name]
    if name in step.equipment.unproven or point.detected is point.target:
        _end_throw(step, name, point._replace(detected=point.target, retries=0))


def read(step: Step, name: str, detected: Position | None) -> None:
    before = step.state.points[name]
    if detected is before.detected or name in step.equipment.unproven:
        return
    point = before._replace(detected=detected)
    if point.target:
        step.cancel(Timer(Purpose.TRAVEL, name))
        if point.sent and detected is point.target:
            _end_throw(step, name, point._replace(retries=0))
        else:
            _change(step, name, point)
        return
    worked_by_hand = _is_free_to_hand(step, name)
    if detected and (point.expected is None or worked_by_hand):
        point = point._replace(expected=detected)
    _change(step, name, point)
    if detected and detected is not point.expected:
        forced(step, name)
    elif detected:
        reconsider(step, name)
        _take_drive_back(step, name)
    elif before.position and not worked_by_hand and not step.layout.movables[name].spring:
        step.tell(Level.FAULT, say.DETECTION_LOST(name=name))


def _is_free_to_hand(step: Step, name: str) -> bool:
    if name not in step.equipment.undriven or why_locked(step, name):
        return False
    if site := step.table.custody.get(name):
        return step.layout.sites[site].kind is not SiteKind.LOCK or step.state.slots[site].inserted is not False
    return not step.layout.movables[name].spring


def assume(step: Step, name: str, position: Position | None) -> None:
    """For a point with neither drive nor feedback, of which only its lock or the crew can tell."""
    _change(step, name, step.state.points[name]._replace(detected=position, expected=None))


def forced(step: Step, name: str) -> None:
    """It has gone over with no command. A spring point is made for that."""
    point = step.state.points[name]
    if not point.trailed and not step.layout.movables[name].spring:
        step.touched[Kind.FAULT, ""] = None
        _change(step, name, point._replace(trailed=True))
        trailed = why_trailed(step, name)
        assert trailed
        step.tell(Level.FAULT, trailed.message)
        reconsider(step, name)


def reset(step: Step, name: str) -> Refusal | None:
    """The point is taken as it is detected; nothing moves."""
    point = step.state.points[name]
    if not point.trailed:
        return Refusal(say.NOT_TRAILED(name=name), Rule(17), name)
    detected = None if name in step.equipment.unproven else point.detected
    expected = point.expected if point.target else detected
    _change(step, name, point._replace(trailed=False, detected=detected, expected=expected))
    step.touched[Kind.FAULT, ""] = None
    step.tell(Level.COUNTED, say.RESET_DONE(name=name, count=step.count("reset")))
    _take_drive_back(step, name)
    return None


def give_up(step: Step, name: str) -> Refusal:
    """The throw has taken too long."""
    point = step.state.points[name]
    assert point.target
    failure = Refusal(say.NOT_ARRIVING(name=name, position=say.POSITION[point.target]), Rule(3), name)
    step.tell(Level.FAULT, failure.message)
    if not point.sent:
        _withdraw(step, name)
        return failure
    _end_throw(step, name, point._replace(expected=point.detected))
    _take_drive_back(step, name)
    return failure


def reconsider(step: Step, name: str) -> None:
    """Something has changed that bears on whether it may move: stop a waiting throw, or start one that is due."""
    point = step.state.points[name]
    if point.target and not point.sent and (refusal := why_unsafe_to_move(step, name, point.forced)):
        _withdraw(step, name)
        step.tell(Level.FAULT, refusal.within(say.WITHDRAWN, name=name).message)
        for mate in step.layout.motors[name]:
            _restore_if_unknown(step, mate)
    elif point.restore:
        due = Lie(name, point.restore)
        if not is_bound_for(step, due) and not why_fixed(step, name):
            move(step, due)
        elif not is_bound_for(step, due) and _is_only_locked_there(step, due):
            throw(step, due)
        # It stays due until the command has left the queue, since it may yet be withdrawn.
        point = step.state.points[name]
        done = is_bound_for(step, due) and (point.sent or not point.target)
        step.state.points[name] = point._replace(restore=None if done else due.position)


def _is_only_locked_there(step: Step, lie: Lie) -> bool:
    """After an outage or a restart, a lock does not keep a point from the very position that it locks."""
    if lie.name in step.equipment.undriven or why_no_bus(step) or why_no_journal(step):
        return False
    return not why_unsafe_to_move(step, lie.name) and all(
        {hold.position for hold in step.state.held(step.layout.movables[name].kind, name)} == {position}
        for name, position in step.layout.implied(lie)
    )


def restore(step: Step, lie: Lie) -> None:
    """Have it go to a position by itself, now or as soon as it may."""
    _change(step, lie.name, step.state.points[lie.name]._replace(restore=lie.position))
    reconsider(step, lie.name)


def buses_changed(step: Step) -> None:
    """A throw that was under way when a bus failed may or may not have happened, so it is due again."""
    for name, point in step.state.points.items():
        if point.target and step.state.troubles:
            if not point.sent and name == step.layout.motors[name][0]:
                step.effects.append(Withdraw(name))
            _interrupt(step, name, point)
        else:
            reconsider(step, name)
            _take_drive_back(step, name)


def _interrupt(step: Step, name: str, point: PointState) -> None:
    if point.retries < MOST_RETRIES:
        point = point._replace(restore=point.target, retries=point.retries + point.sent)
    else:
        point = point._replace(restore=None, retries=0)
        step.tell(Level.FAULT, say.NO_MORE_TRIES(name=name))
    _end_throw(step, name, point._replace(expected=None) if point.sent else point)


def _take_drive_back(step: Step, name: str) -> None:
    """Send a drive to where its point lies. A stall motor left pushing would go over whenever it came free."""
    point = step.state.points[name]
    if point.position and point.commanded is point.position.other and not step.state.troubles:
        mates = step.layout.on_one_motor(Lie(name, point.position))
        if all(step.state.points[mate].position is position for mate, position in mates):
            step.effects.append(Throw(*mates[0]))


def _restore_if_unknown(step: Step, name: str) -> None:
    point = step.state.points[name]
    if name in step.equipment.unproven and point.position is None:
        _change(step, name, point._replace(restore=point.restore or step.layout.movables[name].normal))


def _withdraw(step: Step, name: str) -> None:
    step.effects.append(Withdraw(step.layout.motors[name][0]))
    for mate in step.layout.motors[name]:
        _end_throw(step, mate, step.state.points[mate])


def _end_throw(step: Step, name: str, point: PointState) -> None:
    step.cancel(Timer(Purpose.THROW, name))
    step.cancel(Timer(Purpose.TRAVEL, name))
    _change(step, name, point._replace(target=None, sent=False, forced=False))


def _change(step: Step, name: str, point: PointState) -> None:
    step.state.points[name] = point
    step.changed(step.layout.movables[name].kind, name)
