version: 1
seed: 7
trials: 2
fidelity: sample
duration_ms: 14
vehicles:
  list:
    - {id: "A", x_m: 0, y_m: 0, speed_kmh: 80, heading_deg: 90}
    - {id: "007", x_m: 120, y_m: 4, speed_kmh: 100, heading_deg: 270}
    - {id: "C", x_m: 250, y_m: 0, speed_kmh: 0, heading_deg: 90}
propagation:
  model: log-distance
  exponent: 2.3
  reference_loss_db: 47.86
  loss_db: 85
  antenna_height_m: 1.5
  shadowing_db: auto
  blockage: auto
  fading: rician
  rician_k_db: 9
  nakagami_m: auto
  taps:
    - {delay_ns: 0, power_db: 0}
    - {delay_ns: 150, power_db: -9}
radio:
  tx_power_dbm: 23
  noise_figure_db: 9
  oscillator_ppm: 5
  phase_noise_hz: 10
  adc_bits: 10
  carrier_sense_dbm: -88
  preamble_sinr_db: auto
interrupt:
  enabled: true
  detector: robust
  tx_power_dbm: 0
  n: 1024
  q: 63
  false_alarm_rate: 1.0e-07
  processing_us: 70
  relay_jitter_us: 50
  silence_ms: 10
  search_hz: auto
access:
  scheme: coded-aloha
  degree: {2: 0.5, 4: 0.5}
  design_k: 30
  start_ms: 0.5
  bandwidth_mhz: 20
  repetitions: 3
  repetition: sifs
warnings:
  range_m: 300
  deadline_ms: 10
background:
  rate_hz: 200
  bytes: 500
heartbeats:
  rate_hz: 100
  bytes: 300
emergencies:
  - at_ms: 2
    count: 2
    around: "A"
    spread_ms: 0
random_emergencies:
  rate_hz: 0
  count: 10
wifi:
  - {x_m: 100, y_m: 900, tx_power_dbm: 20, centre_mhz: 5765}
faults:
  - kind: deaf
    vehicles: ["C"]
    share: 1
    at_ms: 0
    band: service
expect:
  max_loss_rate: 0.6
