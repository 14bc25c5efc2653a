"""Panels, locks, key releases and local areas: who may work which points (rules 19 to 23)."""

from collections.abc import Iterator

from stellwerk.interlocking.elements import points
from stellwerk.interlocking.model import Energise, Level, Purpose, Slot, Step, Timer
from stellwerk.interlocking.model import words as say
from stellwerk.interlocking.sites import _key_board as key_board
from stellwerk.layout import Kind, Lie, SignalKind, Site, SiteKind
from stellwerk.table import Hold, Role
from stellwerk.text import Message, Refusal, Rule

MAGNET_TIME = 10  # seconds; a magnet is a coil too


# What routes and signals ask


def is_open(site: Site, slot: Slot) -> bool:
    """Whether the signal box cannot count on it. A key that is not known to be home counts as turned."""
    return slot.inserted is not (site.kind is SiteKind.RELEASE) or slot.released or slot.magnet


def why_open(step: Step, name: str) -> Refusal | None:
    site = step.layout.sites[name]
    return _because(site, say.OPEN[site.kind](site=name)) if is_open(site, step.state.slots[name]) else None


def is_at_rest(step: Step, name: str) -> bool:
    """Rule 22: shut, with every point that hangs on it detected normal."""
    dependents = (it for kind, it in step.table.dependents[name] if kind in (Kind.POINT, Kind.DERAILER))
    return not why_open(step, name) and all(_is_normal(step, point) for point in dependents)


def depends(step: Step, site: str, hold: Hold) -> bool:
    """Whether a route's hold on something that hangs on a site makes the route depend on that site."""
    if hold.kind is Kind.SIGNAL and step.layout.sites[site].kind is not SiteKind.AREA:
        return hold.role in (Role.PATH, Role.PASSED)
    return hold.role is not Role.SHUNTS_FROM


def has_no_route(step: Step, signal: str) -> bool:
    """Whether a signal's aspect comes from a site instead of a route."""
    sites = step.table.sites_of.get((Kind.SIGNAL, signal), ())
    if step.layout.signals[signal].kind is SignalKind.COVERING:
        return bool(sites)
    return any(step.layout.sites[name].kind is SiteKind.AREA and step.state.slots[name].released for name in sites)


def vehicles_pass(step: Step, point: str, section: str) -> None:
    """Rule 21: a panel's point runs back once its section is clear again. Points on one motor wait for each other."""
    site = step.layout.sites.get(step.table.custody.get(point, ""))
    movable = step.layout.movables[point]
    if site and site.kind is SiteKind.PANEL and section in movable.sections and not _is_normal(step, point):
        step.state.points[point] = step.state.points[point]._replace(run_over=True)
        if all(step.state.points[mate].run_over for mate in step.layout.motors[point]):
            for mate in step.layout.on_one_motor(Lie(point, movable.normal)):
                points.restore(step, mate)


# The crew


def work_locally(step: Step, name: str | None, lie: Lie) -> Refusal | None:
    owner = step.table.custody.get(lie.name)
    if owner is None or name not in (None, owner):
        cause = say.NOT_ITS_POINT(site=name) if name else say.NOT_BY_HAND
        refusal: Refusal | None = Refusal(cause, Rule(19, "" if name else "FV § 81 (1)"), lie.name)
    else:
        refusal = _why_no_access(step, step.layout.sites[owner])
    if not refusal and lie.name in step.equipment.undriven:
        refusal = _record_hand_move(step, lie)
        return refusal and refusal.within(say.CANNOT_MOVE, name=lie.name)
    return refusal.within(say.CANNOT_MOVE, name=lie.name) if refusal else points.move(step, lie)


def _why_no_access(step: Step, site: Site) -> Refusal | None:
    slot = step.state.slots[site.name]
    if site.kind is SiteKind.AREA:
        return None if slot.released else _because(site, say.NOT_HANDED_OVER(site=site.name))
    if not slot.inserted:
        return _because(site, say.NO_KEY_IN(site=site.name))
    for kind, signal in step.table.dependents[site.name]:
        if kind is Kind.SIGNAL and not step.state.at_stop.get(signal, True):
            return _because(site, say.NOT_AT_STOP(name=signal))
    return _why_passed_on(step, site)


def _record_hand_move(step: Step, lie: Lie) -> Refusal | None:
    if lie.name not in step.equipment.unproven:
        return Refusal(say.MOVE_IT_YOURSELF, points.SITE_RULES[SiteKind.LOCK], lie.name)
    if refusal := points.why_locked(step, lie.name) or points.why_unsafe_to_move(step, lie.name):
        return refusal
    for name, position in step.layout.implied(lie):
        points.assume(step, name, position)
    return None


def turn(step: Step, name: str, inserted: bool, key: str | None) -> Refusal | None:
    """A key turned by command. Where a contact sees the key, only the contact counts."""
    site = step.layout.sites[name]
    refusal = _because(site, say.REAL_KEY) if name in step.equipment.key_switches else _why_stuck(step, site, inserted)
    if not refusal and inserted and _takes_crew_key(step, site):
        found = key_board.only_key_in_hand(step) if key is None else key_board.why_not_in_hand(step, key) or key
        refusal, key = (found, None) if isinstance(found, Refusal) else (None, found)
    elif not refusal and key:
        refusal = _because(site, say.OWN_KEY(site=site.after or name))
    if refusal:
        return refusal.within(say.CANNOT_WORK, name=name)
    _key_moved(step, site, inserted, key)
    return None


def read(step: Step, name: str, inserted: bool | None) -> None:
    """A key that has really moved cannot be refused. The signals that depend on it drop instead."""
    site, slot = step.layout.sites[name], step.state.slots[name]
    if inserted is slot.inserted:
        return
    key = None if inserted is False else slot.key
    if inserted and not key and _takes_crew_key(step, site):
        key = found if isinstance(found := key_board.only_key_in_hand(step), str) else None
    _key_moved(step, site, inserted, key)
    if site.kind is SiteKind.LOCK:
        for point in site.points:
            if point in step.equipment.unproven and point in step.equipment.undriven:
                points.assume(step, point, step.layout.movables[point].normal if inserted is False else None)


def request(step: Step, site: Site) -> Refusal | None:
    """The button beside a magnet: it frees the key for a moment, if the key may be turned."""
    slot = step.state.slots[site.name]
    # A key whose position is not known may be turned home.
    refusal = _why_stuck(step, site, site.kind is SiteKind.RELEASE if slot.inserted is None else not slot.inserted)
    if refusal:
        return refusal.within(say.CANNOT_WORK, name=site.name)
    step.effects.append(Energise(site.name, on=True))
    step.start(Timer(Purpose.MAGNET, site.name), MAGNET_TIME)
    _change(step, site, slot._replace(magnet=True))
    return None


def magnet_time_up(step: Step, name: str) -> None:
    if step.state.slots[name].magnet:
        step.cancel(Timer(Purpose.MAGNET, name))
        step.effects.append(Energise(name, on=False))
        _change(step, step.layout.sites[name], step.state.slots[name]._replace(magnet=False))


def _why_stuck(step: Step, site: Site, inserted: bool) -> Refusal | None:
    """Rule 23: why the key cannot go in, or come out."""
    slot = step.state.slots[site.name]
    if slot.inserted is inserted:
        return _because(site, (say.KEY_IS_IN if inserted else say.NO_KEY_IN)(site=site.name))
    if site.kind is SiteKind.RELEASE:
        if inserted or slot.released:
            return _why_passed_on(step, site)
        return _because(site, say.NOT_RELEASED(site=site.name), "FV § 21 (7)")
    if site.kind is not SiteKind.LOCK:
        return None
    if inserted:
        return _why_needed(step, site) or _why_key_is_not_free(step, site)
    off_normal = (
        _because(site, say.NOT_NORMAL(name=point), "FV § 21 (4)")
        for point in site.points
        if not _is_normal(step, point)
    )
    return _why_passed_on(step, site) or next(off_normal, None)


def _why_key_is_not_free(step: Step, site: Site) -> Refusal | None:
    """The key for a chained lock comes free when the lock before it is open and its points are reversed."""
    if site.after is None:
        return None
    before = step.layout.sites[site.after]
    opened = step.state.slots[before.name].inserted is (before.kind is not SiteKind.RELEASE)
    reversed_ = all(step.state.points[it].position is step.layout.movables[it].normal.other for it in before.points)
    return _why_passed_on(step, before) if opened and reversed_ else _because(site, say.KEY_TRAPPED(site=before.name))


def _why_passed_on(step: Step, site: Site) -> Refusal | None:
    for lock in _locks_after(step, site):
        if step.state.slots[lock.name].inserted is not False:
            return _because(site, say.KEY_ELSEWHERE(site=lock.name))
    return None


def _key_moved(step: Step, site: Site, inserted: bool | None, key: str | None) -> None:
    slot = step.state.slots[site.name]
    # A key that comes home to its release is locked in again.
    _change(step, site, slot._replace(inserted=inserted, key=key, released=slot.released and not inserted))
    if inserted is None:
        return
    step.tell(Level.INFO, say.KEY_TURNED[inserted](site=site.name))
    magnet_time_up(step, site.name)
    if inserted:
        step.state.stopped.difference_update(site.signals)  # the crew is there, and sees to things
    else:
        for point in site.points:
            if point not in step.equipment.undriven:
                points.restore(step, Lie(point, step.layout.movables[point].normal))


# The signaller


def release(step: Step, name: str, released: bool) -> Refusal | None:
    site, slot = step.layout.sites[name], step.state.slots[name]
    if released:
        refusal = _why_needed(step, site)
    else:
        refusal = None if slot.inserted else _because(site, say.NO_KEY_IN(site=name))
    if refusal:
        return refusal.within(say.CANNOT_WORK, name=name)
    _let_go(step, site, released)
    return None


def hand_over(step: Step, name: str, over: bool) -> Refusal | None:
    site = step.layout.sites[name]
    if over:
        bars = (points.why_barred(step, Kind.SECTION, section) for section in site.sections)
        refusal = _why_needed(step, site) or next(filter(None, bars), None)
    else:
        refusal = _why_no_access(step, site)
    if refusal:
        return refusal.within(say.CANNOT_WORK, name=name)
    _let_go(step, site, over)
    step.state.stopped.difference_update(site.signals)
    for point in () if over else site.points:
        if step.layout.movables[point].kind is Kind.DERAILER:
            points.restore(step, Lie(point, step.layout.movables[point].normal))
    return None


def _let_go(step: Step, site: Site, released: bool) -> None:
    _change(step, site, step.state.slots[site.name]._replace(released=released))
    step.tell(Level.INFO, say.LET_GO[released](site=site.name))
    if not released:
        magnet_time_up(step, site.name)


def _why_needed(step: Step, site: Site) -> Refusal | None:
    for kind, name in step.table.dependents.get(site.name, ()):
        for hold in step.state.held(kind, name):
            if depends(step, site.name, hold):
                wording = say.NO_SHUNTING if hold.role is Role.NO_SHUNTING else say.NEEDED_BY
                return _because(site, wording(route=hold.route, name=name))
    return None


def _change(step: Step, site: Site, slot: Slot) -> None:
    step.state.slots[site.name] = slot
    step.touched[Kind.SITE, site.name] = None
    for element in step.table.dependents.get(site.name, ()):
        step.changed(*element)


def _because(site: Site, cause: Message, source: str = "") -> Refusal:
    return Refusal(cause, Rule(points.SITE_RULES[site.kind].number, source), site.name)


def _is_normal(step: Step, point: str) -> bool:
    return step.state.points[point].position is step.layout.movables[point].normal


def _takes_crew_key(step: Step, site: Site) -> bool:
    """Whether the key that fits here is one of the named Zugführerschlüssel."""
    return bool(step.state.keys) and site.kind is not SiteKind.RELEASE and site.after is None


def _locks_after(step: Step, site: Site) -> Iterator[Site]:
    return (lock for lock in step.layout.sites.values() if lock.after == site.name)
