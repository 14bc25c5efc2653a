"""Why a train message or an exit is refused."""

from stellwerk.text import Message as M

NOT_ACCEPTED = M("{name} has not accepted {train}", "{name} hat {train} nicht angenommen")
NONE_ACCEPTED = M(
    "{name} has accepted no train; offer one with 'tell {end} Wird Zug 7 angenommen?'",
    "{name} hat keinen Zug angenommen; anbieten mit 'tell {end} Wird Zug 7 angenommen?'",
)
NO_CONSENT = M(
    "{name} has not consented; ask with 'tell {end} Darf über die Grenze hinaus rangiert werden?'",
    "{name} hat nicht zugestimmt; anfragen mit 'tell {end} Darf über die Grenze hinaus rangiert werden?'",
)
USED = M(
    "{train} has used its acceptance; if it has not left, release its route, then 'line {end} clear'",
    "{train} hat seine Annahme verbraucht; steht er noch, Fahrstraße auflösen, dann 'line {end} clear'",
)
TOWARDS = M("{train} may be running the other way", "{train} kann entgegenkommen")
OTHER_TRAIN = M(
    "train {other} stands in {section}, but {train} is accepted",
    "in {section} steht Zug {other}, angenommen ist {train}",
)
NO_TRAIN_FOR_POST = M("no train is on its way to {signal}", "auf {signal} fährt kein Zug zu")
OURS_FIRST = M("our own {train} is accepted, or on the line", "der eigene {train} ist angenommen oder unterwegs")
OPPOSED = M(
    "{train} from {name} is accepted, and is not yet reported back",
    "{train} von {name} ist angenommen und noch nicht zurückgemeldet",
)
AHEAD = M("{name} has not yet reported {train} back", "{name} hat {train} noch nicht zurückgemeldet")
STILL_OFFERED = M(
    "{train} comes first; withdraw it with '{train} kommt nicht'", "zuerst fährt {train}; sonst '{train} kommt nicht'"
)
CLOSED = M(
    "the track of the line {name} is closed, or is about to be", "das Streckengleis {name} ist oder wird gesperrt"
)
CLOSURE_ASKED = M(
    "we have asked to close the track; withdraw that with 'Sperrung entfällt'",
    "die Sperrung des Gleises ist angefragt; zurücknehmen mit 'Sperrung entfällt'",
)
NOT_CLOSED = M("the track is not closed", "das Gleis ist nicht gesperrt")
NO_TAIL = M(
    "{train} has no tail lamp, and may have parted; say '{train} vollständig hier, Gleis geräumt' once that is sure",
    "{train} hat kein Schlusssignal; erst '{train} vollständig hier, Gleis geräumt' gibt das Gleis frei",
)
UNLOCKED = M(
    "the siding {site} on the line is not known to be shut, with its points normal",
    "der Anschluss {site} an der Strecke ist nicht sicher in Grundstellung verschlossen",
)
SHUT_IT = M("{cause}; have the siding on the line locked first", "{cause}; erst den Anschluss verschließen lassen")
LIFT_IT = M(
    "on the line, {cause}; lift that first, with 'unblock' or 'reminder remove'",
    "auf der Strecke: {cause}; erst aufheben, mit 'unblock' oder 'reminder remove'",
)
OR_ACCEPT = M(
    "{cause}. If you have seen that the line is free, '{command}' (counted)",
    "{cause}. Wer die Strecke frei gesehen hat: '{command}' (gezählt)",
)
OR_ARRIVED = M(
    "{cause}. If you have seen all of it arrive and the line is safe, '{command}' (counted)",
    "{cause}. Wer den ganzen Zug ankommen sah und die Strecke geprüft hat: '{command}' (gezählt)",
)
OR_ON_SIGHT = M(
    "{cause}. Or have it offered anew with a Vorsichtsbefehl", "{cause}. Oder mit Vorsichtsbefehl neu anbieten lassen"
)
NOT_YET = M("{name} does not accept {train} yet: {cause}", "{name} nimmt {train} noch nicht an: {cause}")
LEFT_TO_YOU = M(
    "{name} does not report {train} back by itself: {cause}. Look at the train, then '{command}'",
    "{name} meldet {train} nicht selbsttätig zurück: {cause}. Den Zug ansehen, dann '{command}'",
)
MAY_HAVE_PARTED = M("it may have parted", "er kann sich getrennt haben")
NOT_ORDINARY = M("it is no ordinary train", "es ist kein gewöhnlicher Zug")
NOT_LET_IN = M("it was not seen to come in on an entry route", "er wurde auf keiner Einfahrstraße erkannt")
DANGER = M("{name} has reported Betriebsgefahr", "{name} hat Betriebsgefahr gemeldet")
NO_DANGER = M("this station has reported no Betriebsgefahr", "diese Stelle hat keine Betriebsgefahr gemeldet")
NEEDS_ORDER = M("{train} needs {order}: '{command}'", "{train} braucht {order}: '{command}'")
NO_ORDER = M("train {train} has no written order here", "Zug {train} hat hier keinen Befehl")
NO_SIGNAL = M(
    "no main signal is cleared for {train}; set the points and give Zs 1",
    "für {train} wird kein Hauptsignal gestellt; Weichen stellen und Zs 1 geben",
)
NOT_OFFERED = M("{name} has not offered {train}", "{name} hat {train} nicht angeboten")
NOT_OURS = M("{train} has not been offered to {name}", "{train} wurde {name} nicht angeboten")
NOT_COMING = M("{train} is not on its way here from {name}", "{train} ist nicht von {name} hierher unterwegs")
OUT_OF_ORDER = M("{other} runs ahead of {train}; report it back first", "vor {train} fährt {other}; ihn zuerst melden")
WHICH = M("name the train; there is not just one offer", "Zug nennen; es gibt nicht genau ein Angebot")
OTHER_WORDING = M("the wording must be: {text}", "der Wortlaut muss sein: {text}")
TWICE = M("{train} is on this line already", "{train} ist auf dieser Strecke schon gemeldet")
HAS_LEFT = M("{train} has left", "{train} ist abgefahren")
NOT_LEFT = M("{train} has not left", "{train} ist nicht abgefahren")
ROUTE_SET = M("route {route} is set for {train}", "für {train} ist Fahrstraße {route} eingestellt")
NO_BANKER_OUT = M("no banking engine of {train} is to come back", "von {train} kehrt keine Schiebelok zurück")
BANKER_OUT = M("the banking engine of {train} is not back yet", "die Schiebelok von {train} ist noch nicht zurück")
STILL_OUT = M("{train} is still in the closed track", "{train} ist noch im gesperrten Gleis")
NOT_CLOSED_HERE = M("only the station that closed a track opens it", "nur wer gesperrt hat, hebt die Sperrung auf")
SINGLE = M("the line has only one track", "die Strecke ist eingleisig")
NO_CONDITION = M(
    "a train on the wrong line is not offered on a condition", "auf falschem Gleis wird nicht bedingt angeboten"
)
CANCELLED = M(
    "train {train} is cancelled; 'Sonderzug {train} verkehrt' brings it back",
    "Zug {train} fällt aus; 'Sonderzug {train} verkehrt' legt ihn wieder ein",
)
UNPLANNED = M(
    "the timetable has no train {train}; announce it with 'Sonderzug {train} verkehrt'",
    "Zug {train} steht nicht im Fahrplan; einlegen mit 'Sonderzug {train} verkehrt'",
)
MUST_WAIT = M(
    "train {train} is to meet train {other} here; wait for it, or move the crossing or overtaking",
    "Zug {train} trifft hier Zug {other}; abwarten, oder Kreuzung oder Überholung verlegen",
)
NOT_AGREED = M("{name} has not agreed to that", "{name} hat dem nicht zugestimmt")
NOT_ASKED = M("{name} has not asked for that", "{name} hat das nicht angefragt")
NOT_SILENT = M("{name} can be reached, so offer the train", "{name} ist erreichbar; den Zug anbieten")
NOTHING_TO_CLEAR = M("nothing is on this line", "auf dieser Strecke ist nichts gemeldet")
TOO_MANY = M("{most} trips at once are the limit", "mehr als {most} Fahrten zugleich gehen nicht")
WRONG_PLACE = M("{word} is not {names}", "{word} ist nicht {names}")
BAD_NUMBER = M("{word} is no train number; use up to 12 letters and digits", "{word} ist keine Zugnummer")
NO_TIME = M(
    "{word} is no time of departure; say 'ab', 'ab 35' or 'ab 17.35'",
    "{word} ist keine Abfahrzeit; richtig ist 'ab', 'ab 35' oder 'ab 17.35'",
)
UNCLEAR = M(
    "{text} is none of the fixed wordings, such as 'Wird Zug 7 angenommen?', 'Zug 7 ja' or 'Zug 7 hier'",
    "{text} ist kein fester Wortlaut wie 'Wird Zug 7 angenommen?', 'Zug 7 ja' oder 'Zug 7 hier'",
)
WAS_SEEN = M(
    "{train} has been seen on the line. If it has gone back or was lifted off, 'line {end} clear' (counted)",
    "{train} wurde auf der Strecke gemeldet. Ist er zurückgefahren oder abgeräumt: 'line {end} clear' (gezählt)",
)
