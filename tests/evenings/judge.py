"""The judge of an evening. He sees rails, blades, aspects and vehicles, and neither detectors nor the box."""

from stellwerk.layout import Aspect, Kind, SignalKind


class Unsafe(AssertionError):
    pass


class Judge:
    def __init__(self, field):
        self.field = field
        self.goals = {}  # by signal: the section to which the last shunting move was sent
        self.moves = self.clearings = 0
        self._let_go = {}  # by signal that shows proceed: how many signals each train had passed when it cleared
        field.report = self._fail
        for name, head in field.signals.items():
            head.waiting.append(lambda name=name: self._signal_changes(name))
        for machine in field.machines.values():
            machine._moving = self._point_moves

    def occupied(self):
        return {section for train in self.field.trains for section in train.sections}

    def way(self, signal):
        """The sections up to the next main signal or the shunting move's goal, and the points and derailers there."""
        layout, sections, parts = self.field.layout, [], []
        goal = self.goals[signal] if self.field.signals[signal].aspect is Aspect.SH1 else None
        spot = layout.signals[signal].beyond
        while goal not in sections:
            marks, cell, end = self.field.rails.look(spot)
            if any(it.applies and layout.signals[it.name].kind is SignalKind.MAIN for it in marks):
                break
            parts += [it.name for it in marks if it.kind is Kind.DERAILER]
            if cell is None:
                if end.kind is Kind.POINT:
                    self._fail(f"{signal} leads to {end.name}, which does not lie right")
                break
            parts += [cell.place] if cell.place in layout.movables else []
            sections.append(cell.section)
            spot = cell.ahead
        return [it for it in sections if it != goal], parts

    def check(self):
        """Only the train that it has let go may be beyond a signal that shows proceed, and not far."""
        for signal, counts in self._let_go.items():
            sections, _ = self.way(signal)
            for train in self.field.trains:
                inside = [it for it in sections if it in train.sections]
                if inside and signal not in train.driver.passed[counts.get(train, 0) :]:
                    self._fail(f"{signal} shows proceed into {inside[0]}, where {train.name} is")
                if inside and self.field.signals[signal].aspect is not Aspect.SH1 and inside[0] in sections[2:]:
                    self._fail(f"{signal} still shows proceed behind {train.name}")

    def route_is_set(self, route, over):
        """Its signal would clear as soon as its points had run."""
        if over in self.occupied():
            self._fail(f"{route} is set into {over}, where a vehicle is")

    def _signal_changes(self, name):
        head = self.field.signals[name]
        head.waiting.append(lambda: self._signal_changes(name))
        if head.aspect is Aspect.HP0:
            self._let_go.pop(name, None)
        elif name not in self._let_go:
            self._let_go[name] = {train: len(train.driver.passed) for train in self.field.trains}
            self.clearings += 1
            self.check()

    def _point_moves(self, name):
        self.moves += 1
        for train in self.field.trains:
            if train.covers(name):
                self._fail(f"{name} moves under {train.name}")
        for signal in self._let_go:
            if name in self.way(signal)[1]:
                self._fail(f"{name} moves beyond {signal}, which shows proceed")

    def _fail(self, what):
        raise Unsafe(what)
