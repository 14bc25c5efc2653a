PRAGMA application_id = 1398036299;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE entries (
    evening INTEGER NOT NULL REFERENCES evenings, number INTEGER NOT NULL, seconds REAL NOT NULL,
    event TEXT NOT NULL, command TEXT, outcome TEXT NOT NULL, PRIMARY KEY (evening, number)
) WITHOUT ROWID;
INSERT INTO "entries" VALUES(1,1,0.0,'{"event": "SectionRead", "name": "SF", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,2,0.0,'{"event": "SectionRead", "name": "A10", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,3,0.0,'{"event": "SectionRead", "name": "G11", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,4,0.0,'{"event": "SectionRead", "name": "G12", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,5,0.0,'{"event": "SectionRead", "name": "F10", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,6,0.0,'{"event": "SectionRead", "name": "SB", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,7,0.0,'{"event": "SectionRead", "name": "A0", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,8,0.0,'{"event": "SectionRead", "name": "G3", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,9,0.0,'{"event": "SectionRead", "name": "G6", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,10,0.0,'{"event": "SectionRead", "name": "G7", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,11,0.0,'{"event": "SectionRead", "name": "G1", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,12,0.0,'{"event": "SectionRead", "name": "G2", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,13,0.0,'{"event": "SectionRead", "name": "G4", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,14,0.0,'{"event": "SectionRead", "name": "F0", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,15,0.0,'{"event": "SectionRead", "name": "SC", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,16,0.0,'{"event": "SectionRead", "name": "W11", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,17,0.0,'{"event": "SectionRead", "name": "W12", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,18,0.0,'{"event": "SectionRead", "name": "W1", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,19,0.0,'{"event": "SectionRead", "name": "W5", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,20,0.0,'{"event": "SectionRead", "name": "W2", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,21,0.0,'{"event": "SectionRead", "name": "W4", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,22,0.0,'{"event": "SectionRead", "name": "W3", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,23,0.0,'{"event": "PointRead", "name": "W11", "position": "right"}',NULL,'');
INSERT INTO "entries" VALUES(1,24,0.0,'{"event": "PointRead", "name": "W12", "position": "left"}',NULL,'');
INSERT INTO "entries" VALUES(1,25,0.0,'{"event": "PointRead", "name": "W1", "position": "left"}',NULL,'');
INSERT INTO "entries" VALUES(1,26,0.0,'{"event": "PointRead", "name": "W5", "position": "left"}',NULL,'');
INSERT INTO "entries" VALUES(1,27,0.0,'{"event": "PointRead", "name": "W2", "position": "right"}',NULL,'');
INSERT INTO "entries" VALUES(1,28,0.0,'{"event": "PointRead", "name": "W4", "position": "left"}',NULL,'');
INSERT INTO "entries" VALUES(1,29,0.0,'{"event": "PointRead", "name": "W3", "position": "right"}',NULL,'');
INSERT INTO "entries" VALUES(1,30,0.0,'{"event": "PointRead", "name": "Gs1", "position": "on"}',NULL,'');
INSERT INTO "entries" VALUES(1,31,0.0,'{"event": "Started"}',NULL,'DA kennlicht, DF kennlicht');
INSERT INTO "entries" VALUES(1,32,0.0,'{"event": "SignalRead", "name": "DA", "at_stop": false}',NULL,'');
INSERT INTO "entries" VALUES(1,33,0.0,'{"event": "SignalRead", "name": "DF", "at_stop": false}',NULL,'');
INSERT INTO "entries" VALUES(1,34,0.0,'{"event": "SetClock", "word": "17:35", "rate": ""}','clock 17:35','');
INSERT INTO "entries" VALUES(1,35,0.0,'{"event": "SetClock", "word": "rate", "rate": "4"}','clock rate 4','');
INSERT INTO "entries" VALUES(1,36,0.0,'{"event": "SetClock", "word": "stop", "rate": ""}','clock stop','');
INSERT INTO "entries" VALUES(1,37,0.0,'{"event": "Dispatch", "verb": "train", "action": "train_at", "values": ["1", "at", "Fburg"], "by_person": false}','train 1 at Fburg','');
INSERT INTO "entries" VALUES(1,38,0.0,'{"event": "Dispatch", "verb": "train", "action": "train_at", "values": ["2", "at", "Bstadt"], "by_person": false}','train 2 at Bstadt','');
INSERT INTO "entries" VALUES(1,39,0.0,'{"event": "Dispatch", "verb": "say", "action": "say", "values": ["Darf", "Zug", "1", "bis", "Adorf", "fahren?"], "by_person": false}','say Darf Zug 1 bis Adorf fahren?','');
INSERT INTO "entries" VALUES(1,40,0.0,'{"event": "Dispatch", "verb": "order", "action": "order_entry", "values": ["2", "stop-at-trapeztafel", "Adorf"], "by_person": false}','order 2 stop-at-trapeztafel Adorf','');
INSERT INTO "entries" VALUES(1,41,0.0,'{"event": "Dispatch", "verb": "order", "action": "order_text", "values": ["1", "text", "Laternen", "mitnehmen"], "by_person": false}','order 1 text Laternen mitnehmen','');
INSERT INTO "entries" VALUES(1,42,0.0,'{"event": "Dispatch", "verb": "order", "action": "order_withdraw", "values": ["withdraw", "2", "at", "Fburg"], "by_person": false}','order withdraw 2 at Fburg','');
INSERT INTO "entries" VALUES(1,43,0.0,'{"event": "Dispatch", "verb": "train", "action": "train_late", "values": ["2", "late", "7"], "by_person": false}','train 2 late 7','');
INSERT INTO "entries" VALUES(1,44,0.0,'{"event": "Telegraph", "end": "Bstadt-Cheim", "verb": "tell", "action": "tell", "values": ["Bstadt-Cheim", "Z", "7", "ag?"]}','tell Bstadt-Cheim Z 7 ag?','');
INSERT INTO "entries" VALUES(1,45,0.0,'{"event": "Telegraph", "end": "Cheim-Bstadt", "verb": "tell", "action": "tell", "values": ["Cheim-Bstadt", "Z", "7", "ja"]}','tell Cheim-Bstadt Z 7 ja','');
INSERT INTO "entries" VALUES(1,46,0.0,'{"event": "Telegraph", "end": "Bstadt-Cheim", "verb": "order", "action": "write_order", "values": ["7", "vorsichtsbefehl", "Bstadt-Cheim"]}','order 7 vorsichtsbefehl Bstadt-Cheim','');
INSERT INTO "entries" VALUES(1,47,0.0,'{"event": "SectionRead", "name": "G1", "reading": "occupied"}',NULL,'');
INSERT INTO "entries" VALUES(1,48,0.0,'{"event": "Number", "section": "G1", "train": "7"}','number G1 7','');
INSERT INTO "entries" VALUES(1,49,0.0,'{"event": "GiveZs1", "signal": "N1"}','zs1 N1','N1 zs1');
INSERT INTO "entries" VALUES(1,50,0.0,'{"event": "SignalRead", "name": "N1", "at_stop": true}',NULL,'');
INSERT INTO "entries" VALUES(1,51,5.0,'{"event": "SetRoute", "start": "A", "end": "N2", "shunt": false}','route A N2','W2 left');
INSERT INTO "entries" VALUES(1,52,5.0,'{"event": "ThrowSent", "name": "W2", "position": "left"}',NULL,'');
INSERT INTO "entries" VALUES(1,53,5.0,'{"event": "PointRead", "name": "W2", "position": null}',NULL,'');
INSERT INTO "entries" VALUES(1,54,7.0,'{"event": "PointRead", "name": "W2", "position": "left"}',NULL,'A hp2');
INSERT INTO "entries" VALUES(1,55,7.0,'{"event": "SignalRead", "name": "A", "at_stop": false}',NULL,'');
INSERT INTO "entries" VALUES(1,56,10.0,'{"event": "Release", "signal": "A", "end": null}','release A','A hp0');
INSERT INTO "entries" VALUES(1,57,10.0,'{"event": "SignalRead", "name": "A", "at_stop": true}',NULL,'');
INSERT INTO "entries" VALUES(1,58,30.0,'{"event": "TimeUp", "timer": ["route", "N1-Cheim"]}',NULL,'N1 hp0');
INSERT INTO "entries" VALUES(1,59,30.0,'{"event": "SignalRead", "name": "N1", "at_stop": true}',NULL,'');
INSERT INTO "entries" VALUES(1,60,40.0,'{"event": "TimeUp", "timer": ["route", "A-N2"]}',NULL,'');
INSERT INTO "entries" VALUES(1,61,130.0,'{"event": "PermitShunting", "limit": "A", "permitted": true}','permit shunting A','');
INSERT INTO "entries" VALUES(1,62,130.0,'{"event": "HandOver", "area": "Yard", "over": true}','hand-over Yard','Ls5 sh1');
INSERT INTO "entries" VALUES(1,63,130.0,'{"event": "SignalRead", "name": "Ls5", "at_stop": false}',NULL,'');
INSERT INTO "entries" VALUES(1,64,130.0,'{"event": "Block", "kind": "section", "name": "G4", "blocked": true}','block section G4','');
INSERT INTO "entries" VALUES(1,65,130.0,'{"event": "Block", "kind": "signal", "name": "P1", "blocked": true}','block signal P1','');
INSERT INTO "entries" VALUES(1,66,130.0,'{"event": "Remind", "kind": "section", "name": "G7", "text": "old"}','reminder add section G7 old','');
INSERT INTO "entries" VALUES(1,67,130.0,'{"event": "RemoveReminder", "number": 1}','reminder remove 1','');
INSERT INTO "entries" VALUES(1,68,130.0,'{"event": "Remind", "kind": "section", "name": "G11", "text": "wet paint"}','reminder add section G11 wet paint','');
INSERT INTO "entries" VALUES(1,69,130.0,'{"event": "IssueKey", "key": "ZF1", "signature": "M\u00fcller"}','key issue ZF1 Müller','');
INSERT INTO "entries" VALUES(1,70,130.0,'{"event": "IssueKey", "key": "ZF2", "signature": "Schulze"}','key issue ZF2 Schulze','');
INSERT INTO "entries" VALUES(1,71,130.0,'{"event": "LoseKey", "key": "ZF2", "lost": true}','key lost ZF2','');
INSERT INTO "entries" VALUES(1,72,130.0,'{"event": "TurnKey", "site": "Adorf", "inserted": true, "key": "ZF1"}','key insert Adorf ZF1','DA hp0, DF hp0');
INSERT INTO "entries" VALUES(1,73,130.0,'{"event": "SignalRead", "name": "DA", "at_stop": true}',NULL,'');
INSERT INTO "entries" VALUES(1,74,130.0,'{"event": "SignalRead", "name": "DF", "at_stop": true}',NULL,'');
INSERT INTO "entries" VALUES(1,75,130.0,'{"event": "WorkLocally", "site": "Adorf", "name": "W12", "position": "right"}','panel Adorf W12 right','W12 right');
INSERT INTO "entries" VALUES(1,76,130.0,'{"event": "ThrowSent", "name": "W12", "position": "right"}',NULL,'');
INSERT INTO "entries" VALUES(1,77,130.0,'{"event": "PointRead", "name": "W12", "position": null}',NULL,'');
INSERT INTO "entries" VALUES(1,78,132.0,'{"event": "PointRead", "name": "W12", "position": "right"}',NULL,'');
INSERT INTO "entries" VALUES(1,79,135.0,'{"event": "SectionRead", "name": "W12", "reading": "occupied"}',NULL,'');
INSERT INTO "entries" VALUES(1,80,135.0,'{"event": "TurnKey", "site": "Adorf", "inserted": false, "key": null}','key remove Adorf','');
INSERT INTO "entries" VALUES(1,81,140.0,'{"event": "TurnKey", "site": "Adorf", "inserted": true, "key": "ZF1"}','key insert Adorf ZF1','');
INSERT INTO "entries" VALUES(1,82,140.0,'{"event": "Stop", "signal": "DA"}','stop DA','');
INSERT INTO "entries" VALUES(1,83,140.0,'{"event": "PointForced", "name": "W11"}',NULL,'');
INSERT INTO "entries" VALUES(1,84,140.0,'{"event": "SectionRead", "name": "SB", "reading": "occupied"}',NULL,'');
INSERT INTO "entries" VALUES(1,85,140.0,'{"event": "SectionRead", "name": "A0", "reading": "occupied"}',NULL,'');
INSERT INTO "entries" VALUES(1,86,140.0,'{"event": "SectionRead", "name": "A0", "reading": "clear"}',NULL,'');
INSERT INTO "entries" VALUES(1,87,141.0,'{"event": "TimeUp", "timer": ["clear", "A0"]}',NULL,'');
INSERT INTO "entries" VALUES(1,88,145.0,'{"event": "SetRoute", "start": "A", "end": "N2", "shunt": false}','route A N2','A hp2');
INSERT INTO "entries" VALUES(1,89,145.0,'{"event": "SignalRead", "name": "A", "at_stop": false}',NULL,'');
INSERT INTO "entries" VALUES(1,90,150.0,'{"event": "SectionRead", "name": "A0", "reading": "occupied"}',NULL,'A hp0');
INSERT INTO "entries" VALUES(1,91,150.0,'{"event": "SignalRead", "name": "A", "at_stop": true}',NULL,'');
INSERT INTO "entries" VALUES(1,92,151.0,'{"event": "Telegraph", "end": "Bstadt-Cheim", "verb": "tell", "action": "tell", "values": ["Bstadt-Cheim", "Betriebsgefahr,", "haltet", "Z\u00fcge", "zur\u00fcck!"]}','tell Bstadt-Cheim Betriebsgefahr, haltet Züge zurück!','');
INSERT INTO "entries" VALUES(1,93,151.0,'{"event": "Dispatch", "verb": "say", "action": "say", "values": ["Darf", "Zug", "2", "bis", "Adorf", "fahren?"], "by_person": true}','say Darf Zug 2 bis Adorf fahren?','');
CREATE TABLE evenings (
    id INTEGER PRIMARY KEY, started REAL NOT NULL, layout INTEGER NOT NULL REFERENCES layouts, setup TEXT NOT NULL
);
INSERT INTO "evenings" VALUES(1,1.79812320369936633115e+09,1,'{"memory": {}, "simulated": true, "same_layout": false, "alarms": {}, "equipment": {"undetected": [], "unproven": [], "undriven": [], "key_switches": [], "proven_signals": ["A", "DA", "DF", "F", "Ls3", "Ls5", "N1", "N2", "P1", "P2"], "linked": []}}');
CREATE TABLE layouts (id INTEGER PRIMARY KEY, text TEXT NOT NULL);
INSERT INTO "layouts" VALUES(1,'format: 1
name: Everything
tracks:
  - Fburg [SF] TA> DA> [A10] W11.tip
  - W11.right [G11] W12.left
  - W11.left [G12] W12.right
  - W12.tip [F10] <DF <TF [SB] A> [A0] W1.tip
  - W1.right Gs1 <Ls3 [G3] Ls5> W5.tip
  - W5.left [G6] buffer
  - W5.right [G7] buffer
  - W1.left W2.tip
  - W2.right <P1 [G1] N1> W4.left
  - W2.left <P2 [G2] N2> W3.tip
  - W3.left [G4] buffer
  - W3.right W4.right
  - W4.tip [F0] R> <F [SC] Cheim
signals:
  DA: {kind: covering}
  DF: {kind: covering}
  TA: {kind: trapeztafel}
  TF: {kind: trapeztafel}
  R: {kind: limit}
  Ls3: {kind: shunt}
  Ls5: {kind: shunt}
points:
  W11: {normal: right}
  W12: {normal: left}
  W1: {normal: left}
  W2: {normal: right}
  W4: {normal: left}
  W5: {normal: left}
sections: {G3: {siding: true}, G4: {siding: true}, W5: {siding: true}, G6: {siding: true}, G7: {siding: true}}
keys: [ZF1, ZF2, ZF3]
point_panels:
  Adorf: {points: [W11, W12], signals: [DA, DF]}
local_areas:
  Yard: {points: [W5], sections: [G6, G7], signals: [Ls5]}
neighbours: [{station: Bstadt, name: Cheim, entry: F}]
zlb:
  places:
    - {name: Fburg, kind: boundary}
    - {name: Adorf}
    - {name: Bstadt, kind: staffed}
');
CREATE TABLE register (id INTEGER PRIMARY KEY CHECK (id = 1), memory TEXT NOT NULL, crc INTEGER NOT NULL);
INSERT INTO "register" VALUES(1,'{"places": ["Fburg", "Adorf", "Bstadt"], "units": [["2", 4, null, [], null, null, false, false, false, false, 2, ["2", 4, null, [], null, null, false, false, false, true, 0, null]], ["1", 0, 2, [1, 2], null, null, false, false, false, false, 3, ["1", 0, null, [], null, null, false, false, false, false, 1, null]]], "orders": [[1, 1055, "2", "c2", "f\u00e4hrt in Adorf als zweiter Zug ein und h\u00e4lt an der Trapeztafel", 2, "", true, false, false, 0], [2, 1055, "1", "f", "Laternen mitnehmen", null, "", true, true, false, 0]], "book": [[1, 1055, "1", "Vermerk", 0, "Zug 1 steht in Fburg.", [], [], 0, false, []], [2, 1055, "2", "Vermerk", 4, "Zug 2 steht in Bstadt.", [], [], 0, false, []], [3, 1055, "1", "Fe", 0, "Zug 1 darf bis Adorf fahren.", [1, 2], [], 1, false, []], [4, 1055, "2", "Befehl", 4, "ZLB-Befehl 1 f\u00fcr Zug 2: c) f\u00e4hrt in Adorf als zweiter Zug ein und h\u00e4lt an der Trapeztafel.", [], [], 0, false, []], [5, 1055, "1", "Befehl", 0, "ZLB-Befehl 2 f\u00fcr Zug 1: f) Laternen mitnehmen.", [], [], 0, false, []], [6, 1055, "1", "Befehl", 0, "Befehl 2 zur\u00fcckgezogen. Standort Fburg.", [], [], 0, false, []], [7, 1055, "2", "Vermerk", 4, "Zug 2 etwa 7 Minuten sp\u00e4ter.", [], [], 0, false, []], [8, 1055, "2", "Anfrage", 4, "Darf Zug 2 bis Adorf fahren?", [], [], 0, false, []]], "marks": [[["reached", "1", 0], 1055], [["reached", "2", 4], 1055], [["late", "2", -1], 7]], "asked": [["2", "Zug 2 darf bis Adorf fahren."]]}',3661658501);
CREATE TABLE snapshots (
    evening INTEGER NOT NULL REFERENCES evenings, number INTEGER NOT NULL, memory TEXT NOT NULL,
    crc INTEGER NOT NULL, PRIMARY KEY (evening, number)
) WITHOUT ROWID;
INSERT INTO "snapshots" VALUES(1,93,'{"routes": {"N1-Cheim": {"sections": ["W4", "F0", "SC"], "points": {"W4": "left"}, "holds": [[0, "path", "section", "W4", null], [0, "path", "point", "W4", "left"], [0, "path", "signal", "N1", null], [1, "path", "section", "F0", null], [2, "path", "section", "SC", null]], "arrived": false, "entered": false, "complete": false, "reached": 0, "released": 0, "proved": true, "requested": false}, "A-N2": {"sections": ["A0", "W1", "W2", "G2"], "points": {"W1": "left", "W2": "left"}, "holds": [[0, "path", "section", "A0", null], [0, "path", "signal", "A", null], [1, "path", "section", "W1", null], [1, "path", "point", "W1", "left"], [1, "flank", "derailer", "Gs1", "on"], [2, "path", "section", "W2", null], [2, "path", "point", "W2", "left"], [2, "flank", "signal", "P1", null], [3, "path", "section", "G2", null], [4, "overlap", "section", "W3", null], [4, "overlap", "point", "W3", "right"], [4, "no shunting", "section", "G4", null]], "arrived": false, "entered": true, "complete": true, "reached": 1, "released": 0, "proved": true, "requested": false}}, "positions": {"W12": "right", "W1": "left", "W5": "left", "W2": "left", "W4": "left", "W3": "right", "Gs1": "on"}, "commanded": {"W12": "right", "W2": "left"}, "due": {"W12": "left"}, "trailed": ["W11"], "occupied": ["SB", "A0", "G1", "W12"], "blocked": [["section", "G4"], ["signal", "P1"]], "reminders": [["section", "G11", 2, "wet paint"]], "last_reminder": 2, "counters": {"release": 1, "zs1": 1, "reset": 0, "order": 1, "block": 0}, "keys": {"ZF1": {"holder": "M\u00fcller", "lost": false}, "ZF2": {"holder": "Schulze", "lost": true}}, "sites": {"Adorf": {"inserted": true, "key": "ZF1", "released": false}, "Yard": {"inserted": false, "key": null, "released": true}}, "clock": [1055, 4.0, false], "ends": {"Bstadt-Cheim": {"mine": [["1", "7", "Zug", false, "taken", "acceptance", "", false, false, false, "N1-Cheim", false, 0, "yes", 0, false, false, false]], "theirs": [], "begun": 1, "danger": true, "their_danger": false, "direction": 1, "heard": [[2, 1055, "7", "Annahme", 0, "Zug 7 ja", [], [], 1, false, []]], "register": {"units": [], "orders": [[1, 1055, "7", "Vorsichtsbefehl", "f\u00e4hrt zwischen Bstadt und Cheim auf Sicht, h\u00f6chstens 25 km/h", null, "", true, false, false, 0]], "book": [[1, 1055, "7", "Angebot", 0, "Wird Zug 7 angenommen?", [], [], 1, false, []], [2, 1055, "7", "Annahme", 0, "Zug 7 ja", [], [], -1, false, []], [3, 1055, "7", "Befehl", 0, "Vorsichtsbefehl Nr. 1 f\u00fcr Zug 7: f\u00e4hrt zwischen Bstadt und Cheim auf Sicht, h\u00f6chstens 25 km/h", [], [], 0, false, []], [4, 1055, "7", "L\u00e4utesignal", 0, "Abl\u00e4utesignal f\u00fcr Zug 7", [], [], 1, false, []], [5, 1055, "", "Gefahr", 0, "Betriebsgefahr, haltet Z\u00fcge zur\u00fcck!", [], [], 1, false, []]], "marks": [], "asked": []}}, "Cheim-Bstadt": {"mine": [], "theirs": [["1", "7", "Zug", false, "taken", "acceptance", "", false, false, false, "N1-Cheim", false, 0, "yes", 0, false, false, false]], "begun": 0, "danger": false, "their_danger": true, "direction": -1, "heard": [[1, 1055, "7", "Angebot", 0, "Wird Zug 7 angenommen?", [], [], 1, false, []], [4, 1055, "7", "L\u00e4utesignal", 0, "Abl\u00e4utesignal f\u00fcr Zug 7", [], [], 1, false, []], [5, 1055, "", "Gefahr", 0, "Betriebsgefahr, haltet Z\u00fcge zur\u00fcck!", [], [], 1, false, []]], "register": {"units": [], "orders": [], "book": [[1, 1055, "7", "Angebot", 0, "Wird Zug 7 angenommen?", [], [], -1, false, []], [2, 1055, "7", "Annahme", 0, "Zug 7 ja", [], [], 1, false, []], [3, 1055, "7", "L\u00e4utesignal", 0, "Abl\u00e4utesignal f\u00fcr Zug 7", [], [], -1, false, []], [4, 1055, "", "Gefahr", 0, "Betriebsgefahr, haltet Z\u00fcge zur\u00fcck!", [], [], -1, false, []]], "marks": [], "asked": []}}}, "numbers": {"G1": "7"}, "passing": ["A"], "stopped": ["DA"], "orders": ["A"], "emergency": false, "alarms": {"passed A": {"en": "A vehicle has passed A at stop, into A0", "de": "Ein Fahrzeug ist an A bei Halt vorbeigefahren, nach A0"}}}',375721403);
COMMIT;
