# highway-1000 with real radios: oscillators at 802.11p's limit, and Nakagami fading with two echoes.
propagation:
  fading: nakagami
  taps: [{delay_ns: 0, power_db: 0}, {delay_ns: 167, power_db: -10}, {delay_ns: 433, power_db: -15}]
radio: {oscillator_ppm: 20}
emergencies:
  - {at_ms: 5, count: 30, around: middle}
