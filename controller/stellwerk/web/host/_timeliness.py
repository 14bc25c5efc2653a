"""Whether a command from the web is still in time. The box judges, since the web process may be what held it up."""

import contextlib
import math
import time
from collections.abc import Callable

from stellwerk.language import BadCommand, split
from stellwerk.text import Message as M
from stellwerk.web.access import is_stop
from stellwerk.web.link import messages

LONGEST_DELAY = 2.0
SIMULTANEOUS = 0.1  # what is closer together than this has no order

_LATE = M(
    "Not carried out: {why}. Look at the state before you give the command again.",
    "Nicht ausgeführt: {why}. Vor dem Wiederholen den Zustand prüfen.",
)
_OUTAGE = M(
    "this request came while the panel's web process was down. If it repeats an earlier one, that may have been done",
    "diese Anfrage kam, als der Webprozess des Stellpults ausgefallen war. Wiederholt sie eine frühere, "
    "kann jene ausgeführt sein",
)
_HELD_UP = M("this request was held up for {seconds:.0f} s", "diese Anfrage wurde {seconds:.0f} s aufgehalten")
_OVERTAKEN = M(
    "a stop was given while this request was held up", "während diese Anfrage aufgehalten war, wurde Halt gegeben"
)


class Timeliness:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._last_stop = self._served_since = -math.inf
        self._had_outage = False

    def note_stop(self) -> None:
        self._last_stop = self._clock()

    def note_serving(self, after_outage: bool) -> None:
        """A web process has become ready."""
        self._served_since, self._had_outage = self._clock(), after_outage

    def why_late(self, command: messages.Command) -> M | None:
        if _is_harmless(command.line):
            return None
        # A script may start the box and send at once. A page's command, which has a key, was meant for an earlier box.
        if command.arrived + SIMULTANEOUS < self._served_since and (self._had_outage or command.key):
            return _LATE(why=_OUTAGE)
        if (delay := self._clock() - max(command.arrived, self._served_since)) > LONGEST_DELAY:
            return _LATE(why=_HELD_UP(seconds=delay))
        if command.arrived + SIMULTANEOUS < self._last_stop:
            return _LATE(why=_OVERTAKEN)
        return None


def _is_harmless(line: str) -> bool:
    """It only makes things safer, or changes nothing."""
    with contextlib.suppress(BadCommand):
        words = split(line)
        return not words or is_stop(words) or words[0].lower() in ("expect", "wait")
    return True
