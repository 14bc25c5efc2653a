"""What a reading of each survivor has found it to be."""

from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

import yaml

LABELS = Path(__file__).with_name("labels.yaml")


class Kind(StrEnum):
    UNSAFE = "unsafe"
    UNSAFE_OUTSIDE = "unsafe, outside the search"
    REFUSES_MORE = "only refuses more"
    WORDING = "wording or display"
    PROCEDURE = "procedure or counters"
    EQUIVALENT = "equivalent"
    CRASHES = "crashes or hangs elsewhere"
    UNREAD = "not read"

    @property
    def is_harmless(self) -> bool:
        return self not in (Kind.UNSAFE, Kind.UNSAFE_OUTSIDE, Kind.UNREAD)


class Label(NamedTuple):
    kind: Kind = Kind.UNREAD
    why: str = ""


def labels() -> dict[str, Label]:
    kinds = yaml.safe_load(LABELS.read_text())
    return {name: Label(Kind(kind), why or "") for kind, names in kinds.items() for name, why in names.items()}
