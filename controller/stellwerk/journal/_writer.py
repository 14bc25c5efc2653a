"""Getting events onto the disk without ever waiting for it. What comes during one write goes into the next."""

from collections import deque
from collections.abc import Callable
from functools import partial

from stellwerk.interlocking.kernel import Interlocking, Outcome
from stellwerk.interlocking.memory import Rememberer
from stellwerk.interlocking.model import Event, State
from stellwerk.interlocking.model import events as ev
from stellwerk.journal import _codec as codec
from stellwerk.journal._folder import SET_ASIDE
from stellwerk.journal._store import Damaged, Evening, Recorded, Store, Unusable
from stellwerk.text import Message as M
from stellwerk_hardware.scheduling import Countdown, Scheduler

STALLED = 5.0  # a write that takes longer counts as failing
RETRY = 2.0
MOST_UNWRITTEN = 20_000  # beyond that the oldest go. A restart needs none of them; a replay ends at the gap.

_FAILING = M(
    "the journal cannot be written ({why}); make room on the disk, or check it",
    "das Journal lässt sich nicht schreiben ({why}); Platz schaffen oder die Karte prüfen",
)
_STALLED = M("the disk does not answer", "die Karte antwortet nicht")

_Noted = tuple[int, float, Event, Outcome]


class Journal:
    def __init__(
        self,
        store: Store,
        evening: Evening,
        kernel: Interlocking,
        scheduler: Scheduler,
        post: Callable[[Event], None],
        stored: Callable[[int], None],
    ) -> None:
        self._kernel, self._post, self._tell_stored = kernel, post, stored
        self._store = store
        self._rememberer = Rememberer(kernel.table)  # for the disk's thread
        self._evening = evening
        self._scheduler = scheduler
        self._began = scheduler.now()
        self._unwritten: deque[_Noted] = deque(maxlen=MOST_UNWRITTEN)
        self._waiting: deque[tuple[int, Callable[[bool], None]]] = deque()
        self._alarm = Countdown(scheduler)
        self._busy = False  # a write is due, under way, or to be tried again
        self._noted = self._stored = 0
        self._trouble: M | None = None

    def note(self, event: Event, outcome: Outcome) -> int:
        """Returns the entry's number."""
        self._noted += 1
        self._unwritten.append((self._noted, self._scheduler.now() - self._began, event, outcome))
        if not self._busy:
            self._busy = True
            self._scheduler.later(0, self._write)  # `post` would make a system call
        return self._noted

    def when_stored(self, callback: Callable[[bool], None]) -> None:
        """Calls back once all that is noted so far is on the disk; or with False, if the disk is failing."""
        if self._stored == self._noted or self._trouble:
            callback(self._stored == self._noted)
        else:
            self._waiting.append((self._noted, callback))

    def close(self) -> None:
        if not self._busy:
            self._store.close()

    def _write(self) -> None:
        self._alarm.set(STALLED, partial(self._set_trouble, _FAILING(why=_STALLED)))
        self._scheduler.offload("disk", partial(self._on_disk_thread, list(self._unwritten), self._kernel.state.copy()))

    def _on_disk_thread(self, batch: list[_Noted], state: State) -> None:
        entries = [
            Recorded(number, seconds, codec.encode(it), codec.as_command(it), codec.summary(outcome))
            for number, seconds, it, outcome in batch
        ]
        try:
            try:
                self._store.write(self._evening, entries, self._rememberer.remember(state))
            except Damaged as damage:
                told = SET_ASIDE(why=str(damage), name=self._store.set_aside().name)
                self._scheduler.post(partial(self._post, ev.Alarm("journal", told)))
                self._store.write(self._evening, entries, self._rememberer.remember(state))
        except (Damaged, OSError, Unusable) as error:
            self._scheduler.post(partial(self._failed, str(error)))
        else:
            self._scheduler.post(partial(self._written, entries[-1].number))

    def _failed(self, why: str) -> None:
        self._alarm.set(RETRY, self._write)
        self._set_trouble(_FAILING(why=why))

    def _written(self, number: int) -> None:
        self._alarm.cancel()
        self._stored = number
        while self._unwritten and self._unwritten[0][0] <= number:
            self._unwritten.popleft()
        self._set_trouble(None)
        self._tell_stored(number)
        while self._waiting and self._waiting[0][0] <= number:
            self._waiting.popleft()[1](True)
        self._busy = bool(self._unwritten)
        if self._busy:
            self._write()

    def _set_trouble(self, trouble: M | None) -> None:
        if trouble != self._trouble:
            self._trouble = trouble
            self._post(ev.DiskChanged(trouble))
        while trouble and self._waiting:
            self._waiting.popleft()[1](False)
