"""What buttons mean: on a crew's panel, at an interface (rule 24), and on the signaller's desk (rule 30)."""

from collections.abc import Callable

from stellwerk.interlocking.elements import SITE_RULES
from stellwerk.interlocking.model import Event, Phase, Request, Step
from stellwerk.interlocking.model import events as ev
from stellwerk.interlocking.model import words as say
from stellwerk.interlocking.permissions import why_stays_shut
from stellwerk.interlocking.routes import Trigger, fire
from stellwerk.interlocking.routes import selection as routes
from stellwerk.interlocking.sites import keys
from stellwerk.layout import BOARDS, Kind, Lie, Position, SignalKind, Site, SiteKind
from stellwerk.layout.reading import GROUP_BUTTONS
from stellwerk.text import Refusal, Rule

Dispatch = Callable[[Step, Event], Refusal | None]


def press(step: Step, name: str, buttons: tuple[str, ...], dispatch: Dispatch) -> Refusal | None:
    site, named = step.layout.sites[name], " + ".join(buttons)
    if site.kind is SiteKind.DESK:
        if len(set(buttons)) != 2 or len(buttons) != 2:
            cause = say.TWO_BUTTONS(buttons=named)
        elif meant := _desk(step, *buttons) or _desk(step, *reversed(buttons)):
            return meant if isinstance(meant, Refusal) else dispatch(step, meant)
        else:
            cause = say.NO_MEANING(buttons=named)
    elif len(buttons) != 1:
        cause = say.ONE_BUTTON
    elif site.kind is SiteKind.INTERFACE:
        refusal = _interface(step, site, Request(buttons[0]))
        return refusal and refusal.within(say.CANNOT_WORK, name=name)
    elif buttons[0] in site.points:
        return keys.work_locally(step, name, Lie(buttons[0], _other_position(step, buttons[0])))
    else:
        return why_stays_shut(step, name) or keys.request(step, site)
    return Refusal(say.CANNOT_WORK(name=name, cause=cause), SITE_RULES[site.kind], name)


def _other_position(step: Step, name: str) -> Position:
    """A point in no end position is sent to normal."""
    point = step.state.points[name]
    lies = point.target or point.position
    return lies.other if lies else step.layout.movables[name].normal


def _interface(step: Step, site: Site, request: Request) -> Refusal | None:
    assert site.exit_route
    if not step.state.slots[site.name].inserted:
        return Refusal(say.NO_KEY_IN(site=site.name), Rule(24, "Ril 436.0001Z01 2 (2)"), site.name)
    turn = routes.turn_of(step, site.exit_route.text)
    if turn.run.state is not Phase.IDLE:
        return fire(Trigger.CONSENT if request is Request.CONSENT else Trigger.SET, turn)
    turn.run.request = request
    return fire(Trigger.SET, turn)


def _desk(step: Step, first: str, second: str) -> Event | Refusal | None:
    """The command that two buttons give, with `first` as the group button or the start."""
    if first in GROUP_BUTTONS:
        return _group(step, first, second)
    start = first.removesuffix(".shunt") if first not in step.layout.signals else first
    end = second.removesuffix(".shunt") if second not in step.layout.signals else second
    for shunt in (False, True) if start == first else (True,):
        if start in step.layout.signals and not isinstance(routes.find(step, start, end, shunt), Refusal):
            return ev.SetRoute(start, end, shunt)
    return None


def _group(step: Step, group: str, name: str) -> Event | Refusal | None:
    if movable := step.layout.movables.get(name):
        for_points: dict[str, Event] = {
            "WGT": ev.Move(name, _other_position(step, name)),
            "WHT": ev.Reset(name) if step.state.points[name].trailed else ev.Force(name, _other_position(step, name)),
            "WSpT": ev.Block(movable.kind, name, True),
            "WESpT": ev.Block(movable.kind, name, False),
        }
        if group in for_points:
            return for_points[group]
    signal = step.layout.signals.get(name) or step.layout.signals.get(name.removesuffix(".shunt"))
    if signal is None or signal.kind in (*BOARDS, SignalKind.DISTANT):
        return None
    if group == "SGT" and signal.shunts and not step.state.held(Kind.SIGNAL, signal.name):
        route = routes.as_points_lie(step, signal.name, shunt=True)
        if isinstance(route, Refusal):
            return route.within(say.CANNOT_CLEAR, name=signal.name)
        return ev.SetRoute(signal.name, route.target, shunt=True)
    for_signals: dict[str, Callable[[str], Event]] = {
        "HaGT": ev.Stop,
        "FHT": ev.Release,
        "FRT": ev.Cancel,
        "ErsGT": ev.GiveZs1,
        "SGT": ev.ClearAgain,
    }
    return for_signals[group](signal.name) if group in for_signals else None
