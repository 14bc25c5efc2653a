"""A train's driver: which signals he obeys, and what he makes of them."""

from collections.abc import Iterable, Mapping

from stellwerk.layout import Aspect, Signal, SignalKind
from stellwerk.simulation._devices import SignalHead


class Driver:
    def __init__(self, heads: Mapping[str, SignalHead]) -> None:
        self._heads = heads
        self._cautioned = False
        self.shunting = False  # then he goes on Sh 1, and stops at shunt signals too
        self.may_pass: set[str] = set()  # signals at stop for which he has an order, good for once
        self.passed: list[str] = []  # the signals that he obeys, in order

    @property
    def on_sight(self) -> bool:
        """Ready to stop short of vehicles: when shunting, and from Zs 1 or an order up to the next proceed aspect."""
        return self.shunting or self._cautioned

    def obeys(self, signal: Signal) -> bool:
        if signal.kind is SignalKind.SHUNT:
            return self.shunting or signal.with_trains
        return signal.kind in (SignalKind.MAIN, SignalKind.COVERING)

    def may_go(self, signal: Signal) -> bool:
        return self._reads(signal) is not Aspect.HP0 or signal.name in self.may_pass

    def go_past(self, signals: Iterable[Signal]) -> None:
        for signal in signals:
            if signal.kind is not SignalKind.SHUNT:
                self._cautioned = self._reads(signal) in (Aspect.ZS1, Aspect.HP0)
            self.passed.append(signal.name)
            self.may_pass.discard(signal.name)

    def _reads(self, signal: Signal) -> Aspect:
        aspect = self._heads[signal.name].aspect
        return Aspect.HP0 if signal.kind is SignalKind.MAIN and (aspect is Aspect.SH1) != self.shunting else aspect
