# A SUMO grid with a building on every block. Ten vehicles at the central junction warn everyone within 150 m.
vehicles:
  trace: {file: urban-grid.fcd.xml.gz}
propagation:
  model: tr37885-urban
  buildings: urban-grid.poly.xml
radio: {oscillator_ppm: 20}
warnings: {range_m: 150}
emergencies:
  - {at_ms: 5, count: 10, around: car215}
