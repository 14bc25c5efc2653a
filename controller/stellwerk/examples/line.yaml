# A branch line with one of everything. `stellwerk demo` runs it.
#
#   Fburg: ESTW-ZLB interface              Adorf: Weichenbedientafel
#                                                        .-- G12 --.
#   [ G5 N5> -B0- <60B ---SF--- TA> DA> -A10- W11 --------- G11 --- W12 -F10- <DF <TF ---SB--- (Bstadt)
#
#   Bstadt: signal box with a desk          .-- <P2 G2 N2> W3 -- G4 ]
#   (Adorf) A> -A0- Ls1> W1 ------------- W2 -- <P1 G1 N1> --- W4 -F0- R> <F -SC- W31 ---SD--- (Cheim)
#                         '-- Gs1 <Ls3 G3 Ls5> W5 -- G6 ]                          '-- Gs31 G31 ]
#                             (yard)            '--- G7 ]                          siding on the open line
#
#   Cheim: key locks and a spring point    .-- G22 --.
#   (Bstadt) TC> -C0- W21 ------------------- G21 --- W22 -G23- W23 -- G24 ]
#                                                                '-- Gs23 G25 ]
format: 1
name: Fburg - Cheim
tracks:
  # Fburg
  - buffer [G5] N5> [B0] <60B [SF] TA> DA> [A10] W11.tip
  # Adorf
  - W11.right [G11] W12.left
  - W11.left [G12] W12.right
  - W12.tip [F10] <DF <TF a> [SB] A> [A0] Ls1> W1.tip
  # Bstadt
  - W1.right Gs1 <Ls3 [G3] Ls5> W5.tip
  - W5.left [G6] buffer
  - W5.right [G7] buffer
  - W1.left W2.tip
  - W2.right <P1 [G1] N1> W4.left
  - W2.left <P2 [G2] N2> W3.tip
  - W3.left [G4] buffer
  - W3.right W4.right
  - W4.tip [F0] R> <F [SC] W31.tip
  # The open line
  - W31.right Gs31 [G31] buffer
  - W31.left [SD] TC> [C0] W21.tip
  # Cheim
  - W21.right [G21] W22.left
  - W21.left [G22] W22.right
  - W22.tip [G23] W23.tip
  - W23.left [G24] buffer
  - W23.right Gs23 [G25] buffer

buses:
  dcc: {type: dccex, port: /dev/ttyACM0}
  gpio: {type: gpio}
  desk: {type: mcp23017, address: 0x20, interrupt: gpio 4}
  desk-lamps: {type: mcp23017, address: 0x21}
  keys: {type: mcp23017, address: 0x22, interrupt: gpio 5}

points:
  W11: {normal: right, drive: gpio coils left=10 right=11}
  W12: {normal: left, drive: gpio coils left=12 right=13}
  W1: {normal: left, drive: dcc 1}
  W2: {normal: right, drive: dcc 2}
  W3: {normal: left, straight: right, drive: dcc 3}
  W4: {normal: left, drive: dcc 4}
  W5: {normal: left, drive: dcc 5}
  W31: {normal: left}
  W21: {normal: right}
  W22: {normal: right, straight: left, spring: true}
  W23: {normal: left}
derailers:
  Gs1: {drive: dcc 6}

signals:
  N5: {drive: dcc 11, stop_section: dcc 63}
  60B: {drive: dcc 12, feedback: keys B5}
  DA: {kind: covering, drive: gpio lamps hp0=6 kennlicht=7}
  DF: {kind: covering, drive: gpio lamps hp0=8 kennlicht=9}
  TA: {kind: trapeztafel}
  TF: {kind: trapeztafel}
  TC: {kind: trapeztafel}
  R: {kind: limit}
  a: {kind: distant, drive: dcc extended 100 vr0=0 vr1=1 vr2=2}
  A: {drive: dcc extended 101 hp0=0 hp1=1 hp2=2 zs1=3}
  F: {drive: dcc extended 102 hp0=0 hp1=1 hp2=2 zs1=3}
  P1: {shunt: true, drive: dcc extended 103 hp0=0 hp1=1 sh1=4}
  P2: {shunt: true, drive: dcc extended 104 hp0=0 hp2=2 sh1=4}
  N1: {shunt: true, drive: dcc extended 105 hp0=0 hp1=1 sh1=4}
  N2: {drive: dcc 13}
  Ls1: {kind: shunt, with_trains: true, drive: dcc 14}
  Ls3: {kind: shunt, drive: dcc 15}
  Ls5: {kind: shunt, drive: dcc 16}

sections:
  G5: {detector: dcc 22}
  B0: {detector: dcc 23}
  SF: {detector: dcc 24}
  A10: {detector: gpio 14}
  W11: {detector: gpio 15}
  G11: {detector: gpio 16}
  G12: {detector: gpio 17}
  W12: {detector: gpio 18}
  F10: {detector: gpio 19}
  SB: {detector: dcc 25}
  A0: {detector: dcc 26}
  W1: {detector: dcc 27}
  W2: {detector: dcc 28}
  G1: {detector: dcc 29}
  G2: {detector: dcc 30}
  W3: {detector: dcc 31}
  W4: {detector: dcc 32}
  F0: {detector: dcc 33}
  G3: {siding: true, detector: dcc 34}
  G4: {siding: true, detector: dcc 35}
  W5: {siding: true, detector: dcc 36}
  G6: {siding: true, detector: dcc 37}
  G7: {siding: true, sees: locos, detector: dcc 38}
  SC: {detector: dcc 39}
  W31: {detector: dcc 40}
  G31: {siding: true, detector: dcc 41}
  SD: {detector: dcc 42}
  C0: {detector: dcc 43}
  W21: {detector: dcc 44}
  G21: {detector: dcc 45}
  G22: {detector: dcc 46}
  W22: {detector: dcc 47}
  G23: {detector: dcc 48}
  W23: {detector: dcc 49}
  G24: {detector: dcc 50}
  G25: {siding: true, sees: passing, detector: dcc 51}

keys: [ZF1, ZF2]

interfaces:
  Fburg:
    exit_route: N5-TA
    lamp: LM5
    entry_signal: 60B
    stop_indicator: SHM5
    key: keys in=A0
    buttons: {route: keys A1, consent: keys A2}

point_panels:
  Adorf:
    points: [W11, W12]
    signals: [DA, DF]
    key: gpio out=20
    buttons: {W11: gpio 21, W12: gpio 22}

local_areas:
  Yard:
    points: [W5]
    sections: [G6, G7]
    signals: [Ls5]
    buttons: {W5: dcc 52}

key_locks:
  # The siding on the open line: Bstadt releases the key, which opens the derailer, whose key opens the point.
  Ssp31: {kind: release, station: Siding, key: keys in=A3, magnet: gpio 27, buttons: {request: keys A4}}
  Gs31: {points: [Gs31], after: Ssp31, station: Siding, key: keys out=A5}
  W31: {points: [W31], after: Gs31, station: Siding, key: keys out=A6}
  # Cheim, opened with a Zugführerschlüssel.
  W21: {points: [W21], station: Cheim, key: keys out=B0}
  Gs23: {points: [Gs23], station: Cheim, key: keys out=B1}
  W23: {points: [W23], after: Gs23, station: Cheim, key: keys out=B2}

desks:
  Bstadt:
    buttons:
      A: desk A0
      F: desk A1
      P1: desk A2
      P2: desk A3
      N1: desk A4
      N2: desk A5
      TF: desk A6
      TC: desk B0
      Ls1: desk B1
      Ls3: desk B2
      A0: desk B3
      G3: desk B4
      W1: desk B5
      W2: desk B6
      W3: dcc 56
      W4: dcc 57
      WGT: dcc 58
      HaGT: dcc 59
      FHT: dcc 60
      ErsGT: dcc 61
      SGT: dcc 62

lamps:
  LM5: keys B6
  SHM5: keys B7
  W11.left: gpio 23
  W11.right: gpio 24
  W12.left: gpio 25
  W12.right: gpio 26
  A0.set: desk-lamps A0
  A0.occupied: desk-lamps A1
  G1.set: desk-lamps A2
  G1.occupied: desk-lamps A3
  G2.set: desk-lamps A4
  G2.occupied: desk-lamps A5
  F0.set: desk-lamps A6
  F0.occupied: desk-lamps A7
  A.proceed: desk-lamps B0
  F.proceed: desk-lamps B1
  W2.left: desk-lamps B2
  W2.right: desk-lamps B3
  W2.locked: desk-lamps B4
  fault: desk-lamps B5
  release.counter: desk-lamps B6
  zs1.counter: desk-lamps B7

settings:
  overlap_time: 4
  release_time: 10
  train_length: 95

zlb:
  timetable: line.csv
  places:
    - {name: Fburg, kind: boundary}
    - {name: Adorf}
    - {name: Bstadt, kind: staffed}
    - {name: Cheim}
