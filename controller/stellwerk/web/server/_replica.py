"""The box's state, kept by giving the box's events to a second kernel. That kernel's effects go nowhere."""

from stellwerk.interlocking.kernel import Interlocking
from stellwerk.interlocking.model import Equipment, State
from stellwerk.table import Table
from stellwerk.web.link import Log, messages
from stellwerk.web.server._mirror import Frozen, Snapshot


class Replica:
    def __init__(self, table: Table, equipment: Equipment) -> None:
        self.kernel = Interlocking(table, equipment, State.unknown(table.layout, equipment))
        self.log = Log()
        self.simulation_facts: Snapshot = {}

    def begin(self, full: messages.FullState) -> None:
        self.kernel.state, self.log = full.state, Log(full.log)

    def follow(self, happened: messages.Happened) -> bool:
        """False if the event came out differently here. The state is then of no use until `begin`."""
        self.log.note(happened.time, happened.outcome)
        return bool(happened.outcome.refusal) or self.kernel.handle(happened.event) == happened.outcome

    def frozen(self) -> Frozen:
        kernel = self.kernel
        return Frozen(Interlocking(kernel.table, kernel.equipment, kernel.state.copy()), self.simulation_facts)
