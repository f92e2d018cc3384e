# A draft for a panel to amend and rate. README.md gives its source.
format: 1
kind: bow-tie
title: Hydrogen storage in a depleted gas field
top_event: Hydrogen escapes from the store
time_basis: year

threats:
  T1:
    label: Hydrogen embrittles the casing or tubing
    category: Casing and tubing
    barriers: [DESIGN, PRESSURE, TESTS]
  T2:
    label: Hydrogen sulphide corrodes the casing or tubing
    category: Casing and tubing
    barriers: [DESIGN, PRESSURE, TESTS]
  T3:
    label: The cement cracks
    category: Cement
    barriers: [GRAIN, WATER, SILICA, RUBBER, PRESSURE, TESTS]
  T4:
    label: Hydrogen diffuses through the cement
    category: Cement
    barriers: [GRAIN, WATER, SILICA, PRESSURE, TESTS]
  T5:
    label: Gas flows through the cement’s pores
    category: Cement
    barriers: [GRAIN, RUBBER, PRESSURE, TESTS]
  T6:
    label: Microbes or minerals attack the cement
    category: Cement
    barriers: [PRESSURE, TESTS]
  T7:
    label: Hydrogen diffuses through a valve
    category: Valves
    barriers: [DESIGN, STEEL, PRESSURE, TESTS]
  T8:
    label: A valve’s elastomer seals blister
    category: Valves
    barriers: [DESIGN, PRESSURE, TESTS]
  T9:
    label: Hydrogen embrittles a packer
    category: Packers
    barriers: [DESIGN, PRESSURE]
  T10:
    label: A packer’s elastomer seals blister
    category: Packers
    barriers: [DESIGN, PRESSURE, TESTS]
  T11:
    label: Storage pressure breaches the caprock
    category: Caprock
    barriers: [PRESSURE, SLIP, TRAP]
  T12:
    label: Storage reopens old faults or fissures
    category: Caprock
    barriers: [PRESSURE, SLIP, TRAP]
  T13:
    label: Tectonic movement breaches the caprock
    category: Caprock
    barriers: [PRESSURE, SLIP, TRAP]
  T14:
    label: Hydrogen diffuses through the caprock
    category: Caprock
    barriers: [PRESSURE, TRAP]
  T15:
    label: Microbes or minerals weaken the caprock
    category: Caprock
    barriers: [PRESSURE, TRAP]
  T16:
    label: Microbes produce hydrogen sulphide
    category: Storage space
    barriers: [PRESSURE]
  T17:
    label: Microbes warm the reservoir and speed other reactions
    category: Storage space
    barriers: [PRESSURE]
  T18:
    label: Mineral reactions shift the pH in the reservoir
    category: Storage space
    barriers: [PRESSURE]
  T19:
    label: Hydrogen dissolves in the formation water
    category: Formation water
  T20:
    label: The pH of the formation water shifts
    category: Formation water
    barriers: [PRESSURE]

barriers:
  DESIGN:
    label: Well design, build and completion suited to hydrogen
  PRESSURE:
    label: Forecasting and watching pore pressure
  TESTS:
    label: Well integrity tests
  GRAIN:
    label: Fine-grained cement
  WATER:
    label: Cement mixed with little water
  SILICA:
    label: Cement low in silica
  RUBBER:
    label: Synthetic rubber added to the cement
  STEEL:
    label: No X20Cr13 steel in valves
  SLIP:
    label: Study of fault slip
  TRAP:
    label: Study of the trap

outcomes:
  C1:
    label: Hydrogen escapes the tubing but stays in the annulus
    probability: question(C1)
    severity:
      safety: question(C1.safety)
      environment: question(C1.environment)
      money: question(C1.money)
  C2:
    label: Hydrogen rises through the tubing to the open air
    probability: question(C2)
    severity:
      safety: question(C2.safety)
      environment: question(C2.environment)
      money: question(C2.money)
  C3:
    label: Fractures carry hydrogen to groundwater
    probability: question(C3)
    severity:
      safety: question(C3.safety)
      environment: question(C3.environment)
      money: question(C3.money)
  C4:
    label: Fractures carry hydrogen to drinking water
    probability: question(C4)
    severity:
      safety: question(C4.safety)
      environment: question(C4.environment)
      money: question(C4.money)
  C5:
    label: Leaking cement lets hydrogen into groundwater
    probability: question(C5)
    severity:
      safety: question(C5.safety)
      environment: question(C5.environment)
      money: question(C5.money)
  C6:
    label: Leaking cement lets hydrogen into drinking water
    probability: question(C6)
    severity:
      safety: question(C6.safety)
      environment: question(C6.environment)
      money: question(C6.money)
  C7:
    label: Hydrogen escapes at depth, above the second seal
    probability: question(C7)
    severity:
      safety: question(C7.safety)
      environment: question(C7.environment)
      money: question(C7.money)
  C8:
    label: Hydrogen spreads sideways into an aquifer
    probability: question(C8)
    severity:
      safety: question(C8.safety)
      environment: question(C8.environment)
      money: question(C8.money)
  C9:
    label: Hydrogen spreads sideways into a second store
    probability: question(C9)
    severity:
      safety: question(C9.safety)
      environment: question(C9.environment)
      money: question(C9.money)
