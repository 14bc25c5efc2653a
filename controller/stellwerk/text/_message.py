"""Words for people: messages that can be shown in English or German, and spelling suggestions."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Language = Literal["en", "de"]
LANGUAGES: tuple[Language, ...] = ("en", "de")


@dataclass(frozen=True, slots=True)
class Message:
    """A wording in both languages. Calling it fills its `{placeholders}`, with text or with further messages."""

    en: str
    de: str
    values: tuple[tuple[str, object], ...] = ()

    @classmethod
    def verbatim(cls, en: str, de: str) -> "Message":
        """Text that has been worded already, and has no placeholders."""
        return cls("{en}", "{de}", (("en", en), ("de", de)))

    def __call__(self, **values: object) -> "Message":
        return Message(self.en, self.de, tuple(values.items()))

    def render(self, language: Language = "en") -> str:
        values = {key: value.render(language) if isinstance(value, Message) else value for key, value in self.values}
        return (self.de if language == "de" else self.en).format_map(values)

    def in_all_languages(self) -> dict[str, str]:
        return {language: self.render(language) for language in LANGUAGES}


def closest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` is most likely a misspelling of."""
    folded = {choice.casefold(): choice for choice in choices}
    matches = difflib.get_close_matches(word.casefold()[:80], folded, n=1, cutoff=0.5)
    return folded[matches[0]] if matches else None


def listed(words: Iterable[str], most: int = 12) -> str:
    """Words joined by commas, cut short where there are many."""
    items = list(words)
    return ", ".join(items[:most]) + (", ..." if len(items) > most else "")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def quoted(text: str) -> str:
    """A user's text, made short and printable for a message."""
    shown = "".join(char if char.isprintable() else "?" for char in text[:60])
    return f"'{shown}...'" if len(text) > 60 else f"'{shown}'"
