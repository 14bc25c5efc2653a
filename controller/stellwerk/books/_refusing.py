"""How a message is turned down. It is raised, so that the draft on which it was working is thrown away."""

from collections.abc import Sequence
from typing import NoReturn

from stellwerk.text import Message as M
from stellwerk.text import Refusal, Rule

LONGEST = 250
UNCLEAR = Rule(0)  # no rule refuses it: it is not understood
_TOO_LONG = M("a message has up to {most} ordinary characters", "eine Meldung hat bis zu {most} gewöhnliche Zeichen")


class No(Exception):
    def __init__(self, refusal: Refusal) -> None:
        super().__init__(refusal.cause.render())
        self.refusal = refusal


def unclear(cause: M) -> NoReturn:
    raise No(Refusal(cause, UNCLEAR, ""))


def check_length(words: Sequence[str]) -> None:
    if len(text := " ".join(words)) > LONGEST or not text.isprintable():
        unclear(_TOO_LONG(most=LONGEST))
