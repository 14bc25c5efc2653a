"""The whole chain from a JMRI file to a plan."""

from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from stellwerk.importers import LayoutDraft, Names, Unfit, printable, settle
from stellwerk.importers.jmri import _track as track
from stellwerk.importers.jmri._leftovers import note_leftovers
from stellwerk.importers.jmri._tables import Tables, value
from stellwerk.importers.jmri._wiring import Wirer, couple
from stellwerk.text import quoted

MOST_PIECES = 10_000


class _Reading(NamedTuple):
    plan: LayoutDraft
    tables: Tables
    missing_pairs: int


def convert(root: Element, wanted: Sequence[str], bus: str) -> LayoutDraft:
    panels = _panels(root, wanted)
    reading = _read(root, panels, edges_as_drawn=False)
    if reading.missing_pairs and any(panel.find("positionablepoint[@linkpointid]") is not None for panel in panels):
        # The stored pairs show how the JMRI that wrote the file understood its edge connectors.
        reading = min(reading, _read(root, panels, edges_as_drawn=True), key=lambda it: it.missing_pairs)
    Wirer(reading.plan, reading.tables, bus).wire()
    note_leftovers(reading.plan, reading.tables, root, panels)
    return reading.plan


def _read(root: Element, panels: Sequence[Element], edges_as_drawn: bool, replaced: str = "") -> _Reading:
    tables = Tables(root)
    plan = LayoutDraft([value(panel, "name") for panel in panels], Names(replaced), Names(replaced))
    plan.notes.add("Characters replaced by _ in all names, since two routes would have had one name", *replaced)
    track.lay_track(plan, tables, panels, edges_as_drawn)
    if not plan.lines:
        raise Unfit("no track is drawn on its Layout Editor panels")
    couple(plan)
    try:
        return _Reading(plan, tables, settle(plan, tables.pairs))
    except Unfit as error:
        if replaced or "would both be called" not in str(error):
            raise
    return _read(root, panels, edges_as_drawn, "-/")


def _panels(root: Element, wanted: Sequence[str]) -> list[Element]:
    if root.tag != "layout-config":
        raise Unfit("this is not a JMRI panel file; give the file in which PanelPro stored its panels")
    panels = root.findall("LayoutEditor")
    if not panels:
        raise Unfit("it has no Layout Editor panel, and JMRI's other editors do not record how the track is joined")
    names = [printable(value(panel, "name")) for panel in panels]
    chosen = list(map(printable, wanted))
    for name in chosen:
        if name not in names:
            raise Unfit(f"it has no Layout Editor panel {quoted(name)}; choose from {', '.join(map(quoted, names))}")
    panels = [panel for panel, name in zip(panels, names, strict=True) if not chosen or name in chosen]
    if sum(it.tag in track.TAGS for panel in panels for it in panel) > MOST_PIECES:
        raise Unfit(f"it has more pieces of track than the limit of {MOST_PIECES:,}; choose panels with --panel")
    return panels
