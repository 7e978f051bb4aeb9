# Two minutes of ordinary traffic with an emergency about every five seconds: what do interrupts cost everyone else?
# Point vehicles at a trace of your own with --set vehicles.trace.file=...
fidelity: packet
duration_ms: 120000
vehicles:
  highway: {count: 200, length_m: 2000, speed_kmh: 0}
random_emergencies: {rate_hz: 0.2, count: 10}
