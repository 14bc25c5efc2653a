"""Putting messages together, in both languages at once."""

from collections.abc import Iterable

from stellwerk.text import LANGUAGES, Language, Message


def joined(messages: Iterable[Message], between: str = " ") -> Message:
    parts = list(messages)
    return Message.verbatim(*(between.join(it.render(language) for it in parts) for language in LANGUAGES))


def count(number: int, one: Message, many: Message) -> Message:
    """Both have a `{number}`."""
    return (one if number == 1 else many)(number=Message.verbatim(f"{number:,}", f"{number:,}".replace(",", ".")))


def sentence(clause: Message) -> Message:
    """With a full stop, and a capital unless it begins with a user's name for something."""
    return Message.verbatim(*(_capitalised(clause, language) + "." for language in LANGUAGES))


def _capitalised(clause: Message, language: Language) -> str:
    text = clause.render(language)
    return text if _begins_with_name(clause, language) else text[:1].upper() + text[1:]


def _begins_with_name(clause: Message, language: Language) -> bool:
    wording = clause.de if language == "de" else clause.en
    if not wording.startswith("{"):
        return False
    first = dict(clause.values)[wording[1:].partition("}")[0]]
    return not isinstance(first, Message) or _begins_with_name(first, language)
