"""What the track can tell the Zugleiter's register: keys, signals, and where the model of trains has vehicles."""

import re

from stellwerk.books import Unit
from stellwerk.interlocking.elements import why_barred
from stellwerk.interlocking.model import LATCHED, Reading, Step, Train
from stellwerk.interlocking.permissions import _place_tracks as tracks
from stellwerk.interlocking.permissions._line_trains import has_working_detector
from stellwerk.interlocking.permissions._signal_proof import why_not_known_at_stop
from stellwerk.interlocking.sites import is_at_rest, why_open
from stellwerk.interlocking.trains import hides_wagons, is_seen, trains_in
from stellwerk.layout import Kind, Site, SiteKind, is_place, is_stretch
from stellwerk.text import Message as M
from stellwerk.text import listed

_LOCKING = (SiteKind.PANEL, SiteKind.LOCK, SiteKind.RELEASE)
_OFF_NORMAL = M(
    "a point of {site} is not in its normal position", "eine Weiche von {site} liegt nicht in Grundstellung"
)
_NOT_LIT = M(
    "the Signalhaltmelder of {name} is not lit: {cause}", "der Signalhaltmelder von {name} leuchtet nicht: {cause}"
)
_SEEN = M("there are vehicles in {names}", "in {names} stehen Fahrzeuge")
_INFERRED = M(
    "there may be wagons in {names}; if there are none, 'confirm clear {words}'",
    "in {names} können Wagen stehen; wenn nicht, 'confirm clear {words}'",
)
_STILL_THERE = M("{train} is still in {name}", "{train} ist noch in {name}")
_ON_ITS_WAY = M(
    "a move in {name} is on its way there, on route {route}",
    "eine Fahrt in {name} ist auf Fahrstraße {route} dorthin unterwegs",
)
_NOT_SEEN = M("no detector has seen it come into {name}", "kein Melder hat die Einfahrt in {name} erkannt")
_NOT_CLEAR_OF_POINTS = M("the entry points are not clear: {cause}", "die Einfahrweiche ist nicht geräumt: {cause}")
_LEADS_INTO = M("the way in leads into {name}, which is occupied", "der Fahrweg führt nach {name}, und das ist besetzt")


class BranchTrack:
    def __init__(self, step: Step) -> None:
        self._step = step

    def why_halted(self) -> M | None:
        return LATCHED if self._step.state.emergency else None

    def lost_key(self) -> str | None:
        return next((name for name, key in self._step.state.keys.items() if key.lost), None)

    def why_unlocked(self, part: int, to_enter: bool = False) -> M | None:
        """A panel's points need not be normal yet: its Deckungssignale tell the next train (Ril 436.0004 3 (4) b)."""
        for site in (it for it in self.sites_in(part) if it.kind in _LOCKING):
            is_covered = site.kind is SiteKind.PANEL and site.signals
            if not (is_covered and to_enter) and (refusal := why_open(self._step, site.name)):
                return refusal.cause
            if site.points and not is_covered and not is_at_rest(self._step, site.name):
                return _OFF_NORMAL(site=site.name)
        return None

    def sites_in(self, part: int) -> list[Site]:
        """A place's are those with its name. Those of a stretch hold its points."""
        layout, table = self._step.layout, self._step.table
        if is_place(part):
            return [site for site in layout.sites.values() if site.station == layout.branch.name(part)]
        points = (it for name in table.ties.sections.get(part, ()) for it in table.movables_in.get(name, ()))
        names = (site for it in points for site in table.sites_of.get((layout.movables[it].kind, it), ()))
        return [layout.sites[it] for it in dict.fromkeys(names)]

    def entry_signals(self, place: int) -> list[str]:
        return [it.entry_signal for it in self.sites_in(place) if it.entry_signal]

    def why_not_at_stop(self, place: int) -> M | None:
        for signal in self.entry_signals(place):
            if why := why_not_known_at_stop(self._step, signal):
                return _NOT_LIT(name=signal, cause=why)
        return None

    def why_not_empty(self, part: int, but: Unit | None = None) -> M | None:
        own = self._own_train(but) if but else None
        if but and but.at == part and not self._trains(part):
            return None  # wagons that no detector has seen may be its train
        taken = [it for it in self._main_tracks(part) if self._holds_other_than(it, own)]
        if taken:
            return self._why_taken(taken)
        return self.why_route_leads_onto(part) if is_stretch(part) and not (but and but.runs) else None

    def why_barred(self, stretch: int) -> M | None:
        bars = (why_barred(self._step, Kind.SECTION, it) for it in self._main_tracks(stretch))
        return next((it.cause for it in bars if it), None)

    def is_known_in(self, unit: Unit) -> bool:
        return self._own_train(unit) is not None

    def why_not_there(self, place: int, others: int) -> M | None:
        sections = self._step.table.ties.sections.get(place, ())
        trains = {train for it in sections for train in trains_in(self._step, it)}
        may_be_unseen = any(
            self._step.cannot_report_entry(it) and not trains_in(self._step, it) for it in self._main_tracks(place)
        )
        if not sections or may_be_unseen or len(trains) > others:
            return None
        return _NOT_SEEN(name=self._step.layout.branch.name(place))

    def why_not_come_from(self, place: int, stretch: int) -> M | None:
        step = self._step
        sections = [it.into for it in tracks.entrances(step, place, stretch)]
        may_miss_it = (not has_working_detector(step, it) or hides_wagons(step, it) for it in sections)
        if not sections or any(may_miss_it):
            return None
        return _NOT_SEEN(name=step.layout.branch.name(place))

    def why_not_clear_of_points(self, unit: Unit, place: int, stretch: int) -> M | None:
        for section in tracks.throat(self._step, place, stretch):
            if any(self._is_numbered(it, unit) for it in trains_in(self._step, section)):
                return _NOT_CLEAR_OF_POINTS(cause=self._why_taken([section]))
        return None

    def why_another_fouls_points(self, unit: Unit, stretch: int) -> M | None:
        """If the unit's own train is not known, one with no number may be that."""
        own, numbers = self._own_train(unit), self._step.state.numbers
        for section in tracks.throat(self._step, unit.at, stretch):
            if any(it != own and (own or it.front in numbers) for it in trains_in(self._step, section)):
                return _NOT_CLEAR_OF_POINTS(cause=self._why_taken([section]))
        return None

    def is_plain_line(self, place: int, stretch: int) -> bool:
        return tracks.is_plain_line(self._step, place, stretch)

    def why_still_there(self, unit: Unit, part: int) -> M | None:
        for train in (it for it in self._trains(part) if self._is_numbered(it, unit)):
            name = next(it for it in train.sections if it in self._main_tracks(part))
            return self._why_taken([name]) if name != train.front else _STILL_THERE(train=unit.name, name=name)
        return None

    def why_more_trains(self, place: int, than: int) -> M | None:
        fronts = [it.front for it in self._trains(place)]
        return _SEEN(names=listed(dict.fromkeys(fronts))) if len(fronts) > than else None

    def why_no_way_in(self, unit: Unit, place: int, stretch: int, track: str) -> M | None:
        named = (
            it
            for it in self._main_tracks(place)
            if track and re.fullmatch(rf"(?i)(G|Gl|Gleis)?{re.escape(track)}[a-z]?", it)
        )
        own = next((it for it in self._trains(place) + self._trains(stretch) if self._is_numbered(it, unit)), None)
        for section in (*named, *tracks.way_in(self._step, place, stretch)):
            if self._holds_other_than(section, own):
                return _LEADS_INTO(name=section)
        return None

    def signals_of(self, place: int) -> tuple[str, ...] | None:
        return self._step.table.ties.signals.get(place)

    def _why_taken(self, names: list[str]) -> M:
        if all(hides_wagons(self._step, it) and not is_seen(self._step, it) for it in names):
            return _INFERRED(names=listed(names), words=" ".join(names))
        return _SEEN(names=listed(names))

    def why_route_leads_onto(self, stretch: int) -> M | None:
        table = self._step.table
        for run in (it for it in self._step.state.runs.values() if it.entered):
            route = table.routes[run.route]
            leads_to = table.ties.departures.get(route.name) or table.ties.limits.get(route.beyond or "")
            on_it = [number for number, it in enumerate(route.sections, 1) if table.ties.part_of.get(it) == stretch]
            up_to_its_end = route.sections[run.released : max(on_it, default=None)]  # it may run on through a halt
            taken = [it for it in up_to_its_end if trains_in(self._step, it)]
            if leads_to and leads_to[1] == stretch and taken:
                return _ON_ITS_WAY(name=taken[-1], route=route.name)
        return None

    def _main_tracks(self, part: int) -> list[str]:
        sections = self._step.table.ties.sections.get(part, ())
        return [it for it in sections if not self._step.layout.sections[it].siding]

    def _trains(self, part: int) -> list[Train]:
        detected = (it for it in self._main_tracks(part) if it not in self._step.equipment.undetected)
        return list(dict.fromkeys(train for it in detected for train in trains_in(self._step, it)))

    def _holds_other_than(self, section: str, own: Train | None) -> bool:
        """A detector that is not known is no evidence, unless a train was there when it failed."""
        known, trains = self._step.state.sections[section], self._step.state.trains.get(section, ())
        if section in self._step.equipment.undetected:
            return False
        return any(it != own for it in trains) if trains else known.reading is Reading.OCCUPIED

    def _is_numbered(self, train: Train, unit: Unit) -> bool:
        return self._step.state.numbers.get(train.front, "").casefold() == unit.name.casefold()

    def _own_train(self, unit: Unit) -> Train | None:
        """By its number, or as the only one where the unit stands. One under way may be anywhere."""
        parts = (unit.at, *unit.holds) if unit.runs else (unit.at,)
        sections = (it for part in parts for it in self._step.table.ties.sections.get(part, ()))
        numbered = (it for name in sections for it in trains_in(self._step, name) if self._is_numbered(it, unit))
        only = trains[0] if len(trains := self._trains(unit.at)) == 1 and not unit.parked else None
        return next(numbered, only)
