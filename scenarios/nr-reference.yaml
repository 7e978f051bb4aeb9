# NR-V2X mode 2 heartbeats on a parked highway, in the settings that docs/models/sidelink.md compares with WiLabV2Xsim.
fidelity: packet
trials: 3
warm_up_ms: 3000
duration_ms: 5000
vehicles:
  highway: {count: 200, length_m: 2000, lanes: 8, speed_kmh: 0}
background: {rate_hz: 0}
heartbeats: {rate_hz: 10, bytes: 300}
access: {scheme: nr-v2x}
sidelink:
  bandwidth_mhz: 10
  numerology: 1               # slots of 0.5 ms
  sub_channel_rbs: 12         # two sub-channels
  t1_slots: 2
  emissions: false
  control_sinr_db: 0
  rsrp_threshold_dbm: -110
  re_evaluation: false
  pre_emption: false
  heartbeats: {scheduling: semi-persistent, period_ms: 100, keep_probability: 0, sub_channels: 2, sinr_db: 4}
