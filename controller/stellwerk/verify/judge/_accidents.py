"""The kinds of accident, and the words for each."""

from enum import StrEnum
from typing import NamedTuple

from stellwerk.layout import Position
from stellwerk.text import Message


class Harm(StrEnum):
    COLLISION = "collision"
    FLANK_COLLISION = "flank collision"
    MOVED_UNDER = "point moved under a train"
    MOVED_AHEAD = "point moved ahead of a train"
    RUN_THROUGH = "point run through"
    DAMAGED_POINT = "proceed over a damaged point"
    NOT_HELD_BACK = "stop or block not heeded"
    WRONG_KENNLICHT = "Kennlicht over a wrong point"
    TWO_ON_THE_LINE = "two movements in one stretch"
    OPEN_SIDING = "train let towards an open siding"
    LINE_NEVER_FREE = "line that does not come free"
    NEVER_CLEARS = "route that can never clear"
    NEVER_FREED = "route that is never freed"


class Accident(NamedTuple):
    kind: Harm
    element: str  # where: a section, a point, a point's leg such as `W1.left`, or a route
    text: Message  # one sentence, with no full stop


# In German each of these stands in the nominative, so every sentence has it as a subject.
TRAIN = Message("train {number}", "Zug {number}")
TRAIN_AT = Message("a train from signal {signal}", "ein Zug ab Signal {signal}")
SHUNTER_AT = Message("a shunting move from signal {signal}", "eine Rangierfahrt ab Signal {signal}")
SHUNTING_IN = Message("shunting in {area}", "eine Rangierfahrt in {area}")
SLIPPING = Message("{who}, should it slip past {signal},", "{who}, der an {signal} durchrutscht,")
LIES = {
    Position.LEFT: Message("lies to the left", "liegt links"),
    Position.RIGHT: Message("lies to the right", "liegt rechts"),
    Position.ON: Message("is on the rail", "liegt auf"),
    Position.OFF: Message("is off the rail", "ist abgelegt"),
    None: Message("is moving", "läuft um"),
}

BOTH_RUN_INTO = Message(
    "{one} and {other} may both run into {section}", "{one} und {other} können beide in {section} einfahren"
)
RUNS_INTO = Message("{one} runs into {section}, where {other} is", "{one} fährt in {section} ein, wo {other} steht")
SLIPS_INTO = Message(
    "if {one} slips past {signal}, it meets {other} in {section}",
    "rutscht {one} an {signal} durch, so ist {other} in {section} im Weg",
)
ROLLS_INTO_FLANK = Message(
    "nothing keeps {other} from the flank of {one}, at {leg}",
    "{other} kann bei {leg} in den Fahrweg geraten, den {one} befährt",
)
STANDS_BESIDE = Message(
    "{other} is in {section}, unguarded beside {one}",
    "{other} steht ohne Flankenschutz in {section}, neben dem Fahrweg, den {one} befährt",
)
LEFT_OPEN = Message(
    "nothing keeps vehicles in {section} from the flank of {one}, at {leg}, although {protector} could",
    "Fahrzeuge aus {section} können bei {leg} in den Fahrweg rollen, den {one} befährt; {protector} schützt nicht",
)
RUNAWAY_GETS_BY = Message(
    "a runaway would roll past the signal into the flank of {one}, at {leg}, although {protector} could stop it",
    "ein entlaufenes Fahrzeug kann am Signal vorbei bei {leg} in den Fahrweg rollen, den {one} befährt; "
    "{protector} schützt nicht",
)
NAMED_IN_VAIN = Message(
    "{protector} does not keep vehicles in {section} from the flank of {one}, at {leg}",
    "{protector} hält Fahrzeuge aus {section} bei {leg} nicht vom Fahrweg fern, den {one} befährt",
)
MOVES_UNDER = Message("{name} moves under {one}", "{name} läuft um, während {one} darauf steht")
MOVES_AHEAD = Message("{name} is moving, and {one} runs towards it", "{name} läuft um, und {one} fährt darauf zu")
LIES_AGAINST = Message("{name} {lies}, and {one} runs against it", "{name} {lies}, und {one} fährt dagegen")
IS_DAMAGED = Message(
    "{name} has been run through or gapes, and {one} runs over it",
    "{name} ist aufgefahren oder klafft, und {one} fährt darüber",
)
KENNLICHT_OVER = Message("{signal} shows Kennlicht while {name} {lies}", "{signal} zeigt Kennlicht, aber {name} {lies}")
