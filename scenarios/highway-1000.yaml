# 1,000 vehicles on 2 km of highway. At 5 ms, the 30 in the middle each send a warning.
# Every key is optional, and units are in the names. Apart from the emergency, these are the defaults.
version: 1
seed: 1                       # one seed gives one result
trials: 1
fidelity: sample              # sample | packet | collision
duration_ms: auto             # the later of 20 ms and 5 ms past the last deadline

vehicles:                     # one of highway, trace and list
  highway: {count: 1000, length_m: 2000, lanes: 8, speed_kmh: 100}
  # trace: {file: fcd.xml.gz, start_s: 1500}
  # list: [{id: A, x_m: 0, y_m: 0}, {id: B, x_m: 300, y_m: 0, speed_kmh: 100}]

propagation:
  model: log-distance         # fixed | free-space | two-ray | tr37885-highway | tr37885-urban
  exponent: 2.3
  reference_loss_db: 47.86    # at 1 m
  fading: none                # rayleigh | rician | nakagami

radio:
  tx_power_dbm: 23
  noise_figure_db: 9
  oscillator_ppm: 0           # 802.11p allows 20

interrupt:                    # silences ordinary traffic within two hops
  enabled: true
  detector: robust            # or paper, with its fixed threshold
  tx_power_dbm: 0
  n: 1024                     # Zadoff-Chu length
  q: 63                       # m-sequence length
  false_alarm_rate: 1.0e-7    # in each window of n x q samples

access:
  scheme: coded-aloha         # multi-replica | 802.11p | 802.11bd | lte-v2x | nr-v2x | vemac
  degree: 4                   # replicas: a number, a distribution such as {2: 0.5, 4: 0.5}, or auto

warnings: {range_m: 300, deadline_ms: 10}   # where and when a warning is due
background: {rate_hz: 10, bytes: 1000}      # each vehicle's ordinary service-channel frames
heartbeats: {rate_hz: 0, bytes: 300}        # each vehicle's control-channel frames

emergencies:
  - {at_ms: 5, count: 30, around: middle}   # or name the senders: vehicles: [v499, v500]

# faults:
#   - {kind: ignore-interrupt, share: 0.2}
# expect: {max_loss_rate: 1.0e-4}           # exit code 3 if it is not met
