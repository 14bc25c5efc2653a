"""How long each cell is, and where the reed contacts sit."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property

from stellwerk.layout import Cell, Kind, Layout, Position, Sees, Spot, look_ahead

PLAIN = 50.0  # cm: every cell of a layout that gives no lengths
JUNCTION = 25.0
ROOM = 20.0  # by which plain track of unknown length is longer than the longest train


class Survey:
    """A section is looked at when a train first comes to it, so a large layout costs no more than a small one."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._shares: dict[str, float] = {}
        self._reeds: dict[str, set[object]] = {}
        self.reed_places: dict[str, float] = {}  # by section, from 0 to 1 along the cell; else in the middle
        self.sights: dict[str, Sees] = {}  # by section: what its detector really sees, if not what the layout says
        self.measured = bool(layout.settings.train_length) or any(it.length for it in layout.sections.values())

    def length(self, cell: Cell) -> float:
        """The cells of a section are alike, and add up to its length along the shortest way through it."""
        if total := self._layout.sections[cell.section].length:
            if cell.section not in self._shares:
                self._shares[cell.section] = total / (self._fewest(cell.section) or len(self._places(cell.section)))
            return self._shares[cell.section]
        if self.measured and isinstance(cell.place, str):
            return JUNCTION
        return max(PLAIN, self._layout.settings.train_length + ROOM)

    def sees(self, section: str) -> Sees:
        return self.sights.get(section) or self._layout.sections[section].sees

    def reed(self, cell: Cell) -> float | None:
        """How far into the cell its contact is. A section has as few as leave no way through it without one."""
        if cell.section not in self._reeds:
            places = self._places(cell.section)
            kept = set(places)
            for place in places:
                if len(kept) > 1 and not self._fewest(cell.section, avoiding=kept - {place}):
                    kept.remove(place)
            self._reeds[cell.section] = kept
        if cell.place not in self._reeds[cell.section]:
            return None
        share = self.reed_places.get(cell.section, 0.5)
        return self.length(cell) * (share if cell.behind < cell.ahead else 1 - share)

    def _places(self, section: str) -> list[object]:
        return list(dict.fromkeys(cell.place for cell in self._cells[section]))

    def _fewest(self, section: str, avoiding: Collection[object] = ()) -> int:
        """The cells on the shortest way through; 0 if there is no way."""
        unvisited = {cell for cell in self._cells[section] if cell.place not in avoiding}
        reached, count = {cell for cell in unvisited if self._leads_out(cell.turned())}, 1
        while reached and not any(map(self._leads_out, reached)):
            unvisited -= reached
            reached, count = {it for cell in reached for it in self._after(cell.ahead)} & unvisited, count + 1
        return count if reached else 0

    def _leads_out(self, cell: Cell) -> bool:
        return not any(it.section == cell.section for it in self._after(cell.ahead))

    def _after(self, spot: Spot) -> Iterator[Cell]:
        for lies in (lambda _: Position.LEFT), (lambda _: Position.RIGHT):
            if cell := look_ahead(self._layout, spot, lies).cell:
                yield cell

    @cached_property
    def _cells(self) -> dict[str, list[Cell]]:
        """By section, in both directions."""
        found: dict[str, list[Cell]] = defaultdict(list)
        for origin, track in self._layout.tracks.items():
            starts = [index for index, mark in enumerate(track.marks) if mark.kind is Kind.SECTION]
            for index in (*starts, len(track.marks)):
                for cell in self._after(Spot(origin, index)):
                    found[cell.section].append(cell)
        return found
