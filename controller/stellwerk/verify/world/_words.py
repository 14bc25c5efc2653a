"""What really happens, for a finding's story and the comments of its case. The box does not hear of it."""

from stellwerk.text import Message

STANDS_BEFORE = Message("Train {number} stands in front of {signal}.", "Zug {number} steht vor {signal}.")
PUSHES_BEFORE = Message(
    "Train {number} stands in front of {signal}, wagons first.", "Zug {number} steht vor {signal}, Wagen voraus."
)
COMES_UP = Message("Train {number} is coming up to {signal}.", "Zug {number} nähert sich {signal}.")
STANDS_IN = Message("Train {number} stands in {section}.", "Zug {number} steht in {section}.")
ENTERS_UNSEEN = Message(
    "Train {number} runs into {section}, and no detector sees that.",
    "Zug {number} fährt in {section} ein, ohne dass ein Melder es sieht.",
)
WAGONS_UNSEEN = Message(
    "The wagons of train {number} are still in {section}, unseen.",
    "Die Wagen von Zug {number} stehen noch in {section}, ungemeldet.",
)
TAIL_LEAVES = Message("Train {number} has left {section}.", "Zug {number} hat {section} geräumt.")
TOO_FAST = Message(
    "{signal} drops, and train {number} is too close to stop.",
    "{signal} fällt auf Halt, und Zug {number} kann nicht mehr halten.",
)
STOPS = Message("Train {number} stops in {section}.", "Zug {number} bleibt in {section} stehen.")
TURNS_ROUND = Message("Train {number} reverses.", "Zug {number} wechselt die Fahrtrichtung.")
OVERRUNS = Message("Train {number} slips past {signal}.", "Zug {number} rutscht an {signal} durch.")
RUNS_AWAY = Message("A runaway rolls into {section}.", "Ein entlaufenes Fahrzeug rollt in {section}.")
LOSES_CONTACT = Message("A loco has no contact in {section}.", "Eine Lok hat in {section} keinen Kontakt.")
FLICKERS = Message("The detector of {section} drops out briefly.", "Der Melder von {section} setzt kurz aus.")
FALSE_REPORT = Message(
    "The detector of {section} reports what is no loco.", "Der Melder von {section} meldet etwas, das keine Lok ist."
)
BUS_FAILS = Message("A bus stops answering.", "Ein Bus antwortet nicht mehr.")
SHOWS_PROCEED = Message("{signal} shows proceed untold.", "{signal} zeigt von selbst Fahrt.")
THROW_WAITS = Message("The command for {name} waits for its bus.", "Der Stellbefehl für {name} wartet auf seinen Bus.")
