"""What a bench cannot do, and why."""

from collections.abc import Sequence

from stellwerk.layout import Layout
from stellwerk.layout.wiring import BenchWiring
from stellwerk.text import Message as M
from stellwerk.text import listed
from stellwerk_hardware.channels import StationSpec

_NOT_WIRED = M(
    "the bench has no output for the {key} of {name}", "der Prüfstand hat keinen Ausgang für {key} von {name}"
)
_NO_PULL = M(
    "the detector of {name} has pull=none, so what a broken wire would read is not known",
    "der Melder von {name} hat pull=none; was ein Drahtbruch meldet, ist unbekannt",
)
_ONE_CONTACT = M(
    "{name} has one contact, which cannot show that its detection is lost",
    "{name} hat nur einen Kontakt, der keine fehlende Endlage melden kann",
)
_REAL_KEY = M(
    "the key of {name} has contacts, which can neither refuse it nor tell which key it is",
    "der Schlüssel von {name} hat Kontakte, die ihn weder abweisen noch erkennen können",
)
_NO_POWER = M("neither the box nor the bench switches track power", "weder Stellwerk noch Prüfstand schaltet Fahrstrom")
_UNSEEN = M(
    "The bench has no inputs for {names}. For these, only what the box commands is checked.",
    "Der Prüfstand hat keine Eingänge für {names}. Hier wird nur geprüft, was das Stellwerk befiehlt.",
)


def unseen(layout: Layout, wiring: BenchWiring) -> M | None:
    names = [name for name, it in layout.signals.items() if it.drive and name not in wiring.signals]
    names += [name for name, it in layout.movables.items() if it.drive and name not in wiring.drives]
    return _UNSEEN(names=listed(names)) if names else None


def why_unsupported(layout: Layout, wiring: BenchWiring, action: str, values: Sequence[str]) -> M | None:
    match action, *values:
        case ("occupy" | "vacate", name) | ("fault" | "repair", "section", name, *_):
            if name not in wiring.detectors:
                return _NOT_WIRED(key="detector", name=name)
            wire = layout.sections[name].detector
            return _NO_PULL(name=name) if action == "fault" and wire and wire.spec.pull == "none" else None
        case "fault" | "repair", "signal", name, *_:
            return None if name in wiring.stop_proofs else _NOT_WIRED(key="feedback", name=name)
        case "fault" | "repair", _, name, *how:
            if name not in wiring.feedback:
                return _NOT_WIRED(key="feedback", name=name)
            return _ONE_CONTACT(name=name) if how == ["lost"] and len(wiring.feedback[name].spec) == 1 else None
        case "drive", *_:
            missing = [
                it.name for it in layout.sections.values() if not (it.no_detector or it.name in wiring.detectors)
            ]
            return _NOT_WIRED(key="detector", name=listed(missing)) if missing else None
        case "turn_key", _, name, *key if layout.sites[name].key:
            return _REAL_KEY(name=name) if key else None if name in wiring.keys else _NOT_WIRED(key="key", name=name)
        case "refused", verb, how, name, *_ if verb.lower() == "key" and how.lower() in ("insert", "remove"):
            return _REAL_KEY(name=name) if name in layout.sites and layout.sites[name].key else None
        case "power", _:
            has_station = any(isinstance(bus, StationSpec) for bus in layout.buses.values())
            return None if has_station or wiring.track_power else _NO_POWER
    return None
