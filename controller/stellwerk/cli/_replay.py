"""`replay`."""

import contextlib
import math
import re
import sqlite3
import sys
from argparse import Namespace
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path

from stellwerk.cli._files import Exit, named_state
from stellwerk.journal import Damaged, Reader, Unusable, archives
from stellwerk.language import log_lines
from stellwerk.replay import Diverged, Replay, cut


def replay(options: Namespace) -> int:
    source = named_state(options.state or options.source or ".")
    try:
        with contextlib.closing(Reader(source)) as reader:
            if options.list:
                return _list(reader, source)
            if options.evening and options.evening not in (it[0] for it in reader.evenings()):
                holding = [path for path, evening in _archived(source) if evening[0] == options.evening]
                if len(holding) > 1:
                    names = ", ".join(map(str, holding))
                    raise Exit(2, f"stellwerk: several archives have such an evening; name one of them: {names}")
                if holding:
                    source = holding[0]
                    with contextlib.closing(Reader(source)) as archive:
                        return _replay(archive, options)
            return _replay(reader, options)
    except Unusable as error:
        raise Exit(2, f"stellwerk: {error}") from error
    except (Damaged, sqlite3.Error, KeyError, TypeError, ValueError) as error:
        raise Exit(2, f"stellwerk: the journal in {source} cannot be read ({error})") from error
    except Diverged as error:
        raise Exit(1, f"stellwerk: the replay ends here: {error}") from error


def _archived(folder: Path) -> Iterator[tuple[Path, tuple[int, float, float, int]]]:
    """A file that cannot be read does not keep the others from being used."""
    for path in archives(folder):
        try:
            with contextlib.closing(Reader(path)) as reader:
                evenings = reader.evenings()
        except (Damaged, Unusable, sqlite3.Error) as error:
            print(f"stellwerk: {path} cannot be read, and is left out ({error})", file=sys.stderr)
        else:
            yield from ((path, evening) for evening in evenings)


def _list(reader: Reader, source: Path) -> int:
    current = reader.evenings()
    rows = [(it, f"  in {path.relative_to(source)}") for path, it in _archived(source) if it not in current]
    for (number, started, seconds, entries), where in rows + [(it, "") for it in current]:
        began, lasted = datetime.fromtimestamp(started), timedelta(seconds=round(seconds))
        print(f"{number:4}  {began:%Y-%m-%d %H:%M:%S}  {lasted}  {entries} entries{where}")
    return 0


def _replay(reader: Reader, options: Namespace) -> int:
    numbers = [evening[0] for evening in reader.evenings()]
    number = options.evening or max(numbers, default=0)
    if number not in numbers:
        moved = f". If its archive file was moved away, name that file: stellwerk replay FILE --evening {number}"
        hint = moved if 0 < number < max(numbers, default=0) else ""
        raise Exit(2, f"stellwerk: the journal has no such evening; --list shows those that it has{hint}")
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
