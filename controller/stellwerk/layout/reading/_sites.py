"""The blocks for keys and buttons: `point_panels`, `local_areas`, `interfaces`, `key_locks`, `desks` and `keys`."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

from stellwerk.layout import Kind, Lamp, SignalKind, Site, SiteKind, Wire, Word
from stellwerk.layout.reading._elements import Elements
from stellwerk.layout.reading._tracks import Graph
from stellwerk.layout.source import Record, Reporting, Wrong, as_name, as_place_name, is_known
from stellwerk.layout.wiring import phrases
from stellwerk.text import quoted
from stellwerk_hardware.channels import Sense

GROUP_BUTTONS = ("WGT", "HaGT", "FHT", "ErsGT", "SGT", "FRT", "WHT", "WSpT", "WESpT")
SITE_KEYS = {
    "point_panels": ("points", "signals", "key", "buttons"),
    "local_areas": ("points", "signals", "sections", "buttons"),
    "interfaces": ("exit_route", "lamp", "entry_signal", "stop_indicator", "key", "buttons"),
    "key_locks": ("kind", "points", "signals", "after", "key", "magnet", "buttons"),
    "desks": ("buttons",),
}


class SiteReader:
    def __init__(self, file: Record, elements: Elements, graph: Graph, wiring: phrases.Wiring) -> None:
        self._elements = elements
        self._graph = graph
        self._wiring = wiring
        self._custody: dict[str, str] = {}
        self.sites: dict[str, Site] = {}
        self.lamps: dict[str, Lamp] = {}  # those that the sites bring with them
        readers: dict[str, Callable[[str, Record], Site]] = {
            "point_panels": self._panel,
            "local_areas": self._area,
            "interfaces": self._interface,
            "key_locks": self._lock,
            "desks": self._desk,
        }
        for key, reader in readers.items():
            block = file.record(key, f"'{key}'")
            for name in block:
                with block.reporting(name):
                    if as_place_name(name) != name:
                        raise Wrong(f"{quoted(name)} is not a name", "put just one space between its words")
                entry = block.record(name, name, (*SITE_KEYS[key], "station"))
                site = replace(reader(name, entry), station=entry.place_name("station") or name)
                if self.sites.setdefault(name, site) is not site:
                    block.error(name, f"the name {name} is used on line {self.sites[name].line} too", "choose another")
        self._check_chains(file)
        self.keys = _keys(file)

    def _panel(self, name: str, entry: Record) -> Site:
        points = self._points(name, entry)
        for point in points:
            movable = self._elements.movables[point]
            self.lamps |= {f"{point}.{side}": Lamp(movable.kind, point, side) for side in movable.sides}
        return Site(
            SiteKind.PANEL,
            name,
            entry.line,
            points,
            _names(entry, "signals", "covering signal", self._elements.signals_of(SignalKind.COVERING)),
            buttons=self._buttons(entry, points),
            key=self._wiring.read(entry, "key", partial(phrases.key_switch, safe="out")),
        )

    def _area(self, name: str, entry: Record) -> Site:
        points = self._points(name, entry)
        sections = [section for point in points for section in self._elements.movables[point].sections]
        sections += _names(entry, "sections", "section", self._elements.sections)
        signals = _names(entry, "signals", "shunt signal", self._elements.signals_of(SignalKind.SHUNT))
        buttons = self._buttons(entry, points)
        return Site(SiteKind.AREA, name, entry.line, points, signals, tuple(dict.fromkeys(sections)), buttons=buttons)

    def _interface(self, name: str, entry: Record) -> Site:
        entry.require("exit_route", *(("entry_signal",) if "stop_indicator" in entry else ()))
        route = entry.text("exit_route")
        signals = _names(entry, "entry_signal", "main signal", self._elements.signals_of(SignalKind.MAIN))
        if "entry_signal" in entry and len(entry.nodes("entry_signal")) != 1:
            entry.error("entry_signal", "an interface has one entry signal", "name exactly one")
        for key, lamp in (
            ("lamp", Lamp(Kind.ROUTE, route or "", "requested")),
            ("stop_indicator", Lamp(Kind.SIGNAL, signals[0] if signals else "", "stop")),
        ):
            if (called := entry.name(key)) and self.lamps.setdefault(called, lamp) != lamp:
                entry.error(key, f"another lamp is called {called} too", "give each its own name")
        return Site(
            SiteKind.INTERFACE,
            name,
            entry.line,
            exit_route=Word(route, entry.line_of("exit_route")) if route else None,
            entry_signal=signals[0] if signals else None,
            buttons=self._buttons(entry, ("route", "consent")),
            key=self._wiring.read(entry, "key", partial(phrases.key_switch, safe="in")),
        )

    def _lock(self, name: str, entry: Record) -> Site:
        kind = entry.choice("kind", (SiteKind.LOCK, SiteKind.RELEASE), SiteKind.LOCK)
        if kind is SiteKind.RELEASE and ("points" in entry or "after" in entry):
            entry.error("kind", "a key release holds only a key", f"give its locks 'after: {name}' instead")
        points = self._points(name, entry) if kind is SiteKind.LOCK else ()
        dependent = self._elements.signals_of(SignalKind.MAIN, SignalKind.SHUNT, SignalKind.COVERING)
        return Site(
            kind,
            name,
            entry.line,
            points,
            _names(entry, "signals", "signal", dependent),
            after=entry.text("after") if kind is SiteKind.LOCK else None,
            buttons=self._buttons(entry, (*points, "request")),
            key=self._wiring.read(entry, "key", partial(phrases.key_switch, safe="out" if points else "in")),
            magnet=self._wiring.read(entry, "magnet", phrases.magnet),
        )

    def _desk(self, name: str, entry: Record) -> Site:
        elements = self._elements
        shunt_buttons = (f"{signal.name}.shunt" for signal in elements.signals.values() if signal.shunt)
        names = (*GROUP_BUTTONS, *elements.signals, *shunt_buttons, *elements.movables, *elements.sections)
        buttons = self._buttons(entry, dict.fromkeys((*names, *self._graph.lines[Kind.LINE])))
        listed = entry.record("buttons", f"the buttons of {name}")
        return Site(SiteKind.DESK, name, entry.line, buttons={it: buttons[it] for it in listed if it in buttons})

    def _points(self, site: str, entry: Record) -> tuple[str, ...]:
        """Points that move together are in one custody."""
        entry.require("points")
        movables = self._elements.movables
        points = _names(entry, "points", "point", movables)
        for point in points:
            if self._custody.setdefault(point, site) != site:
                entry.error("points", f"{point} belongs to {self._custody[point]} already", "list it once")
            partners = [movables[point].coupled, movables[point].three_way]
            partners += [name for name, other in movables.items() if other.coupled == point]
            for partner in partners:
                if partner and partner not in points:
                    entry.error("points", f"{point} moves together with {partner}", "list both")
        return points

    def _buttons(self, entry: Record, names: Collection[str]) -> dict[str, Wire[Sense] | None]:
        block = entry.record("buttons", f"the buttons of {entry.what}", list(names))
        return {name: self._wiring.read(block, name, phrases.button) for name in names}

    def _check_chains(self, file: Record) -> None:
        locks = [name for name, site in self.sites.items() if site.kind in (SiteKind.LOCK, SiteKind.RELEASE)]
        for name in locks:
            site = self.sites[name]
            if site.after and not is_known(file.problems, Word(site.after, site.line), "lock", locks):
                self.sites[name] = replace(site, after=None)
        for name in locks:
            seen, after = {name}, self.sites[name].after
            while after and after not in seen:
                seen.add(after)
                after = self.sites[after].after
            if after == name:
                file.problems.error(
                    self.sites[name].line, f"lock {name} needs its own key", "break the circle of 'after'"
                )
                self.sites[name] = replace(self.sites[name], after=None)


def _names(entry: Record, key: str, what: str, known: Collection[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(word.text for word in entry.words(key) if is_known(entry.problems, word, what, known)))


def _keys(file: Record) -> tuple[str, ...]:
    keys: list[str] = []
    for word in file.words("keys"):
        with Reporting(file.problems, word.line):
            if word.text in keys:
                file.problems.error(word.line, f"key {word.text} is listed twice", "give each its own name")
            keys.append(as_name(word.text))
    return tuple(keys)
