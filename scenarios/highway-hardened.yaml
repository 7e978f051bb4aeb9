# highway-real on a warm channel, with heartbeats next door and radios that leak. Seven replicas make up for that.
warm_up_ms: 100
propagation:
  fading: nakagami
  taps: [{delay_ns: 0, power_db: 0}, {delay_ns: 167, power_db: -10}, {delay_ns: 433, power_db: -15}]
radio:
  oscillator_ppm: 20
  leakage: class-c
  isolation_db: 50
  evm_db: -30
heartbeats: {rate_hz: 10}
access: {degree: 7}
emergencies:
  - {at_ms: 5, count: 30, around: middle}
