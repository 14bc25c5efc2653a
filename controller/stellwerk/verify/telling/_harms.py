"""What each kind of accident is called."""

from stellwerk.text import Message
from stellwerk.verify.judge import Harm

GERMAN = {
    Harm.COLLISION: "Zusammenstoß",
    Harm.FLANK_COLLISION: "Flankenfahrt",
    Harm.MOVED_UNDER: "Weiche unter einem Zug umgestellt",
    Harm.MOVED_AHEAD: "Weiche vor einem Zug umgestellt",
    Harm.RUN_THROUGH: "Weiche aufgefahren",
    Harm.DAMAGED_POINT: "Fahrt über eine beschädigte Weiche",
    Harm.NOT_HELD_BACK: "Halt oder Sperre nicht beachtet",
    Harm.WRONG_KENNLICHT: "Kennlicht trotz falsch liegender Weiche",
    Harm.TWO_ON_THE_LINE: "Zwei Fahrten in einem Streckenabschnitt",
    Harm.OPEN_SIDING: "Zugfahrt auf einen offenen Anschluss zu",
    Harm.LINE_NEVER_FREE: "Strecke, die nicht wieder frei wird",
    Harm.NEVER_CLEARS: "Fahrstraße, deren Signal nie auf Fahrt geht",
    Harm.NEVER_FREED: "Fahrstraße, die sich nie auflöst",
}


def name_of(harm: Harm) -> Message:
    english = harm[0].upper() + harm[1:]
    return Message.verbatim(english, GERMAN.get(harm, english))
