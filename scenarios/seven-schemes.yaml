# One warm road for comparing all seven schemes. Its settings are a compromise, under which LTE above all does worse than
# it can: docs/comparison.md has each scheme at its best for each crowd. Only 802.11 heartbeats have congestion control.
#   v2xemu sweep seven-schemes --vary access.scheme=coded-aloha,multi-replica,802.11p,802.11bd,lte-v2x,nr-v2x,vemac \
#       --vary emergencies.0.count=1,4,10,30,60,120
fidelity: packet
trials: 20
warm_up_ms: 2000
vehicles:
  highway: {count: 200, length_m: 1000}
radio:                        # 802.11 locks on where 4 dB SINR begins, so that only SINR limits it
  sensitivity_dbm: -91
  carrier_sense_dbm: -91
heartbeats: {rate_hz: 10, bytes: 300, congestion_control: reactive}
background: {rate_hz: 10, bytes: 1000}
warnings: {range_m: 300, deadline_ms: 10, scored_receivers: 16}
target: {loss_rate: 1.0e-2}
emergencies:                  # the odd interval puts each at another place in slots and frames
  - {at_ms: 5, count: 30, around: middle, times: 10, every_ms: 110.1}

access: {copies: 2, repetitions: 1, contention_window: 15}
sidelink:
  bandwidth_mhz: 20
  sub_channel_rbs: 10
  t1_slots: 1
  remaining_percent: 50
  heartbeats: {sub_channels: 2}
  warnings: {over_heartbeats_db: 30}
vemac: {slots: 400, warnings: unconfirmed, borrow_after_frames: 0}
