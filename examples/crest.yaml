# Five vehicles warn just short of a crest. Try --set forwarding.hops=1, which lets vehicles near the top pass it on.
trials: 10
vehicles:
  highway: {count: 50, length_m: 1000}
propagation: {effects: [crest]}
crest:
  x_m: 510
  height_m: 1
emergencies:
  - {at_ms: 5, count: 5, around: v20}
