format: 1
name: Fburg - Cheim
zlb:
  places:
    - {name: Fburg, kind: boundary, offers: true}
    - {name: Adorf}
    - {name: Bstadt, kind: staffed}
    - {name: Cheim}
