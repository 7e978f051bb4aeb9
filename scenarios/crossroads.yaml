# The paper's opening example. O runs a red light, and the four vehicles nearest to it each warn their neighbours.
# Four senders need no cancellation, so this uses multi-replica ALOHA with the degree that Theorem 6 gives.
trials: 100
vehicles:
  list:
    - {id: O, x_m: 2, y_m: -6, speed_kmh: 70, heading_deg: 0}
    - {id: A, x_m: -14, y_m: -2, speed_kmh: 50, heading_deg: 90}
    - {id: B, x_m: -38, y_m: -2, speed_kmh: 50, heading_deg: 90}
    - {id: C, x_m: -64, y_m: -2, speed_kmh: 50, heading_deg: 90}
    - {id: D, x_m: 16, y_m: 2, speed_kmh: 50, heading_deg: 270}
    - {id: E, x_m: 45, y_m: 2, speed_kmh: 50, heading_deg: 270}
    - {id: F, x_m: -2, y_m: 14, speed_kmh: 0, heading_deg: 180}
    - {id: G, x_m: -2, y_m: 22, speed_kmh: 0, heading_deg: 180}
    - {id: H, x_m: 2, y_m: -55, speed_kmh: 30, heading_deg: 0}
    - {id: I, x_m: 120, y_m: -2, speed_kmh: 50, heading_deg: 90}
access: {scheme: multi-replica, degree: auto, design_k: 11}
background: {rate_hz: 50}
emergencies:
  - {at_ms: 5, vehicles: [A, D, F, G]}
