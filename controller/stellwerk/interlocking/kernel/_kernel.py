"""The kernel's one entrance: an event goes in, the state changes, effects come out."""

from typing import NamedTuple, assert_never

from stellwerk.interlocking.elements import bars, model_clock, points
from stellwerk.interlocking.model import Effect, Equipment, Event, Level, Phase, Purpose, State, Step
from stellwerk.interlocking.model import events as ev
from stellwerk.interlocking.model import words as say
from stellwerk.interlocking.permissions import confirm_stop, ends, key_turns, register, why_stays_shut
from stellwerk.interlocking.requests import buttons, unstaffed
from stellwerk.interlocking.routes import Trigger, ask, fire, start_overlap_time
from stellwerk.interlocking.routes import selection as routes
from stellwerk.interlocking.sites import key_board, keys
from stellwerk.interlocking.supervision import confirming, movements, protection, signals
from stellwerk.interlocking.trains import detectors, set_number
from stellwerk.layout import Kind, Lie
from stellwerk.table import Table
from stellwerk.text import Message, Refusal
from stellwerk.timetable import Clock


class Outcome(NamedTuple):
    """A refused event has changed nothing and has no effects."""

    refusal: Refusal | None
    effects: tuple[Effect, ...]
    touched: tuple[tuple[Kind, str], ...] = ()  # the elements that may look different now


class Interlocking:
    def __init__(self, table: Table, equipment: Equipment, state: State) -> None:
        self.table = table
        self.equipment = equipment
        self.state = state

    def handle(self, event: Event) -> Outcome:
        """The effects are in the order in which they must go out: stops first, permissions last."""
        step = Step(self.table, self.equipment, self.state)
        if refusal := _dispatch(step, event):
            return Outcome(refusal, ())
        _settle(step)
        if step.state.ends:
            unstaffed.act(step)
            _settle(step)
        if step.state.register.units:
            movements.watch_secured_ways(step)
        if not step.signals_to_show:
            return Outcome(None, tuple(step.effects), tuple(step.touched))
        shows = signals.show(step)
        stops = [show for show in shows if show.restrictive]
        return Outcome(
            None, (*stops, *step.effects, *(show for show in shows if not show.restrictive)), tuple(step.touched)
        )


def _settle(step: Step) -> None:
    """Movements make routes look again, and a route that ends may change what a section counts as."""
    while step.movements or step.routes_to_review:
        movements.follow(step)
        routes.review(step)


def _dispatch(step: Step, event: Event) -> Refusal | None:
    match event:
        case ev.SectionRead(name, reading):
            detectors.read(step, name, reading)
        case ev.PointRead(name, position):
            points.read(step, name, position)
        case ev.PointForced(name):
            points.forced(step, name)
        case ev.ThrowSent(name, position):
            points.throw_sent(step, Lie(name, position))
        case ev.TimeUp(timer):
            _time_up(step, timer)
        case ev.BusChanged(bus, trouble):
            _bus_changed(step, bus, trouble)
        case ev.SetRoute(start, end, shunt):
            return routes.set_route(step, start, end, shunt)
        case ev.Stop(signal):
            routes.stop(step, signal)
        case ev.ClearAgain(signal):
            return routes.clear_again(step, signal)
        case ev.Cancel(signal):
            return routes.command(step, Trigger.CANCEL, say.CANNOT_CANCEL, signal)
        case ev.Release(signal, end):
            return routes.command(step, Trigger.RELEASE, say.CANNOT_RELEASE, signal, end)
        case ev.GiveZs1(signal):
            return routes.give_zs1(step, signal)
        case ev.Move(name, position):
            return points.move_for_signaller(step, Lie(name, position))
        case ev.Force(name, position):
            return points.force(step, Lie(name, position))
        case ev.Reset(name):
            return points.reset(step, name)
        case ev.Block(kind, name, blocked):
            bars.bar(step, kind, name, blocked)
        case ev.Confirm(names, clear):
            return confirming.confirm(step, names, clear)
        case ev.ConfirmRoute(start, end):
            return confirming.confirm_route(step, start, end)
        case ev.ConfirmArrival(signal, end):
            return routes.command(step, Trigger.CONFIRM_ARRIVAL, say.CANNOT_CONFIRM, signal, end)
        case ev.EmergencyStop():
            protection.emergency_stop(step)
        case ev.LiftEmergency():
            return protection.lift(step)
        case ev.Alarm(source, message):
            protection.alarm(step, source, message)
        case ev.Dispatch():
            return register.dispatch(step, event)
        case ev.SetClock(word, rate):
            return model_clock.set_clock(step, word, rate)
        case ev.ClockHeard(minute, rate, running):
            model_clock.follow_clock(step, Clock(minute, rate, running))
        case ev.Telegraph():
            return ends.telegraph(step, event)
        case ev.Heard(end, report):
            ends.heard(step, end, report)
        case ev.Silent(end, why):
            ends.silent(step, end, why)
        case ev.Linked(life):
            step.state.life = life
        case ev.Number(section, train):
            set_number(step, section, train)
        case ev.Timetable(text):
            model_clock.load_timetable(step, text)
        case ev.Acknowledge():
            protection.acknowledge(step)
        case ev.DiskChanged(trouble):
            _disk_changed(step, trouble)
        case ev.Remind(kind, name, text):
            return bars.remind(step, kind, name, text)
        case ev.RemoveReminder(number):
            return bars.remove_reminder(step, number)
        case ev.PermitShunting(limit, permitted):
            return register.permit_shunting(step, limit, permitted)
        case ev.PermitPassing(signal, permitted):
            bars.permit_passing(step, signal, permitted)
        case ev.ConfirmStop(signal):
            return confirm_stop(step, signal)
        case ev.HandOver(area, over):
            return keys.hand_over(step, area, over)
        case ev.WorkLocally(site, name, position):
            return keys.work_locally(step, site, Lie(name, position))
        case ev.TurnKey(site, inserted, key):
            return (why_stays_shut(step, site) if inserted else None) or keys.turn(step, site, inserted, key)
        case ev.KeyRead(site, inserted):
            if danger := key_turns(step, site, inserted):
                protection.alarm(step, f"opened {site}", danger)
            keys.read(step, site, inserted)
        case ev.ReleaseKey(site, released):
            return (why_stays_shut(step, site) if released else None) or keys.release(step, site, released)
        case ev.IssueKey(key, signature):
            return key_board.issue(step, key, signature)
        case ev.LoseKey(key, lost):
            return key_board.lose(step, key, lost)
        case ev.Press(site, pressed):
            return buttons.press(step, site, pressed, _dispatch)
        case ev.SignalRead(name, at_stop):
            step.state.at_stop[name] = at_stop
            step.changed(Kind.SIGNAL, name)
        case ev.FaultChanged(source, fault):
            step.set_fault(source, fault)
        case ev.Told(level, message):
            step.tell(level, message)
        case ev.Started():
            _started(step)
        case _:
            assert_never(event)
    return None


def _time_up(step: Step, timer: ev.Timer) -> None:
    if timer not in step.state.timers:
        return
    step.state.timers.remove(timer)
    match timer.purpose:
        case Purpose.CLEAR | Purpose.TAIL:
            detectors.time_up(step, timer)
        case Purpose.MOMENT:
            detectors.time_up(step, timer)
            movements.raise_intruder_alarm(step, timer.name)
        case Purpose.ASK:
            ask(routes.turn_of(step, timer.name))
        case Purpose.TRAVEL:
            points.travel_time_up(step, timer.name)
        case Purpose.THROW:
            routes.point_failed(step, timer.name, points.give_up(step, timer.name))
        case Purpose.MAGNET:
            keys.magnet_time_up(step, timer.name)
        case Purpose.MINUTE:
            model_clock.wind_clock(step, 1)
        case Purpose.ROUTE:
            fire(Trigger.TIME_UP, routes.turn_of(step, timer.name))


def _bus_changed(step: Step, bus: str, trouble: Message | None) -> None:
    if trouble == step.state.troubles.get(bus):
        return
    if trouble:
        step.state.troubles[bus] = trouble
        step.tell(Level.FAULT, trouble)
    else:
        del step.state.troubles[bus]
        step.tell(Level.INFO, say.BUS_READY(bus=bus))
    _review_everything(step)
    points.buses_changed(step)


def _review_everything(step: Step) -> None:
    step.routes_to_review.update(dict.fromkeys(step.state.runs))
    step.touched[Kind.FAULT, ""] = None
    for name in step.layout.signals:
        step.changed(Kind.SIGNAL, name)


def _disk_changed(step: Step, trouble: Message | None) -> None:
    step.state.disk_trouble = trouble
    step.tell(Level.FAULT if trouble else Level.INFO, trouble or say.DISK_READY)
    _review_everything(step)
    for name in step.state.points:
        points.reconsider(step, name)


def _started(step: Step) -> None:
    """The state may be one that was recalled; then the operator is told what still holds."""
    for alarm in step.state.alarms.values():
        step.tell(Level.FAULT, alarm)
    model_clock.wind_clock(step)
    if step.state.emergency:
        protection.emergency_stop(step)
    for name, run in step.state.runs.items():
        step.tell(Level.FAULT, say.STILL_LOCKED(route=name))
        if run.state is Phase.ARRIVED:
            start_overlap_time(routes.turn_of(step, name))
    _review_everything(step)
    for name in step.state.points:
        points.reconsider(step, name)
