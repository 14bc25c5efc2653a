"""The report for a terminal."""

import textwrap
from collections.abc import Iterator

from stellwerk.text import Language, Message
from stellwerk.verify.telling._report import Report

MOST_LISTED = 5  # further findings with one cause
_AND_MORE = Message("and {number} more", "und {number} weitere")
_HOW_TO_SEE = Message(
    "To see each finding on the track diagram, add '--out found' and open found/verify.html.",
    "Um jeden Befund im Gleisplan zu sehen: '--out befunde' anhängen und befunde/verify.html öffnen.",
)


def as_text(report: Report, language: Language, width: int, has_page: bool) -> Iterator[str]:
    def wrapped(words: Message, first: str, further: str) -> str:
        return textwrap.fill(
            words.render(language),
            width,
            initial_indent=first,
            subsequent_indent=further,
            break_on_hyphens=False,
            break_long_words=False,
        )

    for (first, *others), heading, advice, more in report.chapters:
        yield from (first.title.render(language), wrapped(first.story, "    ", "    "))
        yield from (f"  {heading.render(language)}:", wrapped(advice, "    ", "    "))
        if others:
            yield f"  {more.render(language)}:"
            yield from (wrapped(it.title, "    ", "      ") for it in others[:MOST_LISTED])
        if rest := len(others[MOST_LISTED:]):
            yield wrapped(_AND_MORE(number=rest), "    ", "    ")
        yield ""
    for heading, points in report.lists.items():
        yield from (f"{heading.render(language)}:", *(wrapped(it, "  - ", "    ") for it in points))
    if report.chapters and not has_page:
        yield wrapped(_HOW_TO_SEE, "", "")
    yield report.result.render(language)
