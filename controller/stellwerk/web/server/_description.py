"""What a page needs to know of the layout, apart from its drawing."""

from stellwerk.layout import Kind, SiteKind
from stellwerk.table import OFF_LAYOUT, Flank, Route, Table


def describe(table: Table) -> dict[str, object]:
    layout = table.layout
    return {
        "name": layout.name,
        "tracks": bool(layout.tracks),
        "places": [{"name": place.name, "kind": place.kind} for place in layout.branch.places],
        "routes": [
            {
                "name": route.name,
                "kind": route.kind,
                "start": route.start,
                "end": route.end,
                "target": route.target,
                "up_to": route.up_to,
                "needs_order": route.beyond,
                "sections": route.sections,
                "to_line": route.end_kind is Kind.LINE and not route.shunts,
                "past_points": route.past_points,
                "last_point": _last_point(route),
                "unused_legs": [str(flank.leg) for flank in _flanks(route)],
            }
            for route in table.routes.values()
        ],
        "tied_limits": [
            {"name": name, "place": layout.branch.name(place), "stretch": layout.branch.name(stretch)}
            for name, (place, stretch) in table.ties.limits.items()
        ],
        "unseen_wagons": table.has_unseen_wagons,
        "borders": {
            name: sorted({it.into for it in table.borders.get(name, ())} - {OFF_LAYOUT}) for name in layout.sections
        },
        "signals": {name: {"kind": signal.kind} for name, signal in layout.signals.items()},
        "points": {
            name: {
                "kind": it.kind,
                "spring": it.spring,
                "section": it.sections[0] if it.sections else None,
                "sections": it.sections,
                "motor": layout.motors[name],
            }
            for name, it in layout.movables.items()
        },
        "sites": {
            name: {
                "kind": site.kind,
                "station": site.station,
                "points": site.points,
                "signals": site.signals or tuple(filter(None, [site.entry_signal])),
                "exit_route": site.exit_route.text if site.exit_route else None,
                "own_key": bool(site.after) or site.kind is SiteKind.RELEASE,
                "magnet": site.magnet is not None,
                "lamps": [
                    lamp_name
                    for lamp_name, lamp in layout.lamps.items()
                    if site.exit_route
                    and "." not in lamp_name
                    and lamp.element in (site.exit_route.text, site.entry_signal)
                ],
            }
            for name, site in layout.sites.items()
            if site.kind is not SiteKind.DESK
        },
    }


def _last_point(route: Route) -> str:
    """What a train's tail must have passed when it has arrived. A crossing goes by its section's name."""
    if not route.past_points:
        return route.start
    stage = route.stages[route.past_points - 1]
    return stage.lies[-1].name if stage.lies else stage.section


def _flanks(route: Route) -> list[Flank]:
    return [*(flank for stage in route.stages for flank in stage.flanks), *route.overlap.flanks]
