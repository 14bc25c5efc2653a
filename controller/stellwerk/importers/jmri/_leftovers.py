"""Notes on all in the file that the plan has no place for."""

from collections import Counter
from collections.abc import Sequence
from xml.etree.ElementTree import Element

from stellwerk.importers import LayoutDraft
from stellwerk.importers.jmri import _track as track
from stellwerk.importers.jmri._tables import Tables, value

_READ = ("turnouts", "sensors", "blocks", "layoutblocks", "signalheads", "signalmasts", "signalmastlogics")
_BOOKKEEPING = ("jmriversion", "filehistory")
_BUTTONS = ("eastboundsensor", "westboundsensor", "sensorA", "sensorB", "sensorC", "sensorD")
_CONDITIONS = ("sensors", "turnouts", "blocks", "masts")


def note_leftovers(plan: LayoutDraft, tables: Tables, root: Element, panels: Sequence[Element]) -> None:
    add = plan.notes.add
    add(
        "The kinds, aspects and speeds of signals. Each became a main signal; give distant and shunt signals a 'kind'",
        *([f"{len(plan.signals)} in all"] if plan.signals else []),
    )
    for pair, xml in tables.pairs.items():
        name = " -> ".join(pair)
        if value(xml, "enabled") == "no":
            add("Mast pairs that are switched off in JMRI, but not here", name)
        if kinds := [kind for kind in _CONDITIONS if xml.find(f"{kind}/*") is not None]:
            add("Conditions that were added to mast pairs", f"{name} ({', '.join(kinds)})")
    pieces = [it for panel in panels for it in panel if it.tag in track.TAGS]
    add("Entry and exit buttons", *(name for it in pieces for key in _BUTTONS if (name := value(it, key))))
    add("Turnouts that are locked against clicks in JMRI", *(value(it, "ident") for it in pieces if _disabled(it)))
    add("Masts that are not attached to the track", *tables.masts.unused())
    add("Heads that are not attached to the track", *tables.heads.unused())
    add("Blocks with no track", *tables.layout_blocks.unused())
    add("Turnouts that move no imported point or signal", *tables.turnouts.unused())
    add("Sensors that belong to no imported block", *tables.sensors.unused())
    drawn = Counter(it.tag for panel in panels for it in panel if it.tag not in track.TAGS)
    add("Labels, icons and styles of the drawing", *(f"{tag} ({count})" for tag, count in drawn.items()))
    others: Counter[str] = Counter()
    for it in root:
        if it.tag.casefold().endswith("editor") and it not in panels:
            add("Other panels", it.get("name") or it.tag)
        elif it not in panels and it.tag not in (*_READ, *_BOOKKEEPING):
            others[it.tag.rpartition("}")[2]] += len(it) or int(bool(set(it.attrib) - {"class"}))
    others.update(it.tag for it in root.iterfind("signalmasts/signalmastrepeater"))
    add("Other tables and settings", *(f"{tag} ({count})" for tag, count in others.items() if count))


def _disabled(piece: Element) -> bool:
    return value(piece, "disabled") == "yes"
