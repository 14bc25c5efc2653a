"""Words for people: messages in English and German, refusals that cite a rule, and spelling suggestions."""

from stellwerk.text._message import LANGUAGES, Language, Message, closest, counted, listed, quoted
from stellwerk.text._refusal import Refusal, Rule

__all__ = ["LANGUAGES", "Language", "Message", "Refusal", "Rule", "closest", "counted", "listed", "quoted"]
