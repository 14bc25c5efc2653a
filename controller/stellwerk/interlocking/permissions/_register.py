"""Where the Zugleiter's register and the interlocking meet (rules 34 and 35)."""

from stellwerk.books import Note
from stellwerk.interlocking.model import Level, Step
from stellwerk.interlocking.model import events as ev
from stellwerk.interlocking.model import words as say
from stellwerk.interlocking.sites import is_at_rest, why_open
from stellwerk.layout import Aspect, Site, SiteKind
from stellwerk.table import Route
from stellwerk.text import Message as M
from stellwerk.text import Refusal, Rule
from stellwerk.zlb import RegisterDraft, carry_out

_OFF_NORMAL = M(
    "a point of {site} is not in its normal position", "eine Weiche von {site} liegt nicht in Grundstellung"
)
_NOT_LIT = M("the Signalhaltmelder of {name} is not lit", "der Signalhaltmelder von {name} leuchtet nicht")
_STRANGER = M(
    "{section} is occupied, but the register has no train in {part}",
    "{section} ist besetzt, aber laut Zugmeldebuch ist {part} frei",
)


class _Track:
    def __init__(self, step: Step) -> None:
        self._step = step

    def why_not_at_rest(self, place: str) -> M | None:
        for site in self._sites(place, SiteKind.PANEL, SiteKind.LOCK):
            if refusal := why_open(self._step, site.name):
                return refusal.cause
            if not is_at_rest(self._step, site.name):
                return _OFF_NORMAL(site=site.name)
        return None

    def why_not_at_stop(self, place: str) -> M | None:
        state = self._step.state
        for signal in filter(None, (site.entry_signal for site in self._sites(place, SiteKind.INTERFACE))):
            if state.aspects[signal] not in (Aspect.HP0, Aspect.SH1) or not state.at_stop.get(
                signal, not state.troubles
            ):
                return _NOT_LIT(name=signal)
        return None

    def lost_key(self) -> str | None:
        return next((name for name, key in self._step.state.keys.items() if key.lost), None)

    def _sites(self, place: str, *kinds: SiteKind) -> list[Site]:
        return [site for site in self._step.layout.sites.values() if site.station == place and site.kind in kinds]


def register_draft(step: Step, by_person: bool = False) -> RegisterDraft:
    state = step.state
    return RegisterDraft(step.layout.branch, state.plan, state.register, state.clock.minute, _Track(step), by_person)


def dispatch(step: Step, event: ev.Dispatch) -> Refusal | None:
    draft, book = register_draft(step, event.by_person), step.state.register.book
    if refusal := carry_out(draft, event.action, event.values):
        return refusal
    step.state.register, step.state.answer = draft.result(), draft.answer
    for entry in draft.book[-2:]:
        if not book or entry.number > book[-1].number:
            step.tell(Level.INFO, M.verbatim(entry.text, entry.text))
    for warning in draft.warnings:
        step.tell(Level.FAULT, warning)
    step.routes_to_review.update(dict.fromkeys(step.state.runs))
    return None


def why_no_permission(step: Step, route: Route) -> Refusal | None:
    """A train route onto the line needs a train that has Fahrerlaubnis from here."""
    branch = step.layout.branch
    if route.shunts or not branch.places:
        return None
    start, stretch = branch.by_section.get(route.approach or ""), None
    for site in step.layout.sites.values() if route.name in step.table.enters_line else ():
        if site.exit_route and step.table.routes[site.exit_route.text].end == route.end:
            start = branch.by_name.get(site.station, start)
            break
    else:
        stretch = next(
            (part for it in route.sections if (part := branch.by_section.get(it, 0)) % 2 and part != start), None
        )
        if stretch is None:
            return None
    for unit in step.state.register.units:
        leaves = (
            start is None
            or start % 2
            or (unit.to is not None and min(unit.at, unit.to) <= start <= max(unit.at, unit.to))
        )
        if unit.alone or (
            unit.runs and leaves and (unit.to != start or unit.at == start) and stretch in (None, *unit.holds)
        ):
            return None
    return Refusal(
        say.NO_PERMISSION, Rule(35, "Ril 436.0001Z01 4 (1)" if stretch is None else "Ril 436.0004 2 (1)"), route.start
    )


def stranger_in(step: Step, section: str) -> M | None:
    branch, register = step.layout.branch, step.state.register
    part = branch.by_section.get(section)
    if (
        part is None
        or not branch.is_kept(part)
        or register.is_occupied(part)
        or Note("work", "", part) in dict(register.marks)
    ):
        return None
    return _STRANGER(section=section, part=branch.name(part))
