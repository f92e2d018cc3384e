# The figures are from Portarapillo and Di Benedetto, Energies 14 (2021) 2856: Tables 1 to 3, 5 and 11.
format: 1
kind: event-tree
title: Riser rupture at a hydrogen salt cavern
time_basis: year

initiating_event:
  RUPTURE:
    label: The riser ruptures at ground level
    frequency: 6.5e-5

forks:
  AT_ONCE:
    label: Ignites at once
    branches:
      - {label: "Yes", probability: 0.1, then: JET_FIRE}
      - {label: "No", then: LATER}
  LATER:
    label: Ignites later
    branches:
      # To ask a panel instead, write “probability: question(IGNITION)”.
      - {label: "Yes", id: IGNITION, probability: 0.9, then: EXPLOSION}
      - {label: "No", then: TOXIC_CLOUD}

outcomes:
  JET_FIRE:
    label: Jet fire, giving off sulphur dioxide
  EXPLOSION:
    label: Vapour cloud explosion
  TOXIC_CLOUD:
    label: Unignited cloud with hydrogen sulphide

gases:
  YOUNG:
    model: mixture
    composition: {H2: 74.37 %, CH4: 24.69 %, H2S: 0.94 %}
    flame_temperature: 2767.33 K
  MIDDLE:
    model: mixture
    composition: {H2: 50.72 %, CH4: 46.37 %, H2S: 2.8 %}
    flame_temperature: 2668.06 K
  OLD:
    model: mixture
    composition: {H2: 24.18 %, CH4: 70.59 %, H2S: 5.23 %}
    flame_temperature: 2605 K

releases:
  RISER:
    label: The full bore, until the subsurface valve shuts
    model: pipe
    gas: YOUNG
    pressure: 160 atm
    temperature: 80 °C
    diameter: 250 mm
    length: 820 m
    roughness: 0.015 mm
    duration: 1 min

hazards:
  FLAME:
    model: jet-fire
    outcomes: [JET_FIRE]
    release: RISER
    exposure: 60 s
    radiant_fraction: 20 %
    heat_levels: [37.5 kW/m², 20 kW/m², 12.5 kW/m², 5 kW/m²]
  SMOKE:
    model: dense-gas
    outcomes: [JET_FIRE]
    release: RISER
    substance: SO2
    exposure: 60 s
  BLAST:
    model: blast
    outcomes: [EXPLOSION]
    release: RISER
    efficiency: 2 %
    burst: free-air
    centre: cloud-edge
    fatal_above: 20 kPa
  SOUR_GAS:
    model: dense-gas
    outcomes: [TOXIC_CLOUD]
    release: RISER
    substance: H2S
    exposure: 60 s

weather:
  F2: {stability: F, wind_speed: 2 m/s}

# The paper has no wind rose and no population. These two, and the places, are synthetic.
site:
  label: After 2.5 years
  air_temperature: 25 °C
  humidity: 50 %
  wind_from: {N: 8 %, NE: 7 %, E: 8 %, SE: 9 %, S: 14 %, SW: 26 %, W: 18 %, NW: 10 %}
  population_density: 10 per km²
  nobody_within: 200 m

places:
  FENCE: {label: Site fence, distance: 200 m}
  FARM: {label: Farm, distance: 650 m, direction: SE, people: 6}
  VILLAGE: {label: Village, distance: 2.2 km, direction: NE, people: 120}

cases:
  21-years:
    label: After 21 years
    set: {RISER.gas: MIDDLE}
  30-years:
    label: After 30 years
    set: {RISER.gas: OLD}
