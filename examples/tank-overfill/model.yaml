# Synthetic: the site and every figure were invented, to show each part of a bow-tie.
format: 1
kind: bow-tie
title: Petrol tank overfill (synthetic)
top_event: Petrol overflows the tank
time_basis: year

threats:
  WRONG_TANK:
    label: A delivery is sent to a full tank
    frequency: fuzzy(0.05, 0.1, 0.3)
    barriers: [ALARM, TRIP]
  GAUGE:
    label: The level gauge sticks during a delivery
    frequency: fuzzy(0.5, 1.5, 3)
    barriers: [DIP, TRIP]

barriers:
  ALARM:
    label: High-level alarm, and the operator acts
    probability: fuzzy(0.05, 0.1, 0.2)
    escalation_factors: [FLOOD]
    owner: Shift supervisor
    last_checked: 2025-03-04
  DIP:
    label: Hourly check against the delivery note
    probability: fuzzy(0.05, 0.1, 0.3)
    owner: Shift supervisor
    status: degraded
    if_degraded: 0.3
    last_checked: 2025-05-20
  TRIP:
    owner: Instrument engineer
    last_checked: 2025-01-15
  REVIEW:
    label: Alarms are reviewed and pruned
    probability: 0.2
    owner: Control engineer
  FOAM:
    owner: Fire officer
  BUND:
    label: The bund holds the spill
    probability: fuzzy(0.01, 0.03, 0.1)
    owner: Civil engineer

escalation_factors:
  FLOOD:
    label: Too many alarms at once
    probability: 0.25
    controls: [REVIEW]

forks:
  IGNITION:
    label: Ignition
    branches:
      - {label: Early, probability: "fuzzy(0.02, 0.05, 0.1)", then: FIGHTING}
      - {label: Late, probability: "fuzzy(0.01, 0.03, 0.1)", then: BLAST}
      - {label: None, then: SPILL}
  FIGHTING:
    label: Foam system
    branches:
      - {label: Fails, when: FOAM, then: TANK_FIRE}
      - {label: Works, then: POOL_FIRE}

outcomes:
  TANK_FIRE:
    label: The fire spreads to the tank
    severity: {safety: Major, environment: Major, money: Catastrophic}
  POOL_FIRE:
    label: A short fire in the bund
    severity: {safety: Minor, environment: Minor, money: Moderate}
  BLAST:
    label: Vapour cloud explosion
    severity: {safety: Catastrophic, environment: Major, money: Catastrophic}
  SPILL:
    label: Petrol reaches the river
    barriers: [BUND]
    severity: {safety: Negligible, environment: Major, money: Moderate}

# The trip and the foam system share a power supply, so a trip that has failed makes a failure of the foam likelier.
gates:
  TRIP:
    label: Independent trip shuts the inlet
    type: or
    inputs: [SWITCH, POWER]
  FOAM:
    label: Foam system puts the fire out
    type: or
    inputs: [PUMP, POWER]

events:
  SWITCH: {label: The level switch fails, probability: "fuzzy(0.005, 0.01, 0.03)"}
  POWER: {label: The power supply is down, probability: 0.004}
  PUMP: {label: The foam pump does not start, probability: 0.05}

# Frequencies a year.
matrix:
  conversion: direct
  likelihood:
    Remote: [0, 0, 1e-6, 1e-5]
    Rare: [1e-6, 1e-5, 1e-4]
    Unlikely: [1e-5, 1e-4, 1e-3]
    Occasional: [1e-4, 1e-3, 1e-2]
    Frequent: [1e-3, 1e-2, 1, 1]
