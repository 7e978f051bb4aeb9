# Thirty of 200 vehicles warn at once, by the protocol of slotted.cs.
trials: 20
vehicles:
  highway: {count: 200, length_m: 2000}
access: {scheme: slotted}
slotted:
  copies: 3
  slot_us: 250
  sub_channels: 5
emergencies:
  - {at_ms: 5, count: 30, around: middle}
