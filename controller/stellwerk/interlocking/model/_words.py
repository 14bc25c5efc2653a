"""Everything that the kernel says, in English and German."""

from stellwerk.interlocking.model._state import Phase
from stellwerk.layout import Position, SiteKind
from stellwerk.table import Role
from stellwerk.text import Message as M

POSITION = {
    Position.LEFT: M("left", "links"),
    Position.RIGHT: M("right", "rechts"),
    Position.ON: M("on", "aufgelegt"),
    Position.OFF: M("off", "abgelegt"),
}
PART = {
    Role.PATH: M("the path", "Fahrweg"),
    Role.OVERLAP: M("the overlap", "Durchrutschweg"),
    Role.FLANK: M("the flank space", "Flankenschutzraum"),
}

# What was refused
CANNOT_MOVE = M("{name} cannot move: {cause}", "{name} kann nicht umgestellt werden: {cause}")
CANNOT_SET = M("Route {name} cannot be set: {cause}", "Fahrstraße {name} kann nicht eingestellt werden: {cause}")
CANNOT_CLEAR = M("{name} cannot clear: {cause}", "{name} kann nicht auf Fahrt gestellt werden: {cause}")
CANNOT_CANCEL = M("{name} cannot be cancelled: {cause}", "{name} kann nicht zurückgenommen werden: {cause}")
CANNOT_RELEASE = M("{name} cannot be released: {cause}", "{name} kann nicht aufgelöst werden: {cause}")
CANNOT_ZS1 = M("{name} cannot show Zs 1: {cause}", "{name} kann kein Zs 1 zeigen: {cause}")
CANNOT_CONFIRM = M("{name} cannot be confirmed: {cause}", "{name} kann nicht bestätigt werden: {cause}")

# Why a point cannot move
LOCKED_BY = M("locked by route {route}", "verschlossen durch Fahrstraße {route}")
LOCKED_BY_OVERLAP = M(
    "locked in the overlap of route {route}; for a train running through, set the exit first",
    "im Durchrutschweg der Fahrstraße {route} verschlossen; für eine Durchfahrt zuerst die Ausfahrt stellen",
)
WANTED_BOTH_WAYS = M(
    "it protects route {route} the other way, and no protector stands behind it",
    "Zwieschutzweiche, von Fahrstraße {route} in der anderen Lage beansprucht, und kein Schutz dahinter",
)
NO_DRIVE = M("it has no drive", "kein Antrieb angeschlossen")
TRAILED = M(
    "{name} was trailed; inspect it, then 'reset {kind} {name}'",
    "{name} wurde aufgefahren; prüfen, dann 'reset {kind} {name}'",
)
NOT_TRAILED = M("{name} needs no reset: it was not trailed", "{name} ist nicht aufgefahren")

# What is in a route's way
BARRED = M("{name} is blocked", "{name} ist gesperrt")
OCCUPIED = M("section {name} is occupied", "Abschnitt {name} ist besetzt")
UNKNOWN = M(
    "section {name} counts as occupied, as its detector's state is not known",
    "Abschnitt {name} gilt als besetzt, weil seine Meldung fehlt",
)
UNCONFIRMED = M(
    "section {name} has no detector; look, then 'confirm clear {name}'",
    "Abschnitt {name} hat keinen Melder; hinsehen, dann 'confirm clear {name}'",
)
MAY_HOLD = M(
    "section {name} may hold vehicles that its detector does not see; look, then 'confirm clear {name}'",
    "in Abschnitt {name} können Fahrzeuge stehen, die der Melder nicht sieht; hinsehen, dann 'confirm clear {name}'",
)
OR_FORCE = M(
    "{cause}; if nothing stands there, 'force {kind} {name} {position}' throws it (counted)",
    "{cause}; steht dort nichts, stellt 'force {kind} {name} {position}' um (gezählt)",
)
IN_PART = M("in {part}, {cause}", "{cause} ({part})")
HELD = M("section {name} is in {part} of route {route}", "Abschnitt {name} liegt im {part} der Fahrstraße {route}")
HELD_AT_STOP = M("{name} is held at stop to protect route {route}", "{name} gibt der Fahrstraße {route} Flankenschutz")
SIGNAL_IN_USE = M("{name} is the start of route {route}", "{name} ist Start der Fahrstraße {route}")
EXCLUDED = M("the layout excludes it together with route {route}", "die Anlage schließt sie mit {route} aus")
NOT_IN_POSITION = M("{name} is not detected {position}", "{name} hat keine Endlage {position}")
NO_POSITION = M("{name} is in no end position", "{name} hat keine Endlage")
NO_SUCH_ROUTE = M(
    "no train route leads there; from {start} there are routes to: {ends}",
    "dorthin führt keine Zugstraße; Ziele ab {start}: {ends}",
)
LEADS_NOWHERE = M("as the points lie, they lead to no route", "die Weichenlage ergibt keine Fahrstraße")
NO_ROUTE_SET = M("no route is set from it", "von dort ist keine Fahrstraße eingestellt")
VEHICLE_INSIDE = M(
    "a vehicle has entered {name}; use 'release {start}'", "ein Fahrzeug ist in {name} eingefahren; 'release {start}'"
)
HAS_CLEARED = M(
    "its signal has cleared, so a train may be coming; use 'release {start}'",
    "das Signal stand auf Fahrt, ein Zug kann kommen; Hilfsauflösung mit 'release {start}'",
)
INCOMPLETE = M(
    "Zs 1 set route {route} without all its protection; release it and set it anew",
    "Fahrstraße {route} wurde mit Zs 1 ohne vollen Schutz gestellt; auflösen und neu einstellen",
)
PARTLY_RELEASED = M("route {route} is partly released", "Fahrstraße {route} ist teilweise aufgelöst")
HAS_DETECTOR = M("it has a detector that sees every vehicle", "sein Melder sieht jedes Fahrzeug")
NOT_ARRIVED = M("no train has reached {name}", "kein Zug hat {name} erreicht")
NOT_ENTERED = M("no train has entered it", "kein Zug ist eingefahren")
NOT_BEYOND = M(
    "no train is known to be in {names}; if it stands there unseen, 'confirm occupied {name}' first",
    "in {names} ist kein Zug bekannt; steht er ungesehen dort, zuerst 'confirm occupied {name}'",
)
NOT_WITHDRAWN = M("no move has gone back out of it", "keine Rangierfahrt hat sie rückwärts verlassen")
IN_PHASE = {
    Phase.IDLE: M("route {route} is not set", "Fahrstraße {route} ist nicht eingestellt"),
    Phase.SETTING: M("route {route} is being set", "Fahrstraße {route} läuft gerade ein"),
    Phase.LOCKED: M(
        "route {route} is locked, its signal at stop", "Fahrstraße {route} ist verschlossen, Signal auf Halt"
    ),
    Phase.CLEARED: M("route {route} is set, its signal at proceed", "Fahrstraße {route} steht, Signal auf Fahrt"),
    Phase.STOPPED: M("route {route} is still locked", "Fahrstraße {route} ist noch festgelegt"),
    Phase.ZS1: M("route {route} is showing Zs 1", "Fahrstraße {route} zeigt Zs 1"),
    Phase.OCCUPIED: M("a train has entered route {route}", "ein Zug ist in Fahrstraße {route} eingefahren"),
    Phase.ARRIVED: M(
        "the train has arrived, and route {route} frees itself shortly",
        "der Zug ist angekommen, Fahrstraße {route} löst gleich auf",
    ),
    Phase.RELEASING: M("route {route} is being released", "die Hilfsauflösung der Fahrstraße {route} läuft"),
}

# Shunting
NO_SUCH_SHUNT = M(
    "no shunting route leads there; from {start} there are routes to: {ends}",
    "dorthin führt keine Rangierstraße; Ziele ab {start}: {ends}",
)
PAST_LIMIT = M(
    "it passes the shunting limit at {name}; that takes a written order: 'permit shunting {name}'",
    "sie führt über die Rangiergrenze {name}; nur mit Befehl: 'permit shunting {name}'",
)
NO_SHUNTING = M(
    "shunting in {name} is prohibited while route {route} is set",
    "Rangierverbot in {name} während der Fahrstraße {route}",
)
BEING_SHUNTED = M(
    "shunting in {name} must stop first (route {route})",
    "das Rangieren in {name} muss erst eingestellt sein (Rangierstraße {route})",
)
IS_SHUNTING = M("the shunting route {route} is set", "die Rangierstraße {route} ist eingestellt")
ORDER_GIVEN = M(
    "Order no. {count}: one shunting move may pass {name}",
    "Befehl Nr. {count}: eine Rangierfahrt darf über {name} hinaus",
)
REMINDED = M("{name} carries reminder {number}, '{text}'", "an {name} hängt Merkhinweis {number}, '{text}'")
REMINDER_ADDED = M("Reminder {number} at {name}: {text}", "Merkhinweis {number} an {name}: {text}")
REMINDER_REMOVED = M("Reminder {number} is removed", "Merkhinweis {number} ist entfernt")
NO_SUCH_REMINDER = M("There is no reminder {number}", "Es gibt keinen Merkhinweis {number}")
TOO_MANY_REMINDERS = M("{name} has {most} reminders, which is the limit", "An {name} hängen schon {most} Merkhinweise")

# Keys and buttons
CANNOT_WORK = M("{name}: {cause}", "{name}: {cause}")
IN_CUSTODY = {
    SiteKind.PANEL: M("it is worked from the panel {site} only", "nur von der Weichenbedientafel {site} aus"),
    SiteKind.AREA: M("{site} is handed over to local working", "{site} ist zur Nahbedienung abgegeben"),
    SiteKind.LOCK: M("it is worked by hand, behind the lock {site}", "handbedient, mit Schloss {site}"),
}
OPEN = {
    SiteKind.PANEL: M(
        "the key is not known to be out of {site}", "der Schlüssel ist nicht sicher aus {site} abgezogen"
    ),
    SiteKind.AREA: IN_CUSTODY[SiteKind.AREA],
    SiteKind.LOCK: M("the lock {site} is open", "das Schloss {site} ist offen"),
    SiteKind.RELEASE: M("the key of {site} is released", "der Schlüssel der Schlüsselsperre {site} ist freigegeben"),
}
SPRING = M("it is a spring point", "Rückfallweiche")
NOT_AT_STOP = M("{name} does not report that it shows stop", "{name} meldet keine Haltstellung")
NO_KEY_IN = M("no key is in {site}", "in {site} steckt kein Schlüssel")
KEY_IS_IN = M("a key is in {site}", "in {site} steckt ein Schlüssel")
NOT_HANDED_OVER = M("{site} is not handed over", "{site} ist nicht abgegeben")
NOT_RELEASED = M("the signaller has not released the key of {site}", "der Schlüssel von {site} ist nicht freigegeben")
NOT_ITS_POINT = M("it is not worked from {site}", "gehört nicht zu {site}")
NOT_BY_HAND = M("it is worked from the signal box", "wird vom Stellwerk gestellt")
MOVE_IT_YOURSELF = M("it has no drive; move it by hand", "kein Antrieb; von Hand umstellen")
REAL_KEY = M("a real key switch is wired; turn that", "ein echter Schlüsselschalter ist angeschlossen")
NEEDED_BY = M("route {route} needs {name}", "Fahrstraße {route} beansprucht {name}")
NOT_NORMAL = M("{name} is not in its normal position", "{name} ist nicht in Grundstellung")
KEY_TRAPPED = M("its key is still held in {site}", "sein Schlüssel ist noch in {site} verschlossen")
KEY_ELSEWHERE = M("the key is in {site}", "der Schlüssel steckt in {site}")
OWN_KEY = M("it opens with the key from {site} only", "nur mit dem Schlüssel aus {site}")
NO_KEY_FREE = M(
    "no key is issued and free; 'key issue' hands one out",
    "kein Schlüssel ist ausgegeben und frei; Ausgabe mit 'key issue'",
)
WHICH_KEY = M("say which key: {keys}", "welcher Schlüssel? {keys}")
NOT_ISSUED = M("key {key} is not issued", "Schlüssel {key} ist nicht ausgegeben")
ISSUED_TO = M("Key {key} is issued to {holder}", "Schlüssel {key} ist an {holder} ausgegeben")
RETURNED = M("Key {key} is back on the board", "Schlüssel {key} hängt wieder am Brett")
IS_LOST = M("key {key} is lost", "Schlüssel {key} ist verloren")
NOT_LOST = M("key {key} is not lost", "Schlüssel {key} ist nicht verloren")
LOST = M(
    "Key {key} is lost. Trains need orders: 40 km/h over points on the open line, "
    "on sight in stations (Ril 436.0005 5 (2))",
    "Schlüssel {key} ist verloren. Züge brauchen Befehl: 40 km/h über Weichen der freien Strecke, "
    "im Bahnhof auf Sicht (Ril 436.0005 5 (2))",
)
FOUND = M("Key {key} is found", "Schlüssel {key} ist gefunden")
KEY_TURNED = {
    True: M("{site}: key in", "{site}: Schlüssel steckt"),
    False: M("{site}: key out", "{site}: Schlüssel abgezogen"),
}
LET_GO = {
    True: M("{site} is released to the crew", "{site} ist freigegeben"),
    False: M("{site} is back with the signal box", "{site} ist zurückgenommen"),
}
MUST_STOP = M(
    "a train must stop at {name}, and route {route} is set",
    "ein Zug muss an {name} halten, und Fahrstraße {route} ist eingestellt",
)
NOT_THE_CREWS = M("only the signaller can clear {name} now", "{name} kann jetzt nur der Fahrdienstleiter stellen")
ONE_BUTTON = M("press one button at a time", "nur eine Taste zugleich")
TWO_BUTTONS = M(
    "{buttons}: exactly two buttons must be pressed together", "{buttons}: genau zwei Tasten zugleich drücken"
)
NO_MEANING = M("{buttons} together mean nothing", "{buttons} zusammen ergeben keine Bedienung")

# Notices
ROUTE_FREED = M("Route {route} is free", "Fahrstraße {route} ist aufgelöst")
HELD_BACK = M("{name} is held at stop, the locks stay: {cause}", "{name} bleibt auf Halt, Verschluss bleibt: {cause}")
GIVEN_UP = M("Route {route} is given up: {cause}", "Fahrstraße {route} ist abgebrochen: {cause}")
NOT_ARRIVING = M("{name} did not reach its position ({position})", "{name} hat die Endlage {position} nicht erreicht")
WITHDRAWN = M("{name} is not thrown after all: {cause}", "{name} wird doch nicht umgestellt: {cause}")
DETECTION_LOST = M("{name} has lost its end position", "{name} hat die Endlage verloren")
RELEASE_STARTED = M(
    "Release no. {count}: route {route} is freed in {seconds:g} s",
    "Hilfsauflösung Nr. {count}: Fahrstraße {route} löst in {seconds:g} s auf",
)
RELEASE_DROPPED = M(
    "The release of route {route} is dropped, as a train is moving in it; the locks stay",
    "Die Hilfsauflösung der Fahrstraße {route} ist abgebrochen, weil ein Zug fährt; Verschluss bleibt",
)
ZS1_GIVEN = M("Zs 1 no. {count} at {name}, for route {route}", "Zs 1 Nr. {count} an {name}, für Fahrstraße {route}")
ZS1_WITHOUT = M(
    "Zs 1 at {name} goes without {point}, which is not detected {position}; see that nothing moves there",
    "Zs 1 an {name} ohne Schutz durch {point} (keine Endlage {position}); dort darf sich nichts bewegen",
)
OVERLAP_WITHOUT = M(
    "the overlap of route {route} goes without the flank protection of {name}",
    "Durchrutschweg der Fahrstraße {route} ohne Flankenschutz durch {name}",
)
RESET_DONE = M(
    "Reset no. {count}: {name} may be used again", "Auffahrlöschung Nr. {count}: {name} ist wieder befahrbar"
)
EMERGENCY = M(
    "Emergency stop: all signals are at stop, the locks stay", "Nothalt: alle Signale auf Halt, Verschlüsse bleiben"
)
BUS_READY = M("Bus {bus} is ready", "Bus {bus} ist bereit")
DISK_READY = M("The journal is being written again", "Das Journal wird wieder geschrieben")
LIFTED = M("The emergency stop is lifted; the signals stay at stop", "Nothalt aufgehoben; die Signale bleiben auf Halt")
NO_EMERGENCY = M("there is no emergency stop to lift", "es besteht kein Nothalt")
PASSED_AT_STOP = M(
    "A vehicle has passed {signals} at stop, into {section}",
    "Ein Fahrzeug ist an {signals} bei Halt vorbeigefahren, nach {section}",
)
INTRUDER = M(
    "Something that is not its train has come into {section}, in route {route}. Stop the train, and look",
    "In {section} der Fahrstraße {route} ist etwas anderes als ihr Zug geraten. Zug anhalten und nachsehen",
)
HAS_IT_ARRIVED = M(
    "Route {route} stays locked, as its detectors cannot tell whether the train is in. "
    "If it stands with its last vehicle past the points, 'confirm arrival {start} {target}'",
    "Fahrstraße {route} bleibt verschlossen, weil die Melder die Ankunft nicht erkennen. "
    "Steht der Zug mit dem letzten Fahrzeug hinter den Weichen, 'confirm arrival {start} {target}'",
)
FORCED = M(
    "Forced throw no. {count}: {name} goes {position}, whatever its section reads",
    "Hilfsumstellung Nr. {count}: {name} läuft ohne Freimeldung in die Lage {position}",
)
NO_MORE_TRIES = M(
    "{name} is not tried again: the bus has failed each time it was thrown. Look for a short circuit",
    "{name} wird nicht mehr versucht: der Bus fiel bei jedem Umstellen aus. Kurzschluss suchen",
)

# After a restart
STILL_LOCKED = M(
    "Route {route} is still locked, with its signal at stop",
    "Fahrstraße {route} ist noch verschlossen, Signal auf Halt",
)
LAYOUT_CHANGED = M("The layout file has changed: {what}", "Die Anlagendatei wurde geändert: {what}")
ROUTE_GONE = M(
    "route {route} was locked and is no longer the same; reminders bar what it held",
    "Fahrstraße {route} war verschlossen und ist nicht mehr dieselbe; Merkhinweise sperren, was sie hielt",
)
BAR_GONE = M("{name} was blocked and is gone", "{name} war gesperrt und fehlt jetzt")
TRAILED_GONE = M("{name} was trailed and is gone", "{name} war aufgefahren und fehlt jetzt")
REMINDER_GONE = M("{name} is gone; its reminder was: {text}", "{name} fehlt jetzt; der Merkhinweis war: {text}")
KEY_GONE = M("key {key} is gone; it was issued to: {holder}", "Schlüssel {key} fehlt jetzt; ausgegeben an: {holder}")
SITE_GONE = M("{site} was in use and is gone", "{site} war in Gebrauch und fehlt jetzt")
BRANCH_GONE = M(
    "the places differ, so a new Zugmeldebuch begins with the whole line closed; the old one had: {names}",
    "die Zuglaufstellen sind andere; ein neues Zugmeldebuch beginnt mit gesperrter Strecke. Im alten stand: {names}",
)
END_GONE = M("the line {name} is gone; it had {trips}", "die Strecke {name} fehlt; auf ihr war {trips}")
