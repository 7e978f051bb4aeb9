# The paper's two-hop chain. A's PIS reaches the Bs, whose SISs silence the Cs. D is a third hop away and carries on.
# The Cs cannot hear A, but their frames would destroy its warning at the Bs: try --set 'faults=[{kind: no-relay}]'.
trials: 50
vehicles:
  list:
    - {id: A, x_m: 0, y_m: 0}
    - {id: B1, x_m: 290, y_m: 0}
    - {id: B2, x_m: 0, y_m: 290}
    - {id: B3, x_m: -290, y_m: 0}
    - {id: B4, x_m: 0, y_m: -290}
    - {id: C1, x_m: 560, y_m: 0}
    - {id: C2, x_m: 0, y_m: 560}
    - {id: C3, x_m: -560, y_m: 0}
    - {id: C4, x_m: 0, y_m: -560}
    - {id: D, x_m: 1200, y_m: 0}
interrupt: {tx_power_dbm: -6}   # makes one hop about 300 m, as for the warnings
background: {rate_hz: 300}
emergencies:
  - {at_ms: 5, vehicles: [A]}
