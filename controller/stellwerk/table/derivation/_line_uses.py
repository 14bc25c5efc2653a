"""Which routes lead onto a line to a neighbour, or along it."""

from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise

from stellwerk.layout import Kind, Layout
from stellwerk.table import LineUse, Route, Use


def line_uses(layout: Layout, routes: Iterable[Route]) -> Iterator[tuple[str, LineUse]]:
    gates: dict[tuple[str | None, str | None], LineUse] = {}
    posts: dict[str, LineUse] = {}
    for end in layout.ends.values():
        for index, track in enumerate(end.tracks if end.is_here else ()):
            gates[track.inner, track.sections[0]] = use = LineUse(end.name, index, Use.EXIT, 0)
            posts |= {it: use._replace(use=Use.POST, posts=number) for number, it in enumerate(track.posts, 1)}
            posts |= dict.fromkeys(track.their_posts, use._replace(use=Use.THEIR_POST))
    inners = {inner: use for (inner, _), use in gates.items()}
    for route in routes if gates else ():
        found = next(filter(None, map(gates.get, pairwise((route.approach, *route.sections)))), None)
        if route.shunts:
            found = found or (inners.get(route.sections[-1]) if route.beyond else None)
            found = found and found._replace(use=Use.SHUNT)
        else:
            found = posts.get(route.start, found)
        if found:
            yield route.name, found


def watched_by_ends(layout: Layout, routes: Collection[Route]) -> Iterator[tuple[tuple[Kind, str], str]]:
    """The line with its points and its entry signal, and the ways from the exit signals to it."""
    lines = {name for end in layout.ends.values() for track in end.tracks for name in track.sections}
    for end in layout.ends.values():
        for track in end.tracks:
            yield from (((Kind.SECTION, it), end.name) for it in (*track.sections, track.inner) if it)
            yield from [((Kind.SIGNAL, track.entry), end.name)] if track.entry else []
    on_lines = [it for it in layout.movables.values() if not lines.isdisjoint(it.sections)]
    for end in layout.ends.values():
        sections = {name for track in end.tracks for name in track.sections}
        yield from (((it.kind, it.name), end.name) for it in on_lines if not sections.isdisjoint(it.sections))
    exits = {name: use.end for name, use in line_uses(layout, routes) if use.use is Use.EXIT}
    for route in (it for it in routes if it.name in exits):
        yield from (((Kind.SECTION, it), exits[route.name]) for it in route.sections if it not in lines)
