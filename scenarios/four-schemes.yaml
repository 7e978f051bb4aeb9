# One road for comparing the four schemes, with heartbeats and ordinary traffic already flowing when the emergency comes:
#   v2xemu sweep four-schemes --vary access.scheme=coded-aloha,multi-replica,802.11p,802.11bd --vary emergencies.0.count=1..120
fidelity: packet
trials: 20
vehicles:
  highway: {count: 200, length_m: 2000}
access: {degree: auto, repetition: contention}
heartbeats: {rate_hz: 10}
emergencies:
  - {at_ms: 20, count: 30, around: middle}
