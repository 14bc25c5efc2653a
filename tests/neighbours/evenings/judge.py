"""The judge sees rails, blades, aspects and vehicles. He sees no detector, no message and no box."""

from neighbours.evenings.railway import EAST
from stellwerk.layout import Aspect

PATIENCE = 600  # seconds in which some train must get from one station to the next


class Unsafe(AssertionError):
    pass


class Standstill(AssertionError):
    pass


class Judge:
    def __init__(self, railway):
        self._field, self._plan, self._clock = railway.field, railway.plan, railway.clock
        self._field.report = self._fail
        self._last_arrival = self._clock.now()
        self._lines = {}  # by train: the line that it is on
        self.headings = {}  # by train
        self.unlocked = {}  # by point: the train whose crew has opened it, or None
        self.arrivals = self.followed = 0

    def check(self):
        where = {train: train.sections for train in self._field.trains}
        for line in self._plan.lines:
            on_line = {train: it for train, sections in where.items() if (it := set(sections) & set(line.sections))}
            self._count(line, on_line)
            self._check_blocks(line, on_line)
            for train, sections in on_line.items():
                if line.W9 in sections and self.unlocked.get(line.W9, train) is not train:
                    self._fail(f"{train.name} runs over {line.W9}, which is unlocked")
        if self._clock.now() > self._last_arrival + PATIENCE:
            raise Standstill(f"nothing has arrived for {PATIENCE} s")

    def _check_blocks(self, line, on_line):
        if len({self.headings[it] for it in on_line if it.has_loco}) > 1:
            self._fail(f"trains meet between {line.west} and {line.east}")
        west, east = (line.sections[:4], line.sections[4:]) if self._plan.posts else (line.sections,) * 2
        exits = {f"{line.west}N1": west, f"{line.east}P2": east}
        for block in west, east:
            if len({it.name for it, sections in on_line.items() if sections.intersection(block)}) > 1:
                self._fail(f"two trains are in the block of {block[0]}")
        for signal, block in (exits | ({line.Bk: east, line.Bl: west} if self._plan.posts else {})).items():
            if self._field.signals[signal].aspect is Aspect.HP0:
                continue
            for train, sections in on_line.items():
                is_opposing = (self.headings[train] == EAST) != (signal in (f"{line.west}N1", line.Bk))
                is_just_past = train.driver.passed[-1:] == [signal]
                if (sections.intersection(block) and not is_just_past) or (is_opposing and train.has_loco):
                    self._fail(f"{signal} shows proceed towards {train.name}")

    def _count(self, line, on_line):
        for train in (it for it in on_line if it.has_loco and it not in self._lines):
            self.followed += line in self._lines.values()
            self._lines[train] = line
        for train in [it for it, there in self._lines.items() if there == line and it not in on_line]:
            del self._lines[train]
            self.arrivals, self._last_arrival = self.arrivals + 1, self._clock.now()

    def _fail(self, what):
        raise Unsafe(what)
