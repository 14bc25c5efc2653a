# Small layouts that together have every kind of element and detector. Each is a layout file without its `format`.
# `groups` names those that are searched, where the others would be much the same as in another layout.
derailer:
  groups: [A-East, Ls1-G, Ls3-A0]
  tracks: ["West [S] A> [A0] Ls1> W1.tip", "W1.right [E] East", "W1.left Gs <Ls3 [G] buffer"]
  signals: {Ls1: {kind: shunt}, Ls3: {kind: shunt}}
  sections: {G: {siding: true}}
  derailers: {Gs: {hazard: derailing}}
trap point:
  tracks: ["West [S] A> [A0] W1.tip", "W1.right [E] East", "W1.left [X] W2.left", "W2.right [T] buffer", "W2.tip [G] buffer"]
  sections: {G: {siding: true}}
merge:
  groups: [A-N1, N2-East]
  tracks: ["West [S] A> [G1] N1> W1.left", "North [G2] N2> W1.right", "W1.tip [E] East"]
facing overlap:
  groups: [A-N1, N1-G2]
  tracks: ["West [S] A> [G1] N1> W1.tip", "W1.right [E] <F [E1] East", "W1.left [G2] buffer"]
block:
  tracks: ["West [B0] V> S1> [B1] [B2] S2> [B3] [B4] East"]
  signals: {V: {kind: distant}, S2: {overlap: 2}}
crossing:
  groups: [B-South]
  tracks: ["West [W] A> K1.a", "K1.b [E] East", "North [N] B> [B0] K1.c", "K1.d [S] South"]
crossover:
  groups: [A-East1, A-East2]
  tracks: ["West1 [S1] A> W1.tip", "W1.right [E1] East1", "W1.left W2.left", "West2 [S2] B> W2.right", "W2.tip [E2] East2"]
  points: {W2: {coupled: W1}}
three-way point:
  groups: [A-G1, A-G3]
  tracks: ["West [S] A> Wa.tip", "Wa.left [G1] buffer", "Wa.right Wb.tip", "Wb.left [G2] buffer", "Wb.right [G3] buffer"]
  points: {Wa: {section: W, three_way: Wb}, Wb: {section: W, normal: left}}
Zwieschutzweiche:
  groups: [A-East1, Z-S2]
  tracks:
    - West1 [S1] A> W1.tip
    - W1.right [E1] East1
    - W1.left Wz.left
    - West2 [S2] B> W2.tip
    - W2.right [E2] East2
    - W2.left Wz.right
    - Wz.tip [X] <Z [Y] buffer
  sections: {Y: {siding: true}}
  signals: {Z: {kind: shunt}}
  routes: {Z-W1: {drop: true}, Z-W2: {drop: true}, Z-S1: {drop: true}}
open flank:
  tracks: ["West [S] A> W1.right", "W1.tip [E] East", "buffer [Y] Ls> [G] Board> W1.left"]
  signals: {Ls: {kind: shunt}, Board: {kind: limit}}
  sections: {G: {siding: true}, Y: {siding: true}}
  routes: {A-East: {protect: {W1.left: [Ls]}}}
spring point:
  groups: [N2-East]
  tracks: ["buffer [G1] N1> W1.right", "buffer [G2] N2> W1.left", "W1.tip [E] East"]
  points: {W1: {spring: true}}
no detector or feedback:
  groups: [A-G2]
  tracks: ["West [S] A> [A0] W1.tip", "W1.right [G1] buffer", "W1.left [G2] buffer"]
  sections: {W1: {detector: none}}
  points: {W1: {feedback: none}}
local area:
  groups: [A-East, Ls-G2, Yard]
  tracks: ["West [S] A> W1.tip", "W1.right [E] East", "W1.left Gs [G] Ls> W2.tip", "W2.right [G1] buffer", "W2.left [G2] buffer"]
  signals: {Ls: {kind: shunt}}
  sections: {G: {siding: true}}
  local_areas: {Yard: {points: [W2], signals: [Ls], sections: [G, G1, G2]}}
panel:
  tracks: ["West [S] DA> W1.tip", "W1.right [G1] <DF [E] East", "W1.left [G2] buffer"]
  signals: {DA: {kind: covering}, DF: {kind: covering}}
  point_panels: {Panel: {points: [W1], signals: [DA, DF]}}
  keys: [ZF1]
key locks:
  tracks: ["West [S] A> W1.tip", "W1.right [E] East", "W1.left Gs [G] buffer"]
  sections: {G: {siding: true}}
  key_locks: {Ssp: {kind: release}, First: {points: [Gs], after: Ssp}, Second: {points: [W1], after: First}}
interface:
  tracks: ["buffer [G5] N5> [B0] <60B [SF] Adorf"]
  interfaces: {Fburg: {exit_route: N5-Adorf, lamp: LM5, entry_signal: 60B, stop_indicator: SHM5}}
unseen wagons:
  tracks: ["West [S] A> W1.tip", "W1.right [G1] [G2] buffer", "W1.left [G3] buffer"]
  settings: {sees: locos, train_length: 150}
  sections: {W1: {length: 25}, G1: {length: 160}, G3: {siding: true}}
reed contacts:
  tracks: ["West [S] A> [A0] W1.tip", "W1.right [G1] [G2] buffer", "W1.left [G3] buffer"]
  settings: {sees: passing, train_length: 150}
  sections: {A0: {length: 40}, W1: {length: 25}, G1: {length: 160}, G3: {siding: true}}
shunting with unseen wagons:
  tracks: ["buffer [S] Ls> W1.tip", "W1.right [G1] buffer", "W1.left [G2] buffer"]
  settings: {sees: locos, train_length: 100}
  signals: {Ls: {kind: shunt}}
  sections: {S: {length: 120}, W1: {length: 25}, G1: {length: 120}, G2: {length: 120, sees: all}}
shunting over reed contacts:
  tracks: ["buffer [S] Ls> W1.tip", "W1.right [G1] buffer", "W1.left [G2] buffer"]
  settings: {sees: passing, train_length: 100}
  signals: {Ls: {kind: shunt}}
  sections: {S: {length: 120}, W1: {length: 25, sees: all}, G1: {length: 120}, G2: {length: 120, sees: all}}
mixed detectors and tail time:
  tracks: ["West [B0] S1> [B1] [B2] S2> [B3] East"]
  settings: {sees: locos, tail_time: 5}
  sections: {B0: {sees: passing}, B3: {sees: all}}
shunt signal that clears for trains:
  tracks: ["West [S] A> [A0] Ls> W1.tip", "W1.right [E] East", "W1.left [G] buffer"]
  signals: {Ls: {kind: shunt, with_trains: true}}
  sections: {G: {siding: true}}
  routes: {Ls-G: {drop: true}, Ls-E: {drop: true}}
protected overlap:
  groups: [A-N1, N1-E1]
  tracks: ["West [S] A> [G1] N1> W1.left", "buffer [G2] Gs W1.right", "W1.tip [E] <F [E1] East"]
  sections: {G2: {siding: true}}
  signals: {N1: {shunt: true}}
two ways with unseen wagons:
  groups: [A-N, N-East]
  tracks: ["West [S] A> [A0] <P [G1] [G2] N> [E] [E1] East"]
  settings: {sees: locos, train_length: 100}
  sections: {A0: {length: 40}, G1: {length: 120}, G2: {length: 40}, E: {length: 120}}
two paths:
  groups: [A-East/2]
  tracks: ["West [S] A> W1.tip", "W1.right [G1] W2.left", "W1.left [G2] W2.right", "W2.tip [E] East"]
siding on the line:
  groups: [Stellwerk-Cheim]
  tracks: ["buffer [G1] N1> [F0] <F [S1] W9.tip", "W9.left Gs9 [G9] buffer", "W9.right [S2] Cheim"]
  sections: {G9: {siding: true}}
  key_locks: {Siding: {points: [W9, Gs9]}}
  neighbours: [{name: Cheim, entry: F}]
automatic end:
  groups: [Stellwerk-Cheim]
  tracks: ["buffer [G1] N1> [F0] <F [S1] [S2] Cheim"]
  signals: {N1: {shunt: true}}
  neighbours: [{name: Cheim, automatic: true}]
block post:
  groups: [Stellwerk-Cheim]
  tracks: ["buffer [G1] N1> [F0] <F [S] Bk> [T] Cheim"]
  settings: {overlaps: false}
  neighbours: [{name: Cheim, automatic: true}]
their block post:
  groups: [Stellwerk-Cheim]
  tracks: ["buffer [G1] N1> [F0] <F [S] <Bk [T] Cheim"]
  settings: {overlaps: false}
  neighbours: [{name: Cheim, entry: F, automatic: true}]
line with unseen wagons:
  groups: [Stellwerk-Cheim]
  tracks: ["buffer [G1] N1> [F0] <F [S1] [S2] Cheim"]
  settings: {sees: locos, train_length: 100}
  sections: {G1: {length: 120}, F0: {length: 120}, S1: {length: 120}, S2: {length: 120}}
  neighbours: [{name: Cheim, entry: F}]
siding on a branch:
  groups: [B-Cheim]
  tracks: ["buffer [G1] N1> [F0] <F [S] W9.tip", "W9.left [G9] buffer", "W9.right [T] Cheim"]
  signals: {N1: {shunt: true}}
  sections: {G9: {siding: true}}
  key_locks: {L: {points: [W9]}}
  zlb: {places: [{name: B, kind: staffed, sections: [G1, F0], onward: [S, W9, G9, T]}, {name: Cheim}]}
branch whose places are derived:
  groups: [Fburg-Adorf, Adorf-Bstadt]
  tracks:
    - buffer [G5] N5> [B0] <60B [SF] TA> DA> [A10] W11.tip
    - W11.right [G11] W12.left
    - W11.left [G12] W12.right
    - W12.tip [F10] <DF <TF [SB] A> [A0] <P1 [G1] buffer
  points: {W12: {normal: left}}
  signals: {DA: {kind: covering}, DF: {kind: covering}, TA: {kind: trapeztafel}, TF: {kind: trapeztafel}}
  interfaces: {Fburg: {exit_route: N5-TA, lamp: LM5, entry_signal: 60B, stop_indicator: SHM5}}
  point_panels: {Adorf: {points: [W11, W12], signals: [DA, DF]}}
  zlb: {places: [{name: Fburg, kind: boundary}, {name: Adorf}, {name: Bstadt, kind: staffed}]}
shunting beside an open flank:
  groups: [A-East]
  tracks: ["West [S] A> W1.right", "W1.tip [E] East", "buffer [Y] Ls> [G] Board> W1.left"]
  signals: {Ls: {kind: shunt}, Board: {kind: limit}}
  sections: {G: {siding: true}, Y: {siding: true}}
ring with unseen wagons:
  groups: [S2-S1]
  tracks: ["... [B0] S1> [B1] [B2] S2> [B3] ..."]
  settings: {sees: locos, train_length: 100, overlaps: false}
  sections: {B0: {length: 120}, B1: {length: 120}, B2: {length: 60}, B3: {length: 120}}
merge with unseen wagons:
  groups: [N1-East]
  tracks: ["buffer [G0] [G1] N1> W1.left", "buffer [G2] N2> W1.right", "W1.tip [E] [E1] East"]
  settings: {sees: locos, train_length: 100}
  sections: {G0: {length: 120}, G1: {length: 40}, G2: {length: 120}, W1: {length: 25}, E: {length: 120}}
double line with a siding:
  groups: [Stellwerk-Cheim]
  tracks:
    - buffer [G1] N1> [H] W1.tip
    - W1.left [G3] buffer
    - W1.right [SO] Out
    - buffer [G2] [F0] <F [SI] W9.tip
    - W9.left [G9] buffer
    - W9.right [T] In
  sections: {G3: {siding: true}, G9: {siding: true}}
  key_locks: {Siding: {points: [W9]}}
  neighbours: [{name: Cheim, entry: F, out: Out, offers: false}]
line with no detector:
  groups: [Stellwerk-Cheim]
  tracks: ["buffer [G1] N1> [F0] <F [S] Cheim"]
  sections: {S: {detector: none}}
  neighbours: [{name: Cheim, entry: F}]
line with reed contacts:
  groups: [Stellwerk-Cheim]
  tracks: ["buffer [G1] N1> [F0] <F [S1] [S2] Cheim"]
  settings: {sees: passing, train_length: 100}
  sections: {G1: {length: 120}, F0: {length: 120}, S1: {length: 120}, S2: {length: 120}}
  neighbours: [{name: Cheim, entry: F}]
halt:
  groups: [B-Halt]
  tracks: ["buffer [G1] N1> [F0] <F [S] [H] [T] Cheim"]
  zlb:
    places:
      - {name: B, kind: staffed, sections: [G1, F0], onward: [S]}
      - {name: Halt, sections: [H], onward: [T]}
      - {name: Cheim}
