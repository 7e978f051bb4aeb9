# What peers/ns3_heartbeats.cc simulates.
fidelity: packet
duration_ms: 1000
vehicles: {highway: {count: 1000, length_m: 2000, speed_kmh: 0}}
background: {rate_hz: 0}
heartbeats: {rate_hz: 10, bytes: 300}
