"""Words for people: messages in English and German, refusals that cite a rule, and spelling suggestions."""

from stellwerk.text._message import LANGUAGES, Language, Message, closest, counted, listed, quoted
from stellwerk.text._refusal import Refusal, Rule
from stellwerk.text._spelling import FILLERS, as_heard, folded, spelt_like

__all__ = [
    "FILLERS",
    "LANGUAGES",
    "Language",
    "Message",
    "Refusal",
    "Rule",
    "as_heard",
    "closest",
    "counted",
    "folded",
    "listed",
    "quoted",
    "spelt_like",
]
