"""What `check` says of the routes and line ends at which the signaller must stand in for the detectors."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from stellwerk.layout import Kind, Layout, Problem
from stellwerk.table import Route, Table
from stellwerk.table.derivation._freeing import Gap, Obstacle, hides_wagons, why_never_freed
from stellwerk.text import counted, listed

_MOST_WARNINGS = 10  # of those that tails cause
_MOST_NAMES = 12
_MORE = "'check --all' names them"
_SHARED = {
    Gap.NO_DETECTOR: (
        "no detector reports a train in {}",
        "add 'detector' there, or give 'confirm arrival' after each train",
    ),
    Gap.SHUNTED: (
        "shunting may leave wagons unseen in {}",
        "look, and give 'confirm arrival' or 'confirm clear' after each move; only 'sees: all' spares you that",
    ),
}


def review_detection(table: Table, in_full: bool) -> list[Problem]:
    """Routes that have the same cause share a warning."""
    layout, most = table.layout, len(table.routes) + len(table.layout.sections) if in_full else _MOST_NAMES
    shared: dict[Gap, dict[str, str]] = defaultdict(dict)
    tails: dict[Obstacle, list[Route]] = defaultdict(list)
    for route in table.routes.values():
        obstacle = why_never_freed(table, route)
        if obstacle and obstacle.gap is Gap.TAIL:
            tails[obstacle].append(route)
        elif obstacle:
            shared[obstacle.gap][route.name] = obstacle.section
    found = []
    for gap, routes in shared.items():
        (cause, hint), sections = _SHARED[gap], list(dict.fromkeys(routes.values()))
        cause = f"{_never_freed(list(routes), most)}: {cause.format(listed(sections, most))}"
        found.append(_warning(layout, sections[0], cause, hint))
    shown = list(tails)[: None if in_full else _MOST_WARNINGS]
    found += [_tail_untold(table, obstacle, tails.pop(obstacle), most) for obstacle in shown]
    if tails:
        cause = f"detectors can never free {counted(sum(map(len, tails.values())), 'more route')}, for such reasons"
        found.append(_warning(layout, next(iter(tails)).section, cause, _MORE))
    return [*found, *_line_ends(table, most)]


def _warning(layout: Layout, section: str, cause: str, hint: str) -> Problem:
    return Problem(layout.sections[section].line, cause, hint, warning=True)


def _never_freed(routes: Sequence[str], most: int) -> str:
    return f"detectors can never free {_named(routes, most)}"


def _named(names: Sequence[str], most: int) -> str:
    rest = f" and {len(names) - most:,} more ({_MORE})" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def _tail_untold(table: Table, obstacle: Obstacle, routes: Sequence[Route], most: int) -> Problem:
    layout, (_, section, between) = table.layout, obstacle
    train, ends = layout.settings.train_length, listed(dict.fromkeys(it.sections[-1] for it in routes), most)
    measured = sum(layout.sections[it].length for it in between)
    if unmeasured := [it for it in between if not layout.sections[it].length]:
        why = f"there is no 'length' for {listed(unmeasured, most)}"
        mend = f"add that ({train:g} cm are needed between {section} and {ends})"
    elif between:
        why = f"only {measured:g} cm lie between it and {ends}, and trains are up to {train:g} cm"
        mend = f"begin a further section {train - measured:g} cm or more into {ends}"
    else:
        why = f"no section lies between it and {ends}"
        mend = f"begin a further section {train:g} cm or more into {ends}"
    names = [it.name for it in routes]
    cause = f"{_never_freed(names, most)}: nothing tells that the last wagon has left {section}, since {why}"
    if all(it.end_kind is Kind.LINE and _is_reported_back(table, it.sections[-1]) for it in routes):
        return _warning(layout, section, cause, f"{mend}; otherwise the locks stay until the train is reported back")
    return _warning(layout, section, cause, f"{mend}; otherwise give 'confirm arrival' after each train")


def _is_reported_back(table: Table, section: str) -> bool:
    ends = (table.layout.ends[name] for name in table.ends_of.get((Kind.SECTION, section), ()))
    return any(end.remote and section in track.sections for end in ends for track in end.tracks)


def _line_ends(table: Table, most: int) -> Iterator[Problem]:
    """Rule 41: a train that has run off the layout is never known to be a train's length beyond."""
    last = dict.fromkeys(it.sections[-1] for it in table.routes.values() if it.end_kind is Kind.LINE)
    if stay := [it for it in last if hides_wagons(table.layout, it) and not _is_reported_back(table, it)]:
        cause = f"a train that leaves the layout stays on record in {_named(stay, most)}, and bars the way for the next"
        hint = "after each, 'confirm clear' what it still holds; a detector there that sees all spares you that"
        yield _warning(table.layout, stay[0], cause, hint)
