"""How JMRI drives a mast or head, as a wiring phrase without its bus."""

import re
from collections.abc import Mapping
from typing import NamedTuple, TypeVar

from stellwerk.importers.jmri._addresses import accessory, direction
from stellwerk.importers.jmri._tables import Bean, Tables, is_set, value

T = TypeVar("T")
_CLEAR = ("hp1", "clear", "proceed", "green")
_ASPECTS = {  # JMRI's names for each of ours, the best first
    "hp0": ("hp0", "hp00", "stop", "danger", "halt", "red"),
    "hp1": _CLEAR,
    "hp2": ("hp2", "slowclear", "mediumclear", "divergingclear", "approach", "caution", "yellow", *_CLEAR),
}


class Display(NamedTuple):
    phrase: str
    addresses: list[str]
    shows_slow: bool


def of_mast(mast: Bean, tables: Tables) -> Display | None:
    if mast.xml.tag == "dccsignalmast":
        return _extended(mast, r".*\(([0-9]{1,4})\)")
    if mast.xml.tag == "turnoutsignalmast" and not is_set(mast.xml, "resetPreviousStates"):
        states = {
            it.get("defines", ""): [(value(it, "turnout"), value(it, "turnoutstate") == "thrown")]
            for it in mast.xml.iterfind("aspect")
            if value(it, "turnout")
        }
        return _basic(states, tables)
    heads = tables.heads_of(mast)
    return of_head(heads[0], tables) if len(heads) == 1 else None


def of_head(head: Bean, tables: Tables) -> Display | None:
    kind = head.xml.get("class", "").rpartition(".")[2].removesuffix("SignalHeadXml")
    turnouts = {it.get("defines", ""): (it.text or "").strip() for it in head.xml.iterfind("turnoutname")}
    if kind == "Dcc":
        return _extended(head, r".*\$([0-9]{1,4})")
    if kind == "SingleTurnout" and "aspect" in turnouts:
        looks = {(it.text or "").strip(): it.get("defines") == "thrown" for it in head.xml.iterfind("appearance")}
        return _basic({look: [(turnouts["aspect"], thrown)] for look, thrown in looks.items()}, tables)
    if kind in ("DoubleTurnout", "TripleTurnout"):  # a lamp is lit while its turnout is thrown
        lamps = {
            lit: [*((name, False) for colour, name in turnouts.items() if colour != lit), (turnouts[lit], True)]
            for lit in turnouts
        }
        lamps.setdefault("yellow", [(name, True) for name in turnouts.values()])
        return _basic(lamps, tables)
    return None


def _chosen(looks: Mapping[str, T]) -> dict[str, T]:
    """Nothing unless stop and proceed are both known, and differ."""
    known = {re.sub(r"^signalheadstate|\s", "", name.casefold()): look for name, look in looks.items()}
    chosen = {ours: known[name] for ours, names in _ASPECTS.items() for name in reversed(names) if name in known}
    return chosen if len(chosen) == len(_ASPECTS) and chosen["hp0"] not in (chosen["hp1"], chosen["hp2"]) else {}


def _basic(looks: Mapping[str, list[tuple[str, bool]]], tables: Tables) -> Display | None:
    """Each look lists turnouts, with whether they are thrown."""
    pictures: dict[str, str] = {}
    addresses = []
    for aspect, states in _chosen(looks).items():
        commands = []
        for name, thrown in states:
            turnout = tables.turnouts[name]
            if (address := accessory(turnout)) is None:
                return None
            tables.turnouts.use(name)
            addresses.append(f"basic {address}")
            commands.append(f"{address}{'g' if direction(turnout, thrown) else 'r'}")
        pictures[aspect] = "+".join(commands)
    if not pictures or pictures["hp0"] in (pictures["hp1"], pictures["hp2"]):
        return None
    return Display(f"basic {_options(pictures)}", addresses, pictures["hp1"] != pictures["hp2"])


def _extended(bean: Bean, pattern: str) -> Display | None:
    disabled = {(it.text or "").strip() for it in bean.xml.iterfind("disabledAspects/disabledAspect")}
    numbers = {
        it.get("defines", ""): str(int(value(it, "number")))
        for it in bean.xml.iterfind("aspect")
        if re.fullmatch("[0-2]?[0-9]|3[01]", value(it, "number")) and it.get("defines") not in disabled
    }
    match, chosen = re.fullmatch(pattern, bean.system_name), _chosen(numbers)
    # Without its offset, JMRI counts from packet address 0.
    offset = 0 if is_set(bean.xml, "useAddressOffSet") else -4
    if not match or not chosen or not 1 - offset <= int(match[1]) <= 2044:
        return None
    phrase = f"extended {int(match[1])} {_options(chosen)}" + (f" offset={offset}" if offset else "")
    return Display(phrase, [f"extended {int(match[1]) + offset}"], chosen["hp1"] != chosen["hp2"])


def _options(pictures: Mapping[str, str]) -> str:
    return " ".join(f"{aspect}={picture}" for aspect, picture in pictures.items())
