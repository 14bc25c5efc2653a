"""A panel, an area or a chain of locks, with the crew's train."""

from stellwerk.layout import Kind, Layout, SignalKind, SiteKind
from stellwerk.table.derivation import chain
from stellwerk.verify.groups._judged import Judged
from stellwerk.verify.groups._railway import Railway
from stellwerk.verify.states import Call, Options, Values
from stellwerk.verify.world import Defect, signaller, trains

MOST_REVERSED = 3  # of a panel's or an area's points at one time


def site_groups(layout: Layout) -> list[tuple[str, ...]]:
    """Sites belong together if one's key comes from the other, or if they share a signal."""
    groups: list[set[tuple[Kind, str]]] = []
    for site in layout.sites.values():
        if site.points or site.kind is SiteKind.RELEASE:
            mine = {(Kind.SITE, it.name) for it in chain(layout, site)} | {(Kind.SIGNAL, it) for it in site.signals}
            groups = [it for it in groups if not it & mine] + [mine.union(*(it for it in groups if it & mine))]
    return [tuple(sorted(name for kind, name in group if kind is Kind.SITE)) for group in groups]


class SiteGroup(Judged):
    def __init__(self, railway: Railway, sites: tuple[str, ...]) -> None:
        world, judge = railway.world, railway.judge
        every = world.layout.sites
        signals = (
            it for site in sites for it in every[site].signals if world.layout.signals[it].kind is SignalKind.COVERING
        )
        derailers = {name for signal in signals for name in judge.derailers_beside(signal)}
        super().__init__(railway, {*sites, *(it.name for it in every.values() if not derailers.isdisjoint(it.points))})
        covered = (name for signal in self._covering for name in self._judge.covered(signal).parts)
        self._points = sorted({*covered, *derailers, *(name for site in self._sites for name in site.points)})
        self._throws: list[Call] = [(signaller.throw, world, name) for name in self._points]
        self._starts: list[Call] = [(trains.place, world, 0, signal) for signal in self._covering]
        sections = (section for name in self._points for section in world.layout.movables[name].sections)
        self._faults = railway.faults_of(frozenset((*self._points, *sections)))
        self._moves = railway.steps[0] + railway.devices + self._key_moves

    def options(self, values: Values) -> Options:
        world = self._world
        world.store.look_at(values)
        if self._starts and 0 not in world.trains:
            return Options(self._starts)
        if (fault := world.mishap.get()) and fault.how is Defect.FLICKER:
            return Options(probes=self._throws)
        reversed_ = [world.lies(name) is not world.layout.movables[name].normal for name in self._points]
        throws = [it for it, off in zip(self._throws, reversed_, strict=True) if off or sum(reversed_) < MOST_REVERSED]
        return Options(self._moves + throws + ([] if fault else self._faults), probes=self._throws)
