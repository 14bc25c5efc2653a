"""What each signal shows. An aspect is never set: it follows from the state of the routes."""

from stellwerk.interlocking.elements import why_barred, why_no_bus, why_no_journal
from stellwerk.interlocking.model import Phase, Show, Step
from stellwerk.interlocking.routes import run_at
from stellwerk.interlocking.sites import has_no_route, is_at_rest
from stellwerk.layout import Aspect, Kind, SignalKind
from stellwerk.table import Role

_ANNOUNCED = {Aspect.HP1: Aspect.VR1, Aspect.HP2: Aspect.VR2}


def show(step: Step) -> list[Show]:
    """Bring the signals that this step has touched up to date, main signals before their distants."""
    changes = [_set(step, name, _main(step, name)) for name in step.signals_to_show]
    distants = dict.fromkeys(name for main in step.signals_to_show for name in step.table.distants.get(main, ()))
    changes += [_set(step, name, _distant(step, name)) for name in distants]
    return [change for change in changes if change]


def _set(step: Step, name: str, aspect: Aspect) -> Show | None:
    if step.state.aspects[name] is aspect:
        return None
    step.state.aspects[name] = aspect
    if name in step.state.seen_at_stop:
        step.state.seen_at_stop.remove(name)
    step.touched[Kind.SIGNAL, name] = None
    return Show(name, aspect)


def _main(step: Step, name: str) -> Aspect:
    if has_no_route(step, name):
        return _of_sites(step, name)
    for hold in step.state.held(Kind.SIGNAL, name):
        if hold.role is Role.PASSED:
            return Aspect.SH1 if step.state.runs[hold.route].lets_pass else Aspect.HP0
    run = run_at(step, name)
    if run and run.state is Phase.CLEARED:
        return step.table.routes[run.route].aspect
    return Aspect.ZS1 if run and run.state is Phase.ZS1 else Aspect.HP0


def _of_sites(step: Step, name: str) -> Aspect:
    """Rules 19 and 22: a covering signal, or a shunt signal in an area that is handed over."""
    if name in step.state.stopped or why_no_bus(step) or why_barred(step, Kind.SIGNAL, name):
        return Aspect.HP0
    if step.state.emergency or (why_no_journal(step) and step.state.aspects[name] is Aspect.HP0):
        return Aspect.HP0
    if step.layout.signals[name].kind is SignalKind.SHUNT:
        return Aspect.SH1
    sites = step.table.sites_of[Kind.SIGNAL, name]
    return Aspect.KENNLICHT if all(is_at_rest(step, site) for site in sites) else Aspect.HP0


def _distant(step: Step, name: str) -> Aspect:
    """One on a main signal's mast announces the end of that signal's route, and is dark while it shows no proceed."""
    mast = step.layout.signals[name].at
    if mast is None:
        return _ANNOUNCED.get(step.state.aspects[step.table.follows[name]], Aspect.VR0)
    run = run_at(step, mast)
    if run is None or run.state is not Phase.CLEARED or step.table.routes[run.route].shunts:
        return Aspect.DARK
    route = step.table.routes[run.route]
    if route.end_kind is not Kind.SIGNAL:
        return Aspect.VR0 if route.end_kind is Kind.BUFFER else Aspect.DARK
    return _ANNOUNCED.get(step.state.aspects[route.end], Aspect.VR0)
