"""The `zlb` block."""

import re
from collections.abc import Collection

from stellwerk.layout import Branch, Place, PlaceKind, Problems
from stellwerk.layout.source import Record, is_known
from stellwerk.text import as_heard, quoted

ZLB_KEYS = ("places", "zugleiter", "timetable", "speeds")
PLACE_KEYS = ("name", "kind", "km", "spring_points", "offers", "keeper", "sections", "onward")
MOST_PLACES = 30
_KM = re.compile(r"[0-9]{1,4}([.,][0-9]{1,3})?")


def read_zlb(file: Record, sections: Collection[str]) -> Branch:
    block = file.record("zlb", "'zlb'", ZLB_KEYS)
    nodes = block.nodes("places")
    if "zlb" in file and not 2 <= len(nodes) <= MOST_PLACES:
        block.error("places", f"a line has 2 to {MOST_PLACES} places", "list them in order under 'places:'")
    places: list[Place] = []
    for number, entry in enumerate(block.records("places", "a place", PLACE_KEYS, MOST_PLACES)):
        place = _place(entry, sections)
        if place.name and any(it.name.casefold() == place.name.casefold() for it in places):
            entry.error("name", f"place {place.name} is listed twice", "give each its own name")
        elif twin := next((it.name for it in places if sound_alike(it.name, place.name)), None):
            entry.error("name", f"a message cannot tell {place.name} from {twin}", "give each its own name")
        if place.kind is PlaceKind.BOUNDARY and 0 < number < len(nodes) - 1:
            entry.error("kind", f"the line cannot end in its middle, at {place.name}", "make it staffed")
        if (place.keeper or place.onward) and number == len(nodes) - 1:
            entry.error("name", f"no stretch follows {place.name}", "put 'keeper' and 'onward' on the place before")
        places.append(place)
    speeds = block.record("speeds", "'speeds'")
    return Branch(
        tuple(places),
        block.choice("zugleiter", ("program", "person"), "program") == "person",
        block.text("timetable"),
        block.line_of("timetable"),
        {_km(file.problems, speeds.line_of(km), km): speeds.whole(km, range(5, 161), 5) for km in speeds},
        block.line_of("places"),
    )


def sound_alike(one: str, other: str) -> bool:
    """Names of one word each can always be told apart, by their exact spelling."""
    return " " in one + other and as_heard(one) == as_heard(other)


def _place(entry: Record, known: Collection[str]) -> Place:
    entry.require("name")
    km = entry.text("km")
    sections, onward = (
        tuple(word.text for word in entry.words(key) if is_known(entry.problems, word, "section", known))
        for key in ("sections", "onward")
    )
    return Place(
        entry.place_name("name") or "",
        entry.choice("kind", PlaceKind, PlaceKind.UNSTAFFED),
        None if km is None else _km(entry.problems, entry.line_of("km"), km),
        spring_points=entry.flag("spring_points", False),
        offers=entry.flag("offers", False),
        keeper=entry.flag("keeper", False),
        sections=sections,
        onward=onward,
    )


def _km(problems: Problems, line: int, text: str) -> float:
    if not _KM.fullmatch(text):
        problems.error(line, f"{quoted(text)} is no distance", "write the kilometres, like 4.5")
        return 0
    return float(text.replace(",", "."))
