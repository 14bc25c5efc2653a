"""A simulated box on a virtual clock, as `console` and `test` use it."""

from stellwerk.language._session import Reply, Session
from stellwerk.runtime import Box, simulated
from stellwerk.table import Table
from stellwerk.text import Language
from stellwerk_hardware.scheduling import VirtualClock


class SimulatedBox:
    def __init__(self, table: Table, language: Language = "en") -> None:
        self.clock = VirtualClock()
        self.box = Box(table, simulated(table.layout, self.clock), self.clock)
        self.session = Session(self.box, language)
        self.box.start()

    def execute(self, line: str) -> Reply:
        reply = self.session.execute(line)
        self.clock.advance(reply.wait)
        return reply
