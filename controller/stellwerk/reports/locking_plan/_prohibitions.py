"""The "Übersicht der während einer Zugfahrt geltenden Rangierverbote", in the columns of Ril 408.5841 67."""

from collections.abc import Iterator, Sequence

from stellwerk.reports.locking_plan._table_data import ProhibitionData, RouteData
from stellwerk.text import Language
from stellwerk.text import Message as M

_NAME = "Übersicht der während einer Zugfahrt geltenden Rangierverbote"
TITLE = M(f"Shunting prohibitions ({_NAME})", _NAME)
NONE = M("None.", "Keine.")
_COLUMNS = (
    M("Route", "Fahrweg"),
    M("To", "nach"),
    M("No shunting in", "Rangieren verboten in"),
    M("Ordered by", "spricht aus"),
    M("Remarks (Ril 408.5841 63)", "Bemerkungen (Ril 408.5841 63)"),
)
_SIGNALLER = M("signaller", "Fdl")
_REMARK = {
    "path": M("row {row}, at {leg}", "Zeile {row}, an {leg}"),
    "overlap": M("row {row}, at {leg} in the overlap", "Zeile {row}, an {leg} im Durchrutschweg"),
}
_UNLESS = M("{remark}, unless {point} is locked {side}", "{remark}, wenn {point} nicht {side} verschlossen ist")
_SIDES = {"left": M("left", "in Linksstellung"), "right": M("right", "in Rechtsstellung")}


def prohibition_rows(routes: Sequence[RouteData], language: Language) -> list[Sequence[str]]:
    """The first row is the heading."""
    by = _SIGNALLER.render(language)
    rows = [
        (route["name"], route["end"], ", ".join(it["sections"]), by, _remark(it).render(language))
        for route in routes
        for it in route["shunting"]
        if it["prohibited"] and it["sections"]
    ]
    return [[column.render(language) for column in _COLUMNS], *rows]


def shunting_prohibitions(routes: Sequence[RouteData], language: Language) -> Iterator[str]:
    yield from (TITLE.render(language), "")
    head, *rows = prohibition_rows(routes, language)
    if not rows:
        yield NONE.render(language)
        return
    widths = [max(map(len, column)) for column in zip(head, *rows, strict=True)]
    for cells in (head, ["-" * width for width in widths], *rows):
        yield " | ".join(cell.ljust(width) for cell, width in zip(cells, widths, strict=True)).rstrip()


def _remark(verdict: ProhibitionData) -> M:
    remark = _REMARK[verdict["into"]](row=verdict["row"], leg=verdict["leg"])
    if not verdict["unless"]:
        return remark
    point, side = verdict["unless"].split()
    return _UNLESS(remark=remark, point=point, side=_SIDES[side])
