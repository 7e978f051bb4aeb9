# A scenario of format 1 with a key of every section. Never edit the files here: later releases must still read them.
version: 1
seed: 7
trials: 2
fidelity: sample
duration_ms: 14
vehicles:
  list:
    - {id: A, x_m: 0, y_m: 0, speed_kmh: 80}
    - {id: 007, x_m: 120, y_m: 4, speed_kmh: 100, heading_deg: 270}
    - {id: C, x_m: 250, y_m: 0}
propagation: {model: log-distance, exponent: 2.3, fading: rician, rician_k_db: 9, taps: [{delay_ns: 0}, {delay_ns: 150, power_db: -9}]}
radio: {tx_power_dbm: 23, noise_figure_db: 9, oscillator_ppm: 5, phase_noise_hz: 10, adc_bits: 10}
interrupt: {enabled: true, detector: robust, n: 1024, q: 63, false_alarm_rate: 1e-7, relay_jitter_us: 50, search_hz: auto}
access: {scheme: coded-aloha, degree: {2: 0.5, 4: 0.5}, design_k: 30, start_ms: 0.5}
warnings: {range_m: 300, deadline_ms: 10}
background: {rate_hz: 200, bytes: 500}
heartbeats: {rate_hz: 100, bytes: 300}
emergencies: [{at_ms: 2, count: 2, around: A}]
random_emergencies: {rate_hz: 0}
wifi: [{x_m: 100, y_m: 900}]
faults: [{kind: deaf, vehicles: [C], band: service}]
expect: {max_loss_rate: 0.6}
