"""A refusal names the element, the cause and the rule."""

from dataclasses import dataclass
from typing import NamedTuple

from stellwerk.text._message import Language, Message


class Rule(NamedTuple):
    """A rule by its number in the manual, with its paragraph in the rulebook where it has one."""

    number: int
    source: str = ""

    def render(self, language: Language = "en") -> str:
        return self.source or f"{'Regel' if language == 'de' else 'rule'} {self.number}"


_CITED = Message("{cause} ({en})", "{cause} ({de})")


@dataclass(frozen=True, slots=True)
class Refusal:
    cause: Message
    rule: Rule
    element: str

    def within(self, frame: Message, **values: object) -> "Refusal":
        """The same refusal, told inside a sentence that has a `{cause}`."""
        return Refusal(frame(cause=self.cause, **values), self.rule, self.element)

    @property
    def message(self) -> Message:
        return _CITED(cause=self.cause, en=self.rule.render("en"), de=self.rule.render("de"))
