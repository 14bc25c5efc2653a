"""Which trains run, and where they meet (FV §§ 35, 36, 67 and 71). None of this is what keeps them apart."""

from stellwerk.books import unclear
from stellwerk.line_block import _words as say
from stellwerk.line_block._draft import EndDraft, train_number
from stellwerk.line_block._wording import Said

# Each message's wording; which station it must name; and what must have come from the neighbour first.
MESSAGES = {
    "special": ("Sonderzug {train} verkehrt", "", ""),
    "cancelled": ("Zug {train} fällt aus", "", ""),
    "ask_crossing": ("Kann Zug {train} mit Zug {other} in {place} kreuzen?", "neighbour", ""),
    "agree_crossing": ("Ja, mit Kreuzung von Zug {train} mit Zug {other} einverstanden", "", "ask_crossing"),
    "refuse_crossing": ("Nein, Kreuzung in {place} nicht möglich", "station", ""),
    "move_crossing": (
        "Kreuzung von Zug {train} mit Zug {other} ist nach {place} verlegt",
        "neighbour",
        "agree_crossing",
    ),
    "ask_ahead": ("Kann Zug {train} dem Zug {other} bis {place} vorfahren?", "neighbour", ""),
    "agree_ahead": ("Ja, Zug {train} kann bis {place} vorfahren", "station", "ask_ahead"),
    "refuse_ahead": ("Nein, Zug {train} dort lassen", "", "ask_ahead"),
    "overtakes": ("Zug {other} überholt Zug {train} in {place}", "station", ""),
}


def tell(draft: EndDraft, said: Said) -> None:
    text, names, needs = MESSAGES[said.kind]
    for number in filter(None, (said.train, said.other)):
        train_number(number)
    place = draft.end.station if names == "station" else draft.end.neighbour
    if names and said.place.casefold() != place.casefold():
        unclear(say.WRONG_PLACE(word=said.place, names=place))
    if needs and not draft.has(needs, _subject(said)):
        cause = say.NOT_AGREED if needs.startswith("agree") else say.NOT_ASKED
        draft.refuse(cause(name=draft.end.neighbour), "35 (6)" if "crossing" in needs else "36 (4)")
    if needs:
        draft.mark(needs, _subject(said), present=False)
    note(draft, said, heard=False)
    draft.write(said.train, "Vermerk", text.format(train=said.train, other=said.other, place=place))


def _subject(said: Said) -> str:
    return _pair(said.train, said.other) if "crossing" in said.kind else said.train


def _pair(one: str, other: str) -> str:
    return " ".join(sorted((one, other), key=str.casefold))


def note(draft: EndDraft, said: Said, heard: bool) -> None:
    """What follows from a message, at the end that sends it or the one that hears it."""
    if heard and said.kind in ("ask_crossing", "agree_crossing", "ask_ahead"):
        draft.mark(said.kind, _subject(said))
    elif said.kind in ("special", "cancelled"):
        draft.mark("special", said.train, present=said.kind == "special")
        draft.mark("cancelled", said.train, present=said.kind == "cancelled")
    elif said.kind in ("move_crossing", "overtakes"):
        here = heard == (said.kind == "move_crossing")
        draft.mark("elsewhere", _pair(said.train, said.other), present=not here)
        for train, other in [(said.train, said.other), (said.other, said.train)][: 1 + (said.kind == "move_crossing")]:
            draft.mark("meets", f"{train} {other}", present=here)
    elif said.kind == "agree_ahead":
        draft.mark("runs ahead", said.train)
        for mark, _ in draft.state.register.marks:
            if mark.kind == "meets" and mark.train.split()[0] == said.train.casefold():
                draft.mark("meets", mark.train, present=False)


def check_may_be_offered(draft: EndDraft, train: str, unless: str) -> None:
    """`unless` is the train that a conditional offer waits for."""
    if draft.has("cancelled", train):
        draft.refuse(say.CANCELLED(train=train))
    planned = next((it for it in draft.plan.trains if it.casefold() == train.casefold()), None)
    if draft.place is not None and draft.plan.trains and not planned and not draft.has("special", train):
        draft.refuse(say.UNPLANNED(train=train), "67 (7)")
    call = draft.plan.call(planned, draft.place) if planned and draft.place is not None else None
    others = (
        [*call.crosses * (not draft.end.double), *call.overtaken_by * (not draft.has("runs ahead", train))]
        if call
        else []
    )
    meetings = (mark.train.split() for mark, _ in draft.state.register.marks if mark.kind == "meets")
    for other in others + [other for one, other in meetings if one == train.casefold()]:
        settled = (
            draft.has("passed", other) or draft.has("cancelled", other) or draft.has("elsewhere", _pair(train, other))
        )
        if not settled and other.casefold() != unless.casefold():
            draft.refuse(say.MUST_WAIT(train=train, other=other), "35 (12)" if call and other in call.crosses else "")
