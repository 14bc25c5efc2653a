"""The state folder: taking it for this box alone, and reading what the last one left."""

import time
from pathlib import Path

import filelock

from stellwerk.interlocking.memory import Memory, leave_unthrown, recall
from stellwerk.interlocking.model import Equipment, State
from stellwerk.journal._store import Damaged, Evening, Store, Unusable
from stellwerk.table import Table
from stellwerk.text import Message as M

LOCK = "lock"

SET_ASIDE = M(
    "The journal was damaged ({why}) and is set aside as {name}.",
    "Das Journal war beschädigt ({why}) und liegt jetzt unter {name}.",
)
_FORGOTTEN = M(
    "{what} Locks, blocks, counters and an emergency stop may be forgotten: look over the layout.",
    "{what} Verschlüsse, Sperren, Zählerstände und ein Nothalt können fehlen: Anlage prüfen.",
)


def start_state(table: Table, equipment: Equipment, setup: Memory) -> State:
    """The same for the live box and for its replay."""
    state = recall(table, equipment, setup["memory"], setup["simulated"], setup["same_layout"])
    state.alarms |= {source: M.verbatim(**texts) for source, texts in setup["alarms"].items()}
    if setup["alarms"]:
        leave_unthrown(state, table.layout.movables)
    return state


class Folder:
    """Raises Unusable."""

    def __init__(self, path: Path, text: str, table: Table, simulated: bool) -> None:
        self.path = path
        self.store = Store(path)
        self._text = text
        self._lock = filelock.FileLock(path / LOCK, timeout=0, thread_local=False)
        self._setup: Memory = {"memory": {}, "simulated": simulated, "same_layout": True, "alarms": {}}
        try:
            path.mkdir(parents=True, exist_ok=True)
            self._lock.acquire()
            self._read(table)
        except filelock.Timeout as error:
            raise Unusable(f"another box is using {path}; stop it, or give this one its own --state") from error
        except Unusable:
            self.store.close()
            self.close()
            raise
        except OSError as error:
            self.close()
            raise Unusable(
                f"the state folder {path} cannot be used ({error}); mend that, or give another --state"
            ) from error

    @property
    def memory(self) -> Memory:
        memory: Memory = self._setup["memory"]
        return memory

    def begin(self, table: Table, equipment: Equipment) -> tuple[State, Evening]:
        setup = self._setup | {"equipment": {key: sorted(names) for key, names in vars(equipment).items()}}
        return start_state(table, equipment, setup), Evening(time.time(), self._text, setup)

    def close(self) -> None:
        self._lock.release()

    def _read(self, table: Table) -> None:
        try:
            last = self.store.last()
            if last.memory and last.simulated != self._setup["simulated"]:
                kind = "a simulation" if last.simulated else "the real layout"
                raise Unusable(f"{self.path} holds the state of {kind}; give this run its own --state")
            setup = self._setup | {"memory": last.memory, "same_layout": last.layout == self._text}
            try:
                start_state(table, Equipment(), setup)
            except (AttributeError, KeyError, TypeError, ValueError) as error:
                raise Damaged("its last snapshot makes no sense") from error
            self._setup = setup
            if not last.whole:
                raise Damaged("its last entries are gone")
        except Damaged as damage:
            what = SET_ASIDE(why=str(damage), name=self.store.set_aside().name)
            self._setup["alarms"] = {"journal": _FORGOTTEN(what=what).in_all_languages()}
