"""`replay`."""

import contextlib
import math
import re
import sqlite3
import sys
from argparse import Namespace
from datetime import datetime, timedelta
from pathlib import Path

from stellwerk.cli._files import Exit, state_folder
from stellwerk.journal import Damaged, Reader, Unusable
from stellwerk.language import log_lines
from stellwerk.replay import Diverged, Replay, cut


def replay(options: Namespace) -> int:
    source = Path(options.state or options.source or ".")
    if source.suffix in (".yaml", ".yml"):
        source = state_folder(str(source))
    try:
        with contextlib.closing(Reader(source)) as reader:
            return _replay(reader, options)
    except Unusable as error:
        raise Exit(2, f"stellwerk: {error}") from error
    except (Damaged, sqlite3.Error, KeyError, TypeError, ValueError) as error:
        raise Exit(2, f"stellwerk: the journal in {source} cannot be read ({error})") from error
    except Diverged as error:
        raise Exit(1, f"stellwerk: the replay ends here: {error}") from error


def _replay(reader: Reader, options: Namespace) -> int:
    evenings = reader.evenings()
    if options.list:
        for number, started, seconds, entries in evenings:
            began, lasted = datetime.fromtimestamp(started), timedelta(seconds=round(seconds))
            print(f"{number:4}  {began:%Y-%m-%d %H:%M:%S}  {lasted}  {entries} entries")
        return 0
    numbers = [evening[0] for evening in evenings]
    number = options.evening or max(numbers, default=0)
    if number not in numbers:
        raise Exit(2, "stellwerk: the journal has no such evening; --list shows those that it has")
    played = Replay(reader, number)
    began = datetime.fromtimestamp(played.evening.started)
    start, stop = _seconds(options.start, began, 0), _seconds(options.stop, began, math.inf)
    if options.case:
        lines, failing = cut(played, start, stop + 1)
        print("\n".join([f"# From the journal: evening {number}, begun {began:%Y-%m-%d %H:%M:%S}.", *lines]))
        for line in failing:
            print(f"stellwerk: the simulation does not follow the recording at: {line}", file=sys.stderr)
        return 1 if failing else 0
    count = 0
    for count, (entry, _, outcome) in enumerate(played.steps(), 1):  # noqa: B007
        if start <= entry.seconds < stop + 1:
            refusal = [outcome.refusal.message.render(options.lang)] if outcome.refusal else []
            for line in [f"> {entry.command}"] * bool(entry.command) + refusal + list(log_lines(outcome, options.lang)):
                print(f"{began + timedelta(seconds=entry.seconds):%H:%M:%S} {line}")
    print(f"Evening {number}: {count} entries replayed, to the same states.")
    return 0


def _seconds(text: str | None, began: datetime, otherwise: float) -> float:
    """A time of day, as seconds into the evening. One more than 12 hours before its start is after midnight."""
    if text is None:
        return otherwise
    if not (found := re.fullmatch(r"([01]?\d|2[0-3])[:.]([0-5]\d)(?:[:.]([0-5]\d))?", text)):
        raise Exit(2, f"stellwerk: '{text}' is no time of day; write 19:35 or 19:35:10")
    moment = began.replace(hour=int(found[1]), minute=int(found[2]), second=int(found[3] or 0), microsecond=0)
    seconds = (moment - began).total_seconds()
    return seconds + 86400 * (seconds < -43200)
