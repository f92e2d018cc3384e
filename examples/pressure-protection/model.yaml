# Synthetic: this system and its figures were invented to show the model file.
format: 1
kind: fault-tree
title: Overpressure of a hydrogen buffer vessel (synthetic)
top: TOP
time_basis: year

gates:
  TOP:
    label: The vessel is overpressured
    type: and
    inputs: [DEMAND, NO_TRIP, RELIEF]
  DEMAND:
    label: The pressure rises
    type: or
    inputs: [CONTROL, BLOCKED]
  NO_TRIP:
    label: The compressor is not tripped
    type: or
    inputs: [SENSORS, LOGIC, VALVES, BYPASS]
  SENSORS:
    label: High pressure is not detected
    type: 2 of 3
    inputs: [PT1, PT2, PT3]
  VALVES:
    label: Neither valve closes
    type: and
    inputs: [VALVE1, VALVE2]

events:
  CONTROL:
    label: Pressure control fails
    probability: exponential(lognormal(1.2e-5, 3))
  BLOCKED:
    label: The outlet is closed by mistake
    probability: fuzzy(0.005, 0.02, 0.06)
  RELIEF:
    label: The relief valve is stuck
    probability: interval(0.004, 0.01)
  LOGIC:
    label: The logic solver has failed
    probability: 1e-4
  BYPASS:
    label: The trip is bypassed
    probability: false
  PT1: sensor_rate * 2190
  PT2: sensor_rate * 2190
  PT3: sensor_rate * 2190
  VALVE1: 0.008
  VALVE2: 0.008

parameters:
  sensor_rate: lognormal(1.5e-6, 3)

dependences:
  - events: [VALVE1, VALVE2]
    strength: d=0.05

common_causes:
  TRANSMITTERS:
    events: [PT1, PT2, PT3]
    beta: 0.1
