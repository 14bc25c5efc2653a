# A club's layout of 30 points: a junction station and a hidden yard on an oval, and a branch to a terminus.
format: 1
name: Club
tracks:
  # Hauptstadt
  - W30.tip [S1] B1> <B2 [S2] A> [A0] Ls1> W1.tip
  - W1.left W2.tip
  - W1.right W3.tip
  - W2.left <P1 [G1a] [G1b] N1> W6.right
  - W2.right <P2 [G2a] [G2b] N2> W6.left
  - W3.left <P3 [G3a] [G3b] N3> W7.right
  - W3.right W4.tip
  - W4.left <P4 [G4a] [G4b] N4> W8.right
  - W4.right Gs1 <Ls5 [G5] Ls6> W5.tip
  - W5.left W11.tip
  - W5.right W12.tip
  - W11.left <Ls7 [G7] buffer
  - W11.right <Ls8 [G8] buffer
  - W12.left <Ls9 [G9] buffer
  - W12.right <Ls10 [G10] buffer
  - W8.left Gs2 <Ls11 [G11] buffer
  - W8.tip W7.left
  - W6.tip W9.right
  - W7.tip W9.left
  - W9.tip W10.tip
  - W10.left [F0] <F [S3] B3> <B4 [S4] Y1> [Y0] W21.tip
  - W10.right [E0] <E [L1] C> [C0] Ls20> W13.tip
  # Endheim
  - W13.left W14.tip
  - W13.right W15.tip
  - W14.left <Q1 [H1] R1> W16.right
  - W14.right <Q2 [H2] R2> W16.left
  - W16.tip <Ls21 [H0] buffer
  - W15.left <Q3 [H3] buffer
  - W15.right Gs3 <Ls22 [H4] W17.tip
  - W17.left [H5] buffer
  - W17.right W18.tip
  - W18.left [H6] buffer
  - W18.right W19.tip
  - W19.left [H7] buffer
  - W19.right W20.tip
  - W20.left [H8] buffer
  - W20.right [H9] buffer
  # The hidden yard
  - W21.left [Y11] X1> W30.right
  - W21.right W22.tip
  - W22.left [Y12] X2> W29.right
  - W22.right W23.tip
  - W23.left [Y13] X3> W28.right
  - W23.right W24.tip
  - W24.left [Y14] X4> W27.right
  - W24.right W25.tip
  - W25.left [Y15] X5> W26.right
  - W25.right [Y16] X6> W26.left
  - W26.tip W27.left
  - W27.tip W28.left
  - W28.tip W29.left
  - W29.tip W30.left
signals:
  Ls1: {kind: shunt}
  Ls5: {kind: shunt}
  Ls6: {kind: shunt}
  Ls7: {kind: shunt}
  Ls8: {kind: shunt}
  Ls9: {kind: shunt}
  Ls10: {kind: shunt}
  Ls11: {kind: shunt}
  Ls20: {kind: shunt}
  Ls21: {kind: shunt}
  Ls22: {kind: shunt}
  P3: {shunt: true}
  P4: {shunt: true}
  N4: {shunt: true}
  Q1: {shunt: true}
  Q2: {shunt: true}
  R1: {shunt: true}
  R2: {shunt: true}
sections:
  G7: {siding: true}
  G8: {siding: true}
  G9: {siding: true}
  G10: {siding: true}
  G11: {siding: true}
  H0: {siding: true}
  H4: {siding: true}
