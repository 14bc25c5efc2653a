"""Holding a plan against the routes that come of it, and mending what would keep it from loading."""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from itertools import pairwise

from stellwerk.importers._draft import DraftSection, DraftSignal, Facing, Junction, LayoutDraft, TrackLine
from stellwerk.importers._write import write
from stellwerk.layout import GiveUp, Layout, Problems
from stellwerk.layout.reading import read_layout
from stellwerk.loading import load
from stellwerk.table import Table
from stellwerk.table.derivation import Budget, TooMuch, TrainPaths

_MOST_ROUNDS = 8
_MOST_PATHS_FROM_ONE = 300
_Spot = Junction | tuple[TrackLine, int]


class Unfit(Exception):
    """No layout file can be made of the plan."""


def settle(plan: LayoutDraft, pairs: Collection[tuple[str, str]]) -> int:
    """Returns how many of the other program's `pairs` of masts are no route. The plan must not be wired yet."""
    table = _table(plan)
    if passed := _passed_signals(plan, table, pairs):
        for line in plan.lines:
            line.marks = [it for it in line.marks if not (isinstance(it, Facing) and it.signal in passed)]
        plan.notes.add(
            "Signals left out, since the mast logic runs past them and never uses them",
            *(signal.mast or signal.head for signal in passed),
        )
        table = _table(plan)
    _correct(plan, table)
    masts = {signal.name: signal.mast for signal in plan.signals}
    placed = set(masts.values())
    found = {(masts[route.start], masts.get(route.end)) for route in table.routes.values()}
    missing = [pair for pair in pairs if pair not in found]
    for start, end in missing:
        if not placed >= {start, end}:
            why = "a mast is not attached to the track"
        elif any(mast and (start, mast) in found and (mast, end) in found for mast in placed):
            why = "another mast stands between them"
        else:
            why = "the second is not the next signal on any path from the first"
        plan.notes.add(f"Mast pairs that are no route, since {why}", f"{start} -> {end}")
    return len(missing)


def _table(plan: LayoutDraft) -> Table:
    for _ in range(_MOST_ROUNDS):
        if not _mend(plan):
            break
    loaded = load(write(plan))
    if loaded.table is None:
        raise Unfit(next(problem.cause for problem in loaded.problems if not problem.warning))
    return loaded.table


def _layout(plan: LayoutDraft) -> Layout:
    problems = Problems()
    try:
        return read_layout(write(plan), problems)
    except GiveUp as error:
        raise Unfit(problems.in_order()[0].cause) from error


def _mend(plan: LayoutDraft) -> bool:
    """Whether another round may find more."""
    layout = _layout(plan)
    repeated: dict[str, None] = {}
    for signal in plan.signals:
        if signal.board:
            continue
        search = TrainPaths(layout, layout.signals[signal.name], Budget())
        try:
            signal.board = any(count == _MOST_PATHS_FROM_ONE for count, _ in enumerate(search.paths()))
        except TooMuch:
            signal.board = True
        if signal.board:
            plan.notes.add(
                "Signals with too many paths to the next ones. They stand as boards, so no route starts there; "
                "add signals or mark sidings beyond them, then take out their 'kind'",
                signal.name,
            )
        else:
            repeated |= search.repeated
    sections = [section for section in plan.sections if section.name in repeated]
    return sum(_split(plan, it, at_signals=False) or _split(plan, it, at_signals=True) for it in sections) > 0


def _split(plan: LayoutDraft, section: DraftSection, at_signals: bool) -> bool:
    """A route cannot enter a section twice, so each unbroken part becomes a section. The largest stays this one."""
    spots: list[_Spot] = [junction for junction in plan.junctions if junction.section is section]
    spots += [(line, index) for line in plan.lines for index, mark in enumerate(line.marks) if mark is section]
    leader: dict[Hashable, _Spot] = {spot: spot for spot in spots}

    def root(spot: _Spot) -> _Spot:
        while leader[spot] != spot:
            spot = leader[spot]
        return spot

    for line in plan.lines:
        along = [(line, index) for index, mark in enumerate(line.marks) if at_signals or isinstance(mark, DraftSection)]
        for one, other in pairwise((line.start.junction, *along, line.end.junction)):
            if one in leader and other in leader:
                leader[root(leader[one])] = root(leader[other])
    parts = {
        part: DraftSection(plan.names.new(section.name)) for part, _ in Counter(map(root, spots)).most_common()[1:]
    }
    for spot in spots:
        if isinstance(spot, Junction):
            spot.section = parts.get(root(spot), section)
        else:
            spot[0].marks[spot[1]] = parts.get(root(spot), section)
    plan.notes.add(
        "Parts of blocks that a route would enter twice. Each is now a section of its own, with no detector",
        *(f"{part.name} (of {section.name})" for part in parts.values()),
    )
    return bool(parts)


def _passed_signals(plan: LayoutDraft, table: Table, pairs: Collection[tuple[str, str]]) -> Sequence[DraftSignal]:
    """Those that are in no pair, but stand between the masts of a pair that would be a route without them."""
    signals = {signal.name: signal for signal in plan.signals}
    paired = {mast for pair in pairs for mast in pair}
    ahead: dict[DraftSignal, list[DraftSignal]] = defaultdict(list)
    for route in table.routes.values():
        if route.end in signals:
            ahead[signals[route.start]].append(signals[route.end])
    passed: dict[DraftSignal, None] = {}
    for start in [signal for signal in ahead if signal.mast in paired]:
        between: dict[DraftSignal, tuple[DraftSignal, ...]] = dict.fromkeys(ahead[start], ())
        waiting = list(between)
        for signal in waiting:
            if signal.mast in paired:
                passed |= dict.fromkeys(between[signal] if (start.mast, signal.mast) in pairs else ())
                continue
            for onward in ahead[signal]:
                if onward not in between:
                    between[onward] = (*between[signal], signal)
                    waiting.append(onward)
    return list(passed)


def _correct(plan: LayoutDraft, table: Table) -> None:
    def corrections() -> Iterator[tuple[str, str]]:
        for route in table.routes.values():
            lies = {lie.name: lie.position for stage in route.stages for lie in stage.lies}
            if route.end in plan.unsafe_ends:
                plan.notes.add("Routes dropped under 'routes', since they lead to a loose end or turntable", route.name)
                yield route.name, "drop: true"
            elif any(all(lies.get(point.name) is point.straight for point in curve) for curve in plan.curves):
                yield route.name, "aspect: hp2"

    plan.corrections = dict(corrections())
