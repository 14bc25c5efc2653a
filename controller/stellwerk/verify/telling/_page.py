"""The report as one page that needs nothing else, with each finding marked on the track diagram."""

from collections.abc import Iterable, Iterator
from html import escape

from stellwerk.layout import Cell, Layout
from stellwerk.reports.diagram import Still, Strip, diagram, marked, style_sheet
from stellwerk.text import Language, Message
from stellwerk.verify.telling._report import Report, Told, case_name
from stellwerk.verify.telling._tableau import Tableau

_TITLE = Message("{name}: search for accidents", "{name}: Suche nach Unfällen")
_HEADING = Message("Search for accidents", "Suche nach Unfällen")
_TRAIN = Message("Train {number}", "Zug {number}")
_PLACE = Message("the place", "die Stelle")
_PART = Message("Only a part of the diagram is shown.", "Gezeigt ist ein Ausschnitt des Gleisplans.")
_LOOKS = {
    "occupied": Message("train", "Zug"),
    "inferred": Message("vehicles that no detector reports", "Fahrzeuge, die kein Melder meldet"),
    "path": Message("a train's way", "Fahrweg"),
    "overlap": Message("where it may slip to", "Durchrutschweg"),
}
_CASE = Message("The case, {name}, for 'stellwerk test'", "Der Fall, {name}, für 'stellwerk test'")
_STYLE = """
@page { size: A4; margin: 14mm; }
body { font: 16px/1.45 sans-serif; max-width: 72em; margin: 1.5em auto; padding: 0 1em; overflow-wrap: anywhere; }
h1 { font-size: 1.6em; margin-bottom: .2em; }
h2 { font-size: 1.25em; margin: 1.6em 0 .5em; }
h3 { font-size: 1em; margin: 1em 0 .2em; }
h2, h3, summary { break-after: avoid; }
p, li { max-width: 52em; }
.result { font-size: 1.15em; font-weight: bold; margin-top: 0; }
.advice { border-left: 5px solid #1565c8; padding: .1em 1em; margin: 1em 0; background: #eef4fc; break-inside: avoid; }
.advice h3 { margin-top: .6em; }
.advice p { margin: .2em 0 .7em; }
figure { margin: 0; break-inside: avoid; print-color-adjust: exact; }
figure > div { overflow-x: auto; margin-top: .4em; }
figure > div > svg { display: block; width: 100%; min-width: 40em; max-height: 32em; background: var(--desk); }
.diagram .number.shown text { font-size: 14px; transform: translateY(-1px); }
figcaption { font-size: .85em; margin-top: .4em; }
figcaption span { display: inline-block; margin-right: 1.5em; }
figcaption svg { width: 3em; height: 1.4em; vertical-align: middle; margin-right: .4em; background: var(--desk); }
details { margin: .5em 0; }
details details { margin-left: 1em; }
summary { cursor: pointer; }
pre { margin: .5em 0 1em 1em; font-size: .85em; white-space: pre-wrap; }
@media print {
  body { font-size: 10pt; margin: 0; padding: 0; }
  svg.diagram { --desk: #fff; }
  figure > div > svg { min-width: 0; border: .2mm solid #999; box-sizing: border-box; }
  summary { list-style: none; }
}
"""


def as_page(layout: Layout, report: Report, language: Language) -> str:
    return "\n".join(_Page(layout, report, language).lines()) + "\n"


class _Page:
    def __init__(self, layout: Layout, report: Report, language: Language) -> None:
        self._layout = layout
        self._report = report
        self._language: Language = language
        self._diagram = diagram(layout) if report.chapters else ""

    def lines(self) -> Iterator[str]:
        title = _TITLE(name=self._layout.name)
        yield f'<!doctype html>\n<html lang="{self._language}"><meta charset="utf-8">'
        yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
        yield from (self._tag("title", title), f"<style>{style_sheet()}{_STYLE}</style>", self._tag("h1", _HEADING))
        yield f'<p class="result">{self._text(self._report.result)}</p>'
        for (first, *others), heading, advice, more in self._report.chapters:
            yield from (self._tag("h2", first.title), *self._scene(first))
            yield f'<div class="advice">{self._tag("h3", heading)}{self._tag("p", advice)}</div>'
            yield self._case(first)
            yield from [self._tag("h3", more)] * bool(others)
            for it in others:
                yield from ("<details>", self._tag("summary", it.title), *self._scene(it), self._case(it), "</details>")
        for heading, points in self._report.lists.items():
            yield from (self._tag("h2", heading), "<ul>", *(self._tag("li", it) for it in points), "</ul>")
        yield "</html>"

    def _text(self, words: Message) -> str:
        return escape(words.render(self._language))

    def _tag(self, tag: str, words: Message) -> str:
        return f"<{tag}>{self._text(words)}</{tag}>"

    def _scene(self, told: Told) -> Iterator[str]:
        still = _still(told.finding.tableau, self._language)
        pictures, is_part = marked(self._diagram, still)
        yield f"<figure>{''.join(f'<div>{it}</div>' for it in pictures)}<figcaption>"
        if still.ringed:
            yield self._key('<circle class="ring" cx="30" cy="14" r="10"/>', _PLACE)
        for look in (it for it in _LOOKS if f'data-look="{it}"' in pictures[0]):
            line = 'd="M4 14H56"'
            yield self._key(f'<path class="rail" {line}/><path class="light" data-look="{look}" {line}/>', _LOOKS[look])
        yield from [self._tag("span", _PART)] * is_part
        yield from ("</figcaption></figure>", self._tag("p", told.story))

    def _key(self, shape: str, meaning: Message) -> str:
        return f'<span><svg class="diagram" viewBox="0 0 60 28">{shape}</svg>{self._text(meaning)}</span>'

    def _case(self, told: Told) -> str:
        lines = escape("\n".join(told.finding.case_in(self._language)))
        return f"<details>{self._tag('summary', _CASE(name=case_name(told.finding)))}<pre>{lines}</pre></details>"


def _still(tableau: Tableau, language: Language) -> Still:
    bodies = [cell for body in tableau.bodies.values() for cell in body]
    strips = [
        _strip("overlap", tableau.slips),
        _strip("path", tableau.ways),
        _strip("inferred", (it for it in bodies if it.section in tableau.unseen)),
        _strip("occupied", (it for it in bodies if it.section not in tableau.unseen)),
    ]
    tags = {body[0].section: _TRAIN(number=number).render(language) for number, body in tableau.bodies.items()}
    return Still(strips, tableau.states, tags, tableau.place)


def _strip(look: str, cells: Iterable[Cell]) -> Strip:
    found = list(cells)
    legs = (str(spot.origin) for it in found for spot in (it.ahead, it.behind) if spot.origin.name == it.place)
    return Strip(look, frozenset(it.section for it in found), frozenset(legs))
