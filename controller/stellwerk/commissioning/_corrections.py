"""What was found wrong with a wiring phrase, and the phrase that would be right."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from stellwerk.layout import Wire
from stellwerk.text import Message


@dataclass
class Correction:
    element: str
    key: str
    wire: Wire[Any]
    reasons: list[Message] = field(default_factory=list)
    words: list[str] = field(init=False)

    def __post_init__(self) -> None:
        self.words = self.wire.text.split()

    @property
    def phrase(self) -> str | None:
        """None if no change to the file can mend it."""
        text = " ".join(self.words)
        return None if text == self.wire.text else text

    def toggle(self, flag: str) -> None:
        others = [word for word in self.words if word.casefold() != flag]
        self.words = others if others != self.words else [*others, flag]

    def option(self, key: str) -> str | None:
        return next((word[len(key) + 1 :] for word in self.words if word.casefold().startswith(f"{key}=")), None)

    def set(self, key: str, value: object) -> None:
        if self.option(key) is None:
            self.words.append(f"{key}=")
        self.words = [f"{key}={value}" if word.casefold().startswith(f"{key}=") else word for word in self.words]

    def rename(self, keys: Mapping[str, str]) -> None:
        parts = (word.partition("=") for word in self.words)
        self.words = [f"{keys.get(key.casefold(), key)}={value}" if sign else key for key, sign, value in parts]
