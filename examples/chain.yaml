# Twelve vehicles, 250 m apart. The one in front brakes, and its warning reaches only the nearest few.
# The application of chain.cs does the rest.
trials: 10
duration_ms: 120              # a warning that is due after the end is sent, but not scored
vehicles:
  highway: {count: 12, length_m: 3000, lanes: 1}
radio: {tx_power_dbm: 20}
applications: [chain]
chain:
  delay_ms: 1
  most_links: 20
emergencies:
  - {at_ms: 5, vehicles: [v11]}
